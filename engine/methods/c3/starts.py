"""Several clusterings, each drafted and mended, of which the cheapest goes on."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from engine.clustering.capacitated_day import ClusteringDay
from engine.methods.c3.drafts import Drafter, routes_of
from engine.methods.c3.grouping import clusterings
from engine.methods.c3.moves import Mover
from engine.methods.c3.parameters import C3Parameters
from engine.methods.c3.repair import inserted, less_late
from engine.methods.method import Phase
from engine.model import Instance, Plan, RunContext, evaluate

# Every start drafts the whole day, so the starts are held to about this many orders in all.
ORDERS_IN_ALL_STARTS = 3000
# The first start may take this share of the time. Others begin only within the smaller one.
FIRST_SHARE = 0.8
LATER_SHARE = 0.5


class Start(NamedTuple):
    """`placed` counts the orders that their own cluster had no room or time for, and that went elsewhere."""

    plan: Plan
    phases: tuple[Phase, ...]
    placed: int


def most_starts(instance: Instance, steps: int | None = None) -> int:
    """A start counts as one step for each order."""
    orders = ORDERS_IN_ALL_STARTS if steps is None else min(steps, ORDERS_IN_ALL_STARTS)
    return max(orders // max(len(instance.orders), 1), 1)


def starts(
    day: ClusteringDay, drafter: Drafter, mover: Mover | None, parameters: C3Parameters, context: RunContext
) -> Iterator[Start]:
    """At least one, even with no time."""
    instance = drafter.instance
    own = replace(context, seconds=context.seconds * FIRST_SHARE)
    count = min(parameters.starts, most_starts(instance, context.iterations))
    for groups in islice(
        clusterings(instance, day, parameters, replace(context, seconds=context.seconds * LATER_SHARE)), count
    ):
        yield _start(groups, drafter, mover, parameters, own)
        if context.cancel.is_set() or context.elapsed >= context.seconds * LATER_SHARE:
            return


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

    routes = routes_of({name: drafter.draft(name, ids) for name, ids in groups.items() if not context.should_stop})
    plan = clustered = ended("Clustered", evaluate(instance, routes))
    if plan.unserved:
        plan = ended("Left-over orders placed", evaluate(instance, inserted(instance, routes, context)))
    placed = len(clustered.unserved) - len(plan.unserved)
    if parameters.repair_lateness and plan.costs.late:
        plan = ended("Lateness repaired", less_late(instance, plan, context.share(0.5)))
    if mover:
        plan = ended("Orders moved", mover.moved(plan, context))
    return Start(plan, tuple(phases), placed)
