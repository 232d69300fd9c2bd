"""First plans that differ in what annealing seldom changes: which vehicles go out, and how many."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, cycle, repeat

import numpy as np

from engine.model import RunContext
from engine.search.allocation import models
from engine.search.fleet import shed_vehicles
from engine.search.layout import SERVE
from engine.search.loose_windows import LooseWindows
from engine.search.packing import Sequences
from engine.search.rounds import anneal
from engine.search.searcher import Cooling, Searcher
from engine.search.temperatures import SERVING

Start = Callable[[RunContext], float]
"""Leaves the searcher holding a plan, in a part of the context's time. Returns how much of a cooling to leave out."""

MOST_MODELS = 4
# A model that could carry less of the day than this cannot shape the plan.
LEAST_CARRIED = 1 / 8
# Where a vehicle's fixed cost would pay for so many legs, a plan with fewer vehicles is worth trying.
DEAR_VEHICLE = 30
# One start in so many has fewer vehicles, and one in so many keeps its windows hard.
SHEDDING_TURN = 3
STRICT_TURN = 4
# Of a start's time, and of its cooling.
LOOSE_SHARE = 0.75
LOOSE_COOLED = 0.6
FAVOURING_SHARE = 0.6


class Starts:
    """Made from a searcher that holds a first plan."""

    def __init__(self, searcher: Searcher, leg_cost: float, cooling: Cooling) -> None:
        self._searcher, self._leg_cost, self._cooling = searcher, leg_cost, cooling
        self._first, self._rank = searcher.best(), searcher.best_rank
        self._favourites = [] if searcher.fewest_vehicles else _favourites(searcher)
        fixed_costs = searcher.problem.kinds["fixed_cost"][searcher.routes["kind"][searcher.routes["used"]]]
        self._sheds = not searcher.fewest_vehicles and fixed_costs.sum() > DEAR_VEHICLE * leg_cost * len(fixed_costs)

    def few(self) -> list[Start]:
        """The first plan, and those others that the day's costs give a reason for."""
        others: list[Start] = [partial(self._favouring, model) for model in self._favourites]
        return [self._as_it_is, *others, *[partial(self._with_fewer, None)] * bool(self._sheds)]

    def many(self, has_windows: bool) -> Iterator[Start]:
        searcher = self._searcher
        yield from self.few()
        if searcher.fewest_vehicles or self._rank.missing:
            yield from repeat(self._as_it_is)  # It took work to get so many orders on so few vehicles.
        loose = LooseWindows(searcher, self._leg_cost) if has_windows else None
        favourites = cycle(self._favourites)
        for turn in count(1):
            if self._favourites and turn % 2 == 0:
                yield partial(self._favouring, next(favourites))
            elif loose and turn % STRICT_TURN:
                yield partial(self._from_loose_windows, loose)
            elif turn % SHEDDING_TURN == 0:
                yield partial(self._with_fewer, 1 + turn // SHEDDING_TURN % 2)
            else:
                yield partial(self._build, searcher)

    def _as_it_is(self, context: RunContext) -> float:
        self._searcher.load(self._first)
        return 0.0

    def _build(self, searcher: Searcher, context: RunContext) -> float:
        searcher.load(Sequences.empty(searcher.state.fleet))
        searcher.build(context.cancel.is_set, insist=True)
        self._serve(searcher, context, None)
        return 0.0

    def _serve(self, searcher: Searcher, context: RunContext, most_vehicles: int | None) -> None:
        if searcher.best_rank.missing > self._rank.missing:
            serving = Cooling(SERVING, SERVING).scaled(self._leg_cost)
            searcher.run(SERVE, context.share(0.4), serving, most_vehicles=most_vehicles, missing=self._rank.missing)
            searcher.load(searcher.best())

    def _from_loose_windows(self, loose: LooseWindows, context: RunContext) -> float:
        plan = loose.plan(context.share(LOOSE_SHARE), self._cooling)
        self._searcher.load(plan)
        self._serve(self._searcher, context.after(LOOSE_SHARE), int(np.count_nonzero(plan.lengths)))
        self._searcher.build(context.cancel.is_set)
        return LOOSE_COOLED

    def _favouring(self, model: int, context: RunContext) -> float:
        """Anneal with a prohibitive fixed cost on all other models."""
        searcher, kinds = self._searcher, self._searcher.problem.kinds.copy()
        kinds["fixed_cost"] += self._rank.cost * (models(searcher.problem) != model)
        problem = searcher.problem._replace(kinds=kinds, homes=searcher.problem.homes[:0])
        pilot = Searcher(problem, int(searcher.random.integers(2**62)), False, searcher.tuning)
        self._build(pilot, context)
        anneal(pilot, context.share(FAVOURING_SHARE), self._cooling.between(0, FAVOURING_SHARE), lambda: None)
        searcher.load(pilot.best())
        return FAVOURING_SHARE

    def _with_fewer(self, most: int | None, context: RunContext) -> float:
        self._as_it_is(context)
        shed_vehicles(self._searcher, context.share(0.5), SERVING * self._leg_cost, lambda _: None, most)
        return 0.0


def _favourites(searcher: Searcher) -> list[int]:
    """The models of vehicle worth a plan of their own: those that serve a stop most cheaply when they are full."""
    problem, numbers = searcher.problem, models(searcher.problem)
    kinds, routes, stops = problem.kinds, searcher.routes[searcher.routes["used"]], int(searcher.tally["stops"])
    if not numbers.any() or not stops:
        return []
    loads = abs(problem.changes).sum(0) / len(problem.neighbours)
    holds = np.clip((problem.capacity / np.maximum(loads, 1e-12)).min(1), 1e-3, stops)
    running = kinds["per_km"] * routes["km"].mean() + kinds["per_minute"] * routes["busy"].mean()
    # A route's length grows about as the root of its stops.
    per_stop = (kinds["fixed_cost"] + running * np.sqrt(holds * len(routes) / stops)) / holds
    ranked = dict.fromkeys(numbers[np.argsort(per_stop, kind="stable")].tolist())
    carried = np.bincount(numbers, kinds["count"] * holds)
    return [model for model in ranked if carried[model] >= LEAST_CARRIED * stops][:MOST_MODELS]
