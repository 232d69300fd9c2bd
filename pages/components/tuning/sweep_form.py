"""What a sweep varies, and how long it will take."""

import math
from dataclasses import replace

import streamlit as st

from engine.methods import METHODS, Parameter
from engine.model import Instance
from engine.model.words import counted
from engine.runs import Settings
from engine.views.text import duration
from engine.whatif.sweep_records import RUNS_AT_ONCE, seconds_for
from engine.whatif.sweeps import FLEET, METHOD, OF_ANY_METHOD, Axis, Sweep, knobs, suggested_values, with_method
from pages.components.shell.workspace import Day, workspace
from pages.components.tuning.fields import idle_reasons, idle_text, show_cautions

NOTHING = ""
MOST_SEEDS = 20


def sweep_form(instance: Instance, last: Settings, in_use: int) -> Sweep:
    """What is not varied is as in `last`. Raises `SettingsError`."""
    names = list(METHODS)
    left, middle, right = st.columns(3)
    method = left.selectbox("Method", names, names.index(last.method), lambda name: METHODS[name].title)
    offered = knobs(method, instance)
    titles = {NOTHING: "Nothing else"} | {name: knob.title for name, knob in offered.items()}
    with middle:
        first = st.selectbox("Vary", list(offered), format_func=titles.__getitem__)
        given = {first: _values(offered[first], method, in_use)}
    with right:
        rest = [name for name in titles if name != first]
        if second := st.selectbox("And also", rest, format_func=titles.__getitem__):
            given[second] = _values(offered[second], method, in_use)
    seeds, limit = left.columns(2)
    repeats = seeds.number_input(
        "Seeds", 1, MOST_SEEDS, 3, help="Each setting is run this many times, to tell an effect from the search's luck."
    )
    seconds = limit.number_input(
        "Seconds a run",
        min_value=1.0,
        value=max(float(last.seconds), 1.0) if math.isfinite(last.seconds) else None,
        step=5.0,
        format="%g",
        placeholder="No limit",
    )
    axes = tuple(Axis.of(offered[name], values) for name, values in given.items())
    return Sweep(replace(with_method(last, method), time_limit=seconds), axes, repeats)


def _values(knob: Parameter, method: str, in_use: int) -> str | list[object]:
    suggested = suggested_values(knob, in_use)
    label = "Methods" if knob.name == METHOD else "Vehicles" if knob.name == FLEET else "Values"
    key = f"values-{method}-{knob.name}-{knob.default}"
    if isinstance(knob.default, bool | str):
        return list(st.multiselect(label, suggested, suggested, knob.text, key, knob.help))
    typed = ", ".join(knob.text(value) for value in suggested)
    return st.text_input(f"{label}, with commas between", typed, key=key, help=knob.help)


def sweep_advice(day: Day, sweep: Sweep) -> None:
    """What the method says of this day, and of an axis that is idle at both ends of the sweep."""
    points = sweep.points()
    ends = [sweep.settings_at(points[0]), sweep.settings_at(points[-1])]
    for settings in {own.method: own for own in map(sweep.settings_at, reversed(points))}.values():
        show_cautions(day, settings)
    for knob, _ in sweep.axes:
        if knob.name not in OF_ANY_METHOD and all(
            reasons := [idle_reasons(day, own).get(knob.name, "") for own in ends]
        ):
            st.caption(f"{knob.title}: {idle_text(reasons[0])}")


def time_text(seconds: float) -> str:
    return f"{max(seconds, 1):.0f} s" if seconds < 90 else duration(seconds / 60)


def estimate(sweep: Sweep) -> str:
    runs = len(sweep.points()) * sweep.seeds
    ahead = [run for run in workspace().runs() if run.job.is_active]
    words = f"{counted(runs, 'run')}, {RUNS_AT_ONCE} at a time"
    words += f", after the {counted(len(ahead), 'run')} going or queued now" if ahead else ""
    if math.isinf(seconds := seconds_for(ahead, [sweep.settings.seconds] * runs)):
        return f"{words}. With no time limit, how long they take is not known."
    return f"{words}: about {time_text(seconds)}."
