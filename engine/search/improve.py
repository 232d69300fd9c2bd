"""Lowering a plan's cost: by one long annealing, or by a population where there are steps enough for one."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from engine.model import RunContext
from engine.search.layout import Problem
from engine.search.packing import Sequences
from engine.search.population import Member, evolve
from engine.search.recombine import RoutePool
from engine.search.rounds import anneal
from engine.search.searcher import Cooling, Searcher
from engine.search.starts import Start, Starts
from engine.search.temperatures import full_cooling, leg_cost

Show = Callable[[Callable[[], Sequences]], None]

# A population pays from so many steps for each stop squared. Windows and a choice of vehicles trap annealing early.
EFFORT_WITH_WINDOWS = 2.0
EFFORT_WITH_SIZES = 1.0
EFFORT_OTHERWISE = 15.0
MOST_MEMBERS = 8
FEWEST_MEMBERS = 4
FOUNDING_STEPS_PER_STOP = 80
# Shares of the time that is left when each phase begins.
FOUNDING_SHARE = 0.4
PILOT_SHARE = 0.03
# Routes are collected from plans that cost at most so many times the best, and get a share of the whole time.
NEAR_BEST = 1.02
RECOMBINING_SHARE = 0.08
LEAST_SECONDS_TO_RECOMBINE = 4.0
# The share for evolving, and the heat of the last annealing. Packing vehicles well takes one that is long and warm.
WITH_WINDOWS = 0.86, 0.2
WITHOUT_WINDOWS = 0.4, 0.4
# With fewer steps for each stop, building further first plans would take too much of the time.
LEAST_STEPS_PER_STOP_FOR_PILOTS = 20


def improve(searcher: Searcher, context: RunContext, show: Show) -> None:
    """Leave the searcher holding the best plan found."""
    stops, steps = max(int(searcher.tally["stops"]), 1), context.iterations
    if steps is None:
        steps = int(searcher.steps_per_second * context.remaining * context.workers)
    has_windows = _has_windows(searcher.problem)
    needed = EFFORT_WITH_WINDOWS if has_windows else EFFORT_OTHERWISE
    needed = EFFORT_WITH_SIZES if searcher.tally["has_sizes"] else needed
    size = min(int(FOUNDING_SHARE * steps / (FOUNDING_STEPS_PER_STOP * stops)), MOST_MEMBERS)
    work = _Improvement(searcher, show)
    if size >= FEWEST_MEMBERS and steps >= needed * stops**2:
        work.by_population(size, has_windows, context)
    else:
        work.by_annealing(steps >= LEAST_STEPS_PER_STOP_FOR_PILOTS * stops, context)


def _has_windows(problem: Problem) -> bool:
    """Whether they leave many stops less than half of the day."""
    stops, ends = problem.nodes[: len(problem.neighbours)], problem.nodes[problem.kinds["end"]]
    closing = stops["closes"][stops["closes"] < 1e9]
    if not len(closing):
        return False
    first, last = stops["opens"].min(), min(closing.max(), ends["closes"].max())
    return bool((np.minimum(stops["closes"], last) - stops["opens"] < (last - first) / 2).mean() > 0.4)


class _Improvement:
    def __init__(self, searcher: Searcher, show: Show) -> None:
        self._searcher, self._show = searcher, show
        self._scale = leg_cost(searcher) * max(searcher.tuning.boldness, 1e-6)
        self._cooling = full_cooling(searcher).scaled(self._scale)
        self._starts = Starts(searcher, leg_cost(searcher), self._cooling)
        self._best = Member.best_of(searcher)
        self._pool: RoutePool | None = None

    def by_annealing(self, with_pilots: bool, context: RunContext) -> None:
        """Each start gets a short trial, and the best goes on."""
        starts = self._starts.few()
        if with_pilots and len(starts) > 1:
            self._found(starts, context.share(PILOT_SHARE * len(starts)), self._cooling.between(0.4, 0.9))
        self._anneal(context.share(1), self._cooling)

    def by_population(self, size: int, has_windows: bool, context: RunContext) -> None:
        evolving_share, heat = WITH_WINDOWS if has_windows else WITHOUT_WINDOWS
        searcher, seconds = self._searcher, context.remaining
        # The solver's work cannot be counted in steps, so a run that must be repeatable does without it.
        if context.iterations is None and seconds >= LEAST_SECONDS_TO_RECOMBINE:
            self._pool = RoutePool(searcher)
        members = self._found(list(islice(self._starts.many(has_windows), size)), context.share(FOUNDING_SHARE), self._cooling)
        rest = _after(context, FOUNDING_SHARE)
        if len(members) > 1:
            evolve(searcher, members, rest.share(evolving_share), self._scale, self._cooling, self._note)
        if self._pool and not context.should_stop and len(self._best.plan.nodes):
            searcher.load(self._best.plan)
            self._pool.recombine(context.share(min(RECOMBINING_SHARE * seconds / max(context.remaining, 1e-3), 0.6)))
            self._note(Member.best_of(searcher))
        self._anneal(_after(rest, evolving_share), self._cooling._replace(hot=max(heat * self._scale, self._cooling.cold)))

    def _found(self, starts: list[Start], context: RunContext, cooling: Cooling) -> list[Member]:
        members = []
        for turn, start in enumerate(starts):
            if context.should_stop:
                break
            own, steps_before = context.turn(turn, len(starts)), context.steps.total
            rest_of_cooling = cooling._replace(hot=cooling.at(start(own)))
            used = (context.steps.total - steps_before) / own.iterations if own.iterations else 0.0
            anneal(self._searcher, _after(own, used), rest_of_cooling, self._show_the_better)
            members.append(Member.best_of(self._searcher))
            self._note(members[-1])
        return members

    def _anneal(self, context: RunContext, cooling: Cooling) -> None:
        self._searcher.load(self._best.plan)
        anneal(self._searcher, context, cooling, self._show_the_better)

    def _show_the_better(self) -> None:
        self._show(self._searcher.best if self._searcher.best_rank < self._best.rank else lambda: self._best.plan)

    def _note(self, found: Member) -> None:
        self._best = min(self._best, found, key=lambda member: member.rank)
        self._show(lambda: self._best.plan)
        if self._pool and found.rank.cost <= NEAR_BEST * self._best.rank.cost:
            self._searcher.load(found.plan)
            self._pool.collect()


def _after(context: RunContext, share: float) -> RunContext:
    """What is left once a phase has had a share of the steps. Time that it has used is gone anyway."""
    return context.share(1) if context.iterations is None else context.share(max(1 - share, 0.0))
