"""Cibaku, Das and Park: capacity-constrained k-means, and then a MIP for each vehicle."""

from dataclasses import replace
from importlib import import_module

from engine import search
from engine.clustering.capacitated_day import clustering_day
from engine.exact.cpsat.solve import can_model
from engine.methods.c3.advice import cautions, idle
from engine.methods.c3.baseline import baseline_objections, run_baseline
from engine.methods.c3.drafts import Drafter, completed, routes_of, served
from engine.methods.c3.grouping import clusterings, exchanged, first_clusters
from engine.methods.c3.parameters import C3Parameters
from engine.methods.c3.routing import Routed, route_vehicles
from engine.methods.method import Cluster, Method, Result
from engine.methods.polish import PAPER_SHARE, measure, polished
from engine.model import BASIC_RULES, Instance, Objective, RunContext

# Shares of the time that is left when each phase begins.
CLUSTERING_SHARE = 0.35
REPAIR_SHARE = 0.7
EXCHANGE_SHARE = 0.55
EVALUATIONS_TO_COME = 3


def run(instance: Instance, parameters: C3Parameters, context: RunContext) -> Result:
    if not instance.orders or not instance.vehicles:
        return Result({})
    own = replace(context, seconds=context.seconds * PAPER_SHARE) if parameters.polish else context
    result = (run_baseline if parameters.baseline else _cluster_and_route)(instance, parameters, own)
    return polished(instance, result, context) if parameters.polish and not result.optimal else result


def _cluster_and_route(instance: Instance, parameters: C3Parameters, context: RunContext) -> Result:
    observer, notes = context.observer, []
    observer.stage("Grouping the orders")
    day, drafter = clustering_day(instance), Drafter(instance, context)
    tried = list(clusterings(day, drafter, parameters, context.share(CLUSTERING_SHARE)))
    clustered = routes_of(min(tried, key=lambda drafts: drafter.rank(drafts.values())))

    observer.stage("Placing the orders that do not fit their cluster")
    routes, was_rescued = completed(instance, clustered, context.share(REPAIR_SHARE))
    if was_rescued:
        notes.append("The clusters left no room for some orders, so the fast search regrouped the day to serve them.")
    elif moved := len(served(routes) - served(clustered)):
        notes.append(f"Orders that their cluster had no room or time for, and were placed where they fit: {moved:,}.")
    began = context.elapsed
    phases = [measure("Regrouped by the fast search" if was_rescued else "Clustered", instance, routes, context)]
    # On a large day, evaluating the plan takes a good part of the limit.
    context = replace(context, seconds=context.seconds - EVALUATIONS_TO_COME * (context.elapsed - began))
    observer.offer(lambda: routes)

    if parameters.exchanges and not context.should_stop:
        observer.stage("Exchanging orders between clusters")
        tries = parameters.exchanges * len(instance.orders)
        tries = tries if context.iterations is None else min(tries, context.iterations)
        drafts = exchanged(day, drafter, drafter.adopt(routes), tries, context.share(EXCHANGE_SHARE))
        routes = routes_of(drafts)
        phases.append(measure("Orders exchanged", instance, routes, context))
        observer.offer(lambda: routes)

    began = context.elapsed
    routed = route_vehicles(instance, routes, parameters, context)
    routes = {name: visits for part in routed for name, visits in part.routes.items()}
    phases.append(measure("Routed", instance, routes, context))
    if (searched := sum(not part.by_mip for part in routed)) and not context.cancel.is_set():
        why = "were too large for the MIP in the time" if can_model(instance) else "have rules that the MIP lacks"
        notes.append(f"{searched:,} of {len(routed):,} routes {why}. The fast search made them, with no bound.")
    figures = {"Cost": phases[-1].cost, "Clusterings tried": len(tried), "Routes solved by MIP": len(routed) - searched}
    return Result(
        routes,
        notes=tuple(notes),
        clusters=tuple(_cluster(part) for part in routed),
        phases=tuple(phases),
        figures=figures | {"MIP time, s": context.elapsed - began} | _mip_gap(routed),
    )


def _cluster(part: Routed) -> Cluster:
    return Cluster(tuple(sorted(served(part.routes))), tuple(part.routes), part.cost, part.bound)


def _mip_gap(routed: list[Routed]) -> dict[str, float]:
    """It says how well the clusters were routed, and nothing about how good the clusters are."""
    cost, bounds = sum(part.cost for part in routed), [part.bound for part in routed if part.bound is not None]
    if not cost or len(bounds) < len(routed):
        return {}
    return {"MIP gap within clusters, %": 100 * (cost - sum(bounds)) / cost}


def limits(instance: Instance, parameters: C3Parameters, objective: Objective) -> list[str]:
    return baseline_objections(instance) if parameters.baseline else []


def prepare(instance: Instance) -> None:
    search.prepare(instance)
    for library in ("engine.exact.cpsat.model", "ortools.graph.python.min_cost_flow"):
        import_module(library)  # Loading OR-Tools would use up a short time limit.


METHOD = Method(
    name="c3",
    title="Cluster, then solve each route",
    summary="Cibaku, Das and Park's method for restaurant orders. It shares the orders among the vehicles by place "
    "and capacity, and then solves each route as a mixed-integer program (MIP). Made for short routes.",
    parameters=C3Parameters,
    run=run,
    prepare=prepare,
    supports=BASIC_RULES | {"Instance.speeds"},
    limits=limits,
    cluster=first_clusters,
    cautions=cautions,
    idle=idle,
)
