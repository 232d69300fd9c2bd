"""The fields of a method's parameters, and what the method says of them before a run."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine.methods import Parameter
from engine.methods.parameters import Value
from engine.model.window_rules import HIGHEST_PENALTY
from engine.runs import Settings
from engine.views.text import markdown_text
from engine.whatif.tuning.ranges import SLIDER_STEP, fits_a_slider, value_at
from pages.components.shell.workspace import Day

LISTED_VALUES = 24
REMEMBERED_ADVICE = 64


class ParameterFields:
    """Each field has room beneath it for the reason why it is idle, which is known only when all have been read."""

    def __init__(self, given: Mapping[str, Value], prefix: str, with_sliders: bool = False) -> None:
        self._given, self._prefix, self._with_sliders = given, prefix, with_sliders
        self._places: dict[str, DeltaGenerator] = {}
        self._typed: list[tuple[Parameter, object]] = []

    def draw(self, parameters: Iterable[Parameter]) -> None:
        for own in parameters:
            with (place := st.container(gap="xxsmall")):
                value = own.parse(self._given.get(own.name, own.default))
                self._typed.append((own, _field(own, value, f"{self._prefix}-{own.name}", self._with_sliders)))
            self._places[own.name] = place

    def read(self) -> dict[str, Value]:
        """Raises `SettingsError`, so call it when the whole form has been drawn."""
        return {own.name: replace(own, name=own.label).parse(typed) for own, typed in self._typed}

    def mark_idle(self, day: Day, settings: Settings) -> None:
        reasons, last = idle_reasons(day, settings), ""
        for name, place in self._places.items():
            if reason := reasons.get(name):
                place.caption(idle_text("The reason is as above." if reason == last else reason))
                last = reason


def idle_text(reason: str) -> str:
    return f":orange[**No effect here.**] {markdown_text(reason)}"


def _field(parameter: Parameter, value: Value, key: str, with_sliders: bool) -> object:
    label, hint = parameter.title, parameter.help
    if isinstance(value, bool):
        return st.toggle(label, value, key=key, help=hint)
    if isinstance(value, str):
        choices = dict(parameter.choices or {})
        return st.selectbox(label, list(choices), list(choices).index(value), choices.__getitem__, key=key, help=hint)
    if parameter.automatic is not None:  # A number box cannot hold a word.
        numbers = {value, *(value_at(parameter, step / LISTED_VALUES) for step in range(LISTED_VALUES + 1))}
        listed = (parameter.automatic, *sorted(numbers - {parameter.automatic}))
        options = [parameter.text(own).capitalize() for own in listed]
        hint = f"{hint} Choose a number, or type your own."
        return st.selectbox(label, options, listed.index(value), key=key, help=hint, accept_new_options=True)
    if with_sliders and fits_a_slider(parameter, value):
        return st.slider(label, float(parameter.low), float(parameter.high), float(value), SLIDER_STEP, "%g", key, hint)
    low, high = (type(value)(limit) if math.isfinite(limit) else None for limit in (parameter.low, parameter.high))
    if isinstance(value, int):
        return st.number_input(label, low, high, value, key=key, help=hint)
    return st.number_input(label, low, high, value, step=0.1, format="%g", key=key, help=hint)


def window_penalty_field(penalty: float | None, key: str) -> float | None:
    return st.number_input(
        "Cost of an early or late minute",
        0.0,
        HIGHEST_PENALTY,
        None if penalty is None else float(penalty),
        step=0.5,
        format="%g",
        key=key,
        placeholder="Keep the windows as they are",
        help="With a cost here, a stop may be served outside its window. A stop's own early or late cost comes first.",
    )


def show_cautions(day: Day, settings: Settings) -> None:
    if cautions := cautions_of(day, settings):
        st.warning("\n\n".join(map(markdown_text, cautions)), icon=":material/info:")


def cautions_of(day: Day, settings: Settings) -> list[str]:
    return _advice(day.id, repr(replace(settings, time_limit=None)), day, settings)[0]


def idle_reasons(day: Day, settings: Settings) -> Mapping[str, str]:
    return _advice(day.id, repr(replace(settings, time_limit=None)), day, settings)[1]


@st.cache_resource(max_entries=REMEMBERED_ADVICE, show_spinner=False)
def _advice(day_id: str, settings_text: str, _day: Day, _settings: Settings) -> tuple[list[str], Mapping[str, str]]:
    return _settings.cautions(_day.instance), _settings.idle(_day.instance)
