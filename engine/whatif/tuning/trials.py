"""The search for good settings: which trials to make, and in what order.

The defaults are run with several seeds, to measure luck. Then come settings that are spread evenly over the ranges,
then settings near the best, and last the best again with the seeds that had no part in choosing it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Literal

import numpy as np

from engine.methods import METHODS, Parameter
from engine.methods.parameters import Value
from engine.model import Instance
from engine.runs import Settings
from engine.whatif.tuning.ranges import drawn

Role = Literal["defaults", "yours", "spread", "near", "check"]

FRESH_SEEDS = 3
WANTED_TRIALS, SHORTEST_TRIAL = 40, 1.0
BATCH, MOST_BATCHES, MOST_NEAR = 12, 10, 32
# Only the spread trials tell what mattered, so they come first and have most of the time.
FEWEST_SPREAD, SHARE_TO_SPREAD = 24, 0.75
NEARNESS = 0.15
IDLE_PROBES = 8
CUBES_TO_CHOOSE_FROM = 30


@dataclass(frozen=True)
class Trial:
    """`rank` is that of its plan, which ends in the cost. It is empty if the method declined or failed."""

    role: Role
    values: Mapping[str, Any]
    seed: int
    rank: tuple[float, ...] = ()
    is_starved: bool = False
    idle: tuple[str, ...] = ()

    @property
    def cost(self) -> float:
        return self.rank[-1]


def best_of(trials: Sequence[Trial]) -> Trial | None:
    """The earliest of equals, so that the defaults win a tie."""
    return min((trial for trial in trials if trial.rank), key=lambda trial: trial.rank, default=None)


def trial_seconds(settings: Settings, budget: float) -> float:
    """No more than a try has, and few enough for the budget to hold a telling number of trials."""
    return min(settings.seconds, max(round(budget / WANTED_TRIALS, 1), SHORTEST_TRIAL))


def default_values(settings: Settings) -> dict[str, Value]:
    own = settings.method_parameters().values()
    described = METHODS[settings.method].parameters.describe()
    return {one.name: own[one.name] if one.stays_as_set or one.is_window_penalty else one.default for one in described}


def to_vary(instance: Instance, settings: Settings) -> tuple[list[Parameter], dict[str, str]]:
    """The parameters to search, and by name the reasons of those that are idle wherever the search may go."""
    front = [own for own in METHODS[settings.method].parameters.foremost() if not own.stays_as_set]
    yours = settings.method_parameters().values()
    idle = {name: why for name, why in settings.idle(instance).items() if any(own.name == name for own in front)}
    # One parameter can wake another, as more clusters do the weights that shape them.
    for values in (default_values(settings), *islice(_spread(front, yours, settings.seed), IDLE_PROBES)):
        there = replace(settings, parameters=values).idle(instance) if idle else {}
        idle = {name: why for name, why in idle.items() if name in there}
    return [own for own in front if own.name not in idle], idle


def without_idle(instance: Instance, settings: Settings) -> Settings:
    """Idle parameters go back to their defaults, so that no value seems to be a finding that did nothing."""
    idle, defaults = settings.idle(instance), default_values(settings)
    for name in idle:
        plainer = replace(settings, parameters={**settings.parameters, name: defaults[name]})
        settings = plainer if plainer.idle(instance).keys() >= idle.keys() else settings
    return settings


def next_trials(
    settings: Settings, varied: Sequence[Parameter], done: Sequence[Trial], room: Callable[[], float]
) -> Iterator[Trial]:
    """The caller adds each to `done` before it asks for the next. `room` says how many more the budget holds."""
    seed, defaults, yours = settings.seed, default_values(settings), settings.method_parameters().values()
    fresh = range(seed + 1, seed + 1 + FRESH_SEEDS)
    yield Trial("defaults", defaults, seed)
    if yours != defaults:
        yield Trial("yours", yours, seed)
    yield from (Trial("defaults", defaults, other) for other in fresh)

    for count, values in enumerate(_spread(varied, yours, seed)):
        left = room() - FRESH_SEEDS
        if left < 1 or (count >= FEWEST_SPREAD and count >= SHARE_TO_SPREAD * (count + left)):
            break
        yield Trial("spread", values, seed)

    rng = np.random.default_rng(seed)
    for _ in range(MOST_NEAR):
        if room() - FRESH_SEEDS < 1 or (best := best_of(done)) is None:
            break
        own = varied[int(rng.integers(len(varied)))]
        near = {**best.values, own.name: _near(own, best.values[own.name], rng)}
        if all(trial.values != near for trial in done):
            yield Trial("near", near, seed)

    if (best := best_of(done)) and best.values != defaults:
        yield from (Trial("check", best.values, other) for other in fresh)


def _spread(varied: Sequence[Parameter], base: dict[str, Value], seed: int) -> Iterator[dict[str, Value]]:
    """Small Latin hypercubes. In the first points of a Sobol sequence, two parameters can move together."""
    from scipy.stats import qmc  # It is slow to load.

    cubes = qmc.LatinHypercube(len(varied), seed=seed)
    for _ in range(MOST_BATCHES if varied else 0):
        for point in min((cubes.random(BATCH) for _ in range(CUBES_TO_CHOOSE_FROM)), key=qmc.discrepancy):
            yield base | {own.name: drawn(own, float(share)) for own, share in zip(varied, point, strict=True)}


def _near(parameter: Parameter, value: Value, rng: np.random.Generator) -> Value:
    if isinstance(value, bool | str) or value == parameter.automatic:
        return drawn(parameter, rng.random())
    own = min(map(float, np.linspace(0, 1, 101)), key=lambda share: abs(float(drawn(parameter, share)) - value))
    return drawn(parameter, min(max(own + rng.normal(0, NEARNESS), 0.0), 1.0))
