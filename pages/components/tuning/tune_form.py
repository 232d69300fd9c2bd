"""The Tune page's form: a method and its parameters. It starts from the open run."""

from dataclasses import replace

import streamlit as st

from engine.methods import METHODS
from engine.model import Instance
from engine.runs import Settings
from engine.runs.settings import DEFAULT_SECONDS
from pages.components.shell import current
from pages.components.shell.workspace import Day, Run
from pages.components.tuning.fields import ParameterFields, window_penalty_field

NAMED_PARAMETERS = 4
REFILLS = "tune-refills"


def form_key(name: str) -> str:
    """A field keeps its value for as long as it keeps its key, so another run's settings need other keys."""
    return f"tune-{st.query_params.get('run', '')}-{st.session_state.get(REFILLS, 0)}-{name}"


def use_settings(run: Run, seconds: float | None = None) -> None:
    """Opens the run, and fills the form with its settings even if it was open already."""
    current.open_here(run)
    st.session_state[REFILLS] = st.session_state.get(REFILLS, 0) + 1
    if seconds:
        st.session_state[form_key("seconds")] = seconds


def time_limit_field(last: Settings) -> float:
    key = form_key("seconds")
    seconds = float(st.session_state.get(key) or last.time_limit or DEFAULT_SECONDS)
    return st.number_input("Time limit, s", min(seconds, 1.0), None, seconds, 5.0, "%g", key, width=106)


def method_picker(last: Settings, instance: Instance) -> str:
    """It opens on the method of the run that is named, or else on one that clusters and suits this kind of day."""
    names = list(METHODS)
    suited = (name for name, method in METHODS.items() if method.made_for and method.made_for(instance))
    clustering = (name for name in (last.method, *suited, *names) if METHODS[name].cluster)
    first = last.method if current.named_run() else next(clustering, last.method)
    return st.radio(
        "Method",
        names,
        names.index(first),
        lambda name: METHODS[name].title,
        form_key("method"),
        horizontal=True,
        captions=[_main_numbers(name) for name in names],
        label_visibility="collapsed",
        width="stretch",
    )


def _main_numbers(method: str) -> str:
    if method == Settings().method:
        return "the default"
    numbers = [own for own in METHODS[method].parameters.foremost() if not isinstance(own.default, bool | str)]
    return ", ".join(own.short_title for own in numbers[:NAMED_PARAMETERS])


def tune_form(method: str, last: Settings, day: Day) -> Settings:
    """What is not asked for here stays as in `last`. Raises `SettingsError`."""
    declared, penalty = METHODS[method].parameters, last.window_rules().penalty
    fields = ParameterFields(last.parameters if method == last.method else {}, form_key(method), with_sliders=True)
    front = declared.foremost()
    fields.draw(front)
    tunes_penalty = any(own.is_window_penalty for own in declared.describe())
    if tunes_penalty:
        penalty = window_penalty_field(penalty, form_key("penalty"))
    with st.expander("More settings"):
        fields.draw(own for own in declared.offered() if own not in front)
        if not tunes_penalty:
            penalty = window_penalty_field(penalty, form_key("penalty"))
        hint = "Another seed may give other clusters, and leads the search another way."
        seed = st.number_input("Random seed", 0, 2**31 - 1, last.seed, key=form_key("seed"), help=hint)
    settings = replace(last, method=method, parameters=fields.read(), seed=seed, window_penalty=penalty, origin="")
    fields.mark_idle(day, settings)
    return settings
