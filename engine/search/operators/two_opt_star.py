"""2-opt*: two routes exchange their tails after a cut. That moves long stretches, which ruin cannot."""

from engine.kernels.arrays import (
    LIMITS,
    NOWHERE,
    Problem,
    Record,
    may_serve,
)
from engine.kernels.compiler import inlined, kernel
from engine.kernels.rng import below, tolerance, uniform
from engine.kernels.segment import drive, due_by, left_at, visit
from engine.kernels.travel import leg
from engine.search.core.route import added_lateness, lateness_change, link, most_stops, opening_cost, refresh
from engine.search.core.state import KEPT, Goal, State
from engine.search.core.trips import depot_load, is_depot
from engine.search.core.undo_log import judge_move, touch
from engine.search.operators.intra_route import intra_route_move
from engine.search.operators.ruin import random_key, random_order
from engine.search.operators.trip_moves import move_trip, toggle_reload
from engine.search.operators.vehicle_types import spare_vehicle

NEAREST = 25
EMPTY_ROUTE_CHANCE = 0.03
OTHER_VEHICLE_CHANCE = 0.005
# On a day with reloading. The first includes the second.
TRIP_MOVE_CHANCE, TOGGLE_CHANCE = 0.05, 0.01
# No tolerance is drawn for a swap that is this many temperatures worse.
OUT_OF_REACH = 12.0


@inlined
def two_opt_star(problem: Problem, state: State, tries: int, temperature: float, goal: Goal) -> None:
    """Try to make random stops lead on to one of their neighbours: by a tail swap, or within their common route."""
    tally, keys = state.tally[0], len(problem.neighbours)
    for _ in range(tries):
        key = random_key(problem, state, random_order(problem, state)) if tally.focus else below(tally, keys)
        draw = uniform(tally)
        one, cut = state.where[key].route, state.where[key].position
        if one == NOWHERE:
            continue
        if draw > 1 - TRIP_MOVE_CHANCE and problem.vehicle_types[0].reload != problem.vehicle_types[0].start:
            if draw > 1 - TOGGLE_CHANCE:
                toggle_reload(problem, state, one, cut, temperature, goal)
            else:
                move_trip(problem, state, one, cut, temperature, goal)
            continue
        whole = draw < OTHER_VEHICLE_CHANCE and len(problem.vehicle_types) > 1
        if draw < EMPTY_ROUTE_CHANCE:
            other, other_cut = _other_vehicle(problem, state, problem.nodes[key].order, whole), 0
            cut = 0 if whole else cut
            if other == one or (not whole and tally.used >= goal.most_vehicles):
                continue
        else:
            near = state.where[problem.neighbours[key, below(tally, min(NEAREST, problem.neighbours.shape[1]))]]
            other, other_cut = near.route, near.position - 1
            if other == one:
                intra_route_move(problem, state, one, cut, near.position, temperature, goal.fewest_vehicles)
                continue
        if other == NOWHERE or state.slots[one, cut].carried or state.slots[other, other_cut].carried:
            continue
        estimate = 0.0 if whole else _estimate(problem, state, one, cut, other, other_cut)
        if estimate < OUT_OF_REACH * temperature:
            allowed = tolerance(tally, temperature)
            if estimate < allowed and _depot_loads_fit(problem, state, one, cut, other, other_cut):
                if problem.has_lateness and not whole:
                    estimate += _later_lateness(problem, state, one, cut, other, other_cut, allowed - estimate)
                if estimate < allowed and not (
                    problem.rules & LIMITS and _is_too_much_work(problem, state, one, cut, other, other_cut)
                ):
                    _try_swap(problem, state, one, cut, other, other_cut, allowed, goal.fewest_vehicles)


@inlined
def _other_vehicle(problem: Problem, state: State, order: int, may_be_used: bool) -> int:
    tally = state.tally[0]
    vehicle_type = problem.best_types[order, below(tally, problem.best_types.shape[1])]
    if vehicle_type == NOWHERE:
        return NOWHERE
    spare = spare_vehicle(problem, state, vehicle_type)
    if may_be_used and (spare == NOWHERE or uniform(tally) < 0.3):
        spare = state.rows[
            problem.vehicle_types[vehicle_type].first + below(tally, problem.vehicle_types[vehicle_type].count)
        ]
    return spare


@inlined
def _estimate(problem: Problem, state: State, one: int, cut: int, other: int, other_cut: int) -> float:
    """The change in cost, from the two new legs: exact for like vehicles on distance alone. Huge if it is too late."""
    change = _reconnect(problem, state, one, cut, other, other_cut)
    return change if change > 1e200 else change + _reconnect(problem, state, other, other_cut, one, cut)


@inlined
def _reconnect(problem: Problem, state: State, head: int, cut: int, tail: int, tail_cut: int) -> float:
    route, last, first = state.routes[head], state.slots[head, cut], state.slots[tail, tail_cut + 1]
    vehicle_type, joined = problem.vehicle_types[route.vehicle_type], problem.nodes[first.node]
    if cut == 0 and tail_cut == state.routes[tail].length:
        saved = vehicle_type.fixed_cost - state.tally[0].bonus + route.idle_cost
        return -float(vehicle_type.per_km * last.km + vehicle_type.per_minute * last.minutes + saved)
    km, minutes = leg(problem, problem.nodes[last.node], joined, vehicle_type)
    # The latest start holds only on the way to the tail's own end.
    due = first.latest_start if route.vehicle_type == state.routes[tail].vehicle_type else joined.latest
    reached = drive(problem, left_at(last.leave), km, minutes, due_by(due))
    if not reached.on_time:
        return 1e300
    change: float = vehicle_type.per_km * (km - last.km) + opening_cost(problem, state, head)
    if route.vehicle_type != state.routes[tail].vehicle_type:
        change += _other_way_home(problem, state, vehicle_type, last, tail, tail_cut)
    if problem.has_time_costs:
        change += vehicle_type.per_minute * (minutes - last.minutes) - route.idle_cost
        change += added_lateness(problem, first, reached.earliest)
    return change


@inlined
def _other_way_home(problem: Problem, state: State, own: Record, cut: Record, tail: int, tail_cut: int) -> float:
    """What the km cost more if a tail, which may be empty, ends where another type of vehicle does."""
    length = state.routes[tail].length
    last = problem.nodes[state.slots[tail, length].node if tail_cut < length else cut.node]
    old_end, new_end = problem.nodes[state.slots[tail, length + 1].node], problem.nodes[own.end]
    return float(own.per_km * (leg(problem, last, new_end, own)[0] - leg(problem, last, old_end, own)[0]))


@kernel
def _later_lateness(
    problem: Problem, state: State, one: int, cut: int, other: int, other_cut: int, most: float
) -> float:
    """The change in lateness beyond the first stop of each tail. It ends once it is above `most`."""
    change = 0.0
    for _ in range(2):
        last, first = state.slots[one, cut], state.slots[other, other_cut + 1]
        joined, vehicle_type = problem.nodes[first.node], problem.vehicle_types[state.routes[one].vehicle_type]
        km, minutes = leg(problem, problem.nodes[last.node], joined, vehicle_type)
        head = drive(problem, left_at(last.leave), km, minutes, visit(joined))
        change += lateness_change(problem, state, other, other_cut + 1, head, most + state.routes[one].time_cost)
        one, cut, other, other_cut = other, other_cut, one, cut
    return change


@inlined
def _is_too_much_work(problem: Problem, state: State, one: int, cut: int, other: int, other_cut: int) -> bool:
    """Whether a head and its new tail pass the longest duty, even with no drive between them and none home."""
    is_too_much = False
    for _ in range(2):
        own, given = state.slots[one], state.slots[other]
        vehicle_type, donor = (
            problem.vehicle_types[state.routes[one].vehicle_type],
            problem.vehicle_types[state.routes[other].vehicle_type],
        )
        work, last = 0.0, state.routes[other].length
        for position in range(cut):
            work += own[position].minutes + problem.nodes[own[position + 1].node].service
        for position in range(other_cut + 1, last + 1):
            work += problem.nodes[given[position].node].service + given[position].minutes * (position < last)
        # Other roads, a higher speed, traffic or another place to reload would change the tail's minutes.
        is_as_slow = vehicle_type.pace >= donor.pace and vehicle_type.layer == donor.layer
        is_known = is_as_slow and not (problem.has_speeds or state.routes[other].reloads)
        is_too_much |= is_known and work > vehicle_type.max_duration + 1e-6
        one, cut, other, other_cut = other, other_cut, one, cut
    return is_too_much


@inlined
def _depot_loads_fit(problem: Problem, state: State, one: int, cut: int, other: int, other_cut: int) -> bool:
    (head, whole), (other_head, other_whole) = (
        _depot_load(problem, state, one, cut),
        _depot_load(problem, state, other, other_cut),
    )
    fits: bool = (
        other_whole + (head - other_head) <= problem.capacity[state.routes[one].vehicle_type, 0]
        and whole - (head - other_head) <= problem.capacity[state.routes[other].vehicle_type, 0]
    )
    return fits


@inlined
def _depot_load(problem: Problem, state: State, route: int, cut: int) -> tuple[float, float]:
    """What the trip that is cut loads at the depot for its head, and in all. Only the first dimension counts."""
    load = 0.0
    while not is_depot(problem, state.slots[route, cut].node):
        load, cut = load + depot_load(problem, state.slots[route, cut].node, 0), cut - 1
    return load, state.loads[route, cut, 0]


@kernel
def _try_swap(
    problem: Problem, state: State, one: int, cut: int, other: int, other_cut: int, allowed: float, fewest: bool
) -> None:
    cost, used = state.tally[0].cost, state.tally[0].used
    for _ in range(2):
        touch(state, one)
        if not _graft(problem, state, one, cut, KEPT * state.fleet + other, other_cut):
            state.routes[one].feasible = False
        one, cut, other, other_cut = other, other_cut, one, cut
    judge_move(problem, state, cost, used, allowed, fewest)


@inlined
def _graft(problem: Problem, state: State, route: int, cut: int, donor: int, donor_cut: int) -> bool:
    """Replace a route's tail with the donor's. False if it is too long, or the vehicle may not serve it."""
    slots, vehicle_type, given = state.slots[route], state.routes[route].vehicle_type, state.slots[donor]
    length = cut + state.routes[donor].length - donor_cut
    if length > min(most_stops(problem, state, route) + state.routes[donor].reloads, len(slots) - 2):
        return False
    alike = vehicle_type == state.routes[donor].vehicle_type
    if not alike:
        for position in range(donor_cut + 1, state.routes[donor].length + 1):
            order = problem.nodes[given[position].node].order
            if order != NOWHERE and not may_serve(problem, vehicle_type, problem.orders[order]):
                return False
    for position in range(cut + 1, length + 2):
        slots[position] = given[donor_cut + position - cut]
    slots[length + 1].node = problem.vehicle_types[vehicle_type].end
    state.routes[route].length = length
    for position in range(cut, (cut if alike else length) + 1):
        if position < length and is_depot(problem, slots[position + 1].node):
            slots[position + 1].node = problem.vehicle_types[vehicle_type].reload
        link(problem, state, route, position)
    refresh(problem, state, route)
    return True
