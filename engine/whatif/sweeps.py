"""A sweep: one or two things to vary, their values, and the settings and day of each combination."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

from engine.formats.limits import MOST_VEHICLES
from engine.methods import METHODS, Parameter
from engine.methods.parameters import Value
from engine.model import Instance, SettingsError
from engine.model.window_rules import HIGHEST_PENALTY
from engine.model.words import counted
from engine.runs.settings import Settings
from engine.whatif.tuning.ranges import value_at
from engine.whatif.working_day import FLEET_RULES, FleetRule

METHOD, FLEET, PENALTY = "method", "fleet_size", "window_penalty"
# The rest are parameters of one method.
OF_ANY_METHOD = {METHOD, FLEET, PENALTY, *FLEET_RULES}
MOST_RUNS = 200


def knobs(method: str, instance: Instance | None = None) -> dict[str, Parameter]:
    """What a sweep can vary, by name: what holds for every method, the day's working day, and the method's own."""
    titles = {name: METHODS[name].title for name in METHODS}
    common = (
        Parameter(FLEET, 1, "Fleet size", "How many vehicles are available.", low=1, high=MOST_VEHICLES),
        Parameter(
            PENALTY, 1.0, "Cost of an early or late minute", "It makes every window soft.", low=0, high=HIGHEST_PENALTY
        ),
        Parameter(METHOD, "auto", "Method", "The other methods run with their default settings.", choices=titles),
    )
    own = METHODS[method].parameters.offered()
    of_day = (
        [_rule_knob(rule, instance) for rule in FLEET_RULES.values() if _can_vary(rule, instance)] if instance else []
    )
    return {knob.name: knob for knob in (*common, *of_day, *own)}


def _can_vary(rule: FleetRule, instance: Instance) -> bool:
    if rule.field == "overtime_after":
        return any(vehicle.overtime_cost_per_hour for vehicle in instance.vehicles)
    return rule.is_offered(instance)


def _rule_knob(rule: FleetRule, instance: Instance) -> Parameter:
    """Its default is the fleet's highest value, so that the suggested ones lie around that."""
    today = max(rule.values(instance), default=0) or rule.usual
    return Parameter(rule.field, type(rule.usual)(today), rule.label, rule.help, low=rule.low, high=rule.high)


def with_method(settings: Settings, method: str) -> Settings:
    """The same limits and window rules. Parameters are kept only for the method that they belong to."""
    given = settings.parameters if method == settings.method else {}
    penalties = {own.name for own in METHODS[method].parameters.describe() if own.is_window_penalty}
    kept = {name: value for name, value in given.items() if name not in penalties}
    return replace(settings, method=method, parameters=kept, window_penalty=settings.window_rules().penalty)


def suggested_values(knob: Parameter, in_use: int) -> list[Value]:
    """A few values around the default, or around the `in_use` vehicles of a plan."""
    if isinstance(knob.default, bool):
        return [False, True]
    if isinstance(knob.default, str):
        return list(knob.choices or ())
    if knob.name == FLEET:
        step = max(in_use // 10, 1)
        return [size for size in range(in_use - 2 * step, in_use + 2 * step, step) if size >= 1]
    if knob.name == PENALTY:
        return [0.1, 0.5, 2.0, 10.0]
    if knob.name == "max_trips":
        return list(range(max(int(knob.default) - 2, 1), int(knob.default) + 2))
    if knob.default == knob.automatic:
        return [knob.default, *dict.fromkeys(value_at(knob, share) for share in (0.25, 0.5, 0.75))]
    factors = (0.75, 1, 1.25, 1.5) if knob.name in FLEET_RULES else (0.25, 0.5, 1, 2)
    around = (knob.default * factor for factor in factors) if knob.default else (1, 2, 4, 8)
    return sorted({type(knob.default)(min(max(value, knob.low), knob.high)) for value in around})


class Axis(NamedTuple):
    knob: Parameter
    values: tuple[Value, ...]

    @staticmethod
    def of(knob: Parameter, given: str | Iterable[object]) -> "Axis":
        """From values, or from text such as "1, 2, 4". Raises `SettingsError`."""
        items = re.findall(r"[^,;\s]+", given) if isinstance(given, str) else given
        values = list(dict.fromkeys(map(replace(knob, name=knob.label).parse, items)))
        if not values:
            raise SettingsError(f"{knob.label} needs at least one value.")
        return Axis(knob, tuple(values if knob.choices else sorted(values)))


@dataclass(frozen=True)
class Sweep:
    """Every combination of the axes' values is a point, and is run with `seeds` seeds from that of `settings` on."""

    settings: Settings
    axes: tuple[Axis, ...]
    seeds: int = 3

    def __post_init__(self) -> None:
        names = [axis.knob.name for axis in self.axes]
        if not 1 <= len(names) <= 2 or len(set(names)) < len(names):
            raise SettingsError("A sweep varies one thing, or two different things.")
        if METHOD in names and not set(names) <= OF_ANY_METHOD:
            raise SettingsError("A parameter belongs to one method, so it cannot be varied together with the method.")
        if self.seeds < 1:
            raise SettingsError("A sweep needs at least one seed.")
        if (runs := self.seeds * math.prod(len(axis.values) for axis in self.axes)) > MOST_RUNS:
            raise SettingsError(f"That is {runs:,} runs, and a sweep takes {MOST_RUNS}. Give fewer values or seeds.")

    def points(self) -> list[dict[str, Value]]:
        names = [axis.knob.name for axis in self.axes]
        return [dict(zip(names, values, strict=True)) for values in product(*(axis.values for axis in self.axes))]

    def settings_at(self, point: Mapping[str, Value], repeat: int = 0) -> Settings:
        settings = with_method(self.settings, str(point.get(METHOD, self.settings.method)))
        own = {name: value for name, value in point.items() if name not in OF_ANY_METHOD}
        return replace(
            settings,
            parameters={**settings.parameters, **own},
            window_penalty=float(point[PENALTY]) if PENALTY in point else settings.window_penalty,
            seed=settings.seed + repeat,
        )

    def label(self, point: Mapping[str, Value]) -> str:
        """Such as "q 4, 7 vehicles"."""
        return ", ".join(_label(axis.knob, point[axis.knob.name]) for axis in self.axes)


def _label(knob: Parameter, value: Value) -> str:
    if knob.name == FLEET:
        return counted(int(value), "vehicle")
    if knob.name in FLEET_RULES:
        return FLEET_RULES[knob.name].words(float(value))
    if knob.name == PENALTY:
        return f"{knob.text(value)} a minute early or late"
    return knob.text(value) if knob.name == METHOD else f"{knob.symbol or knob.label} {knob.text(value)}"


def seconds_to_finish(limits: Sequence[float], slots: int) -> float:
    """For runs with these time limits, taken in turn by so many slots."""
    ends = [0.0] * slots
    for seconds in limits:
        ends[ends.index(min(ends))] += seconds
    return max(ends)
