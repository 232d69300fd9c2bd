"""The cheapest place for an order among the routes worth trying."""

import math
from typing import NamedTuple

from engine.search.chance import below
from engine.search.compiler import inlined
from engine.search.insertion import first_with_room, has_room, place_pair, place_stop
from engine.search.journal import mark_on, touch
from engine.search.layout import CHOSEN, NOWHERE, TRIAL, Problem, State, Tuning, spare_row
from engine.search.many_stops import copy_route, place_many
from engine.search.pair_scans import scan_pair
from engine.search.route import book, refresh, splice
from engine.search.scans import fits_at_start, guest, no_place, room_from, room_until, scan_stop, winner
from engine.search.sketch import sketch_stop

# With so few vehicles out, trying them all is quicker than finding the near ones.
FEW_ROUTES = 4

NEW_ROUTE, NEAR_ROUTES, ALL_ROUTES = range(3)


class Placement(NamedTuple):
    """`node` goes after position `after`, and `second`, if any, after `then`. Many stops wait in row CHOSEN."""

    cost: float
    route: int
    node: int
    after: int
    second: int
    then: int


@inlined
def spare_vehicle(problem: Problem, state: State, kind: int) -> int:
    described, stock = problem.kinds[kind], state.stock[kind]
    if stock.used == described.count:
        return NOWHERE
    while state.routes[described.first + stock.spare].used:
        stock.spare = stock.spare + 1 if stock.spare + 1 < described.count else 0
    vehicle: int = described.first + stock.spare
    return vehicle


@inlined
def nominate(state: State, route: int, count: int) -> int:
    """List a route once. Written without a branch, which would be mispredicted half of the time."""
    stamp, seen = state.tally[0].stamp, state.seen[route + 1]
    state.seen[route + 1] = stamp
    state.lists[count].candidate = route
    return count + int(seen != stamp)


@inlined
def near_routes(problem: Problem, state: State, order: int, tuning: Tuning, may_open: bool) -> int:
    """List the routes of the order's neighbours, those that this step has changed, and its best idle vehicles."""
    tally, described, count = state.tally[0], problem.orders[order], 0
    tally.stamp += 1
    state.seen[NOWHERE + 1] = tally.stamp
    if tally.used > FEW_ROUTES:
        keys = described.pickups + min(described.deliveries, 1)
        for rank in range(min(max(tuning.near // keys, 4), problem.neighbours.shape[1])):
            for key in range(described.first, described.first + keys):
                count = nominate(state, state.where[problem.neighbours[key, rank]].route, count)
        for index in range(tally.touched):
            if state.routes[state.lists[index].touched].used:
                count = nominate(state, state.lists[index].touched, count)
    for rank in range(problem.homes.shape[1]):
        kind = problem.homes[order, rank]
        if kind != NOWHERE:
            if problem.kinds[kind].count == 1 and state.stock[kind].used == 1:
                count = nominate(state, problem.kinds[kind].first, count)
            elif may_open:
                count = nominate(state, spare_vehicle(problem, state, kind), count)
    return count


@inlined
def other_routes(problem: Problem, state: State, may_open: bool) -> int:
    """List all that `near_routes` left out."""
    count = 0
    for kind in range(len(problem.kinds)):
        route, to_find = problem.kinds[kind].first, state.stock[kind].used
        while to_find:
            if state.routes[route].used:
                count = nominate(state, route, count)
                to_find -= 1
            route += 1
        if may_open:
            count = nominate(state, spare_vehicle(problem, state, kind), count)
    return count


@inlined
def _cheapest_listed(
    problem: Problem, state: State, order: int, count: int, best: Placement, blink: float
) -> Placement:
    """The best of `best` and the first `count` listed routes."""
    described = problem.orders[order]
    first, pickups, deliveries = int(described.first), int(described.pickups), int(described.deliveries)
    if problem.sketched and pickups + min(deliveries, 1) == 1:
        return _cheapest_sketched(problem, state, order, count, best, blink)
    for index in range(count):
        route = state.lists[index].candidate + 0
        if not _may_take(problem, state, route, order):
            continue
        if pickups > 1:
            cost = place_many(problem, state, route, order, best.cost, blink)
            if cost < best.cost:
                copy_route(problem, state, spare_row(state, TRIAL), spare_row(state, CHOSEN))
                best = Placement(cost, route, NOWHERE, NOWHERE, NOWHERE, NOWHERE)
        elif pickups and deliveries:
            for delivery in range(first + 1, first + 1 + deliveries):
                if problem.sketched:
                    cost, after, then = scan_pair(problem, state, route, first, delivery, best.cost, blink)
                else:
                    cost, after, then = place_pair(problem, state, route, first, delivery, best.cost, blink)
                if after != NOWHERE:
                    best = Placement(cost, route, first + 0, after, delivery, then)
        elif not problem.sketched:
            for node in range(first + 0, first + pickups + deliveries):
                start, last = _stretch_with_room(problem, state, route, node, pickups > 0)
                if start <= last:
                    cost, after = place_stop(problem, state, route, node, start, last, best.cost, blink)
                    if after != NOWHERE:
                        best = Placement(cost, route, node, after, NOWHERE, NOWHERE)
    return best


@inlined
def _cheapest_sketched(
    problem: Problem, state: State, order: int, count: int, best: Placement, blink: float
) -> Placement:
    """For an order of one stop. The routes are compared lane by lane, and the lanes only at the end."""
    described = problem.orders[order]
    for node in range(described.first, described.first + described.pickups + described.deliveries):
        # Most routes are full. Sifting them out first, without a branch, lets the scans of the rest overlap.
        able = 0
        for index in range(count):
            state.lists[able].able = route = state.lists[index].candidate + 0
            fits = problem.has_pickups or fits_at_start(problem, state, route, node)
            able += fits & _may_take(problem, state, route, order)
        stop, cheapest = guest(problem, state, node), no_place()
        for index in range(able):
            route = state.lists[index].able + 0
            first, last = 0, state.routes[route].length + 0
            if described.pickups:
                first = room_from(problem, state, route, node, last)
            elif problem.has_pickups:
                last = room_until(problem, state, route, node)
            cheapest = scan_stop(problem, state, route, stop, first, last, cheapest)
        cost, route, after = winner(state, cheapest, blink)
        if cost + problem.nodes[node].fee < best.cost:
            best = Placement(cost + problem.nodes[node].fee, route, node + 0, after, NOWHERE, NOWHERE)
    return best


@inlined
def _may_take(problem: Problem, state: State, route: int, order: int) -> bool:
    described, changed = problem.orders[order], state.routes[route]
    has_slots = changed.length <= state.slots.shape[1] - 3 - described.pickups
    return bool(problem.has_skills[changed.kind, described.skills] & has_slots)


@inlined
def _stretch_with_room(problem: Problem, state: State, route: int, node: int, is_pickup: bool) -> tuple[int, int]:
    """The positions after which a lone stop fits: its goods ride from there to the end, or from the start to there."""
    length = state.routes[route].length + 0
    if is_pickup:
        return first_with_room(problem, state, route, node, length), length
    last = NOWHERE
    while last < length and has_room(problem, state, route, last + 1, node):
        last = last + 1 if problem.has_pickups else length
    return 0, last


@inlined
def nothing_under(bound: float) -> Placement:
    return Placement(bound, NOWHERE, NOWHERE, NOWHERE, NOWHERE, NOWHERE)


@inlined
def find_placement(
    problem: Problem, state: State, order: int, bound: float, tuning: Tuning, reach: int, may_open: bool
) -> Placement:
    """Widen the search from `reach` until a place is found. Only an order that would go unserved tries all routes."""
    best = nothing_under(bound)
    for ring in range(min(reach, NEAR_ROUTES), ALL_ROUTES + 1):
        if ring == NEW_ROUTE:
            kind = problem.homes[order, below(state.tally[0], problem.homes.shape[1])]
            state.lists[0].candidate = NOWHERE if kind == NOWHERE else spare_vehicle(problem, state, kind)
            count = int(may_open and state.lists[0].candidate != NOWHERE)
        elif ring == NEAR_ROUTES:
            count = near_routes(problem, state, order, tuning, may_open)
        else:
            count = other_routes(problem, state, may_open)
        best = _cheapest_listed(problem, state, order, count, best, tuning.blink_chance)
        must_go_on = ring == NEAR_ROUTES and (reach == ALL_ROUTES or state.tally[0].used <= FEW_ROUTES)
        if not must_go_on and (best.route != NOWHERE or (ring == NEAR_ROUTES and bound < math.inf)):
            break
    return best


@inlined
def place(problem: Problem, state: State, order: int, placement: Placement) -> None:
    route = placement.route
    touch(state, route)
    if problem.sketched:
        _place_in_sketch(problem, state, order, placement)
        return
    if placement.node == NOWHERE:
        chosen = spare_row(state, CHOSEN)
        state.routes[route].length = state.routes[chosen].length
        for position in range(state.routes[chosen].length + 2):
            state.slots[route, position] = state.slots[chosen, position]
    else:
        if placement.second != NOWHERE:
            splice(problem, state, route, placement.second, placement.then)
        splice(problem, state, route, placement.node, placement.after)
    refresh(problem, state, route)


@inlined
def _place_in_sketch(problem: Problem, state: State, order: int, placement: Placement) -> None:
    route = placement.route
    if placement.node == NOWHERE:
        old_cost, was_used = state.routes[route].cost, state.routes[route].used
        copy_route(problem, state, spare_row(state, CHOSEN), route)
        book(state, route, old_cost, was_used)
        mark_on(problem, state, order, route)
        return
    for turn in range(int(placement.second == NOWHERE), 2):
        node, after = (placement.node, placement.after) if turn else (placement.second, placement.then)
        sketch_stop(problem, state, route, node, after)
