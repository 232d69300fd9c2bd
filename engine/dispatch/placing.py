"""A good place for one order on one route, for a planner who names only the vehicle."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from engine.dispatch.draft import Draft
from engine.dispatch.judging import judge
from engine.dispatch.trips import Place, inserted
from engine.model import RELOAD


def good_place(
    draft: Draft, order_id: str, vehicle_id: str, option: str | None = None, among: Sequence[Place] = ()
) -> Place:
    """The place that misses hard windows by least, then breaks the fewest rules and then costs least.

    It judges this route alone, and raises `Refused`.
    Every position is tried for a single stop. A pickup and delivery are placed together, and then slid apart.
    With `among`, only those places are tried.
    """
    draft.check_target(order_id, vehicle_id)
    visits, others = draft.movable(order_id, option), draft.others_on(vehicle_id, order_id)
    whole = draft.instance
    orders = {visit.order_id: whole.order_by_id[visit.order_id] for visit in visits + others if visit != RELOAD}
    alone = replace(whole, orders=tuple(orders.values()), vehicles=(whole.vehicle_by_id[vehicle_id],))

    @cache
    def merit(place: Place) -> tuple[float, int, float]:
        plan = judge(alone, {vehicle_id: inserted(others, visits, place)}, draft.locks)
        late = sum(max(at.start - at.stop.hard_latest, 0.0) for route in plan.routes for at in route.stops)
        return round(late, 2), len(plan.faults), plan.cost

    if among:
        return min(among, key=merit)
    places = draft.places(order_id, vehicle_id)
    within = [place for place in places if not place.is_own_trip]
    if within and len(visits) > 1:
        first = min(within, key=merit).first
        last = min((Place(first, place.last) for place in within if place.last >= first), key=merit).last
        places += [Place(place.first, last) for place in within if place.first <= last]
    return min(places, key=merit)
