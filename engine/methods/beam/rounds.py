"""One Lagrangian round: route each cluster, chain the pieces, and repair the result."""

from collections import deque
from concurrent.futures import Future
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.kernels.arrays import Floats, Integers
from engine.kernels.sequences import Sequences
from engine.methods.beam.chaining import Chained, chain
from engine.methods.beam.fleets import Fleet, costs_alone, hypothetical_fleet, real_fleet, with_round_trips
from engine.methods.beam.multipliers import Multipliers
from engine.methods.beam.parameters import BeamParameters
from engine.methods.beam.pieces import as_pieces, cut_where_empty, leg_nodes
from engine.methods.beam.repair import checked, choose_ways, completed, legs_in, legs_on
from engine.methods.beam.routing import Routed, job_for, route_cluster
from engine.methods.beam.ways.legs import Legs
from engine.methods.beam.ways.timetable import timetabled
from engine.model import Plan, RunContext

# With the fewest vehicles as the aim, each costs so many times a leg's dearest route on top (the paper's M).
VEHICLE_PENALTY = 20.0
NOTHING = Routed(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0), 0.0, 0, was_cut=True, is_finished=False)


class Round(NamedTuple):
    """`selected` marks the legs that the clusters served, and `inserted` counts the orders placed greedily."""

    plan: Plan
    estimate: float
    selected: NDArray[np.bool_]
    inserted: int
    is_whole: bool  # Neither the clock nor Stop cut it short.


class Day:
    """What the rounds share. One cluster with all ways is routed on the real vehicles, and needs no chaining."""

    def __init__(self, legs: Legs, clusters: list[Integers], parameters: BeamParameters, context: RunContext) -> None:
        self.legs, self.clusters, self.parameters = legs, clusters, parameters
        self.is_one_cluster = len(clusters) == 1 and not legs.spare_ways
        self.problem = legs.encoded.problem
        self.vehicle_penalty = 0.0
        if context.objective == "vehicles":
            alone = costs_alone(self.problem, clusters[0])
            self.vehicle_penalty = VEHICLE_PENALTY * (float(alone[np.isfinite(alone)].max(initial=0.0)) + 1)
            self.problem = self.problem._replace(vehicle_types=self.problem.vehicle_types.copy())
            self.problem.vehicle_types["fixed_cost"] += self.vehicle_penalty
        self.timetabled = timetabled(legs, self.problem)
        self.routed_on = self.problem if self.is_one_cluster else with_round_trips(self.timetabled)
        choose, alone = real_fleet if self.is_one_cluster else hypothetical_fleet, np.full(len(legs.trips), np.inf)
        self.fleets: list[Fleet] = []
        for members in clusters:
            if not context.should_stop:
                self.fleets.append(choose(self.routed_on, members))
                alone[members] = self.fleets[-1].alone
        self.multipliers = Multipliers(legs, alone, self.is_one_cluster)

    def route_clusters(self, width: int, context: RunContext, may_narrow: bool) -> list[Routed]:
        """With `may_narrow`, a cluster gets a beam of 1 whenever those before it have fallen behind the clock."""
        prices, routed = self.multipliers.prices(), []
        running: deque[Future[Routed]] = deque()
        for number, (members, fleet) in enumerate(zip(self.clusters, self.fleets, strict=False)):
            if context.should_stop:
                break
            is_behind = may_narrow and context.elapsed > context.seconds * (number + 1) / len(self.clusters)
            own_prices = prices[0][members], prices[1][members]
            job = job_for(
                self.legs,
                self.routed_on,
                members,
                fleet.vehicle_types,
                own_prices,
                self.parameters,
                self.is_one_cluster,
            )
            task = job, 1 if is_behind else width, context.for_subproblem(context.seed)
            if context.executor is None or context.workers == 1:
                routed.append(route_cluster(*task))
                continue
            running.append(context.executor.submit(route_cluster, *task))
            if len(running) > 2 * context.workers:
                routed.append(running.popleft().result())
        routed += [future.result() for future in running]
        return routed + [NOTHING] * (len(self.clusters) - len(routed))

    def finish(self, routed: list[Routed], context: RunContext, must_finish: bool) -> Round | None:
        """Chain and repair. None if the time ran out, unless it `must_finish`."""
        legs, problem = self.legs, self.timetabled
        selected = legs_in(problem, np.concatenate([part.nodes for part in routed]))
        ways = choose_ways(legs, selected, self._costs(routed))
        if self.is_one_cluster:
            problem = timetabled(legs, self.problem, routed[0].nodes, routed[0].starts)
            repaired = relaxed = Chained(self.on_real_vehicles(routed[0]), routed[0].cost)
        elif context.should_stop and not must_finish:
            return None
        else:
            wanted = legs_on(legs, ways)
            for members, part in zip(self.clusters, routed, strict=True):
                wanted[members] &= selected[members] | part.is_finished  # Too many new pieces for the time left.
            repaired = self._chained(routed, wanted, selected, context)
            relaxed = repaired if (wanted == selected).all() else self._chained(routed, selected, selected, context)
            if context.cancel.is_set() and not must_finish:
                return None
        is_whole = all(part.is_finished for part in routed) and not context.should_stop
        plan = completed(legs, problem, repaired.plan, ways, context)
        if context.cancel.is_set() and not must_finish and not self.is_one_cluster:
            return None
        plan, judged = checked(legs, problem, plan)
        inserted = np.unique(legs.order[legs_in(problem, plan.nodes) & ~legs_in(problem, repaired.plan.nodes)])
        estimate = relaxed.cost - self.vehicle_penalty * np.count_nonzero(relaxed.plan.lengths)
        estimate += self.multipliers.penalty(selected)
        return Round(judged, float(estimate), selected, len(inserted), is_whole)

    def _chained(
        self, routed: list[Routed], wanted: NDArray[np.bool_], selected: NDArray[np.bool_], context: RunContext
    ) -> Chained:
        """The routes' pieces with only the wanted legs, and a new piece for each wanted leg that no route has."""
        problem, pieces = self.timetabled, []
        for part in routed:
            for route in () if context.should_stop else part.routes:
                pieces += cut_where_empty(problem, route[wanted[problem.nodes["order"][route]]])
        pieces += leg_nodes(problem, np.flatnonzero(wanted & ~selected))
        return chain(as_pieces(problem, pieces), lambda: context.should_stop)

    def cluster_costs(self, routed: list[Routed]) -> list[float]:
        return [part.cost - self.vehicle_penalty * len(part.routes) for part in routed]

    def _costs(self, routed: list[Routed]) -> Floats:
        """Each leg's cost alone, scaled down to its cluster's cost if it was selected."""
        costs = self.multipliers.alone.copy()
        for part in routed:
            if (served := np.unique(self.problem.nodes["order"][part.nodes])).size:
                costs[served] *= part.cost / costs[served].sum()
        return costs

    def on_real_vehicles(self, routed: Routed) -> Sequences:
        lengths = np.zeros(self.problem.vehicle_types["count"].sum(), np.int64)
        if len(routed.nodes):
            vehicle_types = self.fleets[0].vehicle_types
            vehicles = (
                self.problem.vehicle_types["first"][vehicle_types]
                + np.arange(len(vehicle_types))
                - np.searchsorted(vehicle_types, vehicle_types)
            )
            np.add.at(lengths, vehicles[routed.vehicles], 1)
        return Sequences(lengths, routed.nodes)
