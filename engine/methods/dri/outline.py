"""The method from start to end: decompose, route, improve."""

import time
from dataclasses import replace
from importlib import import_module

from engine import search
from engine.kernels.encode import encode
from engine.methods.dri.decompose import Decomposition, decompose
from engine.methods.dri.improve import Improver, vicinity_of
from engine.methods.dri.leftovers import WholeFleet
from engine.methods.dri.parameters import DriParameters
from engine.methods.dri.routing import Subproblem, joined, lend_vehicles, route_clusters
from engine.methods.dri.sharing import share_fleet
from engine.methods.even_work import with_even_work
from engine.methods.method import Cluster, Phase, Result
from engine.methods.polish import PAPER_SHARE, polished
from engine.model import Instance, Location, Order, Plan, Routes, RunContext, Stop, Vehicle, evaluate

# Kept from the routing's time if the first routes show that room has to be made for some orders.
LEFTOVER_SHARE = 0.3
# On a large day evaluating a plan takes a while. Time for so many evaluations is kept back from each phase.
EVALUATIONS_AFTER_ROUTING = 5
EVALUATIONS_AFTER_IMPROVING = 3


def run(instance: Instance, parameters: DriParameters, context: RunContext) -> Result:
    notes = ("This method does not hand orders over at hubs, so it planned without them.",) if instance.hubs else ()
    instance = replace(instance, hubs=())
    if not instance.orders or not instance.vehicles:
        return Result({}, notes=notes)
    return with_even_work(instance, parameters.even, context, lambda own: _cheapest(instance, parameters, own, notes))


def _cheapest(instance: Instance, parameters: DriParameters, context: RunContext, notes: tuple[str, ...]) -> Result:
    paper_context = replace(context.share(PAPER_SHARE), started=context.started) if parameters.polish else context
    result = _Run(instance, parameters, paper_context).result()
    result = replace(result, notes=notes + result.notes)
    return polished(instance, result, context) if parameters.polish else result


class _Run:
    def __init__(self, instance: Instance, parameters: DriParameters, context: RunContext) -> None:
        self.instance, self.parameters, self.context = instance, parameters, context
        self.encoded = encode(instance)
        self.phases: list[Phase] = []
        self.notes: list[str] = []
        self.evaluation_seconds = 0.0

    def result(self) -> Result:
        self.context.observer.stage("Forming clusters")
        decomposition = decompose(self.instance, self.parameters, self.context.seed)
        if (count := len(decomposition.clusters)) < self.parameters.q:
            self.notes.append(f"Each cluster needs an order and a vehicle, so their number was lowered to {count}.")
        elif count == 1 and not self.parameters.q:
            why = "has one vehicle" if len(self.instance.vehicles) == 1 else "is too small to gain from being cut"
            self.notes.append(f"This day {why}, so it was routed whole, as one cluster.")
        subproblems = subproblems_of(self.instance, decomposition)
        plan = self._first_plan(subproblems)
        improver = None if self.context.cancel.is_set() else self._improver(decomposition)
        plan = self._route(subproblems, plan) if improver else plan
        cluster_of = _owners(plan, subproblems)
        clusters = _routed_clusters(decomposition.clusters, plan, cluster_of)
        routes, moves = self._improve(improver, plan, cluster_of) if improver else (plan.visits(), 0)
        figures = {"Moves made by the improvement": moves}
        return Result(routes, notes=tuple(self.notes), clusters=clusters, phases=tuple(self.phases), figures=figures)

    def _improver(self, decomposition: Decomposition) -> Improver:
        vicinity = vicinity_of(decomposition, self.parameters)
        return Improver(self.encoded, vicinity, self.parameters.descent == "steepest")

    def _first_plan(self, subproblems: list[Subproblem]) -> Plan:
        """Quick routes for every cluster. They give a whole plan early, and show which clusters lack vehicles."""
        self.context.observer.stage("Building first routes for each cluster")
        route_clusters(self.instance, subproblems, replace(self.context, iterations=0))
        if lent := lend_vehicles(self.instance, subproblems, self.context):
            self.notes.append(f"Idle vehicles lent to clusters that were short of them: {lent}.")
        return self._end_phase("First routes", joined(subproblems))

    def _route(self, subproblems: list[Subproblem], first: Plan) -> Plan:
        instance, context = self.instance, self._ending_before(EVALUATIONS_AFTER_ROUTING)
        # One cluster has no border to keep time for.
        share = alpha = self.parameters.alpha if len(subproblems) > 1 else 1.0
        context.observer.stage("Routing the clusters")
        whole_fleet = WholeFleet(self.encoded, context) if first.unserved else None
        if whole_fleet:
            whole_fleet.inserted(first.visits(), context)
            share *= 1 - LEFTOVER_SHARE * whole_fleet.lacks_orders
        route_clusters(
            instance, subproblems, context.share(share), lambda: context.observer.offer(lambda: joined(subproblems))
        )
        plan = self._end_phase("Clusters routed", joined(subproblems))
        if not plan.unserved or context.cancel.is_set():
            return plan
        context.observer.stage("Offering the orders that are left to the whole fleet")
        # All but the improvement's share of the time, and at least half of what is left.
        limits = context.share(max(1 - (1 - alpha) / max(1 - share, 1e-9), 0.5))
        limits = replace(limits, iterations=context.share(LEFTOVER_SHARE).iterations)
        routes = (whole_fleet or WholeFleet(self.encoded, context)).served(plan.visits(), limits)
        return self._end_phase("Left-over orders offered to all", routes, plan)

    def _improve(self, improver: Improver, plan: Plan, cluster_of: dict[str, int]) -> tuple[Routes, int]:
        if self.context.cancel.is_set():
            return plan.visits(), 0
        self.context.observer.stage("Moving orders between clusters")
        routes, moves, finished = improver.improved(plan, cluster_of, self._ending_before(EVALUATIONS_AFTER_IMPROVING))
        if not finished and len(set(cluster_of.values())) > 1:
            self.notes.append("The run ended before every move between clusters had been tried.")
        return self._end_phase("Improved between clusters", routes, plan).visits(), moves

    def _ending_before(self, evaluations: int) -> RunContext:
        return replace(self.context, seconds=self.context.seconds - evaluations * self.evaluation_seconds)

    def _end_phase(self, label: str, routes: Routes, before: Plan | None = None) -> Plan:
        """The plan to go on with. The kernels may overprice a route with ride limits, so the evaluator decides."""
        began = time.monotonic()
        plan, objective = evaluate(self.instance, routes), self.context.objective
        self.evaluation_seconds = time.monotonic() - began
        if before is not None and before.rank(objective) < plan.rank(objective):
            plan = before
        self.phases.append(Phase(label, plan.cost, len(plan.unserved), self.context.elapsed))
        self.context.observer.offer(plan.visits)
        return plan


def subproblems_of(instance: Instance, decomposition: Decomposition) -> list[Subproblem]:
    return [
        Subproblem([instance.order_by_id[order_id] for order_id in cluster.order_ids], fleet)
        for cluster, fleet in zip(decomposition.clusters, share_fleet(instance, decomposition), strict=True)
    ]


def _owners(plan: Plan, subproblems: list[Subproblem]) -> dict[str, int]:
    """The cluster of each vehicle that goes out. One sent out for left-over orders joins that of its first."""
    of_order = {order.id: index for index, subproblem in enumerate(subproblems) for order in subproblem.orders}
    routed = {vehicle_id: index for index, subproblem in enumerate(subproblems) for vehicle_id in subproblem.routes}
    return {route.vehicle.id: routed.get(route.vehicle.id, of_order[route.stops[0].order_id]) for route in plan.routes}


def _routed_clusters(clusters: tuple[Cluster, ...], plan: Plan, cluster_of: dict[str, int]) -> tuple[Cluster, ...]:
    costs: list[dict[str, float]] = [{} for _ in clusters]
    for route in plan.routes:
        costs[cluster_of[route.vehicle.id]][route.vehicle.id] = route.costs.total
    pairs = zip(clusters, costs, strict=True)
    return tuple(replace(cluster, vehicle_ids=tuple(own), cost=float(sum(own.values()))) for cluster, own in pairs)


def prepare(instance: Instance) -> None:
    """Compile the kernels, or load them from the cache."""
    search.prepare(replace(instance, hubs=()))
    for library in ("scipy.spatial", "scipy.cluster.hierarchy"):
        import_module(library)  # Loading them would use up a short time limit.
    here = Location(0, 0)
    day = Instance("", (Order("", (), (Stop("", here),)),), (Vehicle("", here, here),))
    run(day, DriParameters(), RunContext(iterations=1))
