"""Quick routes for one vehicle at a time. They price a clustering, and then warm-start the MIP."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from engine import search
from engine.model import Instance, Routes, RunContext, Visit, evaluate

DRAFT_STEPS = 30
RESCUE_STEPS_PER_ORDER = 300
FEWEST_RESCUE_STEPS = 5000


class Draft(NamedTuple):
    """`cost` includes the skip costs of the orders that it leaves out, and `missing` counts those that have none."""

    visits: Sequence[Visit]
    missing: int
    cost: float

    @property
    def order_ids(self) -> frozenset[str]:
        return frozenset(visit.order_id for visit in self.visits)


def one_vehicle_day(instance: Instance, vehicle_id: str, order_ids: Iterable[str]) -> Instance:
    orders = tuple(instance.order_by_id[order_id] for order_id in sorted(order_ids))
    return replace(instance, orders=orders, vehicles=(instance.vehicle_by_id[vehicle_id],))


class Drafter:
    """Remembers each draft, since clusterings often give a vehicle the same orders again."""

    def __init__(self, instance: Instance, context: RunContext) -> None:
        self.instance, self.objective = instance, context.objective
        self._context = replace(context.for_subproblem(context.seed), iterations=DRAFT_STEPS, objective="cost")
        self._known: dict[tuple[str, frozenset[str]], Draft] = {}

    def draft(self, vehicle_id: str, order_ids: frozenset[str], start: Sequence[Visit] = ()) -> Draft:
        if (vehicle_id, order_ids) not in self._known:
            part = one_vehicle_day(self.instance, vehicle_id, order_ids)
            kept = [visit for visit in start if visit.order_id in order_ids]
            routes = search.solve(part, self._context, {vehicle_id: kept} if kept else None)
            plan = evaluate(part, routes)
            self._known[vehicle_id, order_ids] = Draft(routes.get(vehicle_id, ()), plan.required_unserved, plan.cost)
        return self._known[vehicle_id, order_ids]

    def adopt(self, routes: Routes) -> dict[str, Draft]:
        """The drafts that these routes are, and an empty one for each vehicle that stays home."""
        drafts = dict.fromkeys(self.instance.vehicle_by_id, Draft((), 0, 0.0))
        for route in evaluate(self.instance, routes).routes:
            drafts[route.vehicle.id] = Draft(routes[route.vehicle.id], 0, route.costs.total)
        return drafts

    def rank(self, drafts: Iterable[Draft]) -> tuple[int, int, float]:
        listed = list(drafts)
        vehicles = sum(bool(draft.visits) for draft in listed) if self.objective == "vehicles" else 0
        return sum(draft.missing for draft in listed), vehicles, sum(draft.cost for draft in listed)


def routes_of(drafts: Mapping[str, Draft]) -> Routes:
    return {vehicle_id: draft.visits for vehicle_id, draft in drafts.items() if draft.visits}


def served(routes: Routes) -> set[str]:
    return {visit.order_id for visits in routes.values() for visit in visits}


def completed(instance: Instance, routes: Routes, context: RunContext) -> tuple[Routes, bool]:
    """The routes with the orders that they lack put in wherever they fit, and whether that took the full search.

    What the search finds is taken only if it serves more, so that it never passes for the paper's work.
    """

    def missing(candidate: Routes) -> int:
        on_board = served(candidate)
        return sum(order.skip_cost is None and order.id not in on_board for order in instance.orders)

    quiet = context.for_subproblem(context.seed)
    if len(served(routes)) < len(instance.orders):
        routes = search.solve(instance, replace(quiet, iterations=0), routes)
    if missing(routes) and not context.should_stop:
        steps = max(RESCUE_STEPS_PER_ORDER * len(instance.orders), FEWEST_RESCUE_STEPS)
        rescued = search.solve(instance, replace(quiet, iterations=steps), routes)
        if missing(rescued) < missing(routes):
            return rescued, True
    return routes, False
