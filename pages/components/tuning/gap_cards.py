"""The three gaps of a plan, each named for what it is measured against."""

import math

import streamlit as st

from engine.analysis.differences import priority_edge
from engine.analysis.gaps import bound_gap_text, differ_only_in_cost, gap_text
from engine.model import Plan
from engine.model.words import counted
from engine.runs import Outcome
from engine.views.text import markdown_text
from engine.whatif import comparison
from engine.whatif.answers import routes_of
from engine.whatif.comparison import Bound, Planned
from pages.components.shell.frame import GAPS, SOLVE, link
from pages.components.shell.workspace import Run, workspace

PROOF_SECONDS = 60.0


def standing_text(plan: Plan, other: Plan, run: Run) -> str:
    """How `plan` stands against `other`, in the first thing that counts in which they differ."""
    if differ_only_in_cost(plan, other, run.job.settings.objective):
        return gap_text(plan.cost, other.cost)
    if edge := priority_edge(other, plan):
        return "Ahead on priority" if edge > 0 else "Behind on priority"
    more, noun = other.required_unserved - plan.required_unserved, "order"
    if not more:
        more, noun = len(plan.routes) - len(other.routes), "vehicle"
    return f"{counted(abs(more), noun)} {'more' if more > 0 else 'fewer'}"


def bound_card(run: Run, outcome: Outcome, bound: Bound | None, is_proving: bool) -> None:
    plan = outcome.plan
    st.metric(
        "Gap to a proven bound",
        bound_gap_text(plan.cost, bound.value) if bound else "No bound",
        help="The cost less the bound, as a share of the cost. The best plan lies somewhere between the two.",
    )
    if proof := comparison.proven_optimum(workspace(), run, plan):
        verdict = "This plan is optimal" if _is_level(plan, proof.plan) else f"The optimum is {proof.plan.cost:,.2f}"
        prover = "this run" if proof.run is run else markdown_text(proof.run.title.lower())
        st.caption(f"{verdict}, as {prover} proved.")
        return
    was_tried = run.id in workspace().quick_bounds
    if bound:
        st.caption(
            f"The best plan costs at least {bound.value:,.2f}, as {markdown_text(bound.source)} proved. "
            "No more than this gap can be saved, and it may be much less."
        )
    else:
        st.caption("No bound could be proven for this day." if was_tried else "Nothing is proven about this day yet.")
    if objections := comparison.objections_to_proof(run):
        st.caption("This day can only get a quick bound.", help=markdown_text(" ".join(objections)))
        if was_tried:
            return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seconds = None
        if not objections:
            seconds = st.number_input("Seconds for the proof", 1.0, None, PROOF_SECONDS, 30.0, "%g", width=160)
        is_asked = st.button("Bound this plan", type="primary", disabled=is_proving)
    if is_asked:
        if not objections:
            workspace().start(run.day, comparison.proof_settings(run, seconds), earlier=routes_of(run))
        with st.spinner("Working out a quick bound"):
            comparison.find_quick_bound(workspace(), run, outcome)
        st.rerun()


def _is_level(plan: Plan, other: Plan) -> bool:
    return math.isclose(plan.cost, other.cost, rel_tol=1e-9, abs_tol=1e-6)


def reference_card(run: Run, plan: Plan) -> float | None:
    references, key = workspace().reference_costs, f"reference-{run.day.id}"
    st.session_state[key] = reference = references.get(run.day.id)
    st.metric(
        "Gap to your reference",
        "None entered" if reference is None else gap_text(plan.cost, reference),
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
    alike = differ_only_in_cost(plan, rival.plan, run.job.settings.objective)
    meaning = "A better plan than either may exist." if alike else "That difference counts before any cost."
    title = markdown_text(rival.run.title)
    st.caption(f"{title} costs {rival.plan.cost:,.2f}. {'' if rival.plan.status == 'optimal' else meaning}")
    link(GAPS, f"Open {title.lower()}", rival.run)
