"""The forms for moving an order, and for locking stops and re-optimising the rest."""

from collections.abc import Sequence

import streamlit as st

from engine.dispatch.draft import Draft
from engine.dispatch.locks import Refused, lock_text
from engine.dispatch.placing import good_place
from engine.dispatch.trips import Place
from engine.formats import parse_time
from engine.model import RELOAD, Instance, Order, Visit
from engine.runs.settings import DEFAULT_SECONDS
from engine.views.text import markdown_text, period
from pages.components.board.drafting import Drafting
from pages.components.shell import current

ORDER, LOCKED_ROUTES, LOCK_TIME, SECONDS = "order-to-move", "locked-routes", "lock-time", "rest-seconds"


def order_label(order: Order) -> str:
    place = order.stops[-1].location.place
    return f"{order.id} · {place}" if place and place != order.id else order.id


def move_form(drafting: Drafting) -> list[str]:
    """Gives the vehicles that the move is about, or else those selected on the map."""
    draft, selection = drafting.draft, current.selection(drafting.draft.plan)
    orders, visits = draft.instance.order_by_id, draft.plan.visits()
    first = [entry.order_id for entry in draft.plan.unserved if entry.order_id in draft.day.order_by_id]
    first += [visit.order_id for name in selection for visit in visits[name] if visit != RELOAD]
    order_id = st.selectbox(
        "Order",
        list(dict.fromkeys([*first, *orders])),
        None,
        lambda name: order_label(orders[name]),
        ORDER,
        placeholder="Type its id or place",
        help="Unserved orders come first, and then those of a route that you click on the map.",
    )
    if order_id is None:
        st.caption(
            "Pick an order, and then a vehicle. The new cost and any broken rule show at once, and you can undo."
        )
        return selection
    stops = [(route.vehicle.id, at) for route in draft.plan.routes for at in route.stops if at.order_id == order_id]
    where = (
        f"{at.action} by {name}, stop {at.number}, at {draft.instance.format_time(at.start)}" for name, at in stops
    )
    st.caption(markdown_text(f"Now: {'; '.join(where) or 'on no route'}."))
    serving = [name for name, _ in stops]
    fleet = list(draft.instance.vehicle_by_id)
    try:
        draft.movable(order_id)
    except Refused as refusal:
        st.info(markdown_text(str(refusal)), icon=":material/lock:")
        return serving
    left, right = st.columns(2)
    target = left.selectbox("To vehicle", fleet, fleet.index(serving[0]) if serving else 0, key=f"target-{order_id}")
    if target is not None:
        with right:
            positions = _positions(draft, orders[order_id], target)
        _move_buttons(drafting, order_id, target, *positions, is_served=bool(serving))
    return [name for name in dict.fromkeys([*serving, target]) if name in visits]


def _positions(draft: Draft, order: Order, target: str) -> tuple[Place | None, str | None]:
    """With no place, one is to be chosen for the planner."""
    others, places = draft.others_on(target, order.id), draft.places(order.id, target)
    key = f"{order.id}-{target}-{hash((*places, *others))}"
    has_two = len(draft.movable(order.id)) > 1
    labels = ["Choose for me", *(_position_label(others, own.first, own.is_own_trip) for own in places)]
    chosen = st.selectbox(
        "Pick up" if has_two else "Position", range(len(labels)), 0, labels.__getitem__, f"first-{key}"
    )
    place = places[chosen - 1] if chosen else None
    if has_two and place and not place.is_own_trip:
        first = place.first
        last = st.selectbox(
            "Deliver" if order.deliveries else "Last pickup",
            range(first, len(others) + 1),
            format_func=lambda position: "Straight after" if position == first else _position_label(others, position),
            key=f"last-{first}-{key}",
        )
        place = Place(first, last)
    return place, _option(draft, order) if len(order.deliveries) > 1 else None


def _position_label(others: Sequence[Visit], position: int, is_own_trip: bool = False) -> str:
    trip = others[:position].count(RELOAD) + 1
    if is_own_trip:
        return f"New trip, after trip {trip}" if position else "New trip, first"
    if not position:
        return "First"
    if (visit := others[position - 1]) == RELOAD:
        return f"First on trip {trip}"
    return f"After {visit.order_id}" + ("" if visit.action == "delivery" else f", {visit.action} at {visit.stop_id}")


def _option(draft: Draft, order: Order) -> str:
    labels = {
        stop.id: f"{stop.location.place or 'Stop'} ({stop.id}), {period(draft.instance, stop.earliest, stop.latest)}"
        for stop in order.deliveries
    }
    chosen = list(labels).index(draft.movable(order.id)[-1].stop_id)
    return st.selectbox("Meeting point", list(labels), chosen, labels.__getitem__, f"option-{order.id}")


def _move_buttons(
    drafting: Drafting, order_id: str, target: str, place: Place | None, option: str | None, is_served: bool
) -> None:
    def move(draft: Draft) -> Draft:
        return draft.moved(order_id, target, *(place or good_place(draft, order_id, target, option)), option)

    obstacle = ""
    try:
        drafting.draft.check_target(order_id, target)
    except Refused as refusal:
        st.info(obstacle := markdown_text(str(refusal)), icon=":material/lock:")
    with st.container(horizontal=True):
        label = "Move it" if is_served else "Put it on the plan"
        st.button(label, type="primary", on_click=drafting.change, args=(move,), disabled=bool(obstacle))
        if is_served and not drafting.draft.carrier(order_id):
            st.button("Take it off the plan", on_click=drafting.change, args=(lambda draft: draft.taken_off(order_id),))


def lock_form(drafting: Drafting) -> None:
    draft, state = drafting.draft, st.session_state
    names = [route.vehicle.id for route in draft.plan.routes]
    state[LOCKED_ROUTES] = [name for name in names if name in draft.locks.vehicles]
    state[LOCK_TIME] = _as_typed(draft.instance, draft.locks.before)

    def relock() -> None:
        typed = state[LOCK_TIME].strip()
        drafting.change(lambda draft: draft.locked(state[LOCKED_ROUTES], parse_time(typed) if typed else None))

    st.multiselect("Lock whole routes", names, key=LOCKED_ROUTES, on_change=relock, placeholder="None")
    left, right = st.columns(2)
    left.text_input(
        "Lock everything before",
        key=LOCK_TIME,
        on_change=relock,
        placeholder="Such as 11:30" if draft.instance.clock_times else "A minute, such as 90",
        help="The stop that a vehicle is driving to at that time is locked too, and what it has on board stays there.",
    )
    right.number_input("Time limit, seconds", 1.0, None, DEFAULT_SECONDS, 5.0, "%g", SECONDS)
    if draft.locks:
        st.caption(
            f"{lock_text(draft.instance, draft.locks)} Locked stops keep their vehicle, order and time. What has been "
            "driven and worked so far counts against each vehicle's limits."
        )
    else:
        st.caption("With nothing locked, the search goes on from this plan and may change any of it.")

    def start() -> None:
        if not drafting.has_refusal:  # A time that was typed with this click may have been refused.
            drafting.replan(state[SECONDS])

    st.button("Re-optimise the rest", type="primary", icon=":material/play_arrow:", on_click=start)


def _as_typed(instance: Instance, minutes: float | None) -> str:
    if minutes is None:
        return ""
    return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}" if instance.clock_times and not minutes % 1 else f"{minutes:g}"
