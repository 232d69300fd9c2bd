"""PyVRP 0.14 under our rules: deliveries, collections, options as client groups, and pickup-and-delivery pairs.

Its numbers are whole, so ours are scaled by 10,000. Driving times and loads are rounded up and limits down, so that
what PyVRP finds feasible passes our evaluator. A fee is part of each arc that leads to its stop.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyvrp
from numpy.typing import NDArray
from pyvrp.search import NeighbourhoodParams
from pyvrp.stop import MaxRuntime

from benchmarks.peers.legs import legs_between
from engine.model import Declined, Instance, Location, Order, Routes, Stop, Vehicle, Visit

SCALE = 10_000
# The cost of a tick of paid time must be whole, so with paid hours costs are finer still: to 0.1 an hour.
PAID_HOURS_FACTOR = 600
NO_LIMIT = 10**13
DUST = 1e-6


def solve(
    instance: Instance, seconds: float, seed: int = 0, neighbours: int | None = None, max_penalty: float | None = None
) -> Routes:
    """Routes that break a rule are left out. The model, the neighbour lists and the first plan are not timed.

    `neighbours` and `max_penalty` replace PyVRP's defaults. With many options to an order, its 50 neighbours span few
    orders. Its penalties start at half of `max_penalty` and fall slowly, which tells on a short run.
    """
    if objection := next(_objections(instance), None):
        raise Declined(f"The PyVRP model has no {objection}.")
    model, penalty = _Model(instance), pyvrp.PenaltyParams()
    finer = model.cost_units / SCALE
    parameters = pyvrp.SolveParams(
        penalty=replace(
            penalty, min_penalty=penalty.min_penalty * finer, max_penalty=(max_penalty or penalty.max_penalty) * finer
        ),
        neighbourhood=NeighbourhoodParams(num_neighbours=neighbours) if neighbours else NeighbourhoodParams(),
    )
    result = pyvrp.solve(model.data(), MaxRuntime(seconds), seed, collect_stats=False, params=parameters)
    return model.routes(result.best)


def _objections(instance: Instance) -> Iterator[str]:
    if instance.hubs and any(order.may_pass_hubs for order in instance.orders):
        yield "hubs"
    if instance.speeds:
        yield "speeds by time of day"
    if any(stop.early_cost or stop.late_cost for stop in instance.stops()):
        yield "soft windows"
    if any(order.skills for order in instance.orders):
        yield "skills"
    if any(order.pickups and order.deliveries and order.max_ride < math.inf for order in instance.orders):
        yield "ride limits"
    if any(len(order.pickups) > 1 or (order.pickups and len(order.deliveries) > 1) for order in instance.orders):
        yield "several pickups, and no options after a pickup"


class _Model:
    """A site is a location with a fee. None stands for the end of an open route, which is no distance away."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.cost_units = SCALE * (PAID_HOURS_FACTOR if any(v.cost_per_hour for v in instance.vehicles) else 1)
        self.sites: dict[tuple[Location | None, float, object], int] = {}
        self.clients: list[Any] = []
        self.groups: list[Any] = []
        self.shipments: list[Any] = []
        self.visits: dict[Any, Visit] = {}
        alike: dict[object, list[Vehicle]] = {}
        for vehicle in instance.vehicles:
            alike.setdefault(vehicle.kind, []).append(vehicle)
        self.fleets = list(alike.values())
        for vehicle in instance.vehicles:
            for place in (vehicle.start, vehicle.end):
                self.sites.setdefault((place, 0.0, None), len(self.sites))
        self.depots = [pyvrp.Depot(site) for site in self.sites.values()]
        for order in instance.orders:
            (self._add_shipment if order.pickups and order.deliveries else self._add_clients)(order)

    def _step(self, order: Order, stop: Stop) -> dict[str, Any]:
        """An arc from a site to itself is free, so stops with a fee share a site only if one excludes the other."""
        owner = (order.id, stop in order.pickups) if stop.fee else None
        closes = _down(stop.hard_latest)
        return {
            "location": self.sites.setdefault((stop.location, stop.fee, owner), len(self.sites)),
            "tw_early": min(_up(stop.hard_earliest), closes),
            "tw_late": closes,
            "service_duration": _up(stop.service),
        }

    def _add_clients(self, order: Order) -> None:
        is_required, is_group = order.skip_cost is None, len(order.stops) > 1
        if is_group:
            members = range(len(self.clients), len(self.clients) + len(order.stops))
            self.groups.append(pyvrp.ClientGroup(list(members), is_required))
        for stop in order.stops:
            visit = Visit("pickup" if order.pickups else "delivery", order.id, stop.id)
            self.visits[pyvrp.Activity(pyvrp.ActivityType.CLIENT, len(self.clients))] = visit
            load, nothing = _ups(stop.load), [0] * len(stop.load)
            client = pyvrp.Client(
                **self._step(order, stop),
                pickup=load if order.pickups else nothing,
                delivery=nothing if order.pickups else load,
                prize=self._cost(order.skip_cost or 0.0),
                required=is_required and not is_group,
                group=len(self.groups) - 1 if is_group else None,
            )
            self.clients.append(client)

    def _add_shipment(self, order: Order) -> None:
        steps: dict[str, Any] = {}
        for action, stop in zip(("pickup", "delivery"), order.stops, strict=True):
            activity = pyvrp.Activity(getattr(pyvrp.ActivityType, action.upper()), len(self.shipments))
            self.visits[activity] = Visit("pickup" if action == "pickup" else "delivery", order.id, stop.id)
            steps |= {f"{action}_{name}": value for name, value in self._step(order, stop).items()}
        prize = self._cost(order.skip_cost or 0.0)
        self.shipments.append(
            pyvrp.Shipment(**steps, amount=_ups(order.load), prize=prize, required=order.skip_cost is None)
        )

    def data(self) -> Any:
        profiles = list(dict.fromkeys((fleet[0].cost_per_km, fleet[0].speed) for fleet in self.fleets))
        types = [
            pyvrp.VehicleType(
                num_available=1 + len(others),
                capacity=[_down(limit) for limit in vehicle.capacity],
                start_depot=self.sites[vehicle.start, 0.0, None],
                end_depot=self.sites[vehicle.end, 0.0, None],
                fixed_cost=self._cost(vehicle.fixed_cost),
                tw_early=_up(vehicle.shift_start),
                tw_late=_down(vehicle.shift_end),
                unit_duration_cost=self._cost(vehicle.cost_per_hour / 60 / SCALE),
                profile=profiles.index((vehicle.cost_per_km, vehicle.speed)),
            )
            for vehicle, *others in self.fleets
        ]
        places = [place or self.instance.vehicles[0].start for place, _, _ in self.sites]
        costs, ticks = zip(*(self._matrices(places, *profile) for profile in profiles), strict=True)
        locations = [pyvrp.Location(*np.nan_to_num([place.x, place.y])) for place in places]
        return pyvrp.ProblemData(
            locations, self.clients, self.depots, types, list(costs), list(ticks), self.groups, self.shipments
        )

    def _matrices(self, places: list[Location], per_km: float, speed: float) -> tuple[NDArray[np.int64], ...]:
        km, minutes = legs_between(self.instance, places)
        minutes = km * 60 / speed if minutes is None else minutes
        is_driven = np.array([place is not None for place, _, _ in self.sites]) & ~np.eye(len(places), dtype=bool)
        costs = np.rint((km * per_km + [fee for _, fee, _ in self.sites]) * self.cost_units)
        return tuple((matrix * is_driven).astype(np.int64) for matrix in (costs, np.ceil(minutes * SCALE - DUST)))

    def _cost(self, amount: float) -> int:
        return round(amount * self.cost_units)

    def routes(self, solution: Any) -> Routes:
        idle = [iter(fleet) for fleet in self.fleets]
        return {
            next(idle[route.vehicle_type()]).id: [
                self.visits[pyvrp.Activity(step.type, step.idx)] for step in route if not step.is_depot()
            ]
            for route in solution.routes()
            if route.is_feasible()
        }


def _up(amount: float) -> int:
    return math.ceil(amount * SCALE - DUST)


def _ups(amounts: tuple[float, ...]) -> list[int]:
    return [_up(amount) for amount in amounts]


def _down(amount: float) -> int:
    return math.floor(min(amount * SCALE + DUST, NO_LIMIT))
