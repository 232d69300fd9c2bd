"""Two routes that a step has ruined exchange their tails at the gaps.

A plain tail swap has to fit both routes' windows and loads as they stand. Here the strings that were taken out leave
slack on both sides, and are then put back wherever they suit the new routes.
"""

from engine.search.chance import below
from engine.search.compiler import inlined, kernel
from engine.search.journal import take_out, touch
from engine.search.layout import DEPOT_DELIVERY, NOWHERE, Problem, State
from engine.search.legs import leg, shifted
from engine.search.placement import spare_vehicle


@kernel
def find_crossing(problem: Problem, state: State, most_carried: int) -> tuple[int, int]:
    """Two places in the list of touched routes whose tails fit each other's heads, or else NOWHERE twice."""
    touched = state.tally[0].touched
    turn = below(state.tally[0], touched)
    for step in range(touched if touched > 2 else touched - 1):
        one, other = (turn + step) % touched, (turn + step + 1) % touched
        if _fit(problem, state, one, other, most_carried):
            for index in (one, other):
                _unload(problem, state, state.lists[index].touched, state.lists[index].gap)
            return one, other
    return NOWHERE, NOWHERE


@inlined
def find_branch(problem: Problem, state: State, most_carried: int) -> tuple[int, int]:
    """Likewise for the first touched route and an idle vehicle, which is touched too."""
    tally, ruined = state.tally[0], state.lists[0]
    if tally.touched == 0 or state.slots[ruined.touched, ruined.gap].carried > most_carried:
        return NOWHERE, NOWHERE
    spare = spare_vehicle(problem, state, state.routes[ruined.touched].kind)
    if spare == NOWHERE:
        return NOWHERE, NOWHERE
    _unload(problem, state, ruined.touched, ruined.gap)
    state.lists[tally.touched].gap = 0
    touch(state, spare)
    return 0, tally.touched - 1


@inlined
def _fit(problem: Problem, state: State, one: int, other: int, most_carried: int) -> bool:
    route, cut = state.lists[one].touched, state.lists[one].gap
    donor, donor_cut = state.lists[other].touched, state.lists[other].gap
    kind = state.routes[route].kind
    longest = max(cut + state.routes[donor].length - donor_cut, donor_cut + state.routes[route].length - cut)
    if kind != state.routes[donor].kind or longest + 2 > len(state.line):
        return False
    if state.slots[route, cut].carried + state.slots[donor, donor_cut].carried > most_carried:
        return False
    if not (_in_time(problem, state, route, cut, donor, donor_cut) and _in_time(problem, state, donor, donor_cut, route, cut)):
        return False
    fits = True
    for dimension in range(problem.changes.shape[1]):
        head, tail = _depot_loads(problem, state, route, cut, dimension)
        donor_head, donor_tail = _depot_loads(problem, state, donor, donor_cut, dimension)
        fits &= max(head + donor_tail, donor_head + tail) <= problem.capacity[kind, dimension]
    return fits


@inlined
def _is_absent(problem: Problem, state: State, route: int, position: int) -> bool:
    return bool(state.where[problem.nodes[state.slots[route, position].node].key].route == NOWHERE)


@inlined
def _in_time(problem: Problem, state: State, head: int, cut: int, tail: int, tail_cut: int) -> bool:
    while cut > 0 and _is_absent(problem, state, head, cut):
        cut -= 1
    while tail_cut < state.routes[tail].length and _is_absent(problem, state, tail, tail_cut + 1):
        tail_cut += 1
    last, first, pace = state.slots[head, cut], state.slots[tail, tail_cut + 1], problem.kinds[state.routes[head].kind].pace
    minutes = leg(problem, problem.nodes[last.node], problem.nodes[first.node], pace)[1]
    return bool(shifted(problem, last.leave, minutes) <= first.latest_start)


@inlined
def _depot_loads(problem: Problem, state: State, route: int, cut: int, dimension: int) -> tuple[float, float]:
    """What is still loaded at the start for a route's head, and for its tail."""
    head = whole = 0.0
    for position in range(1, state.routes[route].length + 1):
        node = state.slots[route, position].node
        counts = (problem.nodes[node].action == DEPOT_DELIVERY) & (not _is_absent(problem, state, route, position))
        whole -= problem.changes[node, dimension] * counts
        head = whole if position <= cut else head
    return head, whole - head


@inlined
def _unload(problem: Problem, state: State, route: int, cut: int) -> None:
    """Take out the orders that have stops on both sides of the cut."""
    for position in range(cut + 1, state.routes[route].length + 1 if state.slots[route, cut].carried else 0):
        order = problem.nodes[state.slots[route, position].node].order
        for pickup in range(problem.orders[order].first, problem.orders[order].first + problem.orders[order].pickups):
            if state.where[pickup].route != NOWHERE and state.where[pickup].position <= cut:
                take_out(problem, state, order, route)
