"""What if: change a copy of the day, plan it and compare. The day's earlier what-ifs and sweeps are listed."""

from dataclasses import replace

import streamlit as st

from engine.model.words import counted
from engine.runs.descriptions import settings_text
from engine.views.text import markdown_text
from engine.whatif.answers import keep_scenario, plan_of, settings_of
from engine.whatif.family import family_of
from pages.components.shell.frame import SOLVE, SWEEPS, WHAT_IF, go, link, require_history, shell, title_bar
from pages.components.shell.workspace import workspace
from pages.components.whatif.asking import ask, starting_run
from pages.components.whatif.compare_runs import wait_for
from pages.components.whatif.family_list import sweep_row, what_if_rows
from pages.components.whatif.questions import question_cards
from pages.components.whatif.scenario_form import scenario_form

FROM_PLAN, AFRESH = "From the current plan", "Afresh"

shell(WHAT_IF)
heading = title_bar(WHAT_IF.title)
history = require_history()
with heading:
    link(SWEEPS, "Try several values of a setting")
if history.pending:
    st.write("The day is being planned again. You can ask about the new plan as soon as it is there.")
    wait_for([history.pending], ["The current plan"])
    st.stop()
day, base, draft = history.day, starting_run(history), history.draft()
plan = plan_of(base)
is_locked = bool(draft and (draft.locks or draft.locks.pins))

if parent := workspace().day(history.root.parent_id or ""):
    st.caption(f"This day is itself a what-if: {markdown_text(history.root.change)}.")
    link(WHAT_IF, f"Start from {markdown_text(parent.title)} instead", parent)

family = family_of(history)
with st.container():  # Always there, so that the form keeps its place.
    if family.what_ifs or family.sweeps:
        st.header("Asked of this day", anchor=False)
        what_if_rows(history, family)
        for key, record in family.sweeps.items():
            sweep_row(history, key, record)
        st.header("Ask another question", anchor=False)

if plan:
    result = f"cost {plan.cost:,.2f}, {counted(len(plan.routes), 'vehicle')}, {len(plan.unserved) or 'none'} unserved"
    against = f"**{'this what-if' if parent else 'the current plan'}** ({result}), which stays as it is"
elif base:
    against = "the day's first plan, which is still being made"
else:
    against = "a plan of the day as it is, which is made at the same time"
st.write(f"Pick a question. A copy of the day is changed, planned, and compared with {against}.")
settings = markdown_text(settings_text(replace(settings_of(base), origin="")))
afresh = f"planned afresh, so any order may change vehicle. Settings: {settings}."
if is_locked:
    st.caption("Part of the plan is locked or pinned. A changed day keeps that, and is planned from the current plan.")
else:
    st.caption(f"Each is {afresh}")
question_cards(day, base)

st.header("Or make your own change", anchor=False)
make_scenario = scenario_form(day, plan)
move_cost = None
if draft:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        ways = [FROM_PLAN] if is_locked else [FROM_PLAN, AFRESH]
        if st.radio("Plan it", ways, horizontal=True) == FROM_PLAN:
            move_cost = st.number_input(
                "A move must save",
                0.0,
                value=float(history.move_cost),
                step=1.0,
                format="%.2f",
                key=f"what-if-move-cost-{history.root.id}",
                help="An order goes to another vehicle only if it has to, or if that saves this much.",
                width=170,
            )
            st.caption("Orders stay on their vehicles unless they have to move, or a move saves that much.")
        else:
            st.caption(f"It is {afresh}")
with st.container(horizontal=True, vertical_alignment="bottom"):
    title = st.text_input("Name of the what-if", max_chars=80, placeholder="Named after the change", width=320)
    is_asked = st.button("Plan and compare", type="primary", icon=":material/play_arrow:")
    is_kept = st.button("Keep without planning", help="Opens the changed day on the Solve page.")
if (is_asked or is_kept) and (scenario := make_scenario()):
    if is_asked:
        ask(day, base, scenario, title, move_cost)
    else:
        go(SOLVE, keep_scenario(workspace(), day, scenario, title))
