"""Quick routes for one vehicle at a time. They price a clustering, and then warm-start the MIP."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from engine import search
from engine.model import Instance, Plan, Routes, RunContext, Visit, evaluate

DRAFT_STEPS = 30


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

    def adopt(self, plan: Plan) -> dict[str, Draft]:
        """The drafts that the plan's routes are, and an empty one for each vehicle that stays home."""
        drafts = dict.fromkeys(self.instance.vehicle_by_id, Draft((), 0, 0.0))
        for route in plan.routes:
            drafts[route.vehicle.id] = Draft(route.visits, 0, route.costs.total)
        return drafts

    def rank(self, drafts: Iterable[Draft]) -> tuple[int, int, float]:
        listed = list(drafts)
        vehicles = sum(bool(draft.visits) for draft in listed) if self.objective == "vehicles" else 0
        return sum(draft.missing for draft in listed), vehicles, sum(draft.cost for draft in listed)


def routes_of(drafts: Mapping[str, Draft]) -> Routes:
    return {vehicle_id: draft.visits for vehicle_id, draft in drafts.items() if draft.visits}


def served(routes: Routes) -> set[str]:
    return {visit.order_id for visits in routes.values() for visit in visits}
