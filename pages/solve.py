"""Solve: choose the settings, start a run and watch it improve."""

import streamlit as st

from engine.model import SettingsError
from engine.views.text import markdown_text
from engine.whatif.family import family_of
from pages.components.shell import current
from pages.components.shell.frame import BOARD, SOLVE, go, require_history, shell, title_bar
from pages.components.tuning.fields import show_cautions
from pages.components.tuning.run_panel import run_panel, run_summary, watch_runs
from pages.components.tuning.settings_form import settings_form
from pages.components.tuning.try_panel import behind_warning
from pages.components.whatif.adopting import plan_actions
from pages.components.widgets.paging import paged

RUNS_PER_PAGE = 10

shell(SOLVE)
title_bar(SOLVE.title)
history = require_history()
day, run = history.day, current.run()
form, panel = st.columns([1, 2], gap="large")

with form:
    try:
        settings = settings_form(run.job.settings if run else None, day)
    except SettingsError as error:
        st.error(markdown_text(str(error)))
    else:
        objections = settings.objections(day.instance)
        for objection in objections:
            st.warning(markdown_text(objection))
        show_cautions(day, settings)
        name = st.text_input("Name", key="run-name", max_chars=80, placeholder="Optional, to find it again")
        if st.button("Start run", type="primary", icon=":material/play_arrow:", disabled=bool(objections)):
            current.open_here(history.start(settings, name.strip()))
            st.rerun()
        if history.run:
            st.caption("A new run plans the whole day afresh, as a try. The current plan stays until you adopt one.")

with panel:
    if run is None:
        with st.container(border=True):
            st.subheader("Ready to plan", anchor=False)
            st.write(
                "The settings suit most days as they are. Start a run, and watch the cost fall here. "
                "It goes on if you change page or reload, and you can start several."
            )
    else:
        with st.container():  # Always there, so that the panel keeps its place.
            behind_warning(run)
        run_panel(run)
        if run.job.outcome:
            with st.container(horizontal=True, vertical_alignment="center"):
                if st.button("See the routes", type="primary", icon=BOARD.icon):
                    go(BOARD)
                plan_actions(run, history, "open")

runs = family_of(history).tries
if history.run:
    runs = [history.run, *(own for own in runs if own is not history.run)]
if runs:
    st.header("The current plan, and tries" if history.run else "Runs of this day", anchor=False)
    rows = st.container(gap="xsmall", key="tries")
    for listed in (page := paged(runs, RUNS_PER_PAGE, "Runs", "run-page")):
        with rows.container(border=True, horizontal=True, vertical_alignment="center", gap="xsmall"):
            run_summary(listed, day)
            plan_actions(listed, history, "try")
    watch_runs(page)
