"""The search as a whole: build a plan, serve what is left, shed vehicles if asked to, and anneal."""

import math
from collections.abc import Callable, Collection

import numpy as np

from engine.model import Instance, Location, Order, Routes, RunContext, Stop, Vehicle
from engine.search.fleet import shed_vehicles
from engine.search.layout import SERVE, Tuning
from engine.search.options import without_needless_options
from engine.search.packing import MOST_SWEPT, Sequences, pack
from engine.search.recombine import RoutePool
from engine.search.relay.solve import use_hubs
from engine.search.rounds import anneal
from engine.search.searcher import Cooling, Searcher
from engine.search.vicinity import rank_neighbours

# Temperatures, as multiples of what one leg of the plan costs.
INSIST = 1
HOT = 1.4
LEAST_HOT = 1.0
COLD = 0.06
PLUNGE = 3.0
WARM_UP = 0.3
SERVING = 0.1
LEAST_SHARE = 0.15
# Shares of the time that is left when each phase begins.
WARM_UP_SHARE = 0.02
SERVING_SHARE = 0.3
SHEDDING_SHARE = 0.6
DIRECT_SHARE = 0.2
RECOMBINING_SHARE = 0.08
LEAST_SECONDS_TO_RECOMBINE = 4.0
# On a small day one long cooling gets less far than several short ones.
STEPS_PER_COOLING_AND_STOP_SQUARED = 5
MOST_COOLINGS = 50
LARGE_DAY = 1000


def solve(
    instance: Instance,
    context: RunContext,
    start: Routes | None = None,
    tuning: Tuning | None = None,
    keep: Collection[str] = (),
) -> Routes:
    """The best routes found within the context's limits, going on from `start` if given, less its hand-overs.

    The orders whose ids are in `keep` come before all others, and once served are never left out.
    """
    if not instance.orders or not instance.vehicles:
        return {}
    instance = without_needless_options(instance, start)
    packed, observer = pack(instance), context.observer
    if keep:
        packed.problem.orders["weight"][[order.id in keep for order in instance.orders]] = len(instance.orders) + 1
    has_ways = bool(instance.hubs) and any(order.may_pass_hubs for order in instance.orders)
    whole, context = context, context.share(DIRECT_SHARE) if has_ways else context
    observer.stage("Building a first plan")
    first = packed.sequences(start) if start else None
    searcher = Searcher(packed.problem, context.seed, context.objective == "vehicles", tuning or Tuning(), first)
    searcher.build(context.cancel.is_set, bool(INSIST))

    def show() -> None:
        observer.offer(lambda: packed.routes(searcher.best()))

    show()
    if searcher.lacks_orders:
        observer.stage("Making room for the orders that are left")
        temperature = SERVING * leg_cost(searcher)
        searcher.run(SERVE, context.share(SERVING_SHARE), Cooling(temperature, temperature), show)
        searcher.load(searcher.best())
    observer.stage("Improving the plan")
    anneal(searcher, context.share(WARM_UP_SHARE), Cooling(WARM_UP, WARM_UP / 3).scaled(leg_cost(searcher)), show)
    if searcher.fewest_vehicles:
        observer.stage("Doing with fewer vehicles")

        def show_plan(plan: Sequences) -> None:
            observer.offer(lambda: packed.routes(plan))

        shed_vehicles(searcher, context.share(SHEDDING_SHARE), SERVING * leg_cost(searcher), show_plan)
        observer.stage("Improving the plan")
    _improve(searcher, context.share(1), show)
    if has_ways:
        observer.stage("Handing parcels over at hubs")
        return use_hubs(instance, packed, searcher, whole.share(1), leg_cost(searcher))
    return packed.routes(searcher.best())


def _improve(searcher: Searcher, context: RunContext, show: Callable[[], None]) -> None:
    stops, steps = max(int(searcher.tally["stops"]), 1), context.iterations
    if steps is None:
        steps = int(searcher.steps_per_second * context.remaining)
    coolings = int(np.clip(steps / (STEPS_PER_COOLING_AND_STOP_SQUARED * stops**2), 1, MOST_COOLINGS))
    # On a small day the search passes through the best plan long before it freezes, and loses less by starting cool.
    smallness = float(np.clip(math.sqrt(LARGE_DAY / stops), 1, 3))
    # An order with a pickup moves two stops at once.
    hot = max(HOT * min(stops / len(searcher.problem.orders), 2) / smallness, LEAST_HOT)
    # The solver's work cannot be counted in steps, so a run that must be repeatable does without it.
    recombines = coolings > 1 and context.iterations is None and context.remaining >= LEAST_SECONDS_TO_RECOMBINE
    pool, annealing = RoutePool(searcher), context.share(1 - RECOMBINING_SHARE) if recombines else context

    def collect_and_show() -> None:
        if recombines:
            pool.collect()
        show()

    for turn in range(coolings):
        scale = leg_cost(searcher) * max(searcher.tuning.boldness, 1e-6)
        cooling = Cooling(hot, COLD * smallness * _share_between_stops(searcher), PLUNGE).scaled(scale)
        anneal(searcher, annealing.turn(turn, coolings), cooling, collect_and_show)
    if recombines and searcher.tally["used"] > 1 and not context.should_stop:
        pool.recombine(context.share(0.8))
        anneal(searcher, context.share(1), cooling.between(1, 1), show)


def _share_between_stops(searcher: Searcher) -> float:
    """Of all km. Where most go to and from the depot, the last gains are far smaller than the average leg."""
    state = searcher.state
    routes = np.flatnonzero(state.routes["length"][: state.fleet])
    lengths = state.routes["length"][routes]
    km = state.slots["km"][routes, : lengths.max(initial=0) + 1]
    position = np.arange(km.shape[1])
    between = km[(position > 0) & (position < lengths[:, None])].sum()
    return float(max(between / max(km[position <= lengths[:, None]].sum(), 1e-9), LEAST_SHARE))


def leg_cost(searcher: Searcher) -> float:
    """What the search can change of the cost, per stop: driving, waiting, lateness, and fees above the lowest."""
    problem, plan = searcher.problem, searcher.current()
    routes, stops = searcher.routes, problem.nodes[plan.nodes]
    kinds = problem.kinds[routes["kind"]]
    lowest_fee = np.full(len(problem.nodes), np.inf)
    np.minimum.at(lowest_fee, problem.nodes["key"], problem.nodes["fee"])
    settled = kinds["fixed_cost"][routes["used"]].sum() + lowest_fee[stops["key"]].sum()
    settled += (stops["service"] * kinds["per_minute"][plan.vehicles]).sum()
    changeable = max(routes["cost"].sum() - settled, 1e-3 * searcher.tally["cost"], 1e-6)
    return float(changeable / max(len(plan.nodes), 1))


def prepare(instance: Instance | None = None) -> None:
    """Compile the kernels, or load them from the cache. A day with hubs, or a huge one, needs a few more."""
    here = Location(0, 0)
    hubs = (Stop("hub", here),) if instance and instance.hubs else ()
    order = Order("", (Stop("from", here),), (Stop("to", here),))
    tiny = Instance("", (order,), (Vehicle("", here, here),), hubs)
    solve(tiny, RunContext(iterations=1))
    if instance and sum(len(order.stops) for order in instance.orders) > MOST_SWEPT:
        rank_neighbours(pack(tiny).problem, np.zeros(0, np.int64), np.zeros((0, 1), np.int64), 1.0, np.zeros(1))
