"""VROOM 1.15 under our rules, on days with hard windows and straight lines: deliveries, collections and pairs.

Its numbers are whole and of 32 bits, so ours are scaled by 1,000. Driving times and loads are rounded up and limits
down, so that what VROOM finds feasible passes our evaluator.
"""

import math
import time
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

import numpy as np
import vroom

from benchmarks.peers.legs import legs_between
from engine.model import Action, Declined, Instance, Order, Routes, Stop, Visit

SCALE = 1000
NO_LIMIT = 2**31
DUST = 1e-6
LEVELS = 0, 1, 3, 5


def solve(instance: Instance, seconds: float) -> Routes:
    """The best of ever deeper exploration levels, each with the time that is left. Building the model is not timed.

    A deeper level shares its time among more searches, so on a large day it does worse than a shallow one. VROOM draws
    no random numbers, and always finishes its first plans, however late.
    """
    if objection := next(_objections(instance), None):
        raise Declined(f"The VROOM model has no {objection}.")
    solutions = []
    for level in LEVELS:
        problem, visits = _model(instance)
        began = time.monotonic()
        solutions.append(problem.solve(level, nb_threads=1, timeout=timedelta(seconds=seconds)))
        taken = time.monotonic() - began
        seconds -= taken
        if seconds < taken:
            break
    best = min(solutions, key=lambda solution: (solution.summary.unassigned, solution.summary.cost))
    routes: dict[str, list[Visit]] = {}
    for step in best.routes.itertuples():
        if step.type not in ("start", "end"):
            routes.setdefault(instance.vehicles[step.vehicle_id].id, []).append(visits[step.id])
    return dict(routes)


def _objections(instance: Instance) -> Iterator[str]:
    if instance.hubs or instance.speeds or instance.table:
        yield "hubs, speeds by time of day or travel tables"
    if any(stop.early_cost or stop.late_cost or stop.fee for stop in instance.stops()):
        yield "soft windows or fees"
    if any(order.skills or order.skip_cost is not None or order.max_ride < math.inf for order in instance.orders):
        yield "skills, orders that may be skipped, or ride limits"
    if any(len(order.pickups) > 1 or len(order.deliveries) > 1 for order in instance.orders):
        yield "several pickups or options"
    if len({(v.speed, v.cost_per_km) for v in instance.vehicles}) > 1 or any(
        v.cost_per_hour for v in instance.vehicles
    ):
        yield "paid hours, or vehicles of several speeds or rates"


def _model(instance: Instance) -> tuple[Any, list[Visit]]:
    """The problem, and the visit that each of its ids stands for."""
    ends = [place for vehicle in instance.vehicles for place in (vehicle.start, vehicle.end) if place]
    places = list(dict.fromkeys([*ends, *(stop.location for stop in instance.stops())]))
    index, problem, visits = {place: number for number, place in enumerate(places)}, vroom.Input(), list[Visit]()
    km, model = legs_between(instance, places)[0], instance.vehicles[0]
    problem.set_durations_matrix("car", np.ceil(km * 60 / model.speed * SCALE - DUST).astype(np.uint32))
    problem.set_costs_matrix("car", np.rint(km * model.cost_per_km * SCALE).astype(np.uint32))
    for number, vehicle in enumerate(instance.vehicles):
        problem.add_vehicle(
            vroom.Vehicle(
                number,
                start=index[vehicle.start],
                end=index[vehicle.end] if vehicle.end else None,
                capacity=[_down(limit) for limit in vehicle.capacity],
                time_window=_window(vehicle.shift_start, vehicle.shift_end),
                costs=vroom.VehicleCosts(fixed=round(vehicle.fixed_cost * SCALE)),
            )
        )

    def step(action: Action, order: Order, stop: Stop) -> dict[str, Any]:
        visits.append(Visit(action, order.id, stop.id))
        return {
            "id": len(visits) - 1,
            "location": index[stop.location],
            "default_service": _up(stop.service),
            "time_windows": [_window(stop.hard_earliest, stop.hard_latest)],
        }

    for order in instance.orders:
        load = vroom.Amount([_up(amount) for amount in order.load])
        if order.pickups and order.deliveries:
            pickup = vroom.ShipmentStep(**step("pickup", order, order.pickups[0]))
            delivery = vroom.ShipmentStep(**step("delivery", order, order.deliveries[0]))
            problem.add_job(vroom.Shipment(pickup, delivery, amount=load))
        else:
            nothing = vroom.Amount([0] * len(order.load))
            amounts = {"pickup": load, "delivery": nothing} if order.pickups else {"pickup": nothing, "delivery": load}
            problem.add_job(
                vroom.Job(**step("pickup" if order.pickups else "delivery", order, order.stops[0]), **amounts)
            )
    return problem, visits


def _window(opens: float, closes: float) -> Any:
    return vroom.TimeWindow(min(_up(opens), _down(closes)), _down(closes))


def _up(amount: float) -> int:
    return math.ceil(amount * SCALE - DUST)


def _down(amount: float) -> int:
    return math.floor(min(amount * SCALE + DUST, NO_LIMIT))
