"""What a search's trials show: which parameters mattered, and whether the best settings beat the defaults."""

from collections.abc import Sequence
from statistics import mean, median
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.analysis.gaps import LEVEL, gap
from engine.methods import Parameter
from engine.whatif.tuning.trials import FRESH_SEEDS, Trial, best_of

FEWEST_TRIALS, FEWEST_IN_A_GROUP, FEWEST_SEEDS = 12, 3, 3
# The chance that luck alone has some parameter called one that mattered.
FALSE_ALARM = 0.05
SMALLEST_EFFECT = 0.001

Groups = dict[str, list[int]]


class Effect(NamedTuple):
    parameter: Parameter
    verdict: Literal["mattered", "no clear effect", "too few trials"]
    detail: str = ""


def noise(trials: Sequence[Trial]) -> float | None:
    """The widest gap between two seeds of the same settings. None with too few seeds."""
    repeats = [[trial.cost for trial in trials if trial.role == role and trial.rank] for role in ("defaults", "check")]
    return max((gap(max(costs), min(costs)) for costs in repeats if len(costs) >= FEWEST_SEEDS), default=None)


def effects(varied: Sequence[Parameter], trials: Sequence[Trial]) -> list[Effect]:
    """The clearest first. Each is tested on what those before it leave unexplained, so that none borrows an effect."""
    spread, luck = [trial for trial in trials if trial.role == "spread" and trial.rank], noise(trials)
    if luck is None or len(spread) < FEWEST_TRIALS:
        return [Effect(own, "too few trials") for own in varied]
    groups = {own.name: _groups(own, spread) for own in varied}
    untested = [own for own in varied if len(groups[own.name]) < 2]
    left, found = [own for own in varied if own not in untested], []
    # Places in the ranking, not costs: served orders come first, and one wild plan must not decide.
    places = np.array(
        [sum((other.rank < trial.rank) - (other.rank > trial.rank) for other in spread) for trial in spread],
        dtype=float,
    )
    known = np.ones((len(spread), 1))
    while left:
        wider = {own.name: np.column_stack([known, _columns(groups[own.name], len(spread))]) for own in left}
        chances = {name: _chance_of_luck(places, known, columns) for name, columns in wider.items()}
        own = min(left, key=lambda own: chances[own.name])
        if chances[own.name] > FALSE_ALARM / len(varied):
            break
        left.remove(own)
        known = wider[own.name]
        detail = _detail(groups[own.name], spread, places, luck)
        found.append(Effect(own, "mattered" if detail else "no clear effect", detail))
    for own in left + untested:
        had_its_chance = own in left and sum(own.name not in trial.idle for trial in spread) >= FEWEST_TRIALS
        found.append(Effect(own, "no clear effect" if had_its_chance else "too few trials"))
    return sorted(found, key=lambda effect: effect.verdict != "mattered")


def _groups(parameter: Parameter, trials: Sequence[Trial]) -> Groups:
    """The trials' positions by choice, or by the low, middle and high third of a number."""
    values = [trial.values[parameter.name] for trial in trials]
    numbers = sorted(float(v) for v in values if not isinstance(v, bool | str) and v != parameter.automatic)
    third_of = {number: 3 * numbers.index(number) // len(numbers) for number in numbers}
    groups: Groups = {}
    for at, value in enumerate(values):
        words = parameter.text(value)
        if value in third_of:
            third = [number for number in numbers if third_of[number] == third_of[float(value)]]
            words = " to ".join(dict.fromkeys(map(parameter.text, (third[0], third[-1]))))
        groups.setdefault(words, []).append(at)
    return {words: members for words, members in groups.items() if len(members) >= FEWEST_IN_A_GROUP}


def _columns(groups: Groups, count: int) -> NDArray[np.float64]:
    return np.array([[at in members for members in groups.values()] for at in range(count)], dtype=float)


def _chance_of_luck(places: NDArray[np.float64], known: NDArray[np.float64], wider: NDArray[np.float64]) -> float:
    """The F-test of the columns that `wider` adds to `known`."""
    from scipy.special import fdtrc  # It is slow to load.

    def fit(columns: NDArray[np.float64]) -> tuple[float, int]:
        weights, _, rank, _ = np.linalg.lstsq(columns, places, rcond=None)
        return float(np.sum((places - columns @ weights) ** 2)), int(rank)

    (before, used), (after, used_now) = fit(known), fit(wider)
    added, free = used_now - used, len(places) - used_now
    if added < 1 or free < 1 or before - after < 1e-9:
        return 1.0
    return float(fdtrc(added, free, (before - after) / added / max(after / free, 1e-12)))


def _detail(groups: Groups, trials: Sequence[Trial], places: NDArray[np.float64], luck: float) -> str:
    """Empty if the best and the worst group are no further apart than two seeds can be."""
    best, *_, worst = sorted(groups, key=lambda words: places[groups[words]].mean())
    good, bad = ([trials[at] for at in groups[words]] for words in (best, worst))
    for part, words in ((1, "More orders were served"), (2, "Fewer vehicles were used")):
        if (own := median(trial.rank[part] for trial in good)) != (theirs := median(trial.rank[part] for trial in bad)):
            return f"{words} at {best} than at {worst}." if own < theirs else ""
    share = gap(median(trial.cost for trial in bad), median(trial.cost for trial in good))
    return f"Best at {best}. At {worst}, plans were {share:.1%} behind." if share > max(luck, SMALLEST_EFFECT) else ""


def verdict(trials: Sequence[Trial], is_as_default: bool = False) -> str:
    """The best of many trials is partly luck, so only its runs with fresh seeds count against the defaults.

    `is_as_default` says that the best differs from the defaults only in parameters that were idle.
    """
    defaults, checks = (
        [trial for trial in trials if trial.role == role and trial.rank] for role in ("defaults", "check")
    )
    if (best := best_of(trials)) is None:
        return "No trial gave a plan."
    if all(trial.role == "defaults" for trial in trials):
        return "There were too few trials to try anything but the defaults."
    if best.role == "defaults" or is_as_default:
        return "No settings that were tried did better than the defaults."
    if len(checks) < FRESH_SEEDS or not defaults:
        return "The best settings were not checked with other seeds, so their lead may be luck."
    worst, rival = max(trial.rank for trial in checks), min(trial.rank for trial in defaults)
    if worst[:-1] < rival[:-1]:
        better = "serve more orders" if worst[1] < rival[1] else "use fewer vehicles"
        return f"The best settings {better} than the method's defaults, with every seed."
    share = gap(mean(trial.cost for trial in checks), mean(trial.cost for trial in defaults))
    if worst < rival and share < -LEVEL:
        return f"The best settings beat the method's defaults with every seed, and are {-share:.2%} ahead on average."
    return "With other seeds the best settings did not clearly beat the defaults. Their lead may be luck."
