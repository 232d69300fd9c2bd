"""Tune: a method's parameters, the clusters that they give, and each try against the day's best known plan."""

from dataclasses import replace

import streamlit as st

from engine.model import RoutewrightError
from engine.views.text import markdown_text
from engine.whatif.tuning.tries import start_try
from pages.components.shell import current
from pages.components.shell.frame import TUNE, require_history, shell, title_bar
from pages.components.tuning.fields import cautions_of, show_cautions
from pages.components.tuning.search_panel import search_panel
from pages.components.tuning.settings_form import first_settings
from pages.components.tuning.try_panel import tries_list, try_panel
from pages.components.tuning.tune_form import method_picker, time_limit_field, tune_form
from pages.components.tuning.tune_view import cluster_section, clustering_of, day_map, has_settings

shell(TUNE)
heading = title_bar(TUNE.title)
history = require_history()
day, run = history.day, current.run()
last = run.job.settings if run else first_settings()
heading.caption("Change a setting, see the clusters redrawn, and try it against the best known plan for this day.")
method = method_picker(last, day.instance)
advice = st.container()  # Always there, so that the map keeps its place and is not loaded again.
form, middle, side = st.columns([25, 50, 30])

settings, clustering, shown = None, None, None
try:
    with form, st.container(gap="xsmall"):
        settings = tune_form(method, last, day)
    if not (objections := settings.objections(day.instance)):
        shown = run if run and has_settings(run, settings) else None
        with heading.container(width="content"):  # For its spinner.
            clustering = clustering_of(day, settings, shown)
except RoutewrightError as error:
    objections = [str(error)]
with advice:
    if objections:
        settings = None
        st.error(markdown_text(" ".join(objections)))
    elif settings:
        show_cautions(day, settings)

with side:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        seconds = time_limit_field(last)
        settings = settings and replace(settings, time_limit=seconds)
        is_asked = st.button(
            "Try these settings", type="primary", icon=":material/play_arrow:", disabled=not settings, width="stretch"
        )
    if is_asked and settings:
        current.open_here(start_try(history, settings))
        st.rerun()
    try_panel(run, shown is not None)
    search_panel(history, settings)

with middle, st.container(gap="xsmall"):
    selected = day_map(day, clustering, shown)
    tries_list(history)

if settings and shown and shown.job.outcome:
    for note in shown.job.outcome.result.notes:
        if note not in cautions_of(day, settings):
            st.info(markdown_text(note))
if settings and clustering:
    cluster_section(day, settings, clustering, shown, selected)
