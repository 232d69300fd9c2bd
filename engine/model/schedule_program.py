"""The cheapest start times as a linear program, for routes that trade waiting against early and late minutes."""

import math

from scipy.optimize import linprog
from scipy.sparse import coo_array

from engine.model.itinerary import Itinerary, Position, Ties
from engine.model.plan import Timing

# Of equally cheap schedules, take the earliest.
PREFER_EARLY = 1e-6


class _Program:
    """Minimises over bounded variables, with constraints of the form `a - b <= limit`, or `a - b - c <= limit`."""

    def __init__(self) -> None:
        self.costs: list[float] = []
        self.bounds: list[tuple[float, float]] = []
        self.entries: list[tuple[float, int, int]] = []
        self.limits: list[float] = []

    def variable(self, cost: float, low: float = 0.0, high: float = math.inf) -> int:
        self.costs.append(cost)
        self.bounds.append((low, high))
        return len(self.costs) - 1

    def at_most(self, limit: float, plus: int | None, *minus: int) -> None:
        row = len(self.limits)
        self.limits.append(limit)
        self.entries += [(-1.0, row, column) for column in minus]
        if plus is not None:
            self.entries.append((1.0, row, plus))

    def solve(self) -> list[float] | None:
        self.at_most(0.0, None, 0)  # Always true; the solver wants at least one row.
        values, rows, columns = zip(*self.entries, strict=True)
        matrix = coo_array((values, (rows, columns)), shape=(len(self.limits), len(self.costs)))
        result = linprog(self.costs, A_ub=matrix, b_ub=self.limits, bounds=self.bounds)
        return result.x.tolist() if result.success else None


def cheapest_timings(itineraries: list[Itinerary], ties: Ties, routes: list[int]) -> dict[int, Timing]:
    """Timings for `routes`, which must hold both ends of any tie or neither. Empty if they break a hard rule."""
    program = _Program()
    starts = {route: _add_route(program, itineraries[route]) for route in routes}

    def start_of(place: Position) -> int:
        return starts[place.route][place.step]

    for collection, drop in ties.drop_of.items():
        if drop.route in starts:
            service = itineraries[drop.route].stops[drop.step].service
            program.at_most(-service, start_of(drop), start_of(collection))
    for pickup, delivery, limit in ties.rides:
        if pickup.route in starts:
            program.at_most(limit, start_of(delivery), start_of(pickup))
    values = program.solve()
    if values is None:
        return {}
    return {
        route: Timing(values[columns[0]] - itineraries[route].minutes[0], [values[column] for column in columns])
        for route, columns in starts.items()
    }


def _add_route(program: _Program, itinerary: Itinerary) -> list[int]:
    vehicle, stops, minutes = itinerary.vehicle, itinerary.stops, itinerary.minutes
    starts: list[int] = []
    for step, stop in enumerate(stops):
        low, high = stop.hard_earliest, stop.hard_latest
        if step == 0:
            low = max(low, vehicle.shift_start + minutes[0])
        if step == len(stops) - 1:
            high = min(high, vehicle.shift_end - minutes[-1] - stop.service)
        start = program.variable(PREFER_EARLY, low, high)
        if step:
            program.at_most(-stops[step - 1].service - minutes[step], starts[-1], start)
        if stop.early_cost:
            program.at_most(-stop.earliest, None, start, program.variable(stop.early_cost))
        if stop.late_cost and stop.latest < math.inf:
            program.at_most(stop.latest, start, program.variable(stop.late_cost))
        starts.append(start)
    program.costs[starts[0]] -= vehicle.cost_per_hour / 60
    program.costs[starts[-1]] += vehicle.cost_per_hour / 60
    return starts
