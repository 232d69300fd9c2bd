"""The dialog for locking what is done, and planning the rest again."""

import streamlit as st

from engine.dispatch.draft import Draft
from engine.dispatch.history import History
from engine.dispatch.locks import lock_text
from engine.dispatch.replanning.replan import seconds_to_replan, usual_move_cost
from engine.formats.cells import kinds
from engine.formats.cells.numbers import parse_number
from engine.formats.cells.writing import number_cell
from engine.model import format_amount
from engine.whatif.typed_times import time_cell, typed_moment
from pages.components.board.forms.changing import closing_dialog

LONGEST_SECONDS = 3600.0


@st.dialog("Plan again", width="medium")
def plan_again(history: History, draft: Draft) -> None:
    day, locks = draft.day, draft.locks
    names = [route.vehicle.id for route in draft.plan.routes if route.vehicle.id not in locks.out]
    shown_time, shown_cost = time_cell(day, locks.before), number_cell(history.move_cost)
    now = lock_text(draft.instance, locks) if locks else "Nothing is locked yet."
    st.caption(f"The search goes on from this plan. Locked stops keep their vehicle, order and time. {now}")
    with st.form("plan-again", border=False, enter_to_submit=False):
        left, right = st.columns(2)
        time = left.text_input(
            "Lock everything before",
            shown_time,
            placeholder="Such as 11:00" if day.clock_times else "A minute, such as 90",
            help="The stop that a vehicle is driving to at that time is locked too, and its goods stay on board.",
        ).strip()
        whole = right.multiselect(
            "Lock whole routes", names, [n for n in names if n in locks.vehicles], placeholder="None"
        )
        left, right = st.columns(2)
        cost = left.text_input("Move an order only if that saves at least", shown_cost).strip()
        seconds = right.number_input("Seconds to search", 1.0, LONGEST_SECONDS, seconds_to_replan(day), 1.0, "%g")
        st.caption(
            "Giving an order to another vehicle means new sheets and calls, so it must save this much, in the money of "
            "your costs, or be needed to keep a rule. With 0 you get the cheapest plan, however much changes. Leave it "
            f"blank for the usual figure, which is {format_amount(usual_move_cost(draft.plan))} for this plan."
        )
        with st.container(horizontal=True):
            replans = st.form_submit_button("Plan the rest again", type="primary", icon=":material/play_arrow:")
            only_locks = st.form_submit_button("Save without planning", icon=":material/lock:")
    if replans or only_locks:
        with closing_dialog(history):
            before = locks.before if time == shown_time else typed_moment(day, time) if time else None
            least = kinds.AMOUNT.parse(cost, parse_number) if cost else None
            history.change(lambda own: own.locked([*whole, *(locks.vehicles & locks.out)], before))
            if cost != shown_cost:
                history.set_move_cost(least)
            if replans:
                history.replan(seconds)
