"""Hedayati et al.: cluster-based simulated annealing, which chooses where and when trucks meet mobile lockers."""

import math
from dataclasses import replace

from engine import search
from engine.analysis.lockers import has_zones
from engine.methods.annealing.advice import cautions, idle
from engine.methods.annealing.annealer import Annealer, Cooled, Reading
from engine.methods.annealing.parameters import AnnealingParameters
from engine.methods.method import Cluster, Course, Curve, Method, Plot, Result
from engine.methods.polish import PAPER_SHARE, measure, polished
from engine.model import BASIC_RULES, Instance, Location, Objective, Order, Routes, RunContext, Stop, Vehicle, evaluate
from engine.model.context import Unobserved

# The names of the trace's curves. Each runs over the moves of the cooling that gave the plan.
FITNESS = "Current cost with penalties, by moves tried"
BEST_COST = "Best valid cost, by moves tried"
TEMPERATURE = "Temperature, by moves tried"
COURSE = Course(
    "How the annealing cooled",
    "The cooling that gave this plan. While it is hot it accepts worse plans, even ones that break a rule at a "
    "penalty. As it cools, it settles.",
    (
        Plot(
            "Moves tried",
            "Cost",
            (
                Curve(FITNESS, "Current plan, with penalties", "current"),
                Curve(BEST_COST, "Best valid plan", "best", "It met no valid plan, so this one was repaired."),
            ),
        ),
        Plot("Moves tried", "Temperature", (Curve(TEMPERATURE, "Temperature", "control"),), is_logarithmic=True),
    ),
)

ANNEALING_SHARE = 0.95
# Beyond so many moves for each meeting point and pair of zones, a new cooling gains more than a slower one.
MOVES_PER_POINT_AND_PAIR = 50
FEWEST_MOVES = 100_000
MOST_COOLINGS = 50
RESCUE_STEPS = 2000
# With fewer, plans for the lockers sample were over 2% dearer than a long run's.
TRUSTED_MOVES_PER_ZONE = 500


def run(instance: Instance, parameters: AnnealingParameters, context: RunContext) -> Result:
    if not instance.orders or not instance.vehicles:
        return Result({})
    own = replace(context, seconds=context.seconds * PAPER_SHARE) if parameters.polish else context
    result = _anneal(instance, parameters, own)
    return polished(instance, result, context) if parameters.polish else result


def _anneal(instance: Instance, parameters: AnnealingParameters, context: RunContext) -> Result:
    annealer = Annealer(instance, parameters, context.seed)
    if not len(annealer.zones):
        return Result({}, clusters=zones(instance), shortfall="")
    context.observer.stage("Annealing")
    coolings = _coolings(annealer, parameters, replace(context, seconds=context.seconds * ANNEALING_SHARE))
    best = min(coolings, key=lambda cooled: cooled.cost)
    routes = annealer.routes(best.row)
    notes: list[str] = []
    if best.cost == math.inf:
        context.observer.stage("Repairing the plan")
        routes, notes = _repaired(instance, routes, context)
    moves = int(annealer.tally["moves"])
    figures = {"Zones": len(instance.orders), "Coolings": len(coolings), "Moves tried": moves}
    return Result(
        routes,
        notes=tuple(notes),
        clusters=zones(instance),
        phases=(measure("Annealed and repaired" if notes else "Annealed", instance, routes, context),),
        series=_series(best.trace),
        figures=figures | {"Moves accepted, %": 100 * int(annealer.tally["accepted"]) / max(moves, 1)},
        shortfall=_shortfall(moves, len(annealer.zones), parameters),
    )


def _shortfall(moves: int, zone_count: int, parameters: AnnealingParameters) -> str:
    needed = TRUSTED_MOVES_PER_ZONE * zone_count
    is_as_asked = not parameters.fit and moves >= parameters.outer_iterations * parameters.inner_iterations
    if moves >= needed or is_as_asked:
        return ""
    return f"The annealing tried {moves:,} moves, and a day of this size needs at least {needed:,}."


def _coolings(annealer: Annealer, parameters: AnnealingParameters, context: RunContext) -> list[Cooled]:
    """At least one, even if there is no time for it."""
    length, most = parameters.outer_iterations, 1
    if parameters.fit:
        moves = MOVES_PER_POINT_AND_PAIR * int(annealer.zones["deliveries"].sum()) * len(annealer.zones) ** 2
        length, most = max(moves, FEWEST_MOVES) // parameters.inner_iterations, MOST_COOLINGS
    left = length * most if context.iterations is None else max(context.iterations, 1)
    coolings: list[Cooled] = []
    while not coolings or (left and len(coolings) < most and not context.should_stop):
        coolings.append(annealer.cool(min(length, left), context))
        left -= coolings[-1].iterations
    return coolings


def _repaired(instance: Instance, routes: Routes, context: RunContext) -> tuple[Routes, list[str]]:
    """The search empties the tours that break a rule and, given no steps, only inserts their zones again."""
    quiet = replace(context.share(1), observer=Unobserved())
    notes = ["The annealing met no plan that keeps every rule. Its broken tours were rebuilt by cheapest insertion."]
    routes = search.solve(instance, replace(quiet, iterations=0), start=routes)
    if missing := evaluate(instance, routes).required_unserved:
        rescued = search.solve(instance, replace(quiet, iterations=RESCUE_STEPS), start=routes)
        if evaluate(instance, rescued).required_unserved < missing:
            return rescued, [*notes, "That left zones out, so the fast search changed the plan to serve more of them."]
    return routes, notes


def _series(trace: list[Reading]) -> dict[str, tuple[tuple[float, float], ...]]:
    return {
        FITNESS: tuple((at.moves, at.fitness) for at in trace),
        BEST_COST: tuple((at.moves, at.best_cost) for at in trace if at.best_cost < math.inf),
        TEMPERATURE: tuple((at.moves, at.temperature) for at in trace),
    }


def zones(instance: Instance, parameters: AnnealingParameters | None = None, seed: int = 0) -> tuple[Cluster, ...]:
    """Each order is a zone. They are part of the day: `engine.clustering.zones` forms them (Algorithm 2)."""
    return tuple(Cluster((order.id,)) for order in instance.orders)


def limits(instance: Instance, parameters: AnnealingParameters, objective: Objective) -> list[str]:
    if objective == "vehicles":
        return ["This method lowers the cost, and cannot put the number of vehicles first."]
    return []


def prepare(instance: Instance) -> None:
    search.prepare(instance)
    here = Location(0, 0)
    tiny = Instance("", (Order("", (), (Stop("", here),)),), (Vehicle("", here, here),))
    Annealer(tiny, AnnealingParameters(), 0).cool(1, RunContext())


METHOD = Method(
    name="annealing",
    title="Annealing for mobile lockers",
    summary="Hedayati and colleagues' method for resupplying mobile lockers. It chooses each zone's meeting point and "
    "time slot along with the trucks' routes, by random changes that it accepts less and less readily. Made for a few "
    "dozen zones.",
    parameters=AnnealingParameters,
    run=run,
    prepare=prepare,
    # Only an order with a pickup can pass a hub, so hubs change nothing here.
    supports=BASIC_RULES - {"Order.pickups"}
    | {"Instance.hubs", "Instance.speeds", "Order.allowed_vehicles", "Stop.setup"},
    limits=limits,
    cluster=zones,
    made_for=lambda instance: has_zones(instance) and not any(order.pickups for order in instance.orders),
    cautions=cautions,
    idle=idle,
    course=COURSE,
)
