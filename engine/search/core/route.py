"""One route: changing its sequence, and working out its times, loads and cost again."""

import math

from engine.kernels.arrays import (
    DELIVERY,
    DEPOT_DELIVERY,
    FINAL_PICKUP,
    NOWHERE,
    PHASES,
    PICKUP,
    RELEASES,
    RETURNS,
    TRIPS,
    Problem,
    Record,
    move_charge,
)
from engine.kernels.compiler import inlined, kernel
from engine.kernels.segment import (
    Segment,
    drive,
    finish,
    join,
    lateness_cost,
    visit,
)
from engine.kernels.travel import leg, minutes_arriving
from engine.search.core.breaks import cost_with_breaks
from engine.search.core.state import NEVER, State
from engine.search.core.time_cost import NO_WINDOW, duty_cost, time_cost
from engine.search.core.trips import drop_empty_trips, wait_for_releases, weigh_trips


@inlined
def tail_from(problem: Problem, slot: Record) -> Segment:
    """Stands for the rest of a route: its first visit, with the latest start that keeps all later ones on time."""
    node = problem.nodes[slot.node]
    return Segment(0.0, 0.0, node.earliest, node.service, slot.latest_start, on_time=True)


@inlined
def added_lateness(problem: Problem, slot: Record, start: float) -> float:
    """What it costs more if a visit starts at another time."""
    node = problem.nodes[slot.node]
    return lateness_cost(node, start) - lateness_cost(node, slot.leave - node.service) if node.late_cost else 0.0


@inlined
def link(problem: Problem, state: State, row: int, position: int) -> None:
    """Measure the leg that leaves a position."""
    slots, vehicle_type = state.slots[row], problem.vehicle_types[state.routes[row].vehicle_type]
    here, following = problem.nodes[slots[position].node], problem.nodes[slots[position + 1].node]
    slots[position].km, slots[position].minutes = leg(problem, here, following, vehicle_type)


@inlined
def splice(problem: Problem, state: State, row: int, node: int, after: int) -> None:
    """Put a node in after a position. The route then needs a `refresh`."""
    slots, route = state.slots[row], state.routes[row]
    for position in range(route.length + 1, after, -1):
        slots[position + 1] = slots[position]
    slots[after + 1].node = node
    route.length += 1
    for position in range(after, after + 2):
        link(problem, state, row, position)


@inlined
def copy_row(problem: Problem, state: State, source: int, target: int) -> None:
    positions = state.routes[source].length + 2
    state.routes[target] = state.routes[source]
    slots, copies = state.slots[source], state.slots[target]
    for position in range(positions):
        copies[position] = slots[position]
    for dimension in range(state.loads.shape[2]):
        for position in range(positions if problem.loads_vary else 1):
            state.loads[target, position, dimension] = state.loads[source, position, dimension]


@inlined
def most_stops(problem: Problem, state: State, row: int) -> int:
    """With its reloads. A row also holds the route's start and its end."""
    route = state.routes[row]
    return int(min(state.slots.shape[1] - 2, problem.vehicle_types[route.vehicle_type].max_stops + route.reloads))


@inlined
def may_reload(problem: Problem, state: State, row: int) -> bool:
    """Once more."""
    route = state.routes[row]
    has_slots = route.length + 5 <= state.slots.shape[1]
    return bool(has_slots and route.reloads < problem.vehicle_types[route.vehicle_type].max_reloads)


@inlined
def may_take(problem: Problem, state: State, row: int, order: Record, stops: int) -> bool:
    """Whether it is worth looking for a place in a route for so many stops of an order."""
    route = state.routes[row]
    has_skills = problem.has_skills[route.vehicle_type, order.skills]
    return bool(has_skills & (route.length + stops <= most_stops(problem, state, row)))


@inlined
def opening_cost(problem: Problem, state: State, row: int) -> float:
    """What a first stop counts beyond its own cost."""
    route = state.routes[row]
    return 0.0 if route.used else float(problem.vehicle_types[route.vehicle_type].fixed_cost - state.tally[0].bonus)


@inlined
def count_out(state: State, vehicle_type: int, more: int) -> None:
    """Note that so many more vehicles of a type are in use."""
    stock = state.stock[vehicle_type]
    stock.used += more
    others = state.idle[stock.family] & ~(1 << stock.lane)
    state.idle[stock.family] = others | (int(stock.used < stock.count) << stock.lane)


@inlined
def update_totals(state: State, route: int, old_cost: float, was_used: bool) -> None:
    """Bring the totals up to date with a route that has changed."""
    tally, changed = state.tally[0], state.routes[route]
    tally.cost += changed.cost - old_cost
    if changed.used != was_used:
        opened = int(changed.used) - int(was_used)
        tally.used += opened
        count_out(state, changed.vehicle_type, opened)


@kernel
def refresh(problem: Problem, state: State, row: int) -> None:
    """Work out everything from the nodes and legs. A vehicle's own row also updates `where` and the totals."""
    if problem.rules & TRIPS:
        drop_empty_trips(problem, state, row)
    slots, route, nodes = state.slots[row], state.routes[row], problem.nodes
    vehicle_type, end, is_vehicle = problem.vehicle_types[route.vehicle_type], route.length + 1, row < state.fleet
    old_cost, was_used = route.cost, route.used
    route.used = route.length > 0
    if not route.used:
        slots[0].km = slots[0].minutes = 0.0

    head, tail = visit(nodes[vehicle_type.start]), visit(nodes[vehicle_type.end])
    slots[0].leave, slots[end].latest_start = finish(head), tail.latest
    busy, fees = slots[0].minutes, 0.0
    # One loop runs forwards and backwards at once, so that the processor overlaps the two chains of sums.
    for position in range(1, end):
        slot = slots[position]
        node = nodes[slot.node]
        head = drive(problem, head, slots[position - 1].km, slots[position - 1].minutes, visit(node))
        slot.leave = finish(head)
        busy += node.service + slot.minutes
        fees += node.fee
        if is_vehicle:
            state.where[node.key].route, state.where[node.key].position = row, position
        slot = slots[end - position]
        tail = join(visit(nodes[slot.node]), slot.km, minutes_arriving(problem, tail.latest, slot.minutes), tail)
        slot.latest_start = tail.latest
    whole = drive(problem, head, slots[end - 1].km, slots[end - 1].minutes, visit(nodes[vehicle_type.end]))
    slots[end].leave, route.km, route.busy, route.time_cost, route.idle_cost = whole.earliest, whole.km, busy, 0.0, 0.0
    in_time, fits = (
        whole.on_time & (route.length - route.reloads <= vehicle_type.max_stops),
        _weigh(problem, state, row),
    )
    if problem.rules:
        in_time &= _keeps_working_day(problem, state, row)
    # An order of many stops is put in one stop at a time, and may overload the route until its delivery is in.
    if problem.has_time_costs and route.used and in_time and (fits or problem.rules):
        lateness = _least_lateness(problem, state, row)
        cost = _time_cost(problem, state, row, lateness)
        in_time = cost < math.inf
        if in_time:
            route.time_cost, route.idle_cost = cost, max(cost - (busy * vehicle_type.per_minute + lateness), 0.0)
    route.in_time, route.feasible = in_time, in_time & fits
    if vehicle_type.tag:
        fees += _move_charges(problem, state, row)
    route.cost = (
        vehicle_type.fixed_cost + whole.km * vehicle_type.per_km + fees + route.time_cost if route.used else 0.0
    )
    if is_vehicle:
        update_totals(state, row, old_cost, was_used)


@kernel
def _move_charges(problem: Problem, state: State, row: int) -> float:
    """Each order is charged once, at its first key."""
    vehicle_type, charges = problem.vehicle_types[state.routes[row].vehicle_type], 0.0
    for position in range(1, state.routes[row].length + 1):
        node = problem.nodes[state.slots[row, position].node]
        if node.order != NOWHERE and node.key == problem.orders[node.order].first:
            charges += move_charge(vehicle_type, problem.orders[node.order])
    return charges


@kernel
def _keeps_working_day(problem: Problem, state: State, row: int) -> bool:
    """The rules that need no schedule."""
    slots, route = state.slots[row], state.routes[row]
    own, phase = problem.vehicle_types[route.vehicle_type], 0
    route.paused, route.first_break, route.second_break = 0.0, min(own.break_latest, NEVER), NEVER
    kept = (route.km <= own.max_km) & (route.reloads <= own.max_reloads)
    for position in range(1, route.length + 1 if problem.rules & PHASES else 1):
        own_phase = problem.nodes[slots[position].node].phase
        kept &= (own_phase == 0) | (own_phase >= phase)
        phase = max(phase, own_phase)
    if problem.rules & RELEASES:
        kept &= wait_for_releases(problem, state, row)
    return bool(kept)


@inlined
def _time_cost(problem: Problem, state: State, row: int, lateness: float) -> float:
    slots, route = state.slots[row], state.routes[row]
    own = problem.vehicle_types[route.vehicle_type]
    if min(own.break_latest, own.break_after) < math.inf:
        return cost_with_breaks(problem, state, row, lateness)
    if problem.has_soft_windows or problem.has_rides or problem.has_speeds:
        return time_cost(problem, state, row, 0, NO_WINDOW)
    last_departure = slots[1].latest_start - slots[0].minutes
    duty = max(route.busy, slots[route.length + 1].leave - last_departure)
    return duty_cost(own, duty, route.length - route.reloads)


@inlined
def _weigh(problem: Problem, state: State, row: int) -> bool:
    slots, route, has_trips = state.slots[row], state.routes[row], problem.rules & (TRIPS | RETURNS)
    fits = weigh_trips(problem, state, row) if has_trips else True
    for dimension in range(0 if has_trips else state.loads.shape[2]):
        load = 0.0
        for position in range(1, route.length + 1):
            node = slots[position].node
            if problem.nodes[node].action == DEPOT_DELIVERY:
                load -= problem.load_changes[node, dimension]
        state.loads[row, 0, dimension] = peak = load
        if problem.loads_vary:
            for position in range(1, route.length + 1):
                load += problem.load_changes[slots[position].node, dimension]
                state.loads[row, position, dimension] = load
                peak = max(peak, load)
        fits &= peak <= problem.capacity[route.vehicle_type, dimension]
    if problem.loads_vary:
        slots[0].carried = carried = 0
        for position in range(1, route.length + 1):
            visited = problem.nodes[slots[position].node]
            if visited.action == DELIVERY:
                carried -= problem.orders[visited.order].pickups
            elif visited.action == PICKUP:
                carried += 1
            elif visited.action == FINAL_PICKUP and problem.orders[visited.order].pickups > 1:
                carried += 1
                if _is_last_of_order(problem, state, row, position):
                    carried -= problem.orders[visited.order].pickups
            slots[position].carried = carried
    return fits


@inlined
def _is_last_of_order(problem: Problem, state: State, row: int, position: int) -> bool:
    slots, is_last = state.slots[row], True
    for later in range(position + 1, state.routes[row].length + 1):
        is_last &= problem.nodes[slots[later].node].order != problem.nodes[slots[position].node].order
    return is_last


@inlined
def _least_lateness(problem: Problem, state: State, row: int) -> float:
    """What that of the earliest schedule costs."""
    slots, route, cost = state.slots[row], state.routes[row], 0.0
    for position in range(1, route.length + 1 if problem.has_lateness else 1):
        node = problem.nodes[slots[position].node]
        cost += lateness_cost(node, slots[position].leave - node.service)
    return cost


@inlined
def lateness_change(problem: Problem, state: State, row: int, position: int, head: Segment, most: float) -> float:
    """By how much the lateness after a position changes, if `head` now ends with it. It ends above `most`."""
    slots, change = state.slots[row], 0.0
    while position < state.routes[row].length and change <= most:
        slot, following = slots[position], slots[position + 1]
        head = drive(problem, head, slot.km, slot.minutes, tail_from(problem, following))
        if abs(finish(head) - following.leave) < 1e-9:
            break
        change += added_lateness(problem, following, head.earliest)
        position += 1
    return change
