"""Cibaku, Das and Park: capacity-constrained k-means, and then a MIP for each vehicle."""

from dataclasses import replace
from importlib import import_module

from engine.clustering.capacitated_day import clustering_day
from engine.exact.cpsat.solve import can_model
from engine.methods.c3.advice import cautions, idle
from engine.methods.c3.baseline import baseline_objections, run_baseline
from engine.methods.c3.drafts import Drafter, routes_of, served
from engine.methods.c3.grouping import exchanged, first_clusters
from engine.methods.c3.moves import Mover
from engine.methods.c3.parameters import C3Parameters
from engine.methods.c3.repair import completed
from engine.methods.c3.routing import Routed, route_vehicles
from engine.methods.c3.starts import starts
from engine.methods.dri import outline as dri
from engine.methods.method import Cluster, Method, Result
from engine.methods.polish import PAPER_SHARE, measure, polished
from engine.model import BASIC_RULES, Instance, Objective, Routes, RunContext, evaluate

# Shares of the time that is left when each phase begins.
REPAIR_SHARE = 0.7
EXCHANGE_SHARE = 0.55
MOVING_SHARE = 0.3
EVALUATIONS_TO_COME = 4
LEAST_GAIN = 1e-6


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
    mover = Mover(instance, day) if parameters.exchanges else None
    best, tried = None, 0
    for start in starts(day, drafter, mover, parameters, context):
        tried += 1
        if best is None or start.plan.rank(context.objective) < best.plan.rank(context.objective):
            best = start
            observer.offer(best.plan.visits)
    assert best is not None
    phases = list(best.phases)

    observer.stage("Placing the orders that do not fit their cluster")
    routes, was_rescued = completed(instance, best.plan.visits(), context.share(REPAIR_SHARE))
    began = context.elapsed
    repaired = measure(
        "Regrouped by the fast search" if was_rescued else "More orders placed", instance, routes, context
    )
    # On a large day, evaluating the plan takes a good part of the limit.
    context = replace(context, seconds=context.seconds - EVALUATIONS_TO_COME * (context.elapsed - began))
    if was_rescued:
        notes.append("The clusters left no room for some orders, so the fast search regrouped the day to serve them.")
    elif moved := best.placed + phases[-1].unserved - repaired.unserved:
        notes.append(f"Orders that their cluster had no room or time for, and were placed where they fit: {moved:,}.")
    if was_rescued or repaired.unserved < phases[-1].unserved:
        phases.append(repaired)
        observer.offer(lambda: routes)

    if mover and not context.should_stop:
        observer.stage("Exchanging orders between clusters")
        tries = parameters.exchanges * len(instance.orders)
        tries = tries if context.iterations is None else min(tries, context.iterations)
        routes = routes_of(exchanged(day, drafter, drafter.adopt(routes), tries, context.share(EXCHANGE_SHARE)))
        routes = mover.moved(evaluate(instance, routes), context.share(MOVING_SHARE)).visits()
        phases.append(measure("Orders exchanged", instance, routes, context))
        observer.offer(lambda: routes)

    routed = _routed(instance, routes, parameters, context)
    return replace(
        routed,
        notes=(*notes, *routed.notes),
        phases=(*phases, *routed.phases),
        figures={"Cost": routed.phases[-1].cost, "Clusterings tried": tried, **routed.figures},
    )


def _routed(instance: Instance, drafts: Routes, parameters: C3Parameters, context: RunContext) -> Result:
    """The last step, with what the fast search gained on each route told apart from what the MIP then did."""
    began, notes = context.elapsed, []
    routed = route_vehicles(instance, drafts, parameters, context)
    routes = {name: visits for part in routed for name, visits in part.routes.items()}
    last = measure("Routes solved by MIP", instance, routes, context)
    gains = [part.searched_cost - part.cost for part in routed if part.by_mip]
    improved = sum(gain > LEAST_GAIN for gain in gains)
    phases = [replace(last, label="Each route searched", cost=last.cost + sum(gains))]
    if (searched := len(routed) - len(gains)) and not context.cancel.is_set():
        limit = "time" if context.iterations is None else "time and steps"
        why = f"were too large for the MIP in the {limit}" if can_model(instance) else "have rules that the MIP lacks"
        notes.append(f"{searched:,} of {len(routed):,} routes {why}. The fast search made them, with no bound.")
    if gains:
        phases.append(last)
        notes.append(
            f"The MIP went on from the fast search's routes. It improved {improved:,} of {len(gains):,}, and saved "
            f"{sum(gains):,.2f}."
        )
    figures = {"Routes solved by MIP": len(gains), "Routes improved by MIP": improved}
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
    dri.prepare(instance)  # The search, and the descent that moves orders.
    for library in ("engine.exact.cpsat.model", "ortools.graph.python.min_cost_flow"):
        import_module(library)  # Loading OR-Tools would use up a short time limit.


METHOD = Method(
    name="c3",
    title="Cluster, then solve each route",
    summary="Cibaku, Das and Park's method for restaurant orders. It shares the orders among the vehicles by place, "
    "time and capacity, and then solves each route as a mixed-integer program (MIP). Made for short routes.",
    parameters=C3Parameters,
    run=run,
    prepare=prepare,
    supports=BASIC_RULES | {"Instance.speeds"},
    limits=limits,
    cluster=first_clusters,
    cautions=cautions,
    idle=idle,
)
