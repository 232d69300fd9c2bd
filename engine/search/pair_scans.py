"""The cheapest places in a sketched route for a pickup and its delivery.

Each is priced alone at every position first. Times are noted less the route's work up to that position, which makes any
two positions comparable: a delivery is in time after a pickup if the pickup's LEAD is at most its MOST_LEAD.
"""

import math

from engine.search.chance import uniform
from engine.search.compiler import inlined
from engine.search.lanes import (
    ALL,
    WIDTH,
    choose,
    counting_from,
    greater,
    least,
    least_and_lane,
    lesser,
    load,
    next_of,
    spread,
    store,
)
from engine.search.layout import BUSY, KM, NOWHERE, Problem, State
from engine.search.legs import leg
from engine.search.scans import (
    Cheapest,
    Tariff,
    guest,
    km_to,
    no_place,
    room_for,
    starts,
    tariff_of,
    waiting_cost,
    winner,
)
from engine.search.sketch import last_block

# LOADED is when the pickup is left. LAST and UNHURRIED are the route's `departures` after a pickup and after a
# delivery, each plus the delay that the pickup causes.
PICKUP_COST, LOADED, KM_ONWARDS, LEAD, LAST, DELIVERY_COST, MOST_LEAD, UNHURRIED, NOTES = range(9)


@inlined
def _note_pickups(problem: Problem, state: State, row: int, pickup: int, tariff: Tariff, bound: float) -> int:
    """Returns the first block in which the pickup alone costs less than `bound`, or NOWHERE."""
    source, kind = guest(problem, state, pickup), state.routes[row].kind
    pace, first, later = spread(problem.kinds[kind].pace), NOWHERE, spread(0.0)
    for index in range(last_block(state, row), -1, -1):
        block, notes = state.sketch[index, row], state.notes[index]
        km_in, km = km_to(block, source), load(block, KM)
        km_out, later = next_of(km_in, later), km_in
        earliest, latest = starts(block, source, km_in * pace, km_out * pace)
        fits = (earliest <= latest * state.tally[0].leniency) & room_for(problem, state, block, kind, pickup)
        cost = choose(fits, (km_in + km_out - km) * tariff.per_km + tariff.base, math.inf)
        to_lead = source.service + (km_out - km) * pace - load(block, BUSY)
        store(notes, PICKUP_COST, cost)
        store(notes, LOADED, earliest + source.service)
        store(notes, KM_ONWARDS, km_out)
        store(notes, LEAD, earliest + to_lead)
        if tariff.per_minute > 0:
            store(notes, LAST, lesser(latest, load(block, BUSY) + km_in * pace + tariff.last) + to_lead)
        first = index if cost < bound else first
    return first


@inlined
def _cheapest_delivery(
    problem: Problem, state: State, row: int, pickup: int, after: int, last: int, tariff: Tariff
) -> Cheapest:
    """Among the later positions, up to block `last`, which the goods reach in time and without overloading."""
    costs, rows, positions = no_place()
    own, lane = state.notes[after >> 4], after & 15
    lead, ahead = own[LEAD, lane], (ALL << 1 << lane) & ALL
    for index in range(after >> 4, last + 1):
        notes = state.notes[index]
        full = ahead & ~room_for(problem, state, state.sketch[index, row], state.routes[row].kind, pickup)
        cost, most_lead = load(notes, DELIVERY_COST), load(notes, MOST_LEAD)
        if tariff.per_minute > 0:
            cost = cost + waiting_cost(
                tariff, greater(load(notes, UNHURRIED), lead), lesser(most_lead, own[LAST, lane])
            )
        better = ahead & ((full & -full) - 1) & (lead <= most_lead) & (cost < costs)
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
    nodes, tally, best_pickup, best_delivery = problem.nodes, state.tally[0], NOWHERE, NOWHERE
    service, fees = nodes[pickup].service + nodes[delivery].service, nodes[pickup].fee + nodes[delivery].fee
    tariff = tariff_of(problem, state, row, service, fees)
    first = _note_pickups(problem, state, row, pickup, tariff, bound)
    if first == NOWHERE:
        return bound, NOWHERE, NOWHERE
    target, pace = guest(problem, state, delivery), problem.kinds[state.routes[row].kind].pace
    direct_km, direct_minutes = leg(problem, nodes[pickup], nodes[delivery], pace)
    later, lowest, last = spread(0.0), spread(math.inf), NOWHERE
    for index in range(last_block(state, row), first - 1, -1):
        block, notes = state.sketch[index, row], state.notes[index]
        km_in, pickups = km_to(block, target), load(notes, PICKUP_COST)
        km_out, later = next_of(km_in, later), km_in
        earliest, latest = starts(block, target, km_in * pace, km_out * pace)
        latest, detour, work = (
            latest * tally.leniency,
            km_in + km_out - load(block, KM),
            load(block, BUSY) + km_in * pace,
        )
        in_time = earliest <= latest
        deliveries = choose(in_time, detour * tariff.per_km, math.inf)
        store(notes, DELIVERY_COST, deliveries)
        store(notes, MOST_LEAD, latest - work)
        lowest, last = lesser(lowest, deliveries), max(last, index if in_time else NOWHERE)

        # The delivery straight after the pickup.
        reached, further = load(notes, LOADED) + direct_minutes, km_out + direct_km - load(notes, KM_ONWARDS)
        together = choose(in_time & (reached <= latest), pickups + further * tariff.per_km, math.inf)
        if tariff.per_minute > 0:
            store(notes, UNHURRIED, greater(earliest - work, tariff.unhurried - detour * pace - target.service))
            work = reached - load(notes, LEAD)
            no_wait = greater(
                greater(reached, target.earliest) - work, tariff.unhurried - further * pace - target.service
            )
            together = together + waiting_cost(tariff, no_wait, lesser(latest - work, load(notes, LAST)))
        if together < bound and uniform(tally) >= blink:
            bound, lane = least_and_lane(together)
            best_pickup = best_delivery = WIDTH * index + lane

        hopes = pickups + least(lowest)
        while hopes < bound:
            lane = least_and_lane(hopes)[1]
            hopes, after = choose(1 << lane, math.inf, hopes), WIDTH * index + lane
            cost, _, then = winner(state, _cheapest_delivery(problem, state, row, pickup, after, last, tariff), blink)
            if cost + notes[PICKUP_COST, lane] < bound:
                bound, best_pickup, best_delivery = cost + notes[PICKUP_COST, lane], after, then
    return bound, best_pickup, best_delivery
