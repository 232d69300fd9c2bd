"""Parameters that describe themselves, so that the form, `--set` and sweeps are all made from one declaration."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self, TypeVar

from engine.model import SettingsError

Value = bool | int | float | str
V = TypeVar("V", bool, int, float, str)

SWITCH_WORDS = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(("false", "no", "off", "0"), False)


@dataclass(frozen=True)
class Parameter:
    """`name` is what `--set` takes. The type is the default's. `choices` maps each value to its label.

    The Clusters page shows those with `shapes_clusters`.
    One that `is_window_penalty` repeats a setting of the run, so forms and sweeps offer only that setting.
    `automatic` is the value that leaves the choice to the method. Screens show it as a word.
    """

    name: str
    default: Value
    label: str
    help: str
    symbol: str = ""
    low: float = -math.inf
    high: float = math.inf
    choices: Mapping[str, str] | None = None
    advanced: bool = False
    shapes_clusters: bool = False
    is_window_penalty: bool = False
    automatic: Value | None = None

    @property
    def title(self) -> str:
        return f"{self.label}, {self.symbol}" if self.symbol else self.label

    def parse(self, given: object) -> Value:
        """The value that `given` stands for, as typed on the command line or passed from Python."""
        text = str(given).strip().lower()
        if isinstance(self.default, bool):
            if text not in SWITCH_WORDS:
                raise SettingsError(f"{self.name} must be yes or no, not {given!r}.")
            return SWITCH_WORDS[text]
        if self.choices is not None:
            if text not in self.choices:
                raise SettingsError(f"{self.name} must be one of {', '.join(self.choices)}, not {given!r}.")
            return text
        try:
            number = float(text)
        except ValueError:
            number = math.nan
        is_whole = isinstance(self.default, int)
        if not (math.isfinite(number) and self.low <= number <= self.high) or (is_whole and number % 1):
            kind = "a whole number" if is_whole else "a number"
            raise SettingsError(f"{self.name} must be {kind} from {self.low:g} to {self.high:g}, not {given!r}.")
        return int(number) if is_whole else number


def parameter(default: V, **description: Any) -> V:
    """A dataclass field that carries the arguments of `Parameter`."""
    return field(default=default, metadata=description)


@dataclass(frozen=True)
class Parameters:
    """The base of each method's parameters. A field named `lambda_` is `lambda` to users."""

    def __post_init__(self) -> None:
        for own, described in zip(fields(self), self.describe(), strict=True):
            object.__setattr__(self, own.name, described.parse(getattr(self, own.name)))

    @classmethod
    def describe(cls) -> tuple[Parameter, ...]:
        return tuple(Parameter(own.name.rstrip("_"), own.default, **own.metadata) for own in fields(cls))  # type: ignore[arg-type]

    @classmethod
    def from_values(cls, values: Mapping[str, object]) -> Self:
        names = {own.name.rstrip("_"): own.name for own in fields(cls)}
        if unknown := [name for name in values if name not in names]:
            raise SettingsError(f"This method has no parameter {unknown[0]!r}. It has: {', '.join(names)}.")
        return cls(**{names[name]: value for name, value in values.items()})
