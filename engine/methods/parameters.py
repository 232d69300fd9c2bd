"""Parameters that describe themselves, so that the form, `--set` and sweeps are all made from one declaration."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self, TypeVar

from engine.model import SettingsError

Value = bool | int | float | str
V = TypeVar("V", bool, int, float, str)

AUTOMATIC = "automatic"
# A method with no more parameters than this has none folded away.
FEW_PARAMETERS = 4
SWITCH_WORDS = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(("false", "no", "off", "0"), False)


@dataclass(frozen=True)
class Parameter:
    """`name` is what `--set` takes. The type is the default's. `choices` maps each value to its label.

    The Tune page redraws its clusters when one that `shapes_clusters` changes.
    One that `is_window_penalty` repeats a setting of the run, so forms and sweeps offer only that setting.
    `automatic` is the value that leaves the choice to the method. Screens show it as a word.
    `usual` is the range in which to look for good settings, where the default and the limits do not suggest it.
    That search leaves alone one that `stays_as_set`: it changes the aim, or would hide what the others do.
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
    usual: tuple[float, float] | None = None
    stays_as_set: bool = False

    @property
    def title(self) -> str:
        return f"{self.label}, {self.symbol}" if self.symbol else self.label

    @property
    def short_title(self) -> str:
        return self.symbol or self.label[:1].lower() + self.label[1:]

    def text(self, value: Value) -> str:
        """The value as screens show it."""
        if value == self.automatic:
            return AUTOMATIC
        if isinstance(value, bool):
            return "yes" if value else "no"
        return (self.choices or {}).get(value, value) if isinstance(value, str) else f"{value:.10g}"

    def phrase(self, value: Value) -> str:
        """Such as "q 4"."""
        return f"{self.short_title}{':' * isinstance(value, bool | str)} {self.text(value)}"

    def parse(self, given: object) -> Value:
        """The value that `given` stands for, as typed on the command line or passed from Python."""
        text = str(given).strip().lower()
        if text == AUTOMATIC and self.automatic is not None:
            return self.automatic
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
            allowed = f"{kind} from {self.low:g} to {self.high:g}" + f", or {AUTOMATIC}" * (self.automatic is not None)
            raise SettingsError(f"{self.name} must be {allowed}, not {given!r}.")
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
    def offered(cls) -> list[Parameter]:
        """Those that forms and sweeps show."""
        return [own for own in cls.describe() if not own.is_window_penalty]

    @classmethod
    def foremost(cls) -> list[Parameter]:
        """Those that are tuned first: the numbers, and then the choices and switches."""
        offered = cls.offered()
        front = [own for own in offered if not own.advanced or len(offered) <= FEW_PARAMETERS]
        return sorted(front, key=lambda own: isinstance(own.default, bool | str))

    def values(self) -> dict[str, Value]:
        return {own.name.rstrip("_"): getattr(self, own.name) for own in fields(self)}

    @classmethod
    def from_values(cls, values: Mapping[str, object]) -> Self:
        names = {own.name.rstrip("_"): own.name for own in fields(cls)}
        if unknown := [name for name in values if name not in names]:
            raise SettingsError(f"This method has no parameter {unknown[0]!r}. It has: {', '.join(names)}.")
        return cls(**{names[name]: value for name, value in values.items()})
