"""Find good settings: starting the search, its progress, and what it found."""

from collections.abc import Iterator

import streamlit as st

from engine.dispatch.history import History
from engine.methods import METHODS
from engine.model import SettingsError, format_amount
from engine.model.words import counted
from engine.runs import Settings
from engine.runs.descriptions import changed_parameters
from engine.views.text import markdown_text
from engine.whatif.tuning.effects import effects, noise
from engine.whatif.tuning.search import Search, SearchRecord, latest_search, search_going, start_search
from engine.whatif.tuning.trials import best_of, trial_seconds
from pages.components.tuning.run_panel import REFRESH_SECONDS
from pages.components.tuning.sweep_form import time_text
from pages.components.tuning.try_panel import COLOURS, standing_of
from pages.components.tuning.tune_form import use_settings

USUAL_BUDGET, LEAST_BUDGET, MOST_BUDGET = 60, 5, 86_400
ENDINGS = {"stopped": " It was stopped early.", "interrupted": " Routewright ended while it ran."}


def search_panel(history: History, settings: Settings | None) -> None:
    """Without `settings`, no search can be started."""
    going, record = search_going(history.library, history.day), latest_search(history.library, history.day)
    with st.container(border=True, key="search-panel", gap="xsmall"):
        if going:
            _progress(going)
            return
        _start(history, settings, int(record.budget) if record else USUAL_BUDGET, is_first=record is None)
        if record:
            _findings(record, history, settings.time_limit if settings else None)


def _start(history: History, settings: Settings | None, last_budget: int, is_first: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        first = min(max(last_budget, LEAST_BUDGET), MOST_BUDGET)
        budget = st.number_input("Budget, s", LEAST_BUDGET, MOST_BUDGET, first, 30, key="search-budget", width=90)
        is_asked = st.button("Find good settings", icon=":material/search:", disabled=not settings, width="stretch")
    if settings and is_asked:
        try:
            start_search(history, settings, budget)
        except SettingsError as error:
            st.error(markdown_text(str(error)))
        else:
            st.rerun()
    if settings and is_first:
        seconds = format_amount(trial_seconds(settings, budget))
        st.caption(f"It tries many settings for {seconds} s each, keeps the best plan, and says which ones mattered.")


def _stop(search: Search) -> None:
    search.stop()
    search.ended.wait(REFRESH_SECONDS)


@st.fragment(run_every=REFRESH_SECONDS)
def _progress(search: Search) -> None:
    if search.ended.is_set():
        st.rerun()
    record, left = search.record, search.seconds_left
    st.markdown(f"**Finding good settings** for {METHODS[record.settings.method].title}")
    st.progress(1 - left / record.budget, f"{counted(len(record.trials), 'trial')} done, {time_text(left)} to go")
    if best := best_of(record.trials):
        st.caption(f"The best so far costs {best.cost:,.2f} ({_best_text(record)}).")
    st.button("Stop the search", icon=":material/stop:", on_click=_stop, args=(search,))


def _best_text(record: SearchRecord) -> str:
    changes = changed_parameters(record.best, Settings(record.best.method)) if record.best else []
    return markdown_text(", ".join(changes)) or "its defaults"


def _findings(record: SearchRecord, history: History, seconds: float | None) -> None:
    """`seconds` is the form's time limit, which the short one of the trials must not replace."""
    st.markdown(f"**{record.verdict}**")
    st.markdown("  \n".join(f":small[{line}]" for line in _effect_lines(record)))
    if best := best_of(record.trials):
        run = history.library.run(record.run_id)
        own = standing_of(run) if run else None
        mark = f" :{COLOURS[own.kind]}-badge[{own.brief}]" if own else ""
        title = METHODS[record.settings.method].title
        st.markdown(f"Its best: {best.cost:,.2f}{mark}  \n:small[:gray[{title}: {_best_text(record)}]]")
        if run:
            st.button("Use the best settings", on_click=use_settings, args=(run, seconds))
    st.caption(markdown_text(_basis(record, history)))


def _effect_lines(record: SearchRecord) -> Iterator[str]:
    found = effects(record.varied, record.trials)
    for effect in found:
        if effect.verdict == "mattered":
            yield f":blue-badge[Mattered] **{effect.parameter.title}.** {markdown_text(effect.detail)}"
    for verdict in ("no clear effect", "too few trials"):
        if names := [effect.parameter.short_title for effect in found if effect.verdict == verdict]:
            yield f":gray-badge[{verdict.capitalize()}] {'; '.join(names)}"
    for own in METHODS[record.settings.method].parameters.foremost():
        if own.name in record.idle:
            yield f":orange-badge[Skipped] {own.title}. {markdown_text(record.idle[own.name])}"


def _basis(record: SearchRecord, history: History) -> str:
    trials, seconds = record.trials, format_amount(record.settings.seconds)
    words = (
        f"From {counted(len(trials), 'trial')} of {METHODS[record.settings.method].title}, of up to {seconds} s each."
    )
    if (luck := noise(trials)) is not None:
        words += f" The seed alone moved the cost by up to {luck:.2%}."
    if starved := sum(trial.is_starved for trial in trials):
        words += f" {starved:,} of them had too little time to be trusted, so give the search a larger budget."
    if failed := sum(not trial.rank for trial in trials):
        words += f" {failed:,} gave no plan."
    if record.day_id != history.day.id:
        words += " The day has changed since."
    return f"{words} {record.error}".strip() + ENDINGS.get(record.state, "")
