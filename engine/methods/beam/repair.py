"""From a round's relaxed solution to a plan that keeps every rule (section 3.6, steps 1 and 2)."""

import numpy as np
from numpy.typing import NDArray

from engine.kernels.arrays import NOWHERE, Floats, Integers, Problem
from engine.kernels.sequences import Sequences
from engine.methods.beam.ways.legs import Legs
from engine.methods.beam.ways.timetable import timetabled
from engine.model import Plan, RunContext, evaluate
from engine.model.evaluation.rules import TIME_TOLERANCE
from engine.search.core.searcher import Searcher
from engine.search.core.state import Tuning


def choose_ways(legs: Legs, selected: NDArray[np.bool_], costs: Floats) -> Integers:
    """One way for each order: of those begun, the one that lacks the fewest legs, and then the cheapest by `costs`.

    An order with no leg selected gets its direct way, or NOWHERE if it may be skipped.
    """
    made = np.bincount(legs.way, selected)
    lacking = np.where(made > 0, legs.way_sizes - made, np.inf)
    price = np.where(made > 0, np.bincount(legs.way, costs), 0.0)
    ways = np.lexsort((price, lacking, legs.order_of_way))[legs.direct_way]
    may_skip = np.array([order.skip_cost is not None for order in legs.instance.orders])
    return np.where(may_skip & (made[ways] == 0), NOWHERE, ways)


def legs_on(legs: Legs, ways: Integers) -> NDArray[np.bool_]:
    return np.asarray(legs.way == ways[legs.order])


def legs_in(problem: Problem, nodes: Integers) -> NDArray[np.bool_]:
    return np.bincount(problem.nodes["order"][nodes], minlength=len(problem.orders)) > 0


def completed(legs: Legs, problem: Problem, plan: Sequences, ways: Integers, context: RunContext) -> Sequences:
    """The plan with each leg that it lacks put where it costs least, one after another. Nothing placed is moved.

    An order that does not fit on its way is taken out whole, and tries its other ways. `problem` is timetabled.
    """
    searcher = Searcher(problem, context.seed, Tuning(), plan, fewest_vehicles=context.objective == "vehicles")
    counts = np.bincount(legs.order_of_way)
    ways = np.where(ways == NOWHERE, legs.direct_way, ways)
    for attempt in range(counts.max() + 1):
        wanted = legs_on(legs, ways) & ~legs_in(problem, searcher.current().nodes)
        if (waiting := np.flatnonzero(wanted & (searcher.problem.best_types[:, 0] != NOWHERE))).size:
            searcher.set_waiting(waiting)
            searcher.build(lambda: False)
        served = _drop_unfinished(legs, searcher)
        ways = np.where(~served & (attempt < counts) & (counts > 1), legs.direct_way + attempt, NOWHERE)
    return searcher.current()


def by_insertion_alone(legs: Legs, context: RunContext) -> Plan:
    problem = timetabled(legs, legs.encoded.problem)
    nothing = Sequences.empty(len(legs.instance.vehicles))
    return checked(legs, problem, completed(legs, problem, nothing, legs.direct_way, context))[1]


def checked(legs: Legs, problem: Problem, plan: Sequences) -> tuple[Sequences, Plan]:
    """The evaluator's verdict on the finished plan, which holds each drop to come before its collection.

    In changing traffic it can miss the one schedule that keeps a ride limit. Such orders are then taken out.
    """
    while (judged := evaluate(legs.instance, legs.encoded.routes(plan))).faults:
        boarded: dict[str, float] = {}
        visits = [made for route in judged.routes for made in route.stops]
        for made in visits:
            if made.action == "pickup":
                boarded.setdefault(made.order_id, made.end)
        rides = {
            made.order_id: made.start - boarded.get(made.order_id, np.inf)
            for made in visits
            if made.action == "delivery"
        }
        too_long = np.array(
            [rides.get(order.id, 0.0) > order.max_ride + TIME_TOLERANCE for order in legs.instance.orders]
        )
        if not too_long.any():
            raise RuntimeError(f"A round of beam made a plan that breaks a rule: {judged.faults[0]}")
        stays = ~too_long[legs.order[problem.nodes["order"][plan.nodes]]]
        searcher = Searcher(problem, 0, Tuning(), plan.only(stays))
        _drop_unfinished(legs, searcher)
        plan = searcher.current()
    return plan, judged


def _drop_unfinished(legs: Legs, searcher: Searcher) -> NDArray[np.bool_]:
    """Take out half-finished ways, and say which orders are served. On a travel table that can break other routes."""
    while True:
        plan = searcher.current()
        is_whole = np.bincount(legs.way, legs_in(searcher.problem, plan.nodes)) == legs.way_sizes
        stays = is_whole[legs.way[searcher.problem.nodes["order"][plan.nodes]]]
        if stays.all():
            return np.bincount(legs.order_of_way, is_whole) > 0
        searcher.load(plan.only(stays))
