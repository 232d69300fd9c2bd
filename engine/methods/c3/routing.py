"""The final route of each vehicle, in parallel: the paper's MIP, or our search where that would not fit the time."""

import math
import time
from dataclasses import replace
from typing import NamedTuple

from engine import search
from engine.exact.cpsat.solve import can_model, solve_mip
from engine.methods.c3.drafts import one_vehicle_day, served
from engine.methods.c3.parameters import C3Parameters
from engine.model import Instance, Routes, RunContext, evaluate

# A MIP is tried only if it has this long for each pair of stops. With less, the solver does not get past presolving.
SECONDS_PER_ARC = 5e-4
SEARCH_STEPS_PER_STOP = 100
# With a step limit, all the MIPs together get about a second's work for so many steps.
STEPS_PER_MIP_SECOND = 500


class Routed(NamedTuple):
    """`searched_cost` is the cost after the fast search, from which the MIP went on."""

    routes: Routes
    searched_cost: float
    cost: float
    bound: float | None
    by_mip: bool


def most_stops(seconds: float) -> int:
    """The longest route that the MIP is given in so much time."""
    return math.floor(math.sqrt(seconds / SECONDS_PER_ARC)) - 1


def route_vehicles(instance: Instance, drafts: Routes, parameters: C3Parameters, context: RunContext) -> list[Routed]:
    turns = math.ceil(len(drafts) / context.workers)
    seconds = min(parameters.mip_seconds, context.remaining / max(turns, 1))
    if context.iterations is not None:
        seconds = min(seconds, context.iterations / STEPS_PER_MIP_SECOND / max(len(drafts), 1))
    tasks = []
    for number, (name, visits) in enumerate(drafts.items()):
        part = one_vehicle_day(instance, name, served({name: visits}))
        # Which orders to skip is settled, so that a cluster's cost and bound are those of its route.
        part = replace(part, orders=tuple(replace(order, skip_cost=None) for order in part.orders))
        own = replace(context.for_subproblem(context.seed + number), objective="cost")
        own = replace(own, iterations=context.turn(number, len(drafts)).iterations)
        tasks.append((part, {name: visits}, seconds, parameters.mip_gap / 100, own))
    futures = [context.executor.submit(route_vehicle, *task) for task in tasks] if context.executor else []
    routed, routes = [], dict(drafts)
    for number, task in enumerate(tasks):
        context.observer.stage(f"Solving the route of vehicle {number + 1} of {len(tasks)}")
        routed.append(futures[number].result() if futures else route_vehicle(*task))
        routes.update(routed[-1].routes)
        context.observer.offer(lambda: routes)
    return routed


def route_vehicle(part: Instance, draft: Routes, seconds: float, gap: float, context: RunContext) -> Routed:
    """Runs on a worker. `seconds` count from when it gets its turn."""
    stops = sum(1 for _ in part.stops())
    # A run by steps must not depend on the clock, so there the MIP is held to an amount of work instead.
    is_timed = context.iterations is None
    limit = min(seconds, context.remaining) if is_timed else context.remaining
    own = replace(context, seconds=limit, started=time.monotonic())
    routes, plan = draft, evaluate(part, draft)
    if own.should_stop:
        return Routed(routes, plan.cost, plan.cost, None, by_mip=False)
    by_mip = can_model(part) and stops <= most_stops(seconds)
    steps = SEARCH_STEPS_PER_STOP * stops
    steps = steps if context.iterations is None else min(steps, context.iterations)
    found = search.solve(part, replace(own.share(0.2 if by_mip else 1), iterations=steps), draft)
    if (improved := evaluate(part, found)).rank() <= plan.rank():
        routes, plan = found, improved
    if not by_mip:
        return Routed(routes, plan.cost, plan.cost, None, by_mip=False)
    solved = solve_mip(part, routes, own, gap, None if is_timed else seconds)
    return Routed(solved.routes, plan.cost, solved.plan.cost, solved.bound, by_mip=True)
