"""A try as it goes, how it stands against the day's best known plan, and the tries before it."""

import streamlit as st

from engine.dispatch.history import History
from engine.runs.descriptions import settings_text
from engine.views.text import markdown_text
from engine.whatif.comparison import Planned, ranked_plans, rules_of, runs_under
from engine.whatif.family import family_of, has_same_plan
from engine.whatif.tuning.standing import Standing, standing
from engine.whatif.tuning.tries import what_changed
from pages.components.shell.workspace import Run, workspace
from pages.components.tuning.run_panel import REFRESH_SECONDS, badge, run_state, stop_button, watch_runs
from pages.components.tuning.tune_form import use_settings
from pages.components.whatif.adopting import adopt_button
from pages.components.widgets.paging import paged

TRIES_PER_PAGE = 5
COLOURS = {"alone": "gray", "best": "green", "level": "green", "behind": "red"}


def standing_of(run: Run) -> Standing | None:
    if run.job.is_active or (outcome := run.job.outcome) is None:
        return None
    return standing(run, outcome.plan, ranked_plans(workspace(), run.day, run.job.settings))


def behind_warning(run: Run) -> None:
    """Says nothing of a plan that is as good as any."""
    if (own := standing_of(run)) and own.kind == "behind":
        st.warning(f"**A better plan is known.** {markdown_text(own.sentence)}", icon=":material/trending_down:")


def try_panel(run: Run | None, is_as_set: bool) -> None:
    """While the try goes, the panel redraws itself; when it ends, the whole page does."""
    was_active = bool(run and run.job.is_active)

    @st.fragment(run_every=REFRESH_SECONDS if was_active else None)
    def draw() -> None:
        if run and was_active and not run.job.is_active:
            st.rerun()
        with st.container(border=True, key="try-panel", gap="xsmall"):
            if run:
                _panel(run, is_as_set)
            else:
                st.markdown("**No try yet**")
                st.caption("Change a setting and try it. Its cost is set against the best known plan for this day.")

    draw()


def _panel(run: Run, is_as_set: bool) -> None:
    job, own = run.job, standing_of(run)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{markdown_text(run.title)}** {badge(run)}", width="stretch")
        stop_button(run)
    st.caption(markdown_text(settings_text(job.settings)) + ("." if is_as_set else ". **Not as in the form.**"))
    run_state(run)
    if job.is_active and (best := job.progress.best):
        st.metric("Best cost so far", f"{best.cost:,.2f}")
    if not (own and job.outcome):
        return
    plan, orders = job.outcome.plan, job.instance.order_count
    with st.container(horizontal=True):
        st.metric("Cost", f"{plan.cost:,.2f}", width="content")
        st.metric("Orders served", f"{orders - len(plan.unserved):,} of {orders:,}", width="content")
    if own.kind != "behind" and any(other.job.is_active for other in runs_under(workspace(), run.day, job.settings)):
        st.info("Another run of this day is still going. How this plan stands is said when that ends.")
    else:
        show = {"alone": st.info, "behind": st.error}.get(own.kind, st.success)
        brief = markdown_text(own.brief)
        show(markdown_text(own.sentence).replace(brief, f"**{brief}**", 1))
    if job.outcome.is_starved:
        st.caption(f"**Too short to be trusted.** {markdown_text(job.outcome.result.shortfall or '')}")


def tries_list(history: History) -> None:
    runs = family_of(history).tries
    if history.run and history.run not in runs:
        runs = sorted([history.run, *runs], key=lambda run: -run.number)
    if not runs:
        return
    st.subheader("Tries", anchor=False)
    rows = st.container(gap="xxsmall", key="tries")
    rankings: dict[tuple[object, ...], list[Planned]] = {}
    for run in paged(runs, TRIES_PER_PAGE, "Tries", "try-page"):
        own, like = None, (run.day.id, *rules_of(run.job.settings))
        if outcome := None if run.job.is_active else run.job.outcome:
            if like not in rankings:
                rankings[like] = ranked_plans(workspace(), run.day, run.job.settings)
            own = standing(run, outcome.plan, rankings[like])
        words, actions = rows.container(border=True).columns([5, 4], gap=None, vertical_alignment="center")
        with words:
            _summary(run, own, runs[runs.index(run) + 1 :], history)
        with (
            actions,
            st.container(horizontal=True, horizontal_alignment="right", vertical_alignment="center", gap="xsmall"),
        ):
            _actions(run, history)
    watch_runs([run for run in workspace().runs(history.day) if run.job.is_active])


def _summary(run: Run, own: Standing | None, earlier: list[Run], history: History) -> None:
    summary, settings = run.job.summary, run.job.settings
    parts = [f"**{markdown_text(run.title)}**"]
    if own and summary:
        parts += [f"{summary.cost:,.2f}", f":{COLOURS[own.kind]}-badge[{own.brief}]"]
    if not (own and summary) or run.job.state != "finished" or summary.is_starved:
        parts.append(badge(run))
    words = what_changed(settings, earlier)
    if run.day.id != history.day.id:
        words += " · measured on the day as it was then"
    elif history.run and rules_of(settings) != rules_of(history.run.job.settings):
        words += " · measured under its own rules"
    st.markdown(f"{' &nbsp;'.join(parts)}  \n:small[:gray[{markdown_text(words)}]]")


def _actions(run: Run, history: History) -> None:
    if not run.job.settings.origin:
        hint = markdown_text(f"Fills the form with {settings_text(run.job.settings)}, and shows this try.")
        st.button("Use these settings", f"use-{run.id}", hint, use_settings, (run,), type="tertiary")
    if run is history.run or has_same_plan(run, history.run):
        st.markdown(":green-badge[Current plan]", width="content")
    elif run.job.summary and not run.job.is_active:
        adopt_button(run, "try")
