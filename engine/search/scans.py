"""The cheapest place in sketched routes for a stop, or for a pickup with its delivery: sixteen positions at a time.

Limits are multiplied by the tally's `leniency`, which makes up for rounding. A place that would win is passed over with
the chance `blink`.
"""

import math
from typing import NamedTuple

from engine.search.chance import uniform
from engine.search.compiler import inlined
from engine.search.lanes import (
    ALL,
    WIDTH,
    Lanes,
    choose,
    counting_from,
    first_lane,
    greater,
    last_lane,
    least,
    least_and_lane,
    lesser,
    load,
    next_of,
    root,
    spread,
    store,
    value_in,
)
from engine.search.layout import BUSY, DUE, EAST, KM, LEAVE, LOAD, NORTH, NOWHERE, Problem, Singles, State
from engine.search.legs import leg
from engine.search.route import opening_cost
from engine.search.sketch import last_block

# What is noted of each position while a pair is placed. LEAD is when the next stop is reached after a pickup there, and
# MOST_LEAD when a delivery there needs it to be, both less the route's work so far, so that any two can be compared.
PICKUP_COST, LOADED, KM_ONWARDS, LEAD, DELIVERY_COST, MOST_LEAD, NOTES = range(7)


class Cheapest(NamedTuple):
    """The best place so far in each lane."""

    costs: Lanes
    rows: Lanes
    positions: Lanes


class Guest(NamedTuple):
    """A stop that is being placed."""

    east: Lanes
    north: Lanes
    earliest: Lanes
    latest: Lanes
    service: Lanes


@inlined
def guest(problem: Problem, state: State, node: int) -> Guest:
    stop, east, north = problem.nodes[node], state.flat[node, 0], state.flat[node, 1]
    return Guest(spread(east), spread(north), spread(stop.earliest), spread(stop.latest), spread(stop.service))


@inlined
def no_place() -> Cheapest:
    return Cheapest(spread(math.inf), spread(0.0), spread(0.0))


@inlined
def _km_to(block: Singles, stop: Guest) -> Lanes:
    """The end of an open route lies at infinity, and is no distance from anywhere."""
    east, north = load(block, EAST) - stop.east, load(block, NORTH) - stop.north
    squared = east * east + north * north
    return root(choose(squared < math.inf, squared, 0.0))


@inlined
def _starts(block: Singles, stop: Guest, minutes_in: Lanes, minutes_out: Lanes) -> tuple[Lanes, Lanes]:
    """The earliest and the latest start of the stop after each position."""
    earliest = greater(load(block, LEAVE) + minutes_in, stop.earliest)
    return earliest, lesser(load(block, DUE) - stop.service - minutes_out, stop.latest)


@inlined
def _room(problem: Problem, state: State, block: Singles, kind: int, node: int) -> int:
    """The positions on top of whose load the node's goods fit."""
    bits = ALL
    for dimension in range(problem.changes.shape[1]):
        most = problem.capacity[kind, dimension] * state.tally[0].leniency - abs(problem.changes[node, dimension])
        bits &= load(block, LOAD + dimension) <= most
    return bits


@inlined
def _no_room(problem: Problem, state: State, row: int, node: int, index: int, last: int) -> int:
    room = _room(problem, state, state.sketch[index, row], state.routes[row].kind, node)
    bits: int = ~room & (counting_from(WIDTH * index) <= last)
    return bits


@inlined
def room_from(problem: Problem, state: State, row: int, node: int, last: int) -> int:
    """The first position after which goods can be taken on and carried past `last`."""
    for index in range(last >> 4, -1, -1):
        full = _no_room(problem, state, row, node, index, last)
        if full:
            return int(WIDTH * index + last_lane(full) + 1)
    return 0


@inlined
def room_until(problem: Problem, state: State, row: int, node: int) -> int:
    """The last position up to which goods can be carried from the start."""
    length = state.routes[row].length + 0
    for index in range((length >> 4) + 1):
        full = _no_room(problem, state, row, node, index, length)
        if full:
            return int(WIDTH * index + first_lane(full) - 1)
    return int(length)


@inlined
def fits_at_start(problem: Problem, state: State, row: int, node: int) -> bool:
    """Whether a delivery's goods fit on top of those that the vehicle sets out with."""
    fits, capacity = True, problem.capacity[state.routes[row].kind]
    for dimension in range(problem.changes.shape[1]):
        loaded = state.sketch[0, row, LOAD + dimension, 0] - problem.changes[node, dimension]
        fits &= loaded <= capacity[dimension] * state.tally[0].leniency
    return fits


@inlined
def scan_stop(
    problem: Problem, state: State, row: int, stop: Guest, first: int, last: int, cheapest: Cheapest
) -> Cheapest:
    """Add the positions from `first` to `last` to those seen so far. The stop's fee is not counted."""
    kind, leniency = problem.kinds[state.routes[row].kind], state.tally[0].leniency
    base, later = opening_cost(problem, state, row), spread(0.0)
    costs, rows, positions = cheapest
    for index in range(last_block(state, row), (first >> 4) - 1, -1):
        block, here = state.sketch[index, row], counting_from(WIDTH * index)
        km_in = _km_to(block, stop)
        km_out, later = next_of(km_in, later), km_in
        earliest, latest = _starts(block, stop, km_in * kind.pace, km_out * kind.pace)
        cost = (km_in + km_out - load(block, KM)) * kind.per_km + base
        better = (earliest <= latest * leniency) & (cost < costs)
        if problem.has_pickups:
            better &= (here > first - 1) & (here <= last)
        costs, rows, positions = choose(better, cost, costs), choose(better, row, rows), choose(better, here, positions)
    return Cheapest(costs, rows, positions)


@inlined
def winner(state: State, cheapest: Cheapest, blink: float) -> tuple[float, int, int]:
    """The cost, which is infinite if there is no place, the row and the position."""
    cost, lane = least_and_lane(cheapest.costs)
    if uniform(state.tally[0]) < blink:
        cost, lane = least_and_lane(choose(1 << lane, math.inf, cheapest.costs))
    return cost, int(value_in(cheapest.rows, lane)), int(value_in(cheapest.positions, lane))


@inlined
def _note_pickups(problem: Problem, state: State, row: int, pickup: int, base: float, bound: float) -> int:
    """Returns the first block in which the pickup alone costs less than `bound`, or NOWHERE."""
    source, number = guest(problem, state, pickup), state.routes[row].kind
    pace, per_km = spread(problem.kinds[number].pace), spread(problem.kinds[number].per_km)
    first, later = NOWHERE, spread(0.0)
    for index in range(last_block(state, row), -1, -1):
        block, notes = state.sketch[index, row], state.notes[index]
        km_in, km = _km_to(block, source), load(block, KM)
        km_out, later = next_of(km_in, later), km_in
        earliest, latest = _starts(block, source, km_in * pace, km_out * pace)
        fits = (earliest <= latest * state.tally[0].leniency) & _room(problem, state, block, number, pickup)
        cost = choose(fits, (km_in + km_out - km) * per_km + base, math.inf)
        store(notes, PICKUP_COST, cost)
        store(notes, LOADED, earliest + source.service)
        store(notes, KM_ONWARDS, km_out)
        store(notes, LEAD, earliest + source.service + (km_out - km) * pace - load(block, BUSY))
        first = index if cost < bound else first
    return first


@inlined
def _cheapest_delivery(problem: Problem, state: State, row: int, pickup: int, after: int, last: int) -> Cheapest:
    """Among the later positions, up to block `last`, which the goods reach in time and without overloading."""
    costs, rows, positions = no_place()
    lead, ahead = state.notes[after >> 4, LEAD, after & 15], (ALL << 1 << (after & 15)) & ALL
    for index in range(after >> 4, last + 1):
        notes = state.notes[index]
        full = ahead & ~_room(problem, state, state.sketch[index, row], state.routes[row].kind, pickup)
        cost = load(notes, DELIVERY_COST)
        better = ahead & ((full & -full) - 1) & (lead <= load(notes, MOST_LEAD)) & (cost < costs)
        costs, positions = choose(better, cost, costs), choose(better, counting_from(WIDTH * index), positions)
        if full:
            break
        ahead = ALL
    return Cheapest(costs, rows, positions)


@inlined
def scan_pair(
    problem: Problem, state: State, row: int, pickup: int, delivery: int, bound: float, blink: float
) -> tuple[float, int, int]:
    """The added cost, and the positions that the two go after: `bound` and NOWHERE if nothing is cheaper."""
    route, nodes, tally = state.routes[row], problem.nodes, state.tally[0]
    kind, best_pickup, best_delivery = problem.kinds[route.kind], NOWHERE, NOWHERE
    base = nodes[pickup].fee + nodes[delivery].fee + opening_cost(problem, state, row)
    first = _note_pickups(problem, state, row, pickup, base, bound)
    if first == NOWHERE:
        return bound, NOWHERE, NOWHERE
    target, pace, per_km = guest(problem, state, delivery), spread(kind.pace), spread(kind.per_km)
    direct_km, direct_minutes = leg(problem, nodes[pickup], nodes[delivery], kind.pace)
    later, lowest, last = spread(0.0), spread(math.inf), NOWHERE
    for index in range(last_block(state, row), first - 1, -1):
        block, notes = state.sketch[index, row], state.notes[index]
        km_in, pickups = _km_to(block, target), load(notes, PICKUP_COST)
        km_out, later = next_of(km_in, later), km_in
        earliest, latest = _starts(block, target, km_in * pace, km_out * pace)
        latest = latest * tally.leniency
        in_time = earliest <= latest
        deliveries = choose(in_time, (km_in + km_out - load(block, KM)) * per_km, math.inf)
        store(notes, DELIVERY_COST, deliveries)
        store(notes, MOST_LEAD, latest - km_in * pace - load(block, BUSY))
        lowest, last = lesser(lowest, deliveries), max(last, index if in_time else NOWHERE)

        in_time &= load(notes, LOADED) + direct_minutes <= latest
        together = choose(in_time, pickups + (km_out + direct_km - load(notes, KM_ONWARDS)) * per_km, math.inf)
        if together < bound and uniform(tally) >= blink:
            bound, lane = least_and_lane(together)
            best_pickup = best_delivery = WIDTH * index + lane
        hopes = pickups + least(lowest)
        while hopes < bound:
            lane = least_and_lane(hopes)[1]
            hopes, after = choose(1 << lane, math.inf, hopes), WIDTH * index + lane
            cost, _, then = winner(state, _cheapest_delivery(problem, state, row, pickup, after, last), blink)
            if cost + notes[PICKUP_COST, lane] < bound:
                bound, best_pickup, best_delivery = cost + notes[PICKUP_COST, lane], after, then
    return bound, best_pickup, best_delivery
