"""The forms for adding an order to a plan's day, and for cancelling one."""

import math

import streamlit as st

from engine.dispatch.locks import Refused
from engine.formats import parse_time
from engine.model import Instance, Location, Order, Stop
from engine.views.text import markdown_text
from pages.components.board.adjust_forms import ORDER, order_label
from pages.components.board.drafting import Drafting

CANCELLED = "order-to-cancel"
FARTHEST = 1e9


def order_forms(drafting: Drafting) -> None:
    orders = drafting.draft.day.order_by_id
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(
            "Order to cancel",
            list(orders),
            None,
            lambda n: order_label(orders[n]),
            CANCELLED,
            placeholder="Its id or place",
        )
        cancel = (lambda draft: draft.cancelled(name),)
        st.button("Cancel the order", on_click=drafting.change, args=cancel, disabled=name is None)
    with st.expander("Add an order", icon=":material/add:"):
        _new_order_form(drafting)
    added = orders.keys() - drafting.history[0].day.order_by_id.keys()
    if waiting := [entry.order_id for entry in drafting.draft.plan.unserved if entry.order_id in added]:
        st.caption(f"Added, and on no route yet: {markdown_text(', '.join(waiting))}. Move or re-optimise to serve.")


def _new_order_form(drafting: Drafting) -> None:
    day = drafting.draft.day
    is_picked_up = st.toggle("It is picked up on the way, and not loaded at the depot", key="new-is-picked-up")
    with st.form("new-order", border=False, enter_to_submit=False):
        with st.container(horizontal=True):
            st.text_input("Order id", key="new-id", max_chars=80)
            for number, dimension in enumerate(day.dimensions):
                label = markdown_text(f"Quantity, {dimension}") if dimension else "Quantity"
                st.number_input(label, 0.0, FARTHEST, 0.0, 1.0, "%g", f"new-load-{number}")
        for side in ("Pickup", "Delivery") if is_picked_up else ("Delivery",):
            _stop_fields(day, side)
        if skills := sorted({skill for vehicle in day.vehicles for skill in vehicle.skills}):
            st.multiselect("Skills that it needs", skills, key="new-skills", placeholder="None")

        def add() -> None:
            drafting.change(lambda draft: draft.added(_typed_order(draft.day, is_picked_up)))
            if not drafting.has_refusal:
                st.session_state[ORDER], st.session_state["new-id"] = drafting.draft.day.orders[-1].id, ""

        st.form_submit_button("Add the order", type="primary", on_click=add)


def _stop_fields(day: Instance, side: str) -> None:
    if day.table:
        st.selectbox(f"{side} place", day.table.places, None, key=f"new-{side}-place", placeholder="One of the day's")
    else:
        axes = (
            {"y": ("latitude", 90.0), "x": ("longitude", 180.0)} if day.geographic else {a: (a, FARTHEST) for a in "xy"}
        )
        with st.container(horizontal=True):
            for axis, (word, limit) in axes.items():
                st.number_input(f"{side} {word}", -limit, limit, None, 0.01, "%.5f", f"new-{side}-{axis}")
    with st.container(horizontal=True):
        st.text_input(f"{side} from", key=f"new-{side}-earliest", placeholder="Any time")
        st.text_input(f"{side} by", key=f"new-{side}-latest", placeholder="Any time")
        st.number_input("Minutes there", 0.0, FARTHEST, 0.0, 1.0, "%g", f"new-{side}-service")


def _typed_order(day: Instance, is_picked_up: bool) -> Order:
    state = st.session_state
    if not (name := " ".join(state["new-id"].replace("\0", "").split())):
        raise Refused("The order needs an id.")
    load = tuple(state[f"new-load-{number}"] for number in range(len(day.dimensions)))
    pickups = (_typed_stop(day, name, "Pickup", load),) if is_picked_up else ()
    delivery = _typed_stop(day, name, "Delivery", (0.0,) * len(load) if pickups else load)
    return Order(name, pickups, (delivery,), frozenset(state.get("new-skills", ())))


def _typed_stop(day: Instance, order_id: str, side: str, load: tuple[float, ...]) -> Stop:
    x, y, place, earliest, latest, service = (
        st.session_state.get(f"new-{side}-{field}") for field in ("x", "y", "place", "earliest", "latest", "service")
    )
    if day.table and place:
        known = [stop.location for stop in (*day.stops(), *day.hubs)] + [vehicle.start for vehicle in day.vehicles]
        location = next((location for location in known if location.place == place), Location(place=place))
    elif day.table or x is None or y is None:
        raise Refused(f"The {side.lower()} needs a {'place' if day.table else 'position'}.")
    else:
        location = Location(x, y)
    opens = parse_time(earliest) if earliest and earliest.strip() else 0.0
    closes = parse_time(latest) if latest and latest.strip() else math.inf
    if closes < opens:
        raise Refused(f"The {side.lower()} window closes before it opens.")
    stop_id, taken = f"{order_id}-{side.lower()}", {stop.id for stop in day.stops()}
    while stop_id in taken:
        stop_id += "+"
    return Stop(stop_id, location, opens, closes, service or 0.0, load)
