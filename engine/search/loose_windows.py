"""Annealing with hard windows made soft, at a price that rises until hardly a stop is late.

While lateness is cheap the routes take their shape from the map. Under hard windows they keep the shape that they
happened to be built with.
"""

import numpy as np

from engine.model import RunContext
from engine.search.layout import NOWHERE
from engine.search.packing import Sequences, positions_in_routes
from engine.search.rounds import anneal
from engine.search.searcher import Cooling, Searcher

# For a late minute in each stage, as multiples of what the plan's legs cost for each minute of work.
PRICES = 0.05, 0.15, 0.5, 1.5, 5.0


class LooseWindows:
    def __init__(self, strict: Searcher, leg_cost: float) -> None:
        self._hard_latest = strict.problem.nodes["latest"]
        self._minute = leg_cost * strict.tally["stops"] / max(strict.routes["busy"].sum(), 1e-9)
        nodes = strict.problem.nodes.copy()
        self._loosened = (nodes["order"] != NOWHERE) & np.isfinite(nodes["latest"])
        nodes["latest"][self._loosened], nodes["late_cost"][self._loosened] = np.inf, self._minute
        problem = strict.problem._replace(nodes=nodes, timed=True, has_lateness=True)
        self._searcher = Searcher(problem, int(strict.random.integers(2**62)), False, strict.tuning)

    def plan(self, context: RunContext, cooling: Cooling) -> Sequences:
        """A new plan, less the orders that are still late."""
        searcher, plan = self._searcher, Sequences.empty(self._searcher.state.fleet)
        for stage, price in enumerate(PRICES):
            searcher.problem.nodes["late_cost"][self._loosened] = price * self._minute
            searcher.load(plan)
            if stage == 0:
                searcher.build(context.cancel.is_set, insist=True)
            stretch = cooling.between(stage / len(PRICES), (stage + 1) / len(PRICES))
            plan = anneal(searcher, context.turn(stage, len(PRICES)), stretch, lambda: None)
        searcher.load(plan)
        plan = searcher.current()
        stops = searcher.problem.nodes[plan.nodes]
        starts = searcher.state.slots["leave"][plan.vehicles, positions_in_routes(plan.lengths)] - stops["service"]
        return plan.only(~np.isin(stops["order"], stops["order"][starts > self._hard_latest[plan.nodes]]))
