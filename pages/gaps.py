"""Gaps: how far a plan is from a proven bound, from a reference cost and from the day's other runs."""

import streamlit as st

from engine.analysis.gaps import NO_USEFUL_BOUND, differ_only_in_cost, is_useful
from engine.model.words import counted
from engine.runs.descriptions import outcome_text, settings_text
from engine.views.charts.cost import add_level, cost_chart
from engine.views.colours import CAUTION, INK, SLATE
from engine.views.text import markdown_text
from engine.whatif import comparison
from pages.components.shell.frame import GAPS, shell, title_bar
from pages.components.shell.workspace import workspace
from pages.components.tuning.bound_card import bound_card
from pages.components.tuning.gap_cards import own_bound_text, reference_card, rival_card, standing_text
from pages.components.tuning.method_details import cluster_gap_table, own_curves, own_figures, phase_table
from pages.components.tuning.run_panel import require_outcome, run_panel
from pages.components.widgets.chart import show_chart
from pages.components.widgets.paging import paged

RUNS_PER_PAGE = 10

shell(GAPS)
heading = title_bar(GAPS.title)
run, outcome = require_outcome()
plan, result, settings = outcome.plan, outcome.result, run.job.settings
heading.markdown(f"{markdown_text(run.title)} costs **{plan.cost:,.2f}**. {outcome_text(outcome)}", width="content")

peers = comparison.runs_under(workspace(), run.day, settings)
proving = comparison.proof_under_way(workspace(), run)
plans = comparison.ranked_plans(workspace(), run.day, settings)
rival = next((other for other in plans if other.run is not run), None)

to_bound, to_reference, to_rival = st.columns(3, border=True)
with to_bound:
    known = bound_card(run, outcome, is_proving=proving is not None)
with to_reference:
    reference = reference_card(run, plan)
with to_rival:
    rival_card(run, plan, rival)
if proving:
    run_panel(proving)

st.header("Cost and bound over time", anchor=False)
chart = cost_chart(outcome.trace, outcome.seconds, height=320)
if (bound := known.bound) and bound.value != plan.lower_bound and not known.bounding:
    is_shown = known.optimum is not None or is_useful(plan.cost, bound.value)
    name = f"{'Lower bound' if is_shown else NO_USEFUL_BOUND}, from {bound.source}"
    add_level(chart, name, bound.value, CAUTION, is_shown)
if reference is not None:
    add_level(chart, "Your reference", reference, INK)
if rival and differ_only_in_cost(plan, rival.plan, settings.objective):
    add_level(chart, f"Best other run ({rival.run.title.lower()})", rival.plan.cost, SLATE)
show_chart(chart, "gap-chart")

if result.phases:
    st.header("Cost after each phase", anchor=False)
    phase_table(result.phases)
if any(cluster.cost is not None or cluster.bound is not None for cluster in result.clusters):
    st.header("Gaps per cluster", anchor=False)
    cluster_gap_table(result.clusters)
if result.figures or result.series:
    st.header("The method's own figures", anchor=False)
    if result.figures:
        own_figures(result.figures)
    own_curves(plan.method, result.series)

if rival:
    st.header("Runs under the same rules, best first", anchor=False)
    rows = [
        {
            "Run": f"**{markdown_text(other.title)}**" if other is run else markdown_text(other.title),
            "Settings": markdown_text(settings_text(other.job.settings)),
            "Cost": f"{its_plan.cost:,.2f}",
            "Unserved": f"{len(its_plan.unserved):,}",
            "Vehicles": f"{len(its_plan.routes):,}",
            "Gap to its own bound": own_bound_text(its_plan, known.fault),
            "Against the best": standing_text(its_plan, plans[0].plan, run),
        }
        for other, its_plan in paged(plans, RUNS_PER_PAGE, "Runs", "gap-run-page")
    ]
    st.table(rows, border="horizontal", hide_index=True)
if apart := len(workspace().runs(run.day)) - len(peers):
    st.caption(f"Not compared: {counted(apart, 'run')} of this day with another aim or other window rules.")
