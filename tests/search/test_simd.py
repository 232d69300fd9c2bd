"""The SIMD copy against the evaluator, on routes that span several blocks."""

import math
from dataclasses import replace
from itertools import combinations_with_replacement
from random import Random

import numpy as np
import pytest

from engine.kernels.arrays import NOWHERE
from engine.kernels.compiler import entry
from engine.kernels.encode import encode
from engine.kernels.references import by_reference
from engine.model import Instance, Location, Order, Stop, TravelTable, Vehicle, evaluate
from engine.search.core.searcher import Searcher
from engine.search.core.state import Tuning, for_simd
from engine.search.simd.commit import vectorise_stale
from engine.search.simd.pair_scans import scan_pair
from engine.search.simd.scans import (
    no_insertion,
    priced_in_full,
    rates_of,
    room_from,
    room_until,
    scan_stop,
    simd_stop,
    winner,
)
from engine.search.simd.splice import splice_simd
from engine.search.simd.table import with_simd_table
from tests.support import day, delivery, van
from tests.support.searching import solved


@entry
def insert(problem, state, order):
    """Put an order in its cheapest place in the SIMD copy of the first route."""
    problem, state = for_simd(by_reference(problem)), by_reference(state)
    vectorise_stale(problem, state)
    state.tally[0].leniency = 1 + state.tally[0].simd_error
    described, length = problem.orders[order], state.routes[0].length
    node, then = described.first, NOWHERE
    if described.pickups and described.deliveries:
        cost, after, then = scan_pair(problem, state, 0, node, node + 1, math.inf, 0.0)
    else:
        first = room_from(problem, state, 0, node, length) if described.pickups else 0
        last = length if described.pickups else room_until(problem, state, 0, node, 0, length)
        rates = rates_of(problem, state, 0, 0, problem.nodes[node].service, 0.0)
        cheapest = scan_stop(problem, state, 0, simd_stop(problem, state, 0, node), rates, first, last, no_insertion())
        cost, _, after = winner(state, cheapest, 0.0)
        if problem.has_lateness and cost < math.inf:
            cost = priced_in_full(problem, state, 0, node, after, NOWHERE, NOWHERE)
    for turn in range(int(then == NOWHERE), 2 if cost < math.inf else 0):
        splice_simd(problem, state, 0, node if turn else node + 1, after if turn else then)
    return cost, after, then


def long_day(seed):
    """One vehicle, whose windows and capacity both bind. Odd seeds pay for hours."""
    random, geographic = Random(seed), seed % 3 == 0

    def place():
        x, y = random.uniform(0, 20), random.uniform(0, 20)
        return Location(11 + x / 75, 48 + y / 111) if geographic else Location(x, y)

    def stop(opens, load):
        opens += random.uniform(0, 40)
        return Stop("", place(), opens, opens + random.choice((60, 150, 400)), random.uniform(0, 3), load)

    orders = []
    for number in range(26):
        opens, load = random.uniform(20, 900), (random.randint(1, 4), random.randint(0, 2))
        pickups, deliveries = (stop(opens, load),), (stop(opens + random.uniform(0, 150), load),)
        shape = random.choice([(pickups, deliveries)] * 4 + [(pickups, ()), ((), deliveries)])
        orders.append(Order(f"o{number}", *shape))
    end = place() if seed % 4 else None
    vehicle = Vehicle("van", place(), end, 0, 1500, (22, 12), speed=50, fixed_cost=7, cost_per_hour=90 * (seed % 2))
    return Instance("long", tuple(orders), (vehicle,), dimensions=("kg", "crates"), geographic=geographic)


def on_a_table(instance, seed):
    """Km and minutes differ from each other and by direction. No way by a third place is shorter."""
    names = {}

    def named(location):
        return location and replace(location, place=names.setdefault(location, str(len(names))))

    vehicle = replace(
        instance.vehicles[0], start=named(instance.vehicles[0].start), end=named(instance.vehicles[0].end)
    )
    instance = instance.with_stops(lambda stop: replace(stop, location=named(stop.location)))
    km, minutes = (np.random.default_rng([seed, n]).uniform(7, 14, (len(names),) * 2) for n in range(2))
    table = TravelTable(tuple(names.values()), km * (1 - np.eye(len(km))), minutes * (1 - np.eye(len(km))))
    return replace(instance, vehicles=(vehicle,), table=table)


def with_lateness(instance, seed):
    """Most windows become short and soft. A late minute costs more than a paid one."""
    random = Random(seed)
    return instance.with_stops(
        lambda stop: (
            replace(stop, latest=stop.earliest + 10, late_cost=random.choice((1.5, 2, 5)))
            if random.random() < 0.8
            else stop
        )
    )


def with_visits(route, visits, positions):
    route = list(route)
    for visit, position in reversed(list(zip(visits, positions, strict=False))):
        route.insert(position, visit)
    return route


@pytest.mark.parametrize("is_soft", [False, True])
@pytest.mark.parametrize("has_table", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_each_insertion_costs_what_the_evaluator_says_and_with_hard_windows_is_the_cheapest(seed, has_table, is_soft):
    instance = on_a_table(long_day(seed), seed) if has_table else long_day(seed)
    instance = with_lateness(instance, seed) if is_soft else instance
    encoded = encode(instance)
    searcher, route, cost = Searcher(encoded.problem, 0, Tuning()), [], 0.0
    if has_table:
        searcher.state = with_simd_table(searcher.problem, searcher.state)
    for number, order in enumerate(instance.orders):
        visits = [visit for visit in encoded.visits if visit.order_id == order.id]
        added, *positions = insert(searcher.problem, searcher.state, number)
        if number % 4 == 1 and not is_soft:
            places = combinations_with_replacement(range(len(route) + 1), len(visits))
            plans = (evaluate(instance, {"van": with_visits(route, visits, place)}) for place in places)
            cheapest = min((plan.cost for plan in plans if not plan.faults), default=math.inf)
            assert cost + added == pytest.approx(cheapest, abs=0.02)
        if added < math.inf:
            route = with_visits(route, visits, positions)
            plan = evaluate(instance, {"van": route})
            assert plan.faults == ()
            assert (cost + added, searcher.state.routes["cost"][0]) == pytest.approx((plan.cost,) * 2, abs=0.02)
            cost = plan.cost
    assert len(route) > 32
    assert (plan.costs.late > 0) == is_soft


@pytest.mark.parametrize(("excess", "vehicles"), [(0, 1), (1, 2)])
def test_a_load_too_fine_for_single_precision_is_still_judged_exactly(excess, vehicles):
    orders = [delivery(f"o{number}", 10 + number, load=25_000_000 + excess * (number == 0)) for number in range(4)]
    fleet = [van(name, capacity=(100_000_000,)) for name in "ab"]
    plan = solved(day(orders, fleet))
    assert (len(plan.routes), plan.unserved) == (vehicles, ())


def test_a_place_that_only_seems_to_be_in_time_does_not_keep_an_order_from_a_real_one():
    near, far = van("near", shift_start=1000.0001), replace(van("far"), fixed_cost=50)
    plan = solved(day([delivery("a", 10, latest=1010)], [near, far]))
    assert [route.vehicle.id for route in plan.routes] == ["far"]
