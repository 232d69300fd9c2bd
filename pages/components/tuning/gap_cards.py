"""A plan's gaps to a reference cost and to the day's other runs."""

import streamlit as st

from engine.analysis.differences import priority_edge
from engine.analysis.gaps import bound_gap_text, differ_only_in_cost, gap_text
from engine.model import Plan
from engine.model.words import counted
from engine.views.text import markdown_text
from engine.whatif.comparison import Planned
from pages.components.shell.frame import GAPS, SOLVE, link
from pages.components.shell.workspace import Run, workspace


def standing_text(plan: Plan, other: Plan, run: Run) -> str:
    """How `plan` stands against `other`, in the first thing that counts in which they differ."""
    if plan.faults or other.faults:
        return "Breaks rules" if plan.faults else "The other breaks rules"
    if differ_only_in_cost(plan, other, run.job.settings.objective):
        return gap_text(plan.cost, other.cost)
    if edge := priority_edge(other, plan):
        return "Ahead on priority" if edge > 0 else "Behind on priority"
    more, noun = other.required_unserved - plan.required_unserved, "order"
    if not more:
        more, noun = len(plan.routes) - len(other.routes), "vehicle"
    return f"{counted(abs(more), noun)} {'more' if more > 0 else 'fewer'}"


def own_bound_text(plan: Plan, fault: str) -> str:
    """The gap to the bound that the plan's own run proved. While the day's bounds have a `fault`, none is trusted."""
    if plan.lower_bound is None or plan.faults:
        return ""
    text = "In doubt" if fault else bound_gap_text(plan.cost, plan.lower_bound)
    return f"{text} :small[:gray[(bound {plan.lower_bound:,.2f})]]"


def reference_card(run: Run, plan: Plan) -> float | None:
    references, key = workspace().reference_costs, f"reference-{run.day.id}"
    st.session_state[key] = reference = references.get(run.day.id)
    st.metric(
        "Gap to your reference",
        "None entered" if reference is None else "No gap" if plan.faults else gap_text(plan.cost, reference),
        help="The cost less the reference, as a share of this plan's cost.",
    )
    st.caption("Such as today's plan or a published best. It proves nothing about the best possible plan.")
    st.number_input(
        "Reference cost",
        0.0,
        value=None,
        step=1.0,
        format="%.2f",
        key=key,
        placeholder="A cost to compare with",
        on_change=lambda: references.update({run.day.id: st.session_state[key]}),
    )
    return reference


def rival_card(run: Run, plan: Plan, rival: Planned | None) -> None:
    st.metric(
        "Gap to the best other run",
        standing_text(plan, rival.plan, run) if rival else "No other run",
        help="The cost less the other run's, as a share of this plan's cost. Only runs of this day with the same aim "
        "and the same window rules count.",
    )
    if rival is None:
        st.caption("Run this day again with another method, seed or time limit, and compare the two here.")
        link(SOLVE, "Start another run")
        return
    alike = not plan.faults and differ_only_in_cost(plan, rival.plan, run.job.settings.objective)
    meaning = "A better plan than either may exist." if alike else "That difference counts before any cost."
    title = markdown_text(rival.run.title)
    st.caption(f"{title} costs {rival.plan.cost:,.2f}. {'' if rival.plan.status == 'optimal' else meaning}")
    link(GAPS, f"Open {title.lower()}", rival.run)
