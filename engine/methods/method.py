"""What every method looks like: a parameter dataclass and one function."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from engine.model import Instance, Objective, Routes, RunContext

P = TypeVar("P")


@dataclass(frozen=True)
class Result:
    """`lower_bound` and `optimal` are set only where they are proven for the whole instance.

    `notes` tell the planner, in plain words, what the method did or could not do.
    """

    routes: Routes
    lower_bound: float | None = None
    optimal: bool = False
    notes: tuple[str, ...] = ()


def _accepts_everything(instance: Instance, parameters: Any, objective: Objective) -> list[str]:
    return []


@dataclass(frozen=True)
class Method(Generic[P]):
    """`objections` says, before any work, why the method cannot take this day; an empty list if it can.

    `prepare` compiles or loads the kernels that this day needs, outside the time limit.
    """

    name: str
    title: str
    summary: str
    parameters: type[P]
    run: Callable[[Instance, P, RunContext], Result]
    prepare: Callable[[Instance], None]
    objections: Callable[[Instance, P, Objective], list[str]] = _accepts_everything
