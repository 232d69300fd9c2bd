"""A rough copy of the routes, on which a step is rehearsed. Only a step worth keeping is made on the real ones.

It serves days with hard windows and straight lines. A route is cut into blocks of sixteen positions, each with one row
of lanes for each field, so that a block is scanned, or shifted and retimed for a new stop, without a loop.
"""

import math

import numpy as np

from engine.search.compiler import inlined, kernel
from engine.search.journal import list_undrawn, mark_on, touch
from engine.search.lanes import ALL, WIDTH, Lanes, choose, counting_from, greater, lesser, load, previous_of, store
from engine.search.layout import (
    BUSY,
    DEPOT_DELIVERY,
    DUE,
    EAST,
    KEPT,
    KM,
    LEAVE,
    LOAD,
    NODE_NUMBER,
    NORTH,
    NOWHERE,
    Problem,
    Singles,
    State,
)
from engine.search.legs import leg
from engine.search.route import book, link, refresh


@inlined
def last_block(state: State, row: int) -> int:
    """The one that holds the route's end."""
    index: int = (state.routes[row].length + 1) >> 4
    return index


@inlined
def _value(state: State, row: int, field: int, position: int) -> float:
    return np.float64(state.sketch[position >> 4, row, field, position & 15])


@inlined
def _node_at(state: State, row: int, position: int) -> int:
    return int(_value(state, row, NODE_NUMBER, position))


@inlined
def departures(state: State, row: int, pace: float) -> tuple[float, float]:
    """The first time of setting out that needs no waiting, and the last that is in time.

    If the first is the later one, the vehicle has to wait for the difference.
    """
    length = state.routes[row].length
    unhurried = _value(state, row, LEAVE, length) - _value(state, row, BUSY, length)
    return unhurried, _value(state, row, DUE, 0) - _value(state, row, KM, 0) * pace


@inlined
def copy_sketch(state: State, source: int, target: int) -> None:
    """The route's record is the caller's to copy."""
    for index in range(last_block(state, source) + 1):
        block, copy = state.sketch[index, source], state.sketch[index, target]
        for field in range(len(block)):
            store(copy, field, load(block, field))


@kernel
def draw(problem: Problem, state: State, route: int) -> float:
    """Sketch a real route without the stops that are marked absent. Returns what it then costs."""
    nodes, kind, line = problem.nodes, problem.kinds[state.routes[route].kind], state.line
    length = 0
    for position in range(1, state.routes[route].length + 1):
        line[length + 1] = node = state.slots[route, position].node
        length += state.where[nodes[node].key].route != NOWHERE
    line[0], line[length + 1] = kind.start, kind.end
    state.routes[route].length, state.routes[route].used = length, length > 0
    store(state.sketch[(length + 1) >> 4, route], DUE, -math.inf)

    leave, busy, total, fees, pace = nodes[kind.start].earliest, 0.0, 0.0, 0.0, kind.pace
    for position in range(length + 2):
        block, lane, node = state.sketch[position >> 4, route], position & 15, line[position]
        block[EAST, lane], block[NORTH, lane] = state.flat[node, 0], state.flat[node, 1]
        block[NODE_NUMBER, lane], block[LEAVE, lane], block[BUSY, lane] = node, leave, busy
        if position <= length:
            following = nodes[line[position + 1]]
            km, minutes = leg(problem, nodes[node], following, pace) if length else (0.0, 0.0)
            block[KM, lane] = km
            leave = max(leave + minutes, following.earliest) + following.service
            busy += minutes + following.service
            total += km
            fees += following.fee
    due = nodes[kind.end].latest
    for position in range(length, -1, -1):
        block, lane, here = state.sketch[position >> 4, route], position & 15, nodes[line[position]]
        block[DUE, lane] = due
        due = min(due - (block[KM, lane] * pace + here.service), here.latest)
    _draw_loads(problem, state, route, length)
    paid = kind.per_minute * (busy + max(leave - busy - due, 0.0))
    cost: float = kind.fixed_cost + total * kind.per_km + fees + paid if length else 0.0
    return cost


@inlined
def _draw_loads(problem: Problem, state: State, route: int, length: int) -> None:
    """Without pickups only position 0 is kept up."""
    for dimension in range(problem.changes.shape[1]):
        carried = 0.0
        for position in range(1, length + 1):
            node = state.line[position]
            if not problem.has_pickups or problem.nodes[node].action == DEPOT_DELIVERY:
                carried -= problem.changes[node, dimension]
        for position in range(length + 1 if problem.has_pickups else 1):
            carried += problem.changes[state.line[position], dimension]
            state.sketch[position >> 4, route, LOAD + dimension, position & 15] = carried


@inlined
def draw_changed(problem: Problem, state: State) -> None:
    """Bring the sketch, and the copy that undoes a step, into line with the real routes."""
    tally = state.tally[0]
    for index in range(tally.undrawn):
        route = state.lists[index].undrawn
        state.marks[route].undrawn = False
        draw(problem, state, route)
        copy_sketch(state, route, KEPT * state.fleet + route)
    tally.undrawn = 0


@inlined
def draw_ruined(problem: Problem, state: State, route: int) -> None:
    touch(state, route)
    old_cost, was_used = state.routes[route].cost, state.routes[route].used
    state.routes[route].cost = draw(problem, state, route)
    book(state, route, old_cost, was_used)


@inlined
def _shifted_up(block: Singles, earlier: Singles, field: int, moved: int) -> Lanes:
    lanes = load(block, field)
    return choose(moved, previous_of(lanes, load(earlier, field)), lanes)


@inlined
def sketch_stop(problem: Problem, state: State, row: int, node: int, after: int) -> None:
    """Put a node in after a position. A stop that it delays is left as soon as the work in between allows."""
    route, stop = state.routes[row], problem.nodes[node]
    kind, east, north = problem.kinds[route.kind], state.flat[node, 0], state.flat[node, 1]
    pace, is_loaded_at_start = kind.pace, stop.action == DEPOT_DELIVERY
    km_in, minutes_in = leg(problem, problem.nodes[_node_at(state, row, after)], stop, pace)
    km_out, minutes_out = leg(problem, stop, problem.nodes[_node_at(state, row, after + 1)], pace)
    detour = km_in + km_out - _value(state, row, KM, after)
    delay, busy_on_arrival = detour * pace + stop.service, _value(state, row, BUSY, after) + minutes_in
    start = max(_value(state, row, LEAVE, after) + minutes_in, stop.earliest)
    latest_start = min(_value(state, row, DUE, after) - minutes_out - stop.service, stop.latest)
    own_busy, old_cost, was_used = busy_on_arrival + stop.service, route.cost, route.used
    route.cost += detour * kind.per_km + stop.fee + (0.0 if was_used else kind.fixed_cost)
    if kind.per_minute > 0:
        unhurried, last = departures(state, row, pace)
        waits = max(start - busy_on_arrival, unhurried - delay) - min(latest_start - busy_on_arrival, last)
        route.cost += kind.per_minute * (delay + max(waits, 0.0) - max(unhurried - last, 0.0))
    route.length += 1
    route.used, end = True, route.length + 1
    if row < state.fleet:
        state.where[stop.key].route = row
        book(state, row, old_cost, was_used)

    for index in range(end >> 4, -1, -1):
        block, earlier = state.sketch[index, row], state.sketch[max(index - 1, 0), row]
        positions = counting_from(WIDTH * index)
        moved, new = positions > after, positions == after + 1
        busy = choose(new, own_busy, _shifted_up(block, earlier, BUSY, moved) + choose(moved, delay, 0.0))
        km = choose(new, km_out, choose(positions == after, km_in, _shifted_up(block, earlier, KM, moved)))
        leave, due = _shifted_up(block, earlier, LEAVE, moved), _shifted_up(block, earlier, DUE, moved)
        due = choose(moved, due, lesser(due, busy + km * pace + (latest_start - busy_on_arrival)))
        store(block, BUSY, busy)
        store(block, KM, km)
        store(block, LEAVE, choose(moved, greater(leave, busy + (start - busy_on_arrival)), leave))
        store(block, DUE, choose(positions < end, due, -math.inf))
        store(block, EAST, choose(new, east, _shifted_up(block, earlier, EAST, moved)))
        store(block, NORTH, choose(new, north, _shifted_up(block, earlier, NORTH, moved)))
        store(block, NODE_NUMBER, choose(new, node, _shifted_up(block, earlier, NODE_NUMBER, moved)))
        for dimension in range(problem.changes.shape[1]):
            on_board = choose(~moved if is_loaded_at_start else moved, problem.changes[node, dimension], 0.0)
            loads = _shifted_up(block, earlier, LOAD + dimension, moved)
            store(block, LOAD + dimension, loads - on_board if is_loaded_at_start else loads + on_board)


@inlined
def _is_as_kept(state: State, route: int) -> bool:
    kept, end = KEPT * state.fleet + route, state.routes[route].length + 1
    same = ALL if end == state.routes[kept].length + 1 else 0
    for index in range((end >> 4) + 1 if same else 0):
        nodes, before = load(state.sketch[index, route], NODE_NUMBER), load(state.sketch[index, kept], NODE_NUMBER)
        same &= (nodes == before) | (counting_from(WIDTH * index) > end)
    return same == ALL


@inlined
def _erase(state: State, route: int) -> None:
    kept, old_cost, was_used = KEPT * state.fleet + route, state.routes[route].cost, state.routes[route].used
    state.routes[route] = state.routes[kept]
    copy_sketch(state, kept, route)
    book(state, route, old_cost, was_used)
    state.marks[route].touched = False


@inlined
def erase_step(problem: Problem, state: State) -> None:
    """Undo a rehearsed step, which leaves no route touched."""
    tally = state.tally[0]
    for index in range(tally.touched):
        _erase(state, state.lists[index].touched)
    tally.touched = 0
    for index in range(tally.pending):
        order = state.queues[index].pending
        mark_on(problem, state, order, state.status[order].origin)


@kernel
def perform_step(problem: Problem, state: State) -> None:
    """Make the rehearsed step on the real routes. Those that it left as they were are no longer touched."""
    tally, changed = state.tally[0], 0
    for index in range(tally.touched):
        route = state.lists[index].touched
        if _is_as_kept(state, route):
            _erase(state, route)
            continue
        state.lists[changed].touched = route
        changed += 1
        for position in range(state.routes[route].length + 1):
            state.slots[route, position + 1].node = _node_at(state, route, position + 1)
            link(problem, state, route, position)
        refresh(problem, state, route)
        list_undrawn(state, route)
    tally.touched = changed
