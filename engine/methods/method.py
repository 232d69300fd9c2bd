"""What every method looks like: a parameter dataclass and one function."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, Literal, NamedTuple, TypeVar

from engine.model import Instance, Objective, Routes, Rules, RunContext

P = TypeVar("P")


@dataclass(frozen=True)
class Cluster:
    """A group of orders that was routed apart from the rest.

    `cost` is that of its own routes, and `bound` is proven for this cluster and these vehicles only.
    `medoid` is the order at its centre, and `border` those that belong to it only weakly.
    """

    order_ids: tuple[str, ...]
    vehicle_ids: tuple[str, ...] = ()
    cost: float | None = None
    bound: float | None = None
    medoid: str | None = None
    border: tuple[str, ...] = ()


@dataclass(frozen=True)
class Phase:
    """The evaluator's figures for the whole plan when a phase of a method ended."""

    label: str
    cost: float
    unserved: int
    seconds: float


@dataclass(frozen=True)
class Result:
    """`lower_bound` and `optimal` are set only where they are proven for the whole instance.

    `notes` tell the planner, in plain words, what the method did or could not do.
    `series` holds a method's own curves by name, as (x, y) points, and `figures` its own numbers.
    `shortfall` says why the run did too little work for its plan to be trusted, and is empty if it did enough. A method
    whose work is that of our search leaves it None, and is judged by the search's steps.
    """

    routes: Routes
    lower_bound: float | None = None
    optimal: bool = False
    notes: tuple[str, ...] = ()
    clusters: tuple[Cluster, ...] = ()
    phases: tuple[Phase, ...] = ()
    series: Mapping[str, tuple[tuple[float, float], ...]] = field(default_factory=dict)
    figures: Mapping[str, float] = field(default_factory=dict)
    shortfall: str | None = None


class Trips(NamedTuple):
    """The clusters of a method that clusters parts of orders. `day` has each such trip as an order of its own.

    `of_orders` are the same clusters as `Method.cluster` gives them.
    """

    day: Instance
    clusters: tuple[Cluster, ...]
    of_orders: tuple[Cluster, ...]


class Curve(NamedTuple):
    """One of `Result.series`, and its `role`, which sets its look. `if_empty` is said of a run that has no points."""

    series: str
    label: str
    role: Literal["plan", "best", "current", "estimate", "control"]
    if_empty: str = ""


class Plot(NamedTuple):
    x_title: str
    y_title: str
    curves: tuple[Curve, ...]
    is_logarithmic: bool = False


class Course(NamedTuple):
    """Series that mean little unless they are drawn together and explained. `caption` is Markdown."""

    title: str
    caption: str
    plots: tuple[Plot, ...]


@dataclass(frozen=True)
class Method(Generic[P]):
    """`supports` names the rules that it keeps. A day that uses any other is declined.

    `limits` gives its other reasons to decline a day, such as size.
    `prepare` compiles or loads the kernels that this day needs, outside the time limit.
    `cluster`, for a method that clusters, gives its clusters for a seed at once, before any routing.

    The rest is for the dashboard, which knows no method by name.
    `trips` gives the trips behind its clusters, or None where those are whole orders.
    `made_for` says whether a day is of the kind that it was designed for.
    `cautions` says before the run, in sentences, why it may do badly on this day or what it will leave aside.
    `idle` names each parameter that can do nothing on this day at these values, with a sentence that says why.
    `course` says how to draw its series. Any other series gets a plain chart of its own.
    `proves` marks the method that is run to bound another's plan.
    """

    name: str
    title: str
    summary: str
    parameters: type[P]
    run: Callable[[Instance, P, RunContext], Result]
    prepare: Callable[[Instance], None]
    supports: Rules = frozenset()
    limits: Callable[[Instance, P, Objective], list[str]] | None = None
    cluster: Callable[[Instance, P, int], tuple[Cluster, ...]] | None = None
    trips: Callable[[Instance, P], Trips | None] | None = None
    made_for: Callable[[Instance], bool] | None = None
    cautions: Callable[[Instance, P], list[str]] = lambda _instance, _parameters: []
    idle: Callable[[Instance, P], Mapping[str, str]] = lambda _instance, _parameters: {}
    course: Course | None = None
    proves: bool = False

    def objections(self, instance: Instance, parameters: P, objective: Objective) -> list[str]:
        """Why it cannot take this day, in plain words and before any work; an empty list if it can."""
        found = [f"This method cannot model {words}." for words in instance.rules_beyond(self.supports)]
        return found or (self.limits(instance, parameters, objective) if self.limits else [])
