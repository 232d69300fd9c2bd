"""A plan's gap to a proven bound, and the work that raises the bound."""

import streamlit as st

from engine.analysis.gaps import FAULTY_BOUND, LEVEL, bound_gap_text, contradicts, gap, is_useful
from engine.model import Plan
from engine.runs import Outcome
from engine.store.versions import LockRecord
from engine.views.text import markdown_text
from engine.whatif import comparison
from engine.whatif.answers import routes_of
from engine.whatif.bounder import USUAL_SECONDS, Attempt, Bounding, unasked_seconds
from engine.whatif.known_bounds import Knowledge, gains_from_time, knowledge, why_weak
from pages.components.shell.workspace import Run, workspace

REFRESH_SECONDS = 1.0
LONGER_SECONDS = 300.0
MOST_SECONDS = 3600.0
LABEL = "Gap to a proven bound"
HELP = "The cost less the bound, as a share of this plan's cost. The best plan lies somewhere between the two."


def bound_card(run: Run, outcome: Outcome, is_proving: bool) -> Knowledge:
    """Starts to bound a plan that was never tried. While it waits or works, the card redraws itself."""
    bounder, plan = workspace().bounder, outcome.plan
    busy = bounder.current
    known = knowledge(workspace(), run, plan, busy)
    # `started` keeps a store that cannot be written from having the plan bounded again and again.
    is_due = _is_open(plan, known) and known.attempt is None and run.id not in bounder.started and unasked_seconds() > 0
    if is_due and not busy:
        busy = bounder.start(run, outcome, unasked_seconds())
        known = knowledge(workspace(), run, plan, busy)
    watched = busy if known.bounding or _is_open(plan, known) else None

    @st.fragment(run_every=REFRESH_SECONDS if watched else None)
    def draw() -> None:
        if watched and watched.ended.is_set():
            st.rerun()
        now = knowledge(workspace(), run, plan, watched) if watched else known
        _verdict(run, outcome, now, is_coming=is_due or now.bounding is not None)
        if now.bounding:
            _progress(now.bounding)
        elif watched:
            st.caption(f"Another plan is being bounded, and only one can be at a time.{' This one is next.' * is_due}")
            st.button("Stop the other", icon=":material/stop:", on_click=_stop, args=(watched,))

    draw()
    if _is_open(plan, known):
        _offers(run, outcome, known, is_busy=watched is not None, is_proving=is_proving)
    return known


def _is_open(plan: Plan, known: Knowledge) -> bool:
    """Whether a higher bound would tell anything."""
    if plan.faults or known.fault or known.optimum:
        return False
    return gap(plan.cost, known.bound.value if known.bound else 0.0) >= LEVEL


def _verdict(run: Run, outcome: Outcome, known: Knowledge, is_coming: bool) -> None:
    plan, bound = outcome.plan, known.bound
    if plan.faults:
        st.metric(LABEL, "No gap", help=HELP)
        st.caption("A plan that breaks rules can cost less than any valid one, so no bound holds for it.")
    elif known.fault:
        st.metric(LABEL, FAULTY_BOUND, help=HELP)
        st.error(f"{markdown_text(known.fault)} Please report it, with the day's export from the Saved page.")
    elif bound is None:
        st.metric(LABEL, "No bound yet" if is_coming else "No bound", help=HELP)
        if not is_coming:
            st.caption(_why(outcome, known.attempt) or "Nothing is proven about this day yet.")
    elif known.optimum:
        st.metric(LABEL, f"{max(gap(plan.cost, bound.value), 0.0):.2%}", help=HELP)
        best = known.optimum.plan.cost
        verdict = f"The optimum is {best:,.2f}" if contradicts(best, plan.cost) else "This plan is optimal"
        prover = "this run" if known.optimum.run is run else markdown_text(known.optimum.run.title.lower())
        st.caption(f"{verdict}, as {prover} proved.")
    else:
        st.metric(LABEL, bound_gap_text(plan.cost, bound.value), help=HELP)
        proven = f"The best plan costs at least {bound.value:,.2f}, as {markdown_text(bound.source)} proved"
        if is_useful(plan.cost, bound.value):
            st.caption(f"{proven}. No more than this gap can be saved, and it may be much less.")
        else:
            why = "" if is_coming else _why(outcome, known.attempt)
            loose = f"That leaves a gap of {gap(plan.cost, bound.value):.0%}, which is too wide to judge the plan by"
            st.caption(f"{proven}. {loose}. {why}")
    if bound and workspace().locks(run) != LockRecord():
        st.caption("The bound is for the day without its locks, so less may be left to save.")


def _why(outcome: Outcome, attempt: Attempt | None) -> str:
    if attempt is None or attempt.ending != "finished":
        return ""
    return markdown_text(why_weak(outcome.instance))


def _progress(bounding: Bounding) -> None:
    elapsed, seconds = min(bounding.elapsed, bounding.seconds), bounding.seconds
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(elapsed / seconds, f"Bounding, {elapsed:.0f} of {seconds:g} s" if elapsed else "Getting ready")
        st.button("Stop", icon=":material/stop:", key="stop-bound", on_click=_stop, args=(bounding,))


def _stop(bounding: Bounding) -> None:
    bounding.stop()
    bounding.ended.wait(REFRESH_SECONDS)


def _offers(run: Run, outcome: Outcome, known: Knowledge, is_busy: bool, is_proving: bool) -> None:
    attempt = None if known.bounding else known.attempt
    is_finished = attempt is not None and attempt.ending == "finished"
    if attempt and attempt.ending == "failed":
        st.warning("Bounding failed. The server's log may say why.")
    elif attempt and attempt.ending == "stopped":
        st.caption(f"Bounding was stopped after {attempt.seconds:.0f} s.")
    can_bound = not is_busy and (not is_finished or gains_from_time(outcome.instance))
    can_prove = comparison.is_proof_in_reach(run)
    if not (can_bound or can_prove):
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        usual = LONGER_SECONDS if is_finished else USUAL_SECONDS
        seconds = st.number_input("Seconds", 1.0, MOST_SECONDS, usual, 60.0, "%g", width=90)
        if can_bound and st.button("Try for longer" if is_finished else "Bound this plan"):
            workspace().bounder.start(run, outcome, seconds)
            st.rerun()
        about = "Starts an exact run under the same rules, which may also find a better plan."
        if can_prove and st.button("Look for a proof", help=about, disabled=is_proving):
            workspace().start(run.day, comparison.proof_settings(run, seconds), earlier=routes_of(run))
            st.rerun()
