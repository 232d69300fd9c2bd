"""The cheapest place in sketched routes for a stop: sixteen positions at a time.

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
    least_and_lane,
    lesser,
    load,
    next_of,
    root,
    spread,
    value_in,
)
from engine.search.layout import BUSY, DUE, EAST, KM, LEAVE, LOAD, NORTH, Problem, Singles, State
from engine.search.route import opening_cost
from engine.search.sketch import departures, last_block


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


class Tariff(NamedTuple):
    """What more work costs in one route, and its `departures` where hours are paid.

    `base` takes all waiting to be filled by the new work, so what is left of it has to be charged on top.
    """

    base: float
    per_km: float
    per_minute: float
    unhurried: float
    last: float


@inlined
def tariff_of(problem: Problem, state: State, row: int, service: float, fees: float) -> Tariff:
    kind, base = problem.kinds[state.routes[row].kind], opening_cost(problem, state, row) + fees
    if kind.per_minute == 0:
        return Tariff(base, kind.per_km, 0.0, 0.0, 0.0)
    unhurried, last = departures(state, row, kind.pace)
    base += kind.per_minute * (service - max(unhurried - last, 0.0))
    return Tariff(base, kind.per_km + kind.per_minute * kind.pace, kind.per_minute, unhurried, last)


@inlined
def waiting_cost(tariff: Tariff, unhurried: Lanes, last: Lanes) -> Lanes:
    return greater(unhurried - last, 0.0) * tariff.per_minute


@inlined
def km_to(block: Singles, stop: Guest) -> Lanes:
    """The end of an open route lies at infinity, and is no distance from anywhere."""
    east, north = load(block, EAST) - stop.east, load(block, NORTH) - stop.north
    squared = east * east + north * north
    return root(choose(squared < math.inf, squared, 0.0))


@inlined
def starts(block: Singles, stop: Guest, minutes_in: Lanes, minutes_out: Lanes) -> tuple[Lanes, Lanes]:
    """The earliest and the latest start of the stop after each position."""
    earliest = greater(load(block, LEAVE) + minutes_in, stop.earliest)
    return earliest, lesser(load(block, DUE) - stop.service - minutes_out, stop.latest)


@inlined
def room_for(problem: Problem, state: State, block: Singles, kind: int, node: int) -> int:
    """The positions on top of whose load the node's goods fit."""
    bits = ALL
    for dimension in range(problem.changes.shape[1]):
        most = problem.capacity[kind, dimension] * state.tally[0].leniency - abs(problem.changes[node, dimension])
        bits &= load(block, LOAD + dimension) <= most
    return bits


@inlined
def _no_room(problem: Problem, state: State, row: int, node: int, index: int, last: int) -> int:
    room = room_for(problem, state, state.sketch[index, row], state.routes[row].kind, node)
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
    tariff, later = tariff_of(problem, state, row, value_in(stop.service, 0), 0.0), spread(0.0)
    costs, rows, positions = cheapest
    for index in range(last_block(state, row), (first >> 4) - 1, -1):
        block, here = state.sketch[index, row], counting_from(WIDTH * index)
        km_in = km_to(block, stop)
        km_out, later = next_of(km_in, later), km_in
        earliest, latest = starts(block, stop, km_in * kind.pace, km_out * kind.pace)
        detour = km_in + km_out - load(block, KM)
        cost = detour * tariff.per_km + tariff.base
        if tariff.per_minute > 0:
            work, delay = load(block, BUSY) + km_in * kind.pace, detour * kind.pace + stop.service
            unhurried = greater(earliest - work, tariff.unhurried - delay)
            cost = cost + waiting_cost(tariff, unhurried, lesser(latest - work, tariff.last))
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
