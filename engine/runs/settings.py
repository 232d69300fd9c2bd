"""Everything that a run is started with, apart from the instance."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from engine.methods import METHODS, Parameters
from engine.model import Instance, Objective, SettingsError
from engine.model.window_rules import WindowRules

DEFAULT_SECONDS = 10.0
MOST_WORKERS = 256

Origin = Literal["", "hand", "upload", "rest", "unknown"]


@dataclass(frozen=True)
class Settings:
    """With neither limit a run takes `DEFAULT_SECONDS`. With `iterations` alone it has no time limit.

    `window_penalty` and `late_at_end` are those of `WindowRules`, and hold for every method.
    `origin` marks a plan that the method did not make alone: changed by hand, uploaded, the rest planned again around
    locked stops, or saved with settings that this release does not have.
    """

    method: str = "auto"
    parameters: Mapping[str, Any] = field(default_factory=dict)
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    workers: int = 1
    objective: Objective = "cost"
    window_penalty: float | None = None
    late_at_end: bool = False
    origin: Origin = ""

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise SettingsError(f"There is no method {self.method!r}. Choose from: {', '.join(METHODS)}.")
        if self.objective not in get_args(Objective):
            raise SettingsError(f"The objective must be cost or vehicles, not {self.objective!r}.")
        if self.time_limit is not None and not 0 < self.time_limit < math.inf:
            raise SettingsError(f"The time limit must be a number of seconds above 0, not {self.time_limit:g}.")
        if self.iterations is not None and self.iterations < 0:
            raise SettingsError(f"The number of iterations cannot be negative: {self.iterations}.")
        if self.seed < 0:
            raise SettingsError(f"The seed cannot be negative: {self.seed}.")
        if not 1 <= self.workers <= MOST_WORKERS:
            raise SettingsError(f"The number of workers must be from 1 to {MOST_WORKERS}, not {self.workers}.")
        self.window_rules()

    @property
    def seconds(self) -> float:
        return self.time_limit or (DEFAULT_SECONDS if self.iterations is None else math.inf)

    def method_parameters(self) -> Parameters:
        return METHODS[self.method].parameters.from_values(self.parameters)

    def window_rules(self) -> WindowRules:
        """A method's parameters may give the penalty too, as their `window_penalty`."""
        own = getattr(self.method_parameters(), "window_penalty", None)
        if own is not None and self.window_penalty not in (None, own):
            raise SettingsError(f"The window penalty is given twice, as {self.window_penalty:g} and as {own:g}.")
        return WindowRules(self.window_penalty if own is None else own, self.late_at_end)

    def objections(self, instance: Instance) -> list[str]:
        """Why the method cannot take this day; empty if it can."""
        as_solved = self.window_rules().apply(instance)
        return METHODS[self.method].objections(as_solved, self.method_parameters(), self.objective)

    def cautions(self, instance: Instance) -> list[str]:
        """Why the method may do badly on this day, which it takes all the same. Empty for a day that it declines."""
        if self.objections(instance):
            return []
        return METHODS[self.method].cautions(self.window_rules().apply(instance), self.method_parameters())

    def idle(self, instance: Instance) -> Mapping[str, str]:
        """Each parameter that can do nothing on this day at these values, with the reason."""
        if self.objections(instance):
            return {}
        return METHODS[self.method].idle(self.window_rules().apply(instance), self.method_parameters())
