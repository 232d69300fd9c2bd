"""What a method is given to run with: its limits, its threads, and a way to show progress."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from threading import Event, Lock
from typing import Protocol

from engine.model.plan import Objective, Routes


class Observer(Protocol):
    def stage(self, text: str) -> None:
        """Say in plain words what the method is doing now."""

    def offer(self, routes: Callable[[], Routes]) -> None:
        """Offer the best routes so far for the whole instance. Cheap: `routes` is called only now and then."""

    def bound(self, value: float) -> None:
        """Report a lower bound that is proven for the whole instance."""


class Unobserved:
    def stage(self, text: str) -> None: ...

    def offer(self, routes: Callable[[], Routes]) -> None: ...

    def bound(self, value: float) -> None: ...


class StepCount:
    """The search steps that a run has made, in all its phases and on all its workers."""

    def __init__(self) -> None:
        self.total = 0
        self._lock = Lock()

    def add(self, steps: int) -> None:
        with self._lock:
            self.total += steps


@dataclass(frozen=True)
class RunContext:
    """A run ends at `seconds` after `started`, after `iterations` search steps, or when `cancel` is set.

    With `iterations`, the search follows the step count and not the clock, so that it can be repeated exactly.
    `executor` takes the subproblems, `workers` at a time; without one they run in the calling thread.
    """

    seconds: float = math.inf
    iterations: int | None = None
    seed: int = 0
    workers: int = 1
    objective: Objective = "cost"
    executor: Executor | None = None
    cancel: Event = field(default_factory=Event)
    observer: Observer = field(default_factory=Unobserved)
    started: float = field(default_factory=time.monotonic)
    steps: StepCount = field(default_factory=StepCount)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        return max(self.seconds - self.elapsed, 0.0)

    @property
    def should_stop(self) -> bool:
        return self.cancel.is_set() or self.remaining == 0

    def share(self, fraction: float) -> "RunContext":
        """A context for one phase, starting now, with a fraction of the time left and of the steps."""
        steps = None if self.iterations is None else math.ceil(self.iterations * fraction)
        return replace(self, seconds=self.remaining * fraction, iterations=steps, started=time.monotonic())

    def after(self, fraction: float) -> "RunContext":
        """A context for all that is left, once a phase has had a fraction of the steps."""
        return self.share(1 if self.iterations is None else max(1 - fraction, 0.0))

    def since(self, first_step: int) -> "RunContext":
        """A context for all that is left, given what `steps.total` was when this one began."""
        return self.after((self.steps.total - first_step) / (self.iterations or 1))

    def turn(self, number: int, count: int) -> "RunContext":
        """A context for one of `count` equal turns, counted from 0, once those before it are over."""
        if self.iterations is None:
            return self.share(1 / (count - number))
        return replace(self.share(1), iterations=math.ceil(self.iterations / count))

    def for_subproblem(self, seed: int) -> "RunContext":
        """The same limits on one thread, with nobody watching: a part's routes are no plan for the whole."""
        return replace(self, seed=seed, workers=1, executor=None, observer=Unobserved())
