"""Several clusterings, each drafted and mended, of which the cheapest goes on."""

from dataclasses import replace
from typing import NamedTuple

from engine.clustering.capacitated_day import ClusteringDay
from engine.methods.c3.drafts import Drafter, routes_of
from engine.methods.c3.grouping import clusterings
from engine.methods.c3.moves import FEW_NEAR, Mover
from engine.methods.c3.parameters import C3Parameters
from engine.methods.c3.repair import inserted, less_late
from engine.methods.method import Phase
from engine.model import Instance, Plan, RunContext, evaluate

# Every start drafts the whole day, so the starts are held to about this many orders in all.
ORDERS_IN_ALL_STARTS = 3000
# Shares of the run's time by which the starts are drafted, and mended.
DRAFTED_SHARE = 0.45
MENDED_SHARE = 0.85
# While required orders are left out, the time is better spent on making room for them.
SHORT_SHARE = 0.2


class Start(NamedTuple):
    """`placed` counts the orders that their own cluster had no room or time for, and that went elsewhere."""

    plan: Plan
    phases: tuple[Phase, ...]
    placed: int
    evaluation_seconds: float


def most_starts(instance: Instance, steps: int | None = None) -> int:
    """A start counts as one step for each order."""
    orders = ORDERS_IN_ALL_STARTS if steps is None else min(steps, ORDERS_IN_ALL_STARTS)
    return max(orders // max(len(instance.orders), 1), 1)


def best_start(
    day: ClusteringDay, drafter: Drafter, parameters: C3Parameters, context: RunContext
) -> tuple[Start, int]:
    """With the number tried, which is at least one, even with no time."""
    instance, mover = drafter.instance, Mover(drafter.instance, day, FEW_NEAR) if parameters.exchanges else None
    groups = clusterings(instance, day, parameters, _until(DRAFTED_SHARE, context))
    most = min(parameters.starts, most_starts(instance, context.iterations))
    best, tried = _start(next(groups), drafter, mover, parameters, context), 1
    while True:
        context.observer.offer(best.plan.visits)
        limit = _until(SHORT_SHARE if best.plan.required_unserved else DRAFTED_SHARE, context)
        # A start that is cut short is of no use, so there must be time for one of the mean length.
        if tried == most or limit.should_stop or limit.remaining < context.elapsed / tried:
            return best, tried
        start, tried = _start(next(groups), drafter, mover, parameters, context), tried + 1
        best = min(best, start, key=lambda own: own.plan.rank(context.objective))


def _until(share: float, context: RunContext) -> RunContext:
    return replace(context, seconds=context.seconds * share)


def _start(
    groups: dict[str, frozenset[str]],
    drafter: Drafter,
    mover: Mover | None,
    parameters: C3Parameters,
    context: RunContext,
) -> Start:
    instance, phases = drafter.instance, []

    def ended(label: str, plan: Plan) -> Plan:
        phases.append(Phase(label, plan.cost, len(plan.unserved), context.elapsed))
        return plan

    drafting = _until(DRAFTED_SHARE, context)
    routes = routes_of({name: drafter.draft(name, ids) for name, ids in groups.items() if not drafting.should_stop})
    began = context.elapsed
    plan = clustered = ended("Clustered", evaluate(instance, routes))
    evaluation_seconds = context.elapsed - began
    if plan.unserved:
        plan = ended("Left-over orders placed", evaluate(instance, inserted(instance, routes, context)))
    placed = len(clustered.unserved) - len(plan.unserved)
    mending = _until(SHORT_SHARE if plan.required_unserved else MENDED_SHARE, context)
    if parameters.repair_lateness and plan.costs.late and not mending.should_stop:
        plan = ended("Lateness repaired", less_late(instance, plan, mending.share(0.5)))
    if mover and not mending.should_stop:
        plan = ended("Orders moved", mover.moved(plan, mending))
    return Start(plan, tuple(phases), placed, evaluation_seconds)
