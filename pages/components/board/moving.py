"""From where a stop was dropped to a change of the plan."""

from engine.dispatch.draft import Draft
from engine.dispatch.locks import Refused
from engine.dispatch.placing import good_place
from engine.dispatch.trips import Place, without_empty_trips
from engine.model import Visit

MARKER = Visit("delivery", "", "")


def dropped(
    draft: Draft,
    order_id: str,
    vehicle_id: str,
    gap: int | None = None,
    stop: str | None = None,
    last: int | None = None,
    is_own_trip: bool = False,
    option: str | None = None,
) -> Draft:
    """`gap` and `last` count the visits of the route as it is shown. With no `gap`, the best place is taken.

    Of a pickup and a delivery, `stop` is the action of the one that goes to the gap. Unless `last` places it, the
    other stays where it is on the same vehicle, and goes to the best place on another.
    """
    visits = draft.movable(order_id, option)
    draft.check_target(order_id, vehicle_id)
    if gap is None:
        place = good_place(draft, order_id, vehicle_id, option)
    else:
        at = _position(draft, order_id, vehicle_id, gap)
        if last is not None:
            place = Place(at, _position(draft, order_id, vehicle_id, last))
        elif is_own_trip or len(visits) == 1:
            place = Place(at, at, is_own_trip)
        else:
            place = _with_other_end(draft, order_id, vehicle_id, at, stop in ("pickup", "collect"), option)
    after = draft.moved(order_id, vehicle_id, *place, option=option)
    if after.plan.visits() != draft.plan.visits():
        return after
    if gap is None:
        raise Refused(f"Order {order_id} is already at its best place on {vehicle_id}.")
    return draft


def _position(draft: Draft, order_id: str, vehicle_id: str, gap: int) -> int:
    """The gap among `Draft.others_on`, which lack the order and any trip that it leaves empty."""
    locked, shown = draft.locks.count(vehicle_id), draft.plan.visits().get(vehicle_id, [])
    before = [visit for step, visit in enumerate(shown[:gap]) if visit.order_id != order_id or step < locked]
    return min(len(without_empty_trips([*before, MARKER], locked)) - 1, len(draft.others_on(vehicle_id, order_id)))


def _with_other_end(draft: Draft, order_id: str, vehicle_id: str, at: int, is_first: bool, option: str | None) -> Place:
    shown, locked = draft.plan.visits().get(vehicle_id, []), draft.locks.count(vehicle_id)
    if own := [step for step, visit in enumerate(shown) if visit.order_id == order_id and step >= locked]:
        other = _position(draft, order_id, vehicle_id, own[-1] if is_first else own[0])
        return Place(at, max(at, other)) if is_first else Place(min(at, other), at)
    others = [place.first for place in draft.places(order_id, vehicle_id) if not place.is_own_trip]
    pairs = [Place(at, other) if is_first else Place(other, at) for other in others]
    among = [place for place in pairs if place.first <= place.last] or [Place(at, at)]
    return good_place(draft, order_id, vehicle_id, option, among)
