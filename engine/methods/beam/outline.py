"""The steps of section 3.6, from ways and clusters to the best plan of all rounds."""

from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from engine import search
from engine.methods.beam.legs import cluster_legs, described, legs_of
from engine.methods.beam.parameters import BeamParameters
from engine.methods.beam.rounds import Day, Round
from engine.methods.beam.routing import Routed
from engine.methods.method import Phase, Result
from engine.methods.polish import PAPER_SHARE, polished
from engine.model import Instance, Location, Objective, Order, Plan, RunContext, Stop, Vehicle, evaluate

FIRST_WIDTH = 5
WIDENING = 4.0
LEAST_WIDENING = 1.5
# The most that the beam widens to by itself: against the clock, and when the run has to be repeatable.
WIDEST = 20_000
WIDEST_REPEATABLE = 320
# Shares of the time that is left when each phase begins.
WAYS_SHARE = 0.15
CLUSTERING_SHARE = 0.2
FIRST_ROUTING_SHARE = 0.6
ROUND_SHARE = 0.7
# Kept back for the last repair and the evaluator.
RESERVE_PER_STOP = 6e-5
MOST_RESERVE = 0.3
# The program numbers a cluster's stops in 16 bits, and holds a table of them.
MOST_STOPS_IN_CLUSTER = 4000


class _Best(NamedTuple):
    plan: Plan
    round: Round
    routed: list[Routed]
    number: int
    width: int
    seconds: float


def run(instance: Instance, parameters: BeamParameters, context: RunContext) -> Result:
    if not instance.orders or not instance.vehicles:
        return Result({})
    seconds = context.seconds * (PAPER_SHARE if parameters.polish else 1)
    reserve = min(RESERVE_PER_STOP * sum(1 for _ in instance.stops()), MOST_RESERVE * seconds)
    result = _solve(instance, parameters, replace(context, seconds=seconds - reserve))
    return polished(instance, result, context) if parameters.polish and not context.should_stop else result


def _solve(instance: Instance, parameters: BeamParameters, context: RunContext) -> Result:
    context.observer.stage("Finding each order's ways, and clustering their trips")
    for_ways = context.share(WAYS_SHARE)
    legs = legs_of(instance, parameters, lambda: for_ways.should_stop)
    notes = []
    if instance.hubs and for_ways.should_stop:
        notes.append("The time ran out while ways through the hubs were listed, so some orders could only go direct.")
    for_clusters = context.share(CLUSTERING_SHARE)
    clusters = cluster_legs(legs, parameters, lambda: for_clusters.should_stop)
    day = Day(legs, list(clusters.values()), parameters, context)

    estimates, costs, phases = [], [], []
    best, states, width = None, 0, parameters.beam_width or FIRST_WIDTH
    rounds = min(parameters.rounds, max(context.iterations, 1)) if context.iterations is not None else parameters.rounds
    for number in range(1, rounds + 1):
        context.observer.stage(f"Round {number}: routing the clusters with a beam of {width:,}")
        began = context.elapsed
        routed = day.route_clusters(
            width, context.share(1 if best or day.is_one_cluster else FIRST_ROUTING_SHARE), not best
        )
        routing, states = context.elapsed - began, states + sum(part.states for part in routed)
        is_finished = all(part.is_finished for part in routed)
        if best and not is_finished and not day.is_one_cluster:
            break
        context.observer.stage(f"Round {number}: chaining the work onto the vehicles")
        made = day.finish(routed, context)
        plan = evaluate(instance, made.routes)
        if plan.faults:
            raise RuntimeError(f"Round {number} of beam made a plan that breaks a rule: {plan.faults[0]}")
        if best is None or plan.rank(context.objective) < best.plan.rank(context.objective):
            best = _Best(plan, made, routed, number, width, context.elapsed)
            context.observer.offer(lambda routes=made.routes: routes)  # type: ignore[misc]
        if number == 1:
            phases.append(Phase("First round", plan.cost, len(plan.unserved), context.elapsed))
        if context.should_stop and number > 1:
            break  # A round that was cut short says nothing about the multipliers.
        estimates.append((float(number), made.estimate))
        costs.append((float(number), plan.cost))
        was_cut = any(part.was_cut for part in routed)
        are_moving = day.multipliers.update(made.selected) and (was_cut or not day.is_one_cluster)
        is_long_run = are_moving and bool(len(legs.handing_over)) and not day.is_one_cluster
        timing = routing, context.elapsed - began - routing
        wider = width
        if was_cut and not parameters.beam_width:
            wider = _widened(width, *timing, rounds - number if is_long_run else 1, context)
        if (wider == width and not are_moving) or context.remaining < sum(timing) or context.should_stop:
            break
        width = wider

    assert best is not None
    if best.number > 1:
        phases.append(Phase(f"Best round ({best.number})", best.plan.cost, len(best.plan.unserved), best.seconds))
    if not all(part.is_finished for part in best.routed):
        notes.append("The run ended before every cluster was routed. The rest was placed by greedy insertion.")
    return Result(
        best.round.routes,
        notes=tuple(notes),
        clusters=tuple(described(legs, *cluster) for cluster in clusters.items()),
        phases=tuple(phases),
        series={"Lagrangian estimate": tuple(estimates), "Plan cost": tuple(costs)},
        figures={
            "Rounds": len(costs),
            "Beam width": best.width,
            "Trips": len(legs.trips),
            "States kept": states,
            "Orders inserted greedily": best.round.inserted,
        },
    )


def _widened(width: int, routing: float, finishing: float, rounds_left: int, context: RunContext) -> int:
    """The next round's width, from the seconds that this round took to route and to finish."""
    if context.iterations is not None:
        return min(int(width * WIDENING), WIDEST_REPEATABLE)
    factor = (ROUND_SHARE * context.remaining / max(rounds_left, 1) - finishing) / max(routing, 1e-6)
    return min(int(width * min(factor, WIDENING)), WIDEST) if factor >= LEAST_WIDENING else width


def objections(instance: Instance, parameters: BeamParameters, objective: Objective) -> list[str]:
    largest = sorted((len(order.stops) for order in instance.orders), reverse=True)[: parameters.alpha]
    if sum(largest) > MOST_STOPS_IN_CLUSTER:
        return [f"A cluster could have {sum(largest):,} stops, and may have {MOST_STOPS_IN_CLUSTER:,}. Lower alpha."]
    return []


def prepare(instance: Instance) -> None:
    search.prepare(replace(instance, hubs=()))
    import_module("ortools.graph.python.min_cost_flow")  # Loading OR-Tools would use up a short time limit.
    here = Location(0, 0)
    order = Order("", (Stop("from", here),), (Stop("to", here),))
    run(Instance("", (order,), (Vehicle("", here, here),)), BeamParameters(), RunContext(iterations=1))
