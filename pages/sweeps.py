"""Sweeps: run the day for several values of one or two settings, with several seeds."""

from dataclasses import replace

import streamlit as st

from engine.model import SettingsError
from engine.model.words import counted
from engine.views.text import markdown_text
from engine.whatif.answers import plan_of, settings_of
from engine.whatif.scenarios import vehicles_in_use
from engine.whatif.sweep_records import remove_sweep, start_sweep, sweeps_of
from pages.components.shell.frame import SWEEPS, require_history, shell, title_bar
from pages.components.shell.workspace import workspace
from pages.components.tuning.sweep_form import estimate, sweep_advice, sweep_form
from pages.components.tuning.sweep_results import sweep_results
from pages.components.whatif.asking import starting_run

shell(SWEEPS)
title_bar(SWEEPS.title)
history = require_history()
day = history.day
records = sweeps_of(workspace(), day)
base = starting_run(history)
if base and any(base.id in ids for record in records.values() for ids in record.run_ids) and base.job.is_active:
    base = None  # Otherwise the form would change as the sweep goes.

with st.expander("New sweep", expanded=not records, icon=":material/add:", key=f"new-sweep-{len(records)}"):
    st.write("Plan the day for several values of a setting, and see what each does to cost, lateness and vehicles.")
    st.caption("Each run plans the whole day afresh. What is locked or pinned is kept when you adopt one.")
    try:
        sweep = sweep_form(
            day.instance, replace(settings_of(base), origin=""), vehicles_in_use(day.instance, plan_of(base))
        )
        sweep_advice(day, sweep)
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button("Start sweep", type="primary", icon=":material/play_arrow:"):
                st.query_params["sweep"] = start_sweep(workspace(), day, plan_of(base), sweep)
                st.rerun()
            st.caption(estimate(sweep))
    except SettingsError as error:
        st.error(markdown_text(str(error)))

if records:
    keys = list(records)
    st.session_state["open-sweep"] = key = named if (named := st.query_params.get("sweep")) in keys else keys[0]
    record = records[key]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header(markdown_text(record.title), anchor=False)
        if len(records) > 1:
            st.selectbox(
                "Sweep",
                keys,
                format_func=lambda key: f"{len(keys) - keys.index(key)}. {records[key].title}",
                key="open-sweep",
                on_change=lambda: st.query_params.update(sweep=st.session_state["open-sweep"]),
                label_visibility="collapsed",
                width=340,
            )
        if st.button("Remove", icon=":material/delete:", help="Stops and removes this sweep. Its runs are kept."):
            remove_sweep(workspace(), key, record)
            st.rerun()
    st.caption(
        f"Started {record.started}, from {markdown_text(record.settings)}, with {counted(record.seeds, 'seed')}."
    )
    sweep_results(key, record, history)
