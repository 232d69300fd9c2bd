"""One search on one thread: Python's handle on a `State`."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event
from typing import NamedTuple

import numpy as np

from engine.kernels.arrays import (
    NOWHERE,
    Integers,
    Problem,
    Records,
)
from engine.kernels.encode import NEIGHBOURS, with_neighbours
from engine.kernels.sequences import Sequences, positions_in_routes
from engine.model import RunContext
from engine.search.core.allocation import new_state
from engine.search.core.state import BEST, BUILD, SERVE, Goal, Tuning
from engine.search.core.steps import refresh_all, run_simd_steps, run_steps
from engine.search.simd.table import with_simd_table

# Kernels cannot see the clock or the cancel flag, so they run in slices of about this many seconds.
SLICE_SECONDS = 0.02
PLUNGE_SHARE = 0.15
SMALL_DAY = 2500
# Where the SIMD copy only estimates, a day of so many stops makes half of its steps on the real routes.
# Larger days make fewer.
TINY_DAY = 15
MOST_REAL_SHARE = 0.95
# The share of refused steps is taken over about so many.
MEMORY = 400
# Set while the SIMD steps are being compiled elsewhere, if a run would rather be slower than wait for them.
WITHOUT_SIMD = Event()


class Rank(NamedTuple):
    """Lower is better. `vehicles` is 0 unless they are the objective."""

    missing: int
    vehicles: int
    cost: float


class Cooling(NamedTuple):
    """A temperature that falls geometrically, and over the last stretch by a further factor of `plunge`."""

    hot: float
    cold: float
    plunge: float = 1.0

    def at(self, fraction: float) -> float:
        fraction = min(fraction, 1.0)
        steady = self.hot * (self.cold / self.hot) ** fraction
        return float(steady / self.plunge ** max(1 - (1 - fraction) / PLUNGE_SHARE, 0.0))

    def between(self, start: float, end: float) -> "Cooling":
        """The stretch between two fractions of the way."""
        return Cooling(self.at(start), self.at(end))

    def scaled(self, factor: float) -> "Cooling":
        return self._replace(hot=self.hot * factor, cold=self.cold * factor)


class Searcher:
    def __init__(
        self,
        problem: Problem,
        seed: int,
        tuning: Tuning,
        plan: Sequences | None = None,
        *,
        fewest_vehicles: bool = False,
    ) -> None:
        self.problem = with_neighbours(problem)
        self.fewest_vehicles = fewest_vehicles
        self.tuning = Tuning(*(type(usual)(value) for usual, value in zip(Tuning(), tuning, strict=True)))  # type: ignore[arg-type]
        self.random = np.random.default_rng(seed)
        self.state = new_state(self.problem)
        self.tally = self.state.tally[0]
        self.tally["random"] = self.random.integers(1, 2**63)
        self.steps_made = 0
        self.steps_per_second = 0.0
        self.load(plan or Sequences.empty(self.state.fleet))

    def load(self, plan: Sequences) -> None:
        """Make this the current plan and the best. A route that breaks a rule is emptied."""
        problem, state, tally = self.problem, self.state, self.tally
        types, fleet = problem.vehicle_types, np.arange(state.fleet)
        vehicle_types = np.repeat(np.arange(len(types)), types["count"])
        rows = plan.with_reloads(types["reload"][vehicle_types])
        places = rows.vehicles, positions_in_routes(rows.lengths)
        state.routes[:], state.marks[:], state.where[:] = 0, 0, NOWHERE
        state.stock["used"] = state.stock["spare"] = 0
        state.idle[:] = np.bincount(state.stock["family"], 1 << state.stock["lane"])
        state.rows[:] = state.routes["vehicle"][fleet] = fleet
        for field in ("cost", "used", "touched", "unsaved", "stale"):
            tally[field] = 0
        state.routes["vehicle_type"][fleet], state.routes["length"][fleet] = vehicle_types, rows.lengths
        state.slots["node"][fleet, 0] = types["start"][vehicle_types]
        state.slots["node"][fleet, rows.lengths + 1] = types["end"][vehicle_types]
        state.slots["node"][places] = rows.nodes
        late_costs = problem.nodes["late_cost"]
        tally["least_late_cost"] = late_costs[late_costs > 0].min(initial=late_costs.max())
        refresh_all(problem, state)

        orders = problem.nodes["order"][plan.nodes]
        sound = state.routes["feasible"][fleet]
        is_allowed = problem.has_skills[vehicle_types[plan.vehicles], problem.orders["skills"][orders]]
        sound[plan.vehicles[~is_allowed]] = False
        if not sound.all():
            self.load(plan.without(~sound))
            return
        absent = np.ones(len(problem.orders), np.bool_)
        absent[orders] = False
        self.set_waiting(np.flatnonzero(absent & (problem.best_types[:, 0] != NOWHERE)))
        tally["stops"] = len(plan.nodes)
        tally["best_missing"] = tally["missing"] = problem.orders["weight"][absent].sum()
        tally["best_cost"] = tally["cost"] = tally["cost"] + problem.orders["skip_cost"][absent].sum()
        tally["best_used"] = tally["used"]
        state.routes[BEST * state.fleet + fleet] = state.routes[fleet]
        state.slots["node"][BEST * state.fleet + places[0], places[1]] = rows.nodes

    def set_waiting(self, orders: Integers) -> None:
        self.state.status["waiting_at"] = NOWHERE
        self.state.status["waiting_at"][orders] = np.arange(len(orders))
        self.state.queues["waiting"][: len(orders)] = orders
        self.tally["waiting"] = len(orders)

    @contextmanager
    def focused_on(self, orders: Integers) -> Iterator[None]:
        """Start every move at one of these orders; with none, at any."""
        self.state.queues["focus"][: len(orders)], self.tally["focus"] = orders, len(orders)
        yield
        self.tally["focus"] = 0

    @property
    def waiting(self) -> Integers:
        """The orders that are left out, although some vehicle might serve them."""
        return self.state.queues["waiting"][: self.tally["waiting"]].astype(np.int64)

    @property
    def lacks_orders(self) -> bool:
        return bool(self.problem.orders["weight"][self.waiting].any())

    @property
    def routes(self) -> Records:
        """The current plan's, by vehicle."""
        return self.state.routes[self.state.rows]

    def current(self) -> Sequences:
        return self._sequences(0)

    def best(self) -> Sequences:
        return self._sequences(BEST * self.state.fleet)

    def _sequences(self, first_row: int) -> Sequences:
        by_vehicle = np.empty(self.state.fleet, np.int64)
        by_vehicle[self.state.routes["vehicle"][first_row:][: self.state.fleet]] = np.arange(self.state.fleet)
        lengths = self.state.routes["length"][first_row + by_vehicle].astype(np.int64)
        rows = first_row + np.repeat(by_vehicle, lengths)
        nodes = self.state.slots["node"][rows, positions_in_routes(lengths)].astype(np.int64)
        return Sequences(lengths, nodes).without_reloads(self.problem.nodes["order"][nodes] == NOWHERE)

    @property
    def best_rank(self) -> Rank:
        tally = self.tally
        return Rank(
            int(tally["best_missing"]), int(tally["best_used"]) * self.fewest_vehicles, float(tally["best_cost"])
        )

    def build(self, should_stop: Callable[[], bool], insist: bool = False) -> None:
        """Give each waiting order its cheapest place: those that cannot be skipped first, and the remote first.

        With `insist`, an order is placed even where that costs more than skipping it.
        """
        orders = self.problem.orders[self.waiting]
        remoteness = orders["remoteness"] * self.random.uniform(0.7, 1.3, len(orders))
        self.set_waiting(self.waiting[np.lexsort((remoteness, orders["weight"]))])
        goal = Goal(BUILD, self.state.fleet)
        # On a wide day, routes that take any order rather than open another sprawl until the fleet is full.
        is_small = len(self.problem.nodes) <= SMALL_DAY
        tuning = self.tuning._replace(
            blink_chance=0.0, scan_all_chance=float(is_small), near=NEIGHBOURS, insist_chance=float(insist)
        )
        while self.tally["waiting"]:
            run_steps(self.problem, self.state, min(int(self.tally["waiting"]), 500), 1.0, 1.0, goal, tuning)
            if should_stop():
                break
        self.load(self.current())

    def run(
        self,
        phase: int,
        context: RunContext,
        cooling: Cooling,
        show: Callable[[], None] = lambda: None,
        most_vehicles: int | None = None,
        missing: int | None = None,
    ) -> None:
        """Cool over the context's steps, or else over its time. `show` is called between slices.

        SERVE ends once no more than `missing` orders are left out; by default, those that no vehicle could serve.
        """
        if missing is None:
            missing = self.tally["missing"] - self.problem.orders["weight"][self.waiting].sum()
        goal = Goal(
            phase, self.state.fleet if most_vehicles is None else most_vehicles, self.fewest_vehicles, int(missing)
        )
        done, steps, began, seconds = 0, 8, time.monotonic(), context.remaining
        timed_from = 0, began
        while not context.should_stop and done != context.iterations:
            if phase == SERVE and self.tally["missing"] <= missing:
                break
            now = time.monotonic()
            if context.iterations is None:
                start = end = (now - began) / seconds
            else:
                # Slices of a fixed size, so that the result does not depend on the machine's speed.
                steps = min(200, math.ceil(context.iterations / 8), context.iterations - done)
                start, end = done / context.iterations, (done + steps) / context.iterations
            made = self.step(steps, cooling.between(start, end), goal)
            done += made
            self.steps_made += made
            context.steps.add(made)
            # The first slice also builds the SIMD copy, so it says little about the speed.
            timed_from = (done, time.monotonic()) if done == made else timed_from
            if done > timed_from[0]:
                self.steps_per_second = (done - timed_from[0]) / max(time.monotonic() - timed_from[1], 1e-6)
            wanted = min(SLICE_SECONDS, seconds / 30, context.remaining)
            steps = max(1, min(4 * steps, int(steps * wanted / max(time.monotonic() - now, 1e-6))))
            show()

    def step(self, steps: int, cooling: Cooling, goal: Goal) -> int:
        real = steps if self.tally["tie"] else int(steps * self._real_share() + self.random.random())
        if real < steps and self.problem.has_table and not len(self.state.legs):
            self.state = with_simd_table(self.problem, self.state)
        made = 0
        for kernel, count in ((run_steps, real), (run_simd_steps, steps - real)):
            if count:
                made += kernel(self.problem, self.state, count, cooling.hot, cooling.cold, goal, self.tuning)
        return made

    def _real_share(self) -> float:
        """The more of the SIMD steps the real routes refuse, the more steps are made on those alone."""
        problem, tally = self.problem, self.tally
        if tally["simd_error"] == math.inf or WITHOUT_SIMD.is_set():
            return 1.0
        while tally["committed"] > MEMORY:
            tally["committed"], tally["refused"] = tally["committed"] // 2, tally["refused"] // 2
        share = (tally["refused"] / (tally["committed"] + 1)) ** 3
        if problem.has_table or problem.has_rides or problem.has_soft_windows or problem.rules:
            share = max(share, 1 / (1 + (len(problem.nodes) / TINY_DAY) ** 2))
        return float(min(share, MOST_REAL_SHARE))
