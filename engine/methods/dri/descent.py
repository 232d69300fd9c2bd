"""The pruned local search between clusters. It can be left and taken up again after any stop that it has looked at."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.kernels.arrays import (
    NOWHERE,
    Integers,
    Problem,
    Record,
    Records,
    is_irregular,
)
from engine.kernels.compiler import entry, inlined, kernel, wide
from engine.kernels.references import by_reference
from engine.kernels.travel import leg
from engine.methods.dri.drafts import AT_RELOAD, Drafts, order_at, price, write
from engine.methods.dri.moves import CROSS_OVER, RELOCATE, SWAP, SWAP_WITHIN, TWO_OPT, Move, draft_move, span
from engine.search.core.state import State, for_real_routes

LEAST_GAIN = 1e-6
# A moved order's delivery is tried this many stops on from its pickup, and beside its neighbour's delivery.
DELIVERY_REACH = 6
# A move within a route spans at most so many stops.
WITHIN_REACH = 50
OPERATORS_BETWEEN = TWO_OPT + 1

CURSOR = np.dtype(
    [
        ("turn", np.int64),  # Counts through the routes in their order, and for each through the operators.
        ("quiet_turns", np.int64),  # Since the last move.
        ("position", np.int64),  # The last one looked at.
        ("tidying", np.int64),  # Counts down through the two `untidy` routes, and for each through two operators.
        ("untidy", np.int64, 2),
        ("moves", np.int64),
        ("gain", np.float64),  # Of `best`, or 0 if there is none yet.
        ("best", np.int64, len(Move._fields)),
    ],
    align=True,
)


class Descent(NamedTuple):
    """What may be tried, and how far the search has got."""

    routes: Integers  # In the order in which they are improved.
    cluster_of: Integers  # Per route.
    near_clusters: NDArray[np.bool_]  # [cluster, cluster]: the vicinity Φ_p.
    near_orders: Integers  # [order, rank]: the vicinity Φ_i.
    movable: NDArray[np.bool_]  # Per order.
    steepest: bool
    vehicle_worth: float  # What emptying a route gains on top of its cost.
    changed_at: Integers  # Per route: the count of moves when it last changed.
    tried_at: Integers  # Per turn: the count of moves when it last found nothing.
    cursor: Records  # One record.


@entry
def descend(problem: Problem, state: State, drafts: Drafts, descent: Descent, work: int) -> bool:
    """Go on for about so much work. Returns whether no move is left that would help."""
    problem, state = for_real_routes(by_reference(problem)), by_reference(state)
    cursor = descent.cursor[0]
    drafts.work[0] = 0
    while cursor.quiet_turns < len(descent.tried_at):
        if drafts.work[0] >= work:
            return False
        route, operator = descent.routes[cursor.turn // OPERATORS_BETWEEN], cursor.turn % OPERATORS_BETWEEN
        if cursor.tidying:
            route, operator = cursor.untidy[(cursor.tidying - 1) // 2], SWAP_WITHIN + cursor.tidying % 2
        if cursor.position < state.routes[route].length and not _has_enough(descent):
            cursor.position += 1
            drafts.work[0] += 1
            if cursor.tidying:
                _look_within(problem, state, drafts, descent, operator, route, cursor.position)
            else:
                _look_between(problem, state, drafts, descent, operator, route, cursor.position)
        else:
            _end_turn(problem, state, drafts, descent)
    return True


@inlined
def _has_enough(descent: Descent) -> bool:
    return not descent.steepest and descent.cursor[0].gain > 0


@inlined
def _end_turn(problem: Problem, state: State, drafts: Drafts, descent: Descent) -> None:
    """Make the move that was found, if any. A move between routes is followed by moves within both."""
    cursor = descent.cursor[0]
    best, found = cursor.best, cursor.gain > 0
    move = Move(best[0], best[1], best[2], best[3], best[4], best[5])
    cursor.position, cursor.gain = 0, 0.0
    if found:
        draft_move(problem, state, drafts, move)
        cursor.moves += 1
        cursor.quiet_turns = 0
        for draft in range(1 if cursor.tidying else 2):
            route = move.other if draft else move.route
            write(problem, state, drafts, draft, route)
            descent.changed_at[route] = cursor.moves
    if cursor.tidying:
        cursor.tidying += cursor.tidying % 2 if found else -1
        return
    if found:
        cursor.tidying, cursor.untidy[0], cursor.untidy[1] = 4, move.route, move.other
    else:
        descent.tried_at[cursor.turn] = cursor.moves
        cursor.quiet_turns += 1
    cursor.turn = (cursor.turn + 1) % len(descent.tried_at)


@inlined
def _look_between(
    problem: Problem, state: State, drafts: Drafts, descent: Descent, operator: int, route: int, position: int
) -> None:
    """Try the moves that bring the order that begins at a position together with one of its vicinity."""
    order, tried_at = order_at(problem, state, route, position), descent.tried_at[descent.cursor[0].turn]
    if order == AT_RELOAD:
        return
    first, last = span(problem, state, order)
    if position != first or not descent.movable[order]:
        return
    for rank in range(descent.near_orders.shape[1]):
        neighbour = descent.near_orders[order, rank]
        other = wide(state.where[problem.orders[neighbour].first].route)
        if other == NOWHERE or not descent.near_clusters[descent.cluster_of[route], descent.cluster_of[other]]:
            continue
        if max(descent.changed_at[route], descent.changed_at[other]) <= tried_at:
            continue
        near_first, near_last = span(problem, state, neighbour)
        for side in range(1 if operator == SWAP else 2):
            here, there = first, near_first
            if operator == RELOCATE:
                there = near_first - 1 + side
            elif operator == CROSS_OVER:
                here, there = (first - 1, near_last) if side else (last, near_first - 1)
            elif operator == TWO_OPT:
                here, there = (first - 1, near_first - 1) if side else (last, near_last)
            for then in range(there, (state.routes[other].length if operator == RELOCATE else there) + 1):
                if then - there <= (DELIVERY_REACH if last > first else 0) or then == near_last - 1 + side:
                    _consider(problem, state, drafts, descent, Move(operator, route, here, other, there, then))


@inlined
def _look_within(
    problem: Problem, state: State, drafts: Drafts, descent: Descent, operator: int, route: int, here: int
) -> None:
    """Try to swap a stop with a later one, or to reverse the stretch up to it, where the new legs leave hope."""
    slots, described = state.slots[route], state.routes[route]
    vehicle_type, avoidable = problem.vehicle_types[described.vehicle_type], described.time_cost
    if problem.has_time_costs:
        for position in range(described.length + 1):
            avoidable -= vehicle_type.per_minute * (
                slots[position].minutes + problem.nodes[slots[position].node].service
            )
    for there in range(here + 1, min(here + WITHIN_REACH, described.length) + 1):
        drafts.work[0] += 1
        added = _relink(problem, vehicle_type, slots, here - 1, there) + _relink(
            problem, vehicle_type, slots, here, there + 1
        )
        if operator == SWAP_WITHIN and there > here + 1:
            added += _relink(problem, vehicle_type, slots, there, here + 1) + _relink(
                problem, vehicle_type, slots, there - 1, here
            )
        else:
            added += _leg_cost(vehicle_type, slots[here]) - _leg_cost(vehicle_type, slots[there])
        # In a travel table a stretch may be shorter backwards, which the new legs do not show.
        if added < avoidable or is_irregular(problem):
            _consider(problem, state, drafts, descent, Move(operator, route, here, route, there, there))


@inlined
def _leg_cost(vehicle_type: Record, slot: Record) -> float:
    cost: float = vehicle_type.per_km * slot.km + vehicle_type.per_minute * slot.minutes
    return cost


@kernel
def _relink(problem: Problem, vehicle_type: Record, slots: Records, origin: int, destination: int) -> float:
    """What it adds if the stop at one position leads to that at another, in place of the next."""
    km, minutes = leg(problem, problem.nodes[slots[origin].node], problem.nodes[slots[destination].node], vehicle_type)
    added: float = vehicle_type.per_km * km + vehicle_type.per_minute * minutes - _leg_cost(vehicle_type, slots[origin])
    return added


@kernel
def _consider(problem: Problem, state: State, drafts: Drafts, descent: Descent, move: Move) -> None:
    if _has_enough(descent):
        return
    cursor, gain = descent.cursor[0], 0.0
    draft_move(problem, state, drafts, move)
    # The route that receives is priced first, because it is the likelier to break a rule.
    for draft in range(int(move.other != move.route), -1, -1):
        route = move.other if draft else move.route
        cost = price(problem, state, drafts, draft, route)
        if cost == math.inf:
            return
        gain += state.routes[route].cost - cost + (0.0 if drafts.lengths[draft] else descent.vehicle_worth)
    if gain > cursor.gain + LEAST_GAIN:
        cursor.gain = gain
        for field in range(len(move)):
            cursor.best[field] = move[field]
