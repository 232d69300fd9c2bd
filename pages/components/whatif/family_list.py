"""A day's what-ifs and sweeps, each set against its current plan."""

from collections.abc import Callable

import streamlit as st

from engine.analysis.differences import SAME_COST
from engine.analysis.spread import ranked
from engine.dispatch.history import History
from engine.model.words import counted
from engine.views.text import markdown_text
from engine.whatif.family import Family, WhatIf, short_title
from engine.whatif.sweep_records import SweepRecord
from pages.components.shell import current
from pages.components.shell.frame import SOLVE, SWEEPS, link
from pages.components.shell.workspace import Day, Run, workspace
from pages.components.tuning.run_panel import badge, result_text, run_link, watch_runs
from pages.components.whatif.adopting import plan_actions
from pages.components.widgets.paging import paged

PER_PAGE = 5


def against_text(run: Run, base: Run | None) -> str:
    """It reads neither plan. Whatever is lost comes before the cost."""
    own, theirs = run.job.summary, base.job.summary if base else None
    if own is None or theirs is None or run.job.is_active:
        return result_text(run)
    parts = [f"breaks {counted(own.faults, 'rule')}"] if own.faults else []
    if more := own.unserved - theirs.unserved:
        parts.append(f"{abs(more):,} {'more' if more > 0 else 'fewer'} unserved")
    dearer = own.cost - theirs.cost
    is_same = abs(dearer) < SAME_COST
    parts.append("costs the same" if is_same else f"costs {abs(dearer):,.2f} {'more' if dearer > 0 else 'less'}")
    if more := own.vehicles - theirs.vehicles:
        parts.append(f"{counted(abs(more), 'vehicle')} {'more' if more > 0 else 'fewer'}")
    return f"Against the current plan: {', '.join(parts)}"


def what_if_rows(history: History, family: Family, more: Callable[[Day], None] | None = None) -> None:
    """`more` adds buttons to each row."""
    rows = st.container(gap="xsmall", key="what-ifs")
    listed = paged(family.what_ifs, PER_PAGE, "What-ifs", f"what-if-page-{history.root.id}")
    for what_if in listed:
        with rows.container(border=True, horizontal=True, vertical_alignment="center", gap="xsmall"):
            _what_if_row(history, what_if)
            if more:
                more(what_if.day)
    watch_runs([run for _, run in listed if run])


def _what_if_row(history: History, what_if: WhatIf) -> None:
    day, run = what_if
    title = short_title(workspace(), day)
    with st.container(gap=None):
        if run is None:
            link(SOLVE, markdown_text(title), day)
            st.caption("Not planned yet.")
            return
        run_link(run, title)
        notes = [against_text(run, history.run)]
        if day.parent_id != history.day.id:
            parent = workspace().day(day.parent_id or "")
            is_nested = parent and parent.root_id != history.root.id
            notes.append(f"asked of “{parent.title}”" if parent and is_nested else "asked before the day last changed")
        st.caption(f"{badge(run)} {markdown_text(' · '.join(filter(None, notes)))}")
    plan_actions(run, history, "what-if")


def sweep_row(history: History, key: str, record: SweepRecord) -> None:
    going = record.active_runs(workspace())
    best = None if going else next(iter(ranked(record.points(workspace()), record.objective)), None)
    run = workspace().run(best.typical_run()) if best else None
    with st.container(border=True, horizontal=True, vertical_alignment="center", gap="xsmall"):
        with st.container(gap=None):
            address = {**current.address_of(history.root), "sweep": key}
            label = f"Sweep: {markdown_text(record.title)}"
            st.page_link(SWEEPS.script, label=label, icon=SWEEPS.icon, query_params=address)
            if best and run:
                st.caption(markdown_text(f"Best: {best.label} · {against_text(run, history.run)}"))
            else:
                st.caption(f"{counted(len(going), 'run')} to go." if going else "None of its runs gave a result.")
        if run:
            plan_actions(run, history, f"sweep-{key}")
    watch_runs(going)
