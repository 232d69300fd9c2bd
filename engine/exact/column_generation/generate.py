"""The loop: price routes at the master's duals until none pays, and then tighten the relaxation and go on."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numpy as np

from engine.exact.column_generation.capacity_cuts import fleet_cuts, overfull_sets
from engine.exact.column_generation.labelling import FLAGS
from engine.exact.column_generation.master import Column, Cut, Master
from engine.exact.column_generation.memory import Memory
from engine.exact.column_generation.network import Network, Nodes, able_types, plan_paths, sure_sizes
from engine.exact.column_generation.pricing import EFFORTS, EXACT, Pricer
from engine.exact.column_generation.subset_rows import SubsetRow, violated_rows
from engine.kernels.arrays import Floats
from engine.model import Instance, Plan, RunContext

# Routes are priced at duals that are this share of the way from the master's to the best so far, after Wentges.
SMOOTHING = 0.8
MOST_NEW_COLUMNS = 50
COLUMNS_PER_ORDER = 8
# A relaxation is tightened once its bound is this near its optimum: a share of the gap to the plan, and of the cost.
SHARE_OF_GAP = 0.15
SHARE_OF_COST = 0.002
NEGLIGIBLE = 1e-8
LEAST_GAIN = 1e-6
# With less work than this, exact pricing takes no longer than the master does, and nothing rougher is tried first.
LIGHT_WORK = 5_000_000
# What rounding may have added, as a share of the bound.
ROUNDING = 1e-9


class Generation:
    """`bound` holds at any moment for the plans that leave out at most `unserved` orders that have no skip cost.

    It is 0 until the first exact pricing has ended. `plan` only speeds it up, and need not be a plan for all orders.
    """

    def __init__(
        self,
        instance: Instance,
        nodes: Nodes,
        networks: list[Network],
        plan: Plan,
        unserved: int,
        context: RunContext,
        on_bound: Callable[[float], None],
    ) -> None:
        self._context, self._on_bound, self._nodes, self._networks = context, on_bound, nodes, networks
        self._target, self._routes = plan.cost, len(plan.routes)
        self._sizes = sure_sizes(instance, nodes, networks) * (unserved == 0)
        self._memory = Memory(nodes, max(networks, key=lambda network: network.arcs.sum()))
        self._pricer = Pricer(nodes, networks, self._memory)
        self._master = master = Master(instance, nodes, networks, unserved, plan.cost + 1, context)
        self.bound, self._estimate, self._is_last, self._level = 0.0, -math.inf, False, 0
        columns = [Column(*own) for own in plan_paths(instance, nodes, plan)]
        master.add_plan(columns, np.array([route.costs.total for route in plan.routes]))
        self._centre = self._shared_out(columns)
        if cuts := fleet_cuts(able_types(nodes, networks), self._sizes):
            self._centre = master.renew_cuts(cuts, self._centre)

    def run(self, trial_seconds: float = math.inf, enough: float = 0.0) -> float:
        """It gives up after so many of the context's seconds, unless the bound is above `enough` by then."""
        self._trial, self._enough = replace(self._context, seconds=min(trial_seconds, self._context.seconds)), enough
        while self._converge() and self.bound < self._target * (1 - NEGLIGIBLE) and self._tighten():
            pass
        return self.bound

    @property
    def _limits(self) -> RunContext:
        return self._context if self.bound > self._enough else self._trial

    def _shared_out(self, columns: list[Column]) -> Floats:
        """Duals to start from: each route's cost, shared among its orders by what their legs and visits cost."""
        duals = np.zeros(self._master.first_cut)
        for (number, path), cost in zip(columns, self._master.costs, strict=True):
            network, stops = self._networks[number], list(path)
            legs = network.costs[stops[:-1], stops[1:]]
            own = network.handling[stops] + (np.r_[0, legs] + np.r_[legs, 0]) / 2
            np.add.at(duals, self._nodes.order[stops], own + max(cost - own.sum(), 0.0) / len(stops))
        return duals

    def _converge(self) -> bool:
        """False if it ran out of time or of room."""
        master = self._master
        self._change_level(self._level if self._pricer.work < LIGHT_WORK else 0)
        while not self._limits.should_stop and master.solve():
            if len(master.columns) > 2 * COLUMNS_PER_ORDER * master.orders + self._routes:
                master.keep_best(COLUMNS_PER_ORDER * master.orders)
            near = max(SHARE_OF_COST * master.value, SHARE_OF_GAP * (self._target - master.value))
            near = NEGLIGIBLE * master.value if self._is_last else near
            for misses in count(1):
                if master.value - self.bound <= near:
                    return True
                weight = max(1 - misses * (1 - SMOOTHING), 0.0)
                added = self._price(weight * self._centre + (1 - weight) * master.duals)
                if added is None:
                    return False
                is_settled = master.value - self._estimate <= near or not (added or weight)
                if is_settled and EFFORTS[self._level] is not EXACT:
                    self._change_level(self._level + 1)
                    break
                if added:
                    break
                if not weight:
                    return True
        return False

    def _change_level(self, level: int) -> None:
        """What rougher pricing made of the centre says nothing of the next, so the centre is judged again."""
        self._level, self._estimate = level, -math.inf

    def _price(self, duals: Floats) -> int | None:
        """How many columns it added that pay at the master's duals."""
        master, effort = self._master, EFFORTS[self._level]
        duals = self._centre if self._estimate == -math.inf else duals
        fleet, least, columns, values = duals[master.orders : master.first_cut - 1], [], [], []
        self._pricer.work = 0
        cuts = [(cut, -dual) for cut, dual in zip(master.cuts, duals[master.first_cut :], strict=True) if dual < 0]
        for number, threshold in enumerate(fleet):
            if (priced := self._pricer.price(number, duals, cuts, threshold, effort, self._limits)) is None:
                return None
            least.append(priced.least)
            columns += [Column(number, path) for path, _ in priced.routes]
            values += [value - threshold for _, value in priced.routes]
        # A plan has about so many routes, which is a better guide than the size of the fleet.
        estimate = master.bound(duals, fleet) + max(self._routes, 1) * min(least - fleet)
        if estimate > self._estimate:
            self._centre, self._estimate = duals, estimate
        if effort is EXACT and (bound := master.bound(duals, np.array(least)) * (1 - ROUNDING)) > self.bound:
            self.bound = bound
            self._on_bound(bound)
        best = dict(sorted(zip(columns, values, strict=True), key=lambda pair: pair[1])[:MOST_NEW_COLUMNS])
        entries = master.entries(list(best))
        costs = np.array(list(best.values())) + entries @ duals
        pays = costs - entries @ master.duals < -LEAST_GAIN
        master.add([column for column, own in zip(best, pays, strict=True) if own], costs[pays], entries[pays])
        return int(pays.sum())

    def _tighten(self) -> bool:
        """By the first that helps, from the cheapest to the dearest to price. When none does, it converges in full."""
        master, nodes, pricer = self._master, self._nodes, self._pricer
        columns, shares = master.in_use()
        paths = [column.path for column in columns]
        cuts: list[Cut] = [*overfull_sets(nodes.order, self._sizes, paths, shares)] if self._sizes.any() else []
        overloaded = {column.vehicle_type for column in columns if self._is_overloaded(column)}
        if self._memory.forbid(paths):
            master.drop(lambda column: self._memory.forbids(column.path))
        elif cuts:
            pass
        elif overloaded - pricer.counts_loads:
            pricer.counts_loads |= overloaded
            master.drop(lambda column: column.vehicle_type in overloaded and self._is_overloaded(column))
        elif not pricer.counts_waiting and any(map(self._waits, columns)):
            pricer.counts_waiting = True
            master.drop(self._waits)
        else:
            in_use = sum(
                isinstance(own, SubsetRow) and not idle
                for own, idle in zip(master.cuts, master.idle_cuts(), strict=True)
            )
            cuts += violated_rows(nodes.order, paths, shares, FLAGS - in_use) if paths and not nodes.has_pairs else []
            if not cuts:
                was_last, self._is_last = self._is_last, True
                return not was_last
        if cuts:
            self._centre = master.renew_cuts(cuts, self._centre)
        return True

    def _is_overloaded(self, column: Column) -> bool:
        return bool((self._nodes.loads[list(column.path)].sum(0) > self._networks[column.vehicle_type].capacity).any())

    def _waits(self, column: Column) -> bool:
        """Whether the route has paid waiting, however late it leaves."""
        network, stops = self._networks[column.vehicle_type], list(column.path)
        driven = np.cumsum(network.minutes[[-2, *stops[:-1]], stops])
        last_departure = np.minimum.accumulate(network.latest[stops] - driven)
        return bool(network.pay and (last_departure + driven < network.earliest[stops]).any())
