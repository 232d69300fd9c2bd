"""Compare: two runs or more, of one day or of several, at compare?run=A&with=B&with=C."""

import streamlit as st

from engine.analysis.differences import Solved
from engine.views.text import markdown_text
from pages.components.shell import current
from pages.components.shell.frame import COMPARE, SOLVE, SWEEPS, WHAT_IF, link, shell, title_bar
from pages.components.shell.workspace import workspace
from pages.components.tuning.run_panel import starved_warning
from pages.components.whatif.asking import comparison_address
from pages.components.whatif.compare_runs import chosen_runs, fairness_notes, run_picker, short_names, wait_for
from pages.components.whatif.compare_views import Side, changed_orders, figure_table, maps, overlaid_flows, verdicts
from pages.components.whatif.even_answer import even_answers

shell(COMPARE)
title_bar(COMPARE.title)
runs = chosen_runs()
run_picker(runs)
if len(runs) < 2:
    with st.container(border=True):
        st.subheader("A comparison takes two plans", anchor=False)
        st.write("Pick them above, or make another one.")
        if (history := current.history()) and history.run and history.to_undo:
            before = next(version for version in history.versions if version.number == history.current.parent)
            if workspace().run(before.run_id) and before.run_id != history.run.id:
                address = comparison_address([before.run_id, history.run.id])
                label = "See what the last change did to the plan"
                st.page_link(COMPARE.script, label=label, icon=":material/history:", query_params=address)
        link(WHAT_IF, "Change the day, and see what happens")
        link(SWEEPS, "Try several values of a setting")
        link(SOLVE, "Plan the day with other settings")
    st.stop()

names = short_names(runs)
wait_for(runs, names)
sides = []
for run, name in zip(runs, names, strict=True):
    if run.job.is_active:
        continue
    if outcome := run.job.outcome:
        starved_warning(outcome, f"“{name}”")
        sides.append(Side(name, run, Solved(outcome.instance, outcome.plan)))
    else:
        st.warning(markdown_text(f"{name} has no plan to compare. {run.job.error or 'It ended before it had one.'}"))
if len(sides) < 2 or runs[0].job.is_active:
    if any(run.job.is_active for run in runs):
        st.caption("The comparison appears here when the runs end. Stop ends one now, and keeps its best plan so far.")
    st.stop()

base, *others = sides
even_answers(base, others)
verdicts(base, others)
for note in fairness_notes([side.run for side in sides], [side.name for side in sides]):
    st.caption(f":orange[:material/warning:] {markdown_text(note)}")
figure_table(sides)


@st.fragment
def details() -> None:
    on_maps, flows, changed = st.tabs(["Maps", "Flows", "Orders that changed"], key="compare-tab", on_change="rerun")
    if on_maps.open:
        with on_maps:
            maps(base, others)
    if flows.open:
        with flows:
            overlaid_flows(sides)
    if changed.open:
        with changed:
            changed_orders(base, others)


details()
