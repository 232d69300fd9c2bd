"""Using fewer vehicles: empty one route, and search until the others have taken its orders in."""

import math
from collections.abc import Callable

import numpy as np

from engine.model import RunContext
from engine.search.layout import DEPOT_DELIVERY, FINAL_PICKUP, SERVE, Problem
from engine.search.packing import Sequences
from engine.search.searcher import Cooling, Searcher


def shed_vehicles(
    searcher: Searcher, context: RunContext, temperature: float, show: Callable[[Sequences], None]
) -> None:
    """Leave the searcher holding the plan with the fewest routes that serves as many orders as its present one."""
    plan, missing = searcher.best(), searcher.best_rank.missing
    fewest, first_step = 1 if missing else _vehicles_needed(searcher.problem), searcher.steps_made
    while not context.should_stop and (used := np.flatnonzero(plan.lengths)).size > fewest:
        steps = None if context.iterations is None else context.iterations - (searcher.steps_made - first_step)
        if steps is not None and steps <= 0:
            break
        emptied = used[np.argmin(plan.lengths[used] * searcher.random.uniform(1, 1.5, len(used)))]
        searcher.load(plan.without(np.arange(len(plan.lengths)) == emptied))
        attempt = RunContext(context.remaining, steps, cancel=context.cancel)
        searcher.run(SERVE, attempt, Cooling(temperature, temperature), most_vehicles=len(used) - 1, missing=missing)
        if searcher.best_rank.missing > missing:
            break
        plan, missing = searcher.best(), searcher.best_rank.missing
        show(plan)
    searcher.load(plan)


def _vehicles_needed(problem: Problem) -> int:
    """At least so many, to hold all that has to be on board at the start, or at the end."""
    least = 1.0
    for action in (DEPOT_DELIVERY, FINAL_PICKUP):
        nodes = np.flatnonzero(problem.nodes["action"] == action)
        orders = problem.orders[problem.nodes["order"][nodes]]
        loads = abs(problem.changes[nodes[(orders["weight"] > 0) & (orders["deliveries"] <= 1)]]).sum(0)
        least = max(least, (loads / problem.capacity.max(0)).max())
    return math.ceil(least)
