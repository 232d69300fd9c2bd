"""Solve: choose the settings, start a run and watch it improve."""

import streamlit as st

from engine.model import SettingsError
from engine.views.text import markdown_text
from pages.components.shell import current
from pages.components.shell.frame import BOARD, SOLVE, go, require_day, shell, title_bar
from pages.components.shell.workspace import workspace
from pages.components.tuning.run_panel import run_list, run_panel
from pages.components.tuning.settings_form import settings_form
from pages.components.widgets.paging import paged

RUNS_PER_PAGE = 10

shell(SOLVE)
title_bar(SOLVE.title)
day, run = require_day(), current.run()
form, panel = st.columns([1, 2], gap="large")

with form:
    try:
        settings = settings_form(run.job.settings if run else None)
    except SettingsError as error:
        st.error(markdown_text(str(error)))
    else:
        objections = settings.objections(day.instance)
        for objection in objections:
            st.warning(markdown_text(objection))
        name = st.text_input("Name", key="run-name", max_chars=80, placeholder="Optional, to find it again")
        if st.button("Start run", type="primary", icon=":material/play_arrow:", disabled=bool(objections)):
            current.open_here(workspace().start(day, settings, name.strip()))
            st.rerun()

with panel:
    if run is None:
        with st.container(border=True):
            st.subheader("Ready to plan", anchor=False)
            st.write(
                "The settings suit most days as they are. Start a run, and watch the cost fall here. "
                "It goes on if you change page or reload, and you can start several."
            )
    else:
        run_panel(run)
        if run.job.outcome and st.button("See the routes", type="primary", icon=BOARD.icon):
            go(BOARD)

if runs := workspace().runs(day):
    st.header("Runs of this day", anchor=False)
    run_list(paged(runs, RUNS_PER_PAGE, "Runs", "run-page"))
