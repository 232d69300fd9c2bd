"""The steps of section 3.6, from ways and clusters to the best plan of all rounds."""

from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module
from itertools import chain
from typing import NamedTuple

from engine import search
from engine.methods.beam.parameters import BeamParameters
from engine.methods.beam.repair import by_insertion_alone
from engine.methods.beam.rounds import Day, Round
from engine.methods.beam.routing import Routed
from engine.methods.beam.ways.legs import cluster_legs, described, legs_of
from engine.methods.method import Phase, Result
from engine.methods.polish import PAPER_SHARE, polished
from engine.model import Instance, Location, Objective, Order, RunContext, Stop, Vehicle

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
RESERVE_PER_STOP = 1e-4
MOST_RESERVE = 0.3
# On a larger day the repair is too slow for Stop to wait for, so a plan is made beforehand in case no round ends.
MOST_TRIPS_WITHOUT_STANDBY = 1500
# The program numbers a cluster's stops in 16 bits, and holds a table of them.
MOST_STOPS_IN_CLUSTER = 4000
NO_WHOLE_ROUND = "The beam search did not finish a single round."


class _Played(NamedTuple):
    """`ended` is in seconds from the start of the run."""

    number: int
    width: int
    round: Round
    routed: list[Routed]
    ended: float

    def phase(self, label: str) -> Phase:
        return Phase(label, self.round.plan.cost, len(self.round.plan.unserved), self.ended)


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
    standby = by_insertion_alone(legs, context) if len(legs.trips) > MOST_TRIPS_WITHOUT_STANDBY else None
    for_clusters = context.share(CLUSTERING_SHARE)
    clusters = cluster_legs(legs, parameters, lambda: for_clusters.should_stop)
    day = Day(legs, list(clusters.values()), parameters, context)

    estimates, costs, states = [], [], 0
    played = _rounds(day, context, must_finish=standby is None)
    if (first := next(played, None)) is None:
        assert standby is not None
        notes.append("The run ended before its first round did, so the plan was made by greedy insertion alone.")
        return Result(standby.visits(), notes=tuple(notes), shortfall=NO_WHOLE_ROUND)
    best = first
    for this in chain([first], played):
        best = min(best, this, key=lambda one: one.round.plan.rank(context.objective))
        if best is this and not context.should_stop:
            context.observer.offer(this.round.plan.visits)
        states += sum(part.states for part in this.routed)
        if this.round.is_whole:
            estimates.append((float(this.number), this.round.estimate))
        if this.round.is_whole or best is this:
            costs.append((float(this.number), this.round.plan.cost))

    if not best.round.is_whole:
        notes.append("The run ended in the middle of this plan's round. What was left was placed by greedy insertion.")
    phases = (first.phase("First round"), best.phase(f"Best round ({best.number})"))
    parts = zip(clusters.items(), day.cluster_costs(best.routed), strict=True)
    return Result(
        best.round.plan.visits(),
        notes=tuple(notes),
        clusters=tuple(described(legs, seed, members, cost) for (seed, members), cost in parts),
        phases=phases[: 1 if best is first else 2],
        series={"Lagrangian estimate": tuple(estimates), "Plan cost": tuple(costs)},
        figures={
            "Rounds": len(costs),
            "Beam width": best.width,
            "Trips": len(legs.trips),
            "States kept": states,
            "Orders inserted greedily": best.round.inserted,
        },
        shortfall="" if estimates else NO_WHOLE_ROUND,
    )


def _rounds(day: Day, context: RunContext, must_finish: bool) -> Iterator[_Played]:
    """At least one, if it `must_finish`. They end when another would repeat the last, or not fit in the time."""
    parameters, width = day.parameters, day.parameters.beam_width or FIRST_WIDTH
    rounds = parameters.rounds if context.iterations is None else min(parameters.rounds, max(context.iterations, 1))
    for number in range(1, rounds + 1):
        context.observer.stage(f"Round {number}: routing the clusters with a beam of {width:,}")
        began, is_first = context.elapsed, number == 1
        share = FIRST_ROUTING_SHARE if is_first and not day.is_one_cluster else 1.0
        routed = day.route_clusters(width, context.share(share), is_first and not parameters.beam_width)
        routing = context.elapsed - began
        context.observer.stage(f"Round {number}: chaining the work onto the vehicles")
        if (made := day.finish(routed, context, is_first and must_finish)) is None:
            return
        seconds = context.elapsed - began
        yield _Played(number, width, made, routed, context.elapsed)

        was_cut = any(part.was_cut for part in routed)
        are_moving = day.multipliers.update(made.selected) and (was_cut or not day.is_one_cluster)
        # Only ways that lie in several clusters need many rounds. Otherwise the time is better spent on width.
        needs_rounds = are_moving and len(day.legs.handing_over) > 0 and not day.is_one_cluster
        wider = width
        if was_cut and not parameters.beam_width:
            wider = _widened(width, routing, seconds - routing, rounds - number if needs_rounds else 1, context)
        if (wider == width and not are_moving) or context.remaining < seconds or context.should_stop:
            return
        width = wider


def _widened(width: int, routing: float, finishing: float, rounds_left: int, context: RunContext) -> int:
    """The next round's width, from the seconds that this round took to route and to finish."""
    if context.iterations is not None:
        return min(int(width * WIDENING), WIDEST_REPEATABLE)
    factor = (ROUND_SHARE * context.remaining / max(rounds_left, 1) - finishing) / max(routing, 1e-6)
    if factor >= LEAST_WIDENING * WIDENING:
        return min(int(width * WIDENING), WIDEST)
    return min(int(width * factor), WIDEST) if factor >= LEAST_WIDENING else width


def limits(instance: Instance, parameters: BeamParameters, objective: Objective) -> list[str]:
    largest = sorted((len(order.stops) for order in instance.orders), reverse=True)[: parameters.alpha]
    if sum(largest) > MOST_STOPS_IN_CLUSTER:
        return [f"A cluster could have {sum(largest):,} stops, and may have {MOST_STOPS_IN_CLUSTER:,}. Lower alpha."]
    return []


def prepare(instance: Instance) -> None:
    search.prepare(replace(instance, hubs=()))
    for library in ("ortools.graph.python.min_cost_flow", "scipy.optimize"):
        import_module(library)  # Loading them would use up a short time limit.
    here = Location(0, 0)
    order = Order("", (Stop("from", here),), (Stop("to", here),))
    run(Instance("", (order,), (Vehicle("", here, here),)), BeamParameters(), RunContext(iterations=1))
