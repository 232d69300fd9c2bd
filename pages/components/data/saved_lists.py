"""The Saved page's lists of days and runs, and its dialogs. No plan is read to draw them."""

from collections.abc import Mapping, Sequence
from typing import Literal

import streamlit as st

from engine.model import RoutewrightError
from engine.model.words import counted
from engine.runs.descriptions import settings_text
from engine.store.exchange import scenario_from_json, scenario_to_json
from engine.views.text import file_stem, markdown_text
from pages.components.shell import current
from pages.components.shell.frame import DATA, SAVED, SOLVE, link, size_text
from pages.components.shell.workspace import Day, Run, workspace
from pages.components.tuning.run_panel import REFRESH_SECONDS, badge, result_text, run_link, when_text
from pages.components.widgets.paging import paged

DAYS_PER_PAGE = 8
RUNS_PER_PAGE = 8
LONGEST_NAME = 120


def matching(words: str) -> dict[Day, list[Run]]:
    """The days with these words, each with all its runs, and the other days with those of their runs that have them."""

    def has_words(*texts: str) -> bool:
        return all(word in " ".join(texts).casefold() for word in words.casefold().split())

    days = workspace().days()
    runs: dict[str, list[Run]] = {day.id: [] for day in days}
    for run in workspace().runs():
        if has_words(run.day.title, run.day.note, run.day.change, run.title, run.note):
            runs.setdefault(run.day.id, []).append(run)
    return {day: runs[day.id] for day in days if runs[day.id] or has_words(day.title, day.note, day.change)}


def day_list(days: Mapping[Day, Sequence[Run]], shown: Day | None) -> None:
    listing = st.container(gap="xsmall", key="saved-days")
    for day in paged(list(days), DAYS_PER_PAGE, "Days", "saved-day-page"):
        with listing.container(gap=None):
            kind: Literal["primary", "secondary"] = "primary" if day is shown else "secondary"
            label, opening = markdown_text(day.title), current.open_here
            st.button(label, f"open-{day.id}", on_click=opening, args=(day,), type=kind, width="stretch")
            st.caption(f"{when_text(day.added)} · {counted(len(days[day]), 'run')}", text_alignment="center")


def day_card(day: Day, runs: Sequence[Run]) -> None:
    with st.container(border=True, key="saved-day"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.subheader(markdown_text(day.title), anchor=False)
            st.download_button(
                "Export",
                lambda: scenario_to_json(workspace(), day),
                f"{file_stem(day.title)}.routewright.json",
                "application/json",
                help="One file with this day and its plans, to import into another Routewright.",
                icon=":material/download:",
                on_click="ignore",
            )
            _actions(day, "day")
        parent = workspace().day(day.parent_id or "")
        origin = [f"copied from {parent.title}" if parent else "", day.change]
        st.caption(markdown_text(" · ".join(filter(None, [size_text(day), *origin]))))
        if day.note:
            st.text(day.note)
        with st.container(horizontal=True):
            link(DATA, "See the data", day)
            link(SOLVE, "Plan this day", day)
        if not runs:
            st.caption("This day has no runs.")
        rows = st.container(gap="xsmall", key="saved-runs")
        page = paged(runs, RUNS_PER_PAGE, "Runs", f"saved-run-page-{day.id}")
        for run in page:
            with rows.container(border=True, horizontal=True, vertical_alignment="center", gap="xsmall"):
                _run_row(run)
    _watch([run for run in page if run.job.is_active])


def _run_row(run: Run) -> None:
    with st.container(gap=None):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            run_link(run, run.title)
            st.markdown(f"{badge(run)} {markdown_text(result_text(run))}")
        st.caption(markdown_text(f"{when_text(run.job.submitted)} · {settings_text(run.job.settings)}"))
        if run.note:
            st.text(run.note)
    _actions(run, "run")


def _watch(going: Sequence[Run]) -> None:
    states = [run.job.state for run in going]

    @st.fragment(run_every=2 * REFRESH_SECONDS)
    def look() -> None:
        if states != [run.job.state for run in going]:
            st.rerun()

    if going:
        look()


def _actions(target: Day | Run, noun: str) -> None:
    if st.button("Name and note", f"describe-{noun}-{target.id}", icon=":material/edit:"):
        _describe(target)
    if st.button(f"Delete {noun}", f"delete-{noun}-{target.id}", icon=":material/delete:"):
        _confirm_deleting(target)


@st.dialog("Name and note")
def _describe(target: Day | Run) -> None:
    with st.form("describe", border=False):
        given = target.name if isinstance(target, Run) else target.title
        name = st.text_input("Name", given, max(LONGEST_NAME, len(given)), placeholder=target.title)
        note = st.text_area("Note", target.note)
        if st.form_submit_button("Save", type="primary"):
            workspace().describe(target, name, note)
            st.rerun()


@st.dialog("Delete for good?")
def _confirm_deleting(target: Day | Run) -> None:
    runs = [target] if isinstance(target, Run) else workspace().runs(target)
    with_runs = f" and its {counted(len(runs), 'run')}" if isinstance(target, Day) and runs else ""
    stopping = " What is still running will be stopped." if any(run.job.is_active for run in runs) else ""
    st.write(f"**{markdown_text(target.title)}**{with_runs} will be deleted. This cannot be undone.{stopping}")
    with st.container(horizontal=True):
        if st.button("Yes, delete", type="primary"):
            workspace().delete(target)
            st.query_params.from_dict(current.address_of(target.day) if isinstance(target, Run) else {})
            st.rerun()
        if st.button("Keep it"):
            st.rerun()


def import_button() -> None:
    if st.button("Import a scenario", icon=":material/upload:"):
        _import()


@st.dialog("Import a scenario")
def _import() -> None:
    upload = st.file_uploader(f"A file that was exported from the {SAVED.title} page of any Routewright")
    if upload is None:
        return
    try:
        imported = scenario_from_json(upload.name, upload.getvalue())
        workspace().add_scenario(imported)
        day = imported.days[0]
    except RoutewrightError as error:
        st.error(markdown_text(str(error)))
    else:
        current.open_here(day)
        st.rerun()
