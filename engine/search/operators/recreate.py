"""The recreate of SISR: greedy insertion with blinks, into the routes that are worth trying."""

import math
from typing import NamedTuple

from engine.kernels.arrays import (
    BREAKS,
    LIMITS,
    NOWHERE,
    Problem,
    move_charge,
    stops_of,
)
from engine.kernels.compiler import inlined, wide
from engine.kernels.simd import choose, least, least_and_lane, value_in
from engine.search.core.route import may_reload, may_take, refresh, splice, update_totals
from engine.search.core.state import CHOSEN, TRIAL, State, Tuning, spare_row, without_rules
from engine.search.core.undo_log import mark_on, touch
from engine.search.operators.candidates import FEW_ROUTES, near_routes, other_routes
from engine.search.operators.insertion import best_for_pair, best_for_stop, best_with_reload
from engine.search.operators.many_stops import best_for_many, copy_route
from engine.search.operators.stretches import CONFINING, in_phase, open_stretch, trip_end
from engine.search.operators.vehicle_types import cheapest_to_hold, exchange_vehicles, spare_vehicle
from engine.search.simd.pair_scans import scan_pair
from engine.search.simd.scans import (
    Cheapest,
    Rates,
    fits_at_start,
    has_time_for,
    no_insertion,
    priced_in_full,
    rates_of,
    room_from,
    room_until,
    scan_stop,
    scan_within_limits,
    simd_stop,
    trip_may_take,
    winner,
)
from engine.search.simd.splice import splice_simd

NEW_ROUTE, NEAR_ROUTES, ALL_ROUTES = range(3)


class Insertion(NamedTuple):
    """`node` goes after position `after`, and `second`, if any, after `then`. Many stops wait in row CHOSEN."""

    cost: float
    route: int
    node: int
    after: int
    second: int
    then: int


@inlined
def _cheapest_listed(
    problem: Problem, state: State, order: int, count: int, best: Insertion, blink: float
) -> Insertion:
    """The best of `best` and the first `count` listed routes."""
    described = problem.orders[order]
    first, pickups, deliveries = wide(described.first), described.pickups, described.deliveries
    if problem.is_simd and stops_of(described) == 1:
        return _cheapest_simd(problem, state, order, count, best, blink)
    for index in range(count):
        route = wide(state.lists[index].candidate)
        if not may_take(problem, state, route, described, stops_of(described)):
            continue
        if pickups > 1:
            cost = best_for_many(problem, state, route, order, best.cost, blink)
            if cost < best.cost:
                copy_route(problem, state, spare_row(state, TRIAL), spare_row(state, CHOSEN))
                best = Insertion(cost, route, NOWHERE, NOWHERE, NOWHERE, NOWHERE)
            continue
        charge = 0.0
        if not problem.is_simd:
            charge = move_charge(problem.vehicle_types[state.routes[route].vehicle_type], described)
        found = nothing_under(best.cost - charge)
        if pickups and deliveries:
            for delivery in range(first + 1, first + 1 + deliveries):
                if problem.is_simd:
                    cost, after, then = scan_pair(problem, state, route, first, delivery, found.cost, blink)
                else:
                    cost, after, then = best_for_pair(problem, state, route, first, delivery, found.cost, blink)
                if after != NOWHERE:
                    found = Insertion(cost, route, first, after, delivery, then)
        elif not problem.is_simd:
            for node in range(first, first + pickups + deliveries):
                found = _cheapest_real(problem, state, route, node, found, blink)
        if found.route != NOWHERE:
            best = Insertion(found.cost + charge, route, found.node, found.after, found.second, found.then)
    return best


@inlined
def _cheapest_real(problem: Problem, state: State, route: int, node: int, best: Insertion, blink: float) -> Insertion:
    """For an order of one stop: in each of a route's trips, or with a reload of its own."""
    slots, begin, release = state.slots[route], 0, problem.orders[problem.nodes[node].order].release
    while begin <= state.routes[route].length:
        end = trip_end(problem, state, route, begin)
        first, last = open_stretch(problem, state, route, node, begin, end)
        if first <= last and release <= slots[begin + 1].latest_start:
            cost, after = best_for_stop(problem, state, route, node, first, last, best.cost, blink)
            if after != NOWHERE:
                best = Insertion(cost, route, node, after, NOWHERE, NOWHERE)
        begin = end + 1
    if may_reload(problem, state, route):
        cost, after, reloads_first = best_with_reload(problem, state, route, node, best.cost, blink)
        reload = wide(problem.vehicle_types[state.routes[route].vehicle_type].reload)
        if after != NOWHERE:
            best = Insertion(
                cost, route, reload if reloads_first else node, after, node if reloads_first else reload, after
            )
    return best


@inlined
def _cheapest_simd(problem: Problem, state: State, order: int, count: int, best: Insertion, blink: float) -> Insertion:
    """For an order of one stop. The routes are compared lane by lane, and the lanes only at the end."""
    described = problem.orders[order]
    for node in range(described.first, described.first + described.pickups + described.deliveries):
        # Most routes are full. Sifting them out first, without a branch, lets the scans of the rest overlap.
        able = full = 0
        for index in range(count):
            state.lists[able].able = state.lists[full].full = route = state.lists[index].candidate
            fits = problem.loads_vary or fits_at_start(problem, state, route, node)
            is_able = may_take(problem, state, route, described, 1)
            if problem.rules & LIMITS:
                is_able &= has_time_for(problem, state, route, node)
            able += fits & is_able
            full += (not fits) & is_able
        stop, cheapest = simd_stop(problem, state, NOWHERE, node), no_insertion()
        bound = best.cost - problem.nodes[node].fee
        for index in range(able + full if state.tally[0].may_upgrade else able):
            route = state.lists[index].able if index < able else state.lists[index - able].full
            first, last, surcharge, vehicle_type = 0, state.routes[route].length, 0.0, state.routes[route].vehicle_type
            if index >= able:
                surcharge, vehicle_type = cheapest_to_hold(problem, state, route, node)
                if surcharge >= min(least(cheapest.costs), bound):
                    continue
            elif problem.rules & CONFINING:
                pass
            elif described.pickups:
                first = room_from(problem, state, route, node, last)
            elif problem.loads_vary:
                last = room_until(problem, state, route, node, 0, last)
            rates = rates_of(problem, state, route, vehicle_type, problem.nodes[node].service, surcharge)
            if problem.rules & (CONFINING | BREAKS):
                cheapest = _scan_trips(problem, state, route, node, rates, first, last, index >= able, cheapest)
            elif problem.rules & LIMITS:
                cheapest = scan_within_limits(problem, state, route, stop, rates, first, last, -math.inf, cheapest)
            else:
                cheapest = scan_stop(problem, state, route, stop, rates, first, last, cheapest)
        if problem.has_lateness:
            cheapest = _with_leaders_priced(problem, state, node, cheapest, bound)
        cost, route, after = winner(state, cheapest, blink)
        if cost < bound:
            best = Insertion(cost + problem.nodes[node].fee, route, wide(node), after, NOWHERE, NOWHERE)
    return best


@inlined
def _scan_trips(
    problem: Problem,
    state: State,
    route: int,
    node: int,
    rates: Rates,
    first: int,
    last: int,
    is_upgraded: bool,
    cheapest: Cheapest,
) -> Cheapest:
    """With the rules of the working day, each trip is scanned on its own."""
    stop, begin = simd_stop(problem, state, route, node), 0
    while begin <= state.routes[route].length:
        end = trip_end(problem, state, route, begin)
        is_open, lead = trip_may_take(problem, state, route, node, begin, end)
        if is_open and problem.rules & CONFINING:
            if is_upgraded:
                first, last = in_phase(problem, state, route, node, begin, end)
            else:
                first, last = open_stretch(problem, state, route, node, begin, end)
        if is_open and first <= last:
            cheapest = scan_within_limits(problem, state, route, stop, rates, first, last, lead, cheapest)
        begin = end + 1
    return cheapest


@inlined
def _needs_larger(problem: Problem, state: State, route: int, node: int) -> bool:
    return bool(state.tally[0].has_families and not (problem.loads_vary or fits_at_start(problem, state, route, node)))


@inlined
def _with_leaders_priced(problem: Problem, state: State, node: int, cheapest: Cheapest, bound: float) -> Cheapest:
    """Replace estimates with full prices, the lowest first, until the lowest is a full one."""
    costs, priced = cheapest.costs, 0
    while True:
        estimate, lane = least_and_lane(costs)
        if estimate >= bound or priced & (1 << lane):
            return Cheapest(costs, cheapest.rows, cheapest.positions)
        route, after = int(value_in(cheapest.rows, lane)), int(value_in(cheapest.positions, lane))
        cost = priced_in_full(problem, state, route, node, after, NOWHERE, NOWHERE) - problem.nodes[node].fee
        if _needs_larger(problem, state, route, node):
            cost += cheapest_to_hold(problem, state, route, node)[0]
        costs, priced = choose(1 << lane, cost, costs), priced | (1 << lane)


@inlined
def nothing_under(bound: float) -> Insertion:
    return Insertion(bound, NOWHERE, NOWHERE, NOWHERE, NOWHERE, NOWHERE)


@inlined
def find_insertion(
    problem: Problem,
    state: State,
    order: int,
    bound: float,
    tuning: Tuning,
    reach: int,
    may_open: bool,
    vehicle_type: int,
) -> Insertion:
    """Widen the search from `reach` until a place is found. Only an order that would go unserved tries all routes.

    If a `vehicle_type` is named, an idle vehicle of that type is tried before any other.
    """
    best = nothing_under(bound)
    for ring in range(NEAR_ROUTES if vehicle_type == NOWHERE else NEW_ROUTE, ALL_ROUTES + 1):
        if ring == NEW_ROUTE:
            state.lists[0].candidate = spare_vehicle(problem, state, vehicle_type)
            count = int(may_open and state.lists[0].candidate != NOWHERE)
        elif ring == NEAR_ROUTES:
            count = near_routes(problem, state, order, tuning, may_open)
        else:
            count = other_routes(problem, state, may_open)
        if problem.is_simd and not problem.rules:
            best = _cheapest_listed(without_rules(problem), state, order, count, best, tuning.blink_chance)
        else:
            best = _cheapest_listed(problem, state, order, count, best, tuning.blink_chance)
        must_go_on = ring == NEAR_ROUTES and (reach == ALL_ROUTES or state.tally[0].used <= FEW_ROUTES)
        if not must_go_on and (best.route != NOWHERE or (ring == NEAR_ROUTES and bound < math.inf)):
            break
    return best


@inlined
def insert(problem: Problem, state: State, order: int, insertion: Insertion) -> None:
    route = insertion.route
    touch(state, route)
    if problem.is_simd:
        _insert_simd(problem, state, order, insertion)
        return
    if insertion.node == NOWHERE:
        chosen = spare_row(state, CHOSEN)
        state.routes[route].length = state.routes[chosen].length
        for position in range(state.routes[chosen].length + 2):
            state.slots[route, position] = state.slots[chosen, position]
    else:
        if insertion.second != NOWHERE:
            splice(problem, state, route, insertion.second, insertion.then)
        splice(problem, state, route, insertion.node, insertion.after)
    refresh(problem, state, route)


@inlined
def _insert_simd(problem: Problem, state: State, order: int, insertion: Insertion) -> None:
    route = insertion.route
    if insertion.node == NOWHERE:
        old_cost, was_used = state.routes[route].cost, state.routes[route].used
        copy_route(problem, state, spare_row(state, CHOSEN), route)
        update_totals(state, route, old_cost, was_used)
        mark_on(problem, state, order, route)
        return
    if _needs_larger(problem, state, route, insertion.node):
        vehicle_type = cheapest_to_hold(problem, state, route, insertion.node)[1]
        exchange_vehicles(problem, state, route, spare_vehicle(problem, state, vehicle_type))
    for turn in range(int(insertion.second == NOWHERE), 2):
        node, after = (insertion.node, insertion.after) if turn else (insertion.second, insertion.then)
        if problem.rules:
            splice_simd(problem, state, route, node, after)
        else:
            splice_simd(without_rules(problem), state, route, node, after)
