"""The search loop for ways: take whole journeys out, and give each its cheapest way again."""

import math

from engine.kernels.arrays import (
    NOWHERE,
    Problem,
    is_irregular,
)
from engine.kernels.compiler import entry, inlined, kernel
from engine.kernels.references import by_reference
from engine.kernels.rng import below, tolerance, uniform
from engine.search.core.route import refresh
from engine.search.core.state import BUILD, Goal, State, for_real_routes
from engine.search.core.steps import conclude
from engine.search.core.undo_log import is_better, touched_are_feasible
from engine.search.operators.ruin import retry
from engine.search.transfers.arrays import ACCEPTED, RECORD, USUAL, Ways, node_count, own_node
from engine.search.transfers.journeys import any_share, close_all_gaps, forget, shift_moments
from engine.search.transfers.path_choice import insert_order

# Shifting the moments of a route is slow, so with many orders it is done less often.
SHIFT_CHANCE = 0.2
FEW_ORDERS = 50
# A hub seldom pays for the first order alone, so some steps send a few through it at any price.
FORCE_CHANCE = 0.4
MOST_REMOVED = 10
LARGE_STEP_CHANCE = 0.05
MOST_REMOVED_IN_LARGE_STEP = 40


@entry
def run_transfer_steps(
    problem: Problem, state: State, ways: Ways, steps: int, hot: float, cold: float, goal: Goal, hub: int
) -> int:
    """Cool from `hot` to `cold` over so many steps. BUILD sends one waiting order a step by way of `hub`."""
    problem, state = for_real_routes(by_reference(problem)), by_reference(state)
    tally, temperature, cooling = state.tally[0], hot, (cold / hot) ** (1 / steps)
    shift_chance = SHIFT_CHANCE * max(min(FEW_ORDERS / len(ways.orders), 1.0), 0.2)
    for _ in range(steps):
        cost, used, allowed = tally.cost, tally.used, tolerance(tally, temperature)
        seed = ways.orders[below(tally, len(ways.orders))]
        at_stake = lost = 0
        if goal.phase != BUILD and uniform(tally) < shift_chance:
            _shift_route(problem, state, ways, seed)
        else:
            if goal.phase == BUILD:
                retry(state, state.queues[tally.waiting - 1].waiting)
                forcing = 1, hub, hub
            else:
                _ruin(problem, state, ways, seed)
                forcing = _any_forcing(state, ways, seed)
            for index in range(tally.waiting - tally.taken, tally.waiting):
                waiting = problem.orders[state.queues[index].waiting]
                tally.cost -= waiting.skip_cost
                at_stake += waiting.weight
            most_vehicles = used if goal.fewest_vehicles and at_stake == 0 else goal.most_vehicles
            on_cost_alone = (
                at_stake == 0 and not is_irregular(problem) and not (goal.fewest_vehicles and tally.used < used)
            )
            ceiling = cost + allowed if on_cost_alone else math.inf
            lost = _recreate(problem, state, ways, forcing, at_stake, ceiling, most_vehicles)
        keep = touched_are_feasible(state) and (
            goal.phase == BUILD
            or is_better(lost, tally.used, tally.cost, (at_stake, used, cost + allowed), goal.fewest_vehicles)
        )
        _conclude(problem, state, ways, keep, cost, goal)
        temperature *= cooling
    return steps


@kernel
def _enlist(state: State, ways: Ways, order: int) -> None:
    """Add an order that has choices to the pending list, once. The caller has drawn a new stamp."""
    if order == NOWHERE:
        return
    tally, status = state.tally[0], state.status[order]
    if ways.first_drop[order] != NOWHERE and status.delivered != tally.stamp:
        status.delivered = tally.stamp
        if status.waiting_at != NOWHERE:
            retry(state, order)
        else:
            state.queues[tally.pending].pending = order
            tally.pending += 1


@inlined
def _any_visit(problem: Problem, state: State, ways: Ways, order: int) -> int:
    """One of the nodes at which an order is visited; its pickup, if it is not served."""
    chosen, seen = problem.orders[order].first, 0
    for index in range(node_count(problem, ways, order)):
        node = own_node(problem, ways, order, index)
        if state.where[node].route != NOWHERE:
            seen += 1
            chosen = node if below(state.tally[0], seen) == 0 else chosen
    return int(chosen)


@inlined
def _shift_route(problem: Problem, state: State, ways: Ways, seed: int) -> None:
    """Move the moments of all the journeys that one route has a part in."""
    tally, route, share = state.tally[0], state.where[_any_visit(problem, state, ways, seed)].route, any_share(state)
    tally.stamp += 1
    for position in range(1, 1 if route == NOWHERE else state.routes[route].length + 1):
        _enlist(state, ways, problem.nodes[state.slots[route, position].node].order)
    for index in range(tally.pending):
        shift_moments(problem, state, ways, state.queues[index].pending, share)
    for index in range(tally.touched):
        refresh(problem, state, state.lists[index].touched)


@inlined
def _ruin(problem: Problem, state: State, ways: Ways, seed: int) -> None:
    """Take out the journeys along a stretch of one route, or those that begin or end near each other."""
    tally = state.tally[0]
    tally.stamp += 1
    most = MOST_REMOVED_IN_LARGE_STEP if uniform(tally) < LARGE_STEP_CHANCE else MOST_REMOVED
    wanted = 1 + below(tally, min(most, len(ways.orders)))
    where, key = state.where[_any_visit(problem, state, ways, seed)], problem.orders[seed].first + below(tally, 2)
    _enlist(state, ways, seed)
    if where.route != NOWHERE and uniform(tally) < 0.5:
        first = max(where.position - below(tally, wanted), 1)
        for position in range(first, min(first + wanted, state.routes[where.route].length + 1)):
            _enlist(state, ways, problem.nodes[state.slots[where.route, position].node].order)
    else:
        for rank in range(problem.neighbours.shape[1]):
            if tally.pending < wanted:
                _enlist(state, ways, problem.nodes[problem.neighbours[key, rank]].order)
    if tally.taken < tally.waiting:
        _enlist(state, ways, state.queues[below(tally, tally.waiting - tally.taken)].waiting)
    for index in range(tally.pending):
        order, other = state.queues[index].pending, below(tally, index + 1)
        forget(problem, state, ways, order, USUAL)
        state.queues[index].pending = state.queues[other].pending
        state.queues[other].pending = order
    close_all_gaps(problem, state)


@inlined
def _any_forcing(state: State, ways: Ways, seed: int) -> tuple[int, int, int]:
    """How many of the pending orders have to pass hubs, and which two. NOWHERE gives each order its own."""
    tally, forced, hub, then = state.tally[0], 0, NOWHERE, NOWHERE
    if uniform(tally) < FORCE_CHANCE:
        forced = 1 + below(tally, 1 + below(tally, tally.pending))
        if uniform(tally) < 0.7:
            hub = ways.hubs[seed, below(tally, len(ways.way))]
            then = ways.hubs[seed, below(tally, len(ways.way))] if uniform(tally) < 0.25 else hub
    return forced, hub, then


@inlined
def _recreate(
    problem: Problem,
    state: State,
    ways: Ways,
    forcing: tuple[int, int, int],
    at_stake: int,
    ceiling: float,
    most_vehicles: int,
) -> int:
    """Place the pending orders, and return the weight of those that fail, as soon as it is above `at_stake`."""
    tally, lost = state.tally[0], 0
    forced, hub, then = forcing
    for index in range(tally.pending):
        order = state.queues[index].pending
        described, bound = problem.orders[order], ceiling - tally.cost
        if described.weight == 0 and index >= forced:
            bound = min(bound, described.skip_cost)
        if not insert_order(problem, state, ways, order, bound, most_vehicles, index < forced, hub, then):
            state.queues[tally.failed].failed = order
            tally.failed += 1
            tally.cost += described.skip_cost
            lost += described.weight
            if lost > at_stake:
                break
    return lost


@inlined
def _conclude(problem: Problem, state: State, ways: Ways, keep: bool, old_cost: float, goal: Goal) -> None:
    tally = state.tally[0]
    for pending in range(tally.pending):
        order = state.queues[pending].pending
        if not keep:
            forget(problem, state, ways, order, ACCEPTED)
        for index in range(node_count(problem, ways, order) * keep):
            node = own_node(problem, ways, order, index)
            ways.windows[ACCEPTED, node, 0] = problem.nodes[node].earliest
            ways.windows[ACCEPTED, node, 1] = problem.nodes[node].latest
    record = tally.best_missing, tally.best_used, tally.best_cost
    conclude(problem, state, keep, old_cost, goal)
    is_record = record[0] != tally.best_missing or record[1] != tally.best_used or record[2] != tally.best_cost
    if is_record and goal.phase != BUILD:
        for node in range(len(problem.nodes)):
            for side in range(2):
                ways.windows[RECORD, node, side] = ways.windows[ACCEPTED, node, side]
