"""The settings of a run. A method's own fields are made from its parameters."""

import os

import streamlit as st

from engine.methods import METHODS
from engine.model import Objective
from engine.runs import Settings
from engine.runs.settings import DEFAULT_SECONDS, MOST_WORKERS
from pages.components.shell.workspace import Day
from pages.components.tuning.fields import ParameterFields, window_penalty_field

OBJECTIVES: dict[Objective, str] = {"cost": "Lowest cost", "vehicles": "Fewest vehicles, then lowest cost"}


def _cores() -> int:
    return min(os.cpu_count() or 1, MOST_WORKERS)


def first_settings() -> Settings:
    """For a day that has no run yet."""
    return Settings(time_limit=DEFAULT_SECONDS, workers=min(max(_cores() // 2, 1), 4))


def settings_form(last: Settings | None, day: Day) -> Settings:
    """It starts from `last`, so that the next run differs only in what is changed. Raises `SettingsError`."""
    cores, last = _cores(), last or first_settings()
    names = list(METHODS)
    name = st.selectbox("Method", names, names.index(last.method), lambda name: METHODS[name].title, key="method")
    st.caption(METHODS[name].summary)
    objectives = list(OBJECTIVES)
    objective = st.radio(
        "Aim for",
        objectives,
        objectives.index(last.objective),
        OBJECTIVES.__getitem__,
        key="objective",
        help="Serving as many orders as possible always comes first.",
    )
    time_limit = st.number_input(
        "Time limit, seconds",
        min_value=1.0,
        value=None if last.time_limit is None else float(last.time_limit),
        step=5.0,
        format="%g",
        key="time-limit",
        help="More time gives a better plan on a large day. You can stop at any moment and keep the best plan so far.",
    )
    window_rules = last.window_rules()
    window_penalty = window_penalty_field(window_rules.penalty, "window-penalty")
    offered = METHODS[name].parameters.offered()
    fields = ParameterFields(last.parameters if name == last.method else {}, name)
    fields.draw(own for own in offered if not own.advanced)
    with st.expander("More settings"):
        fields.draw(own for own in offered if own.advanced)
        late_at_end = st.toggle(
            "Service must end inside the window",
            window_rules.late_at_end,
            key="late-at-end",
            help="Otherwise a stop is on time if its service begins before the window closes.",
        )
        workers = st.number_input(
            "Processor cores", 1, cores, min(last.workers, cores), key="workers", help="How many the run may use."
        )
        seed = st.number_input(
            "Random seed", 0, 2**31 - 1, last.seed, key="seed", help="Another seed leads the search another way."
        )
        iterations = st.number_input(
            "Step limit",
            min_value=0,
            value=last.iterations,
            step=10_000,
            key="iterations",
            placeholder="None",
            help="A run that ends at its step limit gives the same plan again, with the same seed and cores.",
        )
    values = fields.read()
    settings = Settings(name, values, time_limit, iterations, seed, workers, objective, window_penalty, late_at_end)
    fields.mark_idle(day, settings)
    return settings
