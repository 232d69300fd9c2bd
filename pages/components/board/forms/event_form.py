"""The dialog for what happens during the day: a vehicle is out or late, or an urgent order comes in."""

import streamlit as st

from engine.dispatch import events
from engine.dispatch.draft import Draft
from engine.dispatch.history import History
from engine.dispatch.locks import Refused
from engine.views.text import markdown_text
from engine.whatif.typed_times import time_cell, typed_moment
from pages.components.board.forms.changing import closing_dialog
from pages.components.board.forms.order_fields import OrderFields, forget_order_fields
from pages.components.shell import current

OUT, LATE, URGENT = "A vehicle is out", "A vehicle is late", "An urgent order came in"
MEANINGS = {
    OUT: "It has broken down, or its driver has left. Other vehicles take over its orders.",
    LATE: "It reaches its next stop so much later. Other vehicles help out where they can.",
    URGENT: "It comes before the orders that are not under way, and a vehicle may return to the depot for it.",
}
GOODS: dict[events.Goods, str] = {
    "fetch": "Other vehicles fetch them from where it stands",
    "brought back": "It brings them back to the depot",
    "depot": "The depot has the same goods again",
}
CONFIRM = "Plan the rest of the day"
# Up to so many, each vehicle has a button, which takes one click where a list takes two.
MOST_BUTTONS = 24


@st.dialog("Something happened", width="large", on_dismiss=forget_order_fields)
def report_event(history: History, draft: Draft) -> None:
    kind = st.segmented_control(
        "What happened", list(MEANINGS), default=OUT, required=True, key="event-kind", label_visibility="collapsed"
    )
    st.caption(f"{MEANINGS[kind or OUT]} What was done before that time stays as it is, and you can undo this.")
    if kind == URGENT:
        _urgent_order(history, draft)
    else:
        _vehicle_event(history, draft, is_out=kind != LATE)


def _vehicle_event(history: History, draft: Draft, is_out: bool) -> None:
    with st.form("event-form", border=False):
        name = _vehicle(draft, may_be_idle=is_out)
        with st.container(horizontal=True):
            time = _time_field(draft, "Out from" if is_out else "Time now")
            minutes = 0 if is_out else st.number_input("Minutes late", 1, 24 * 60, 30, 5, width=200)
        goods = st.radio("The goods on board", list(GOODS), format_func=GOODS.__getitem__) if is_out else "fetch"
        is_sent = st.form_submit_button(CONFIRM, type="primary")
    if is_sent:
        with closing_dialog(history):
            if name is None:
                raise Refused("Choose the vehicle.")
            at = _moment(draft, time)
            if is_out:
                history.change(lambda own: events.vehicle_out(own, name, at, goods), replans=True)
            else:
                history.change(lambda own: events.running_late(own, name, at, minutes), replans=True)


def _urgent_order(history: History, draft: Draft) -> None:
    time, fields = _time_field(draft, "Time now"), OrderFields.kept(draft.day, None, "urgent")
    if fields.draw(CONFIRM):
        with closing_dialog(history, fields.slot):
            at, edited = _moment(draft, time), fields.edited()
            history.change(lambda own: events.urgent_order(own, edited.day, edited.order_id, at), replans=True)
            forget_order_fields()


def _vehicle(draft: Draft, may_be_idle: bool) -> str | None:
    """One with no route can be out too, so that the others' orders are not given to it."""
    busy = [route.vehicle.id for route in draft.plan.routes]
    fleet = dict.fromkeys([*busy, *draft.day.vehicle_by_id] if may_be_idle else busy)
    names = [name for name in fleet if name not in draft.locks.out]
    chosen = next((name for name in current.selection(draft.plan) if name in names), None)
    if len(names) > MOST_BUTTONS:
        return st.selectbox("Vehicle", names, names.index(chosen) if chosen else None, width=320)

    def label(name: str) -> str:
        return markdown_text(name) + ("" if name in busy else " (no route)")

    return st.pills("Vehicle", names, default=chosen, required=True, format_func=label, key=f"event-of-{may_be_idle}")


def _time_field(draft: Draft, label: str) -> str:
    day, now = draft.day, draft.locks.before
    example = "Such as 11:00" if day.clock_times else "A minute, such as 90"
    return st.text_input(label, placeholder=f"{time_cell(day, now)} or later" if now else example, width=200)


def _moment(draft: Draft, text: str) -> float:
    if not text.strip():
        raise Refused("Give the time at which it happened.")
    return typed_moment(draft.day, text)
