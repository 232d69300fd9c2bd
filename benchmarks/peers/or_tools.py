"""OR-Tools' routing solver under our rules, with guided local search.

Travel is passed as matrices, so the search never calls back into Python. Times are rounded up to a tenth of a second.
"""

import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.peers.legs import legs_between
from engine.model import Action, Declined, Instance, Order, Routes, Stop, Visit

TICKS = 600  # In a minute.
COST_UNITS = 600_000  # In one unit of our cost.
LOAD_UNITS = 1000
HORIZON = 14 * 1440 * TICKS
NO_LIMIT = 10**12
# In our cost. It is far above what serving any order costs, so the most orders are served first.
UNSERVED_COST = 10**6


def solve(instance: Instance, seconds: float, most_late: float = math.inf) -> Routes:
    """Building models is not counted in `seconds`. With no solution by then, no vehicle goes out.

    OR-Tools' cheapest insertion looks at arcs alone, and piles up lateness. So the first solution may be only
    `most_late` minutes later than a stop must be; the search that follows is under the day's own rules.
    """
    if objection := next(_objections(instance), None):
        raise Declined(f"The OR-Tools model has no {objection}.")
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.LOCAL_CHEAPEST_INSERTION
    search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.time_limit.FromMilliseconds(round(1000 * seconds))
    first = type(search)()
    first.CopyFrom(search)
    first.solution_limit = 1

    model = _Model(replace(instance, orders=tuple(_capped(instance, order, most_late) for order in instance.orders)))
    model.routing.CloseModelWithParameters(first)
    began = time.monotonic()
    solution = model.routing.SolveWithParameters(first)
    left = seconds - (time.monotonic() - began)
    paths = model.paths(solution) if solution else []
    if left > 0:
        model = _Model(instance)
        model.routing.CloseModelWithParameters(search)
        start = model.routing.ReadAssignmentFromRoutes(paths, True)
        search.time_limit.FromMilliseconds(round(1000 * left))
        if solution := model.routing.SolveFromAssignmentWithParameters(start, search):
            paths = model.paths(solution)
    return {
        vehicle.id: [model.visits[model.manager.IndexToNode(index)] for index in path]
        for vehicle, path in zip(instance.vehicles, paths, strict=False)
    }


def _capped(instance: Instance, order: Order, most_late: float) -> Order:
    """With the soft close of each delivery made hard, `most_late` after it or after the soonest possible delivery."""

    def capped(stop: Stop) -> Stop:
        if stop.late_cost is None or most_late == math.inf:
            return stop
        speed = instance.vehicles[0].speed
        rides = [
            own.earliest + own.service + instance.travel(own.location, stop.location, speed)[1] for own in order.pickups
        ]
        return replace(stop, latest=max([stop.latest, *rides]) + most_late, late_cost=None)

    return replace(order, deliveries=tuple(map(capped, order.deliveries)))


def _objections(instance: Instance) -> Iterator[str]:
    if instance.hubs:
        yield "hubs"
    if instance.speeds:
        yield "speeds by time of day"
    if len({bool(order.pickups) for order in instance.orders}) > 1:
        yield "orders from the depot beside orders with pickups"
    if any(len(order.pickups) > 1 or (order.pickups and len(order.deliveries) > 1) for order in instance.orders):
        yield "several pickups, and no options after a pickup"


class _Model:
    """The nodes are the stops, then the vehicles' starts and ends. None is the end of an open route."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.stops = instance, list(instance.stops())
        self.visits = [visit for order in instance.orders for visit in _visits(order)]
        depots = list(dict.fromkeys(place for vehicle in instance.vehicles for place in (vehicle.start, vehicle.end)))
        self.places = [*(stop.location for stop in self.stops), *depots]
        node_of = {place: node for node, place in enumerate(depots, len(self.stops))}
        starts, ends = ([node_of[getattr(vehicle, side)] for vehicle in instance.vehicles] for side in ("start", "end"))
        self.manager = pywrapcp.RoutingIndexManager(len(self.places), len(instance.vehicles), starts, ends)
        self.routing = pywrapcp.RoutingModel(self.manager)
        self.time = self._add_travel()
        self._add_windows()
        self._add_loads()
        first = 0
        for order in instance.orders:
            self._add_order(order, [self.manager.NodeToIndex(first + at) for at in range(len(order.stops))])
            first += len(order.stops)

    def _by_node(self, of_stops: Iterable[float]) -> NDArray[np.float64]:
        return np.pad(np.fromiter(of_stops, float), (0, len(self.places) - len(self.stops)))

    def _add_travel(self) -> Any:
        km, minutes = legs_between(self.instance, self.places)
        service, fees = (self._by_node(getattr(stop, name) for stop in self.stops) for name in ("service", "fee"))

        @cache
        def durations(speed: float) -> int:
            ticks = ((60 / speed * km if minutes is None else minutes) + service[:, None]) * TICKS
            return int(self.routing.RegisterTransitMatrix(np.ceil(ticks - 1e-6).astype(np.int64).tolist()))

        @cache
        def costs(per_km: float) -> int:
            units = np.rint((km * per_km + fees) * COST_UNITS)
            return int(self.routing.RegisterTransitMatrix(units.astype(np.int64).tolist()))

        transits = [durations(vehicle.speed) for vehicle in self.instance.vehicles]
        self.routing.AddDimensionWithVehicleTransits(transits, HORIZON, HORIZON, False, "time")
        clock = self.routing.GetDimensionOrDie("time")
        for number, vehicle in enumerate(self.instance.vehicles):
            self.routing.SetArcCostEvaluatorOfVehicle(costs(vehicle.cost_per_km), number)
            self.routing.SetFixedCostOfVehicle(round(vehicle.fixed_cost * COST_UNITS), number)
            clock.SetSpanCostCoefficientForVehicle(_per_tick(vehicle.cost_per_hour / 60), number)
            for index in (self.routing.Start(number), self.routing.End(number)):
                clock.CumulVar(index).SetRange(_ticks(vehicle.shift_start), _ticks(vehicle.shift_end))
        return clock

    def _add_windows(self) -> None:
        for node, stop in enumerate(self.stops):
            index = self.manager.NodeToIndex(node)
            self.time.CumulVar(index).SetRange(_ticks(stop.hard_earliest), _ticks(stop.hard_latest))
            if stop.early_cost:
                self.time.SetCumulVarSoftLowerBound(index, _ticks(stop.earliest), _per_tick(stop.early_cost))
            if stop.late_cost:
                self.time.SetCumulVarSoftUpperBound(index, _ticks(stop.latest), _per_tick(stop.late_cost))

    def _add_loads(self) -> None:
        """Where all is loaded at the start, the count runs over what has been delivered."""
        for dimension in range(len(self.instance.dimensions)):
            changes = []
            for visit, stop in zip(self.visits, self.stops, strict=True):
                order = self.instance.order_by_id[visit.order_id]
                is_unloading = order.pickups and visit.action == "delivery"
                changes.append(-order.load[dimension] if is_unloading else stop.load[dimension])
            units = np.rint(self._by_node(changes) * LOAD_UNITS).astype(np.int64).tolist()
            limits = [round(min(own.capacity[dimension] * LOAD_UNITS, NO_LIMIT)) for own in self.instance.vehicles]
            transit = self.routing.RegisterUnaryTransitVector(units)
            self.routing.AddDimensionWithVehicleCapacity(transit, 0, limits, True, f"load {dimension}")

    def _add_order(self, order: Order, indices: list[int]) -> None:
        routing, solver = self.routing, self.routing.solver()
        penalty = round((UNSERVED_COST if order.skip_cost is None else order.skip_cost) * COST_UNITS)
        if order.pickups and order.deliveries:
            pickup, delivery = indices
            for index in indices:
                routing.AddDisjunction([index], penalty // 2)
            routing.AddPickupAndDelivery(pickup, delivery)
            solver.Add(routing.VehicleVar(pickup) == routing.VehicleVar(delivery))
            picked, delivered = self.time.CumulVar(pickup), self.time.CumulVar(delivery)
            # Without this, one order that cannot be served would leave the whole model with no solution.
            if_dropped = HORIZON * (1 - routing.ActiveVar(pickup))
            could_clash = order.pickups[0].hard_earliest > order.deliveries[0].hard_latest
            solver.Add(picked <= (delivered + if_dropped if could_clash else delivered))
            if order.max_ride < math.inf:
                longest = _ticks(order.pickups[0].service + order.max_ride)
                solver.Add(delivered <= picked + longest + if_dropped)
        else:
            routing.AddDisjunction(indices, penalty)
        # Ruling out the vehicles that are off duty spares the search from trying them.
        opens, closes = min(stop.hard_earliest for stop in order.stops), max(stop.hard_latest for stop in order.stops)
        able = [
            number
            for number, vehicle in enumerate(self.instance.vehicles)
            if order.skills <= vehicle.skills and opens <= vehicle.shift_end and vehicle.shift_start <= closes
        ]
        for index in indices:
            routing.VehicleVar(index).SetValues([-1, *able])

    def paths(self, solution: Any) -> list[list[int]]:
        """The indices of each vehicle's stops."""
        paths: list[list[int]] = [[] for _ in self.instance.vehicles]
        for number, path in enumerate(paths):
            index = self.routing.Start(number)
            while not self.routing.IsEnd(index := solution.Value(self.routing.NextVar(index))):
                path.append(index)
        return paths


def _visits(order: Order) -> list[Visit]:
    kinds: dict[Action, Any] = {"pickup": order.pickups, "delivery": order.deliveries}
    return [Visit(action, order.id, stop.id) for action, stops in kinds.items() for stop in stops]


def _ticks(minutes: float) -> int:
    return round(min(minutes * TICKS, HORIZON))


def _per_tick(cost_per_minute: float) -> int:
    return round(cost_per_minute * COST_UNITS / TICKS)
