"""Whether routes that were made without regard to a draft's locks and pins keep them all the same."""

from collections.abc import Iterator
from itertools import takewhile

from engine.dispatch.draft import Draft
from engine.model import RELOAD, Routes


def lock_breaches(draft: Draft, routes: Routes) -> Iterator[str]:
    locks, orders = draft.locks, draft.instance.order_by_id
    for name in locks.out - locks.parts.keys():
        if routes.get(name):
            yield f"{name} is out."
    for name, part in locks.parts.items():
        visits = list(routes.get(name, ()))
        rest = visits[len(part.visited) :]
        this_trip = {visit.order_id for visit in takewhile(lambda visit: visit != RELOAD, rest)}
        if visits[: len(part.visited)] != part.visits:
            yield f"It would change the locked stops of {name}."
        elif rest and (part.is_closed or (part.homing and this_trip)):
            yield f"{name} takes nothing more."
        elif gone := part.on_board - {visit.order_id for visit in rest}:
            yield f"Order {min(gone)} is already on board {name}."
        elif new := {own for own in this_trip if not orders[own].pickups} - part.on_board:
            yield f"{name} has left, and order {min(new)} is still at the depot."
    before, after = vehicles_of(draft.plan.visits()), vehicles_of(routes)
    for name in sorted(locks.pins):
        if before.get(name) != after.get(name):
            yield f"Order {name} is pinned."


def vehicles_of(routes: Routes) -> dict[str, str]:
    """The vehicle of each order that is on one. An order that is handed over at a hub has none of its own."""
    visits = [(name, visit) for name, own in routes.items() for visit in own if visit != RELOAD]
    handed_over = {visit.order_id for _, visit in visits if visit.action == "drop"}
    return {visit.order_id: name for name, visit in visits if visit.order_id not in handed_over}
