"""Cibaku, Das and Park: capacity-constrained k-means, and then a MIP for each vehicle."""

from dataclasses import replace
from importlib import import_module

from engine.clustering.capacitated_day import ClusteringDay, clustering_day
from engine.exact.cpsat.solve import can_model
from engine.methods.c3.advice import cautions, idle
from engine.methods.c3.baseline import baseline_objections, run_baseline
from engine.methods.c3.drafts import Drafter, routes_of, served
from engine.methods.c3.grouping import exchanged, first_clusters
from engine.methods.c3.moves import MANY_NEAR, Mover
from engine.methods.c3.parameters import C3Parameters
from engine.methods.c3.repair import less_late, regrouped
from engine.methods.c3.routing import Routed, route_vehicles
from engine.methods.c3.starts import best_start
from engine.methods.dri import outline as dri
from engine.methods.method import Cluster, Method, Phase, Result
from engine.methods.polish import PAPER_SHARE, measure, polished
from engine.model import BASIC_RULES, Instance, Objective, Plan, Routes, RunContext, evaluate

# Shares of the time that is left when each phase begins.
REPAIR_SHARE = 0.85
EXCHANGE_SHARE = 0.7
DRAFTING_SHARE = 0.85
EVALUATIONS_TO_COME = 5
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
    best, tried = best_start(day, drafter, parameters, context)
    plan, phases = best.plan, list(best.phases)
    # On a large day, evaluating the plan takes a good part of the limit.
    context = replace(context, seconds=context.seconds - EVALUATIONS_TO_COME * best.evaluation_seconds)

    def ended(label: str, reached: Plan) -> Plan:
        phases.append(Phase(label, reached.cost, len(reached.unserved), context.elapsed))
        observer.offer(reached.visits)
        return reached

    observer.stage("Placing the orders that do not fit their cluster")
    if rescued := regrouped(instance, plan.visits(), context.share(REPAIR_SHARE)):
        notes.append("The clusters left no room for some orders, so the fast search regrouped the day to serve them.")
        plan = ended("Regrouped by the fast search", evaluate(instance, rescued))
    elif placed := best.placed:
        notes.append(f"Orders that their cluster had no room or time for, and were placed where they fit: {placed:,}.")

    if parameters.exchanges and not context.should_stop:
        observer.stage("Exchanging orders between clusters")
        plan = ended("Orders exchanged", _traded(day, drafter, plan, parameters, context.share(EXCHANGE_SHARE)))

    routed = _routed(instance, plan.visits(), parameters, context)
    return replace(
        routed,
        notes=(*notes, *routed.notes),
        phases=(*phases, *routed.phases),
        figures={"Cost": routed.phases[-1].cost, "Clusterings tried": tried, **routed.figures},
    )


def _traded(day: ClusteringDay, drafter: Drafter, plan: Plan, parameters: C3Parameters, context: RunContext) -> Plan:
    """Single moves are quick but get stuck. Exchanges of several orders get past that, and open up further moves."""
    instance, mover = drafter.instance, Mover(drafter.instance, day, MANY_NEAR)
    plan = mover.moved(plan, context)
    if parameters.repair_lateness and (mended := less_late(instance, plan, context)) is not plan:
        plan = mover.moved(mended, context)
    if context.should_stop:
        return plan
    tries = parameters.exchanges * len(instance.orders)
    tries = tries if context.iterations is None else min(tries, context.iterations)
    drafts = exchanged(day, drafter, drafter.adopt(plan), tries, context.share(DRAFTING_SHARE))
    return mover.moved(evaluate(instance, routes_of(drafts)), context)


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
