"""What is near what: each stop's neighbours in space and time, and each order's best vehicle types."""

import math

from engine.kernels.arrays import (
    Floats,
    Integers,
    Problem,
    Record,
    Records,
    is_irregular,
    may_serve,
)
from engine.kernels.compiler import entry, inlined
from engine.kernels.references import by_reference
from engine.kernels.segment import (
    drive,
    lateness_cost,
    left_at,
    visit,
)
from engine.kernels.travel import leg, leg_at

# A minute of forced waiting, or of lateness, parts two stops like this many minutes of driving.
WAIT_WEIGHT = 0.2
LATE_WEIGHT = 1.0


@inlined
def _enlist(members: Records, scores: Floats, member: int, score: float) -> None:
    """Keep the lowest scores, in order."""
    rank = len(scores) - 1
    if score < scores[rank]:
        while rank > 0 and scores[rank - 1] > score:
            members[rank], scores[rank] = members[rank - 1], scores[rank - 1]
            rank -= 1
        members[rank], scores[rank] = member, score


@inlined
def _separation(problem: Problem, origin: Record, destination: Record, pace: float) -> float:
    km, minutes = leg_at(problem, origin, destination, pace, 0)
    wait = max(destination.opens - (origin.closes + origin.service + minutes), 0.0)
    late = max(origin.opens + origin.service + minutes - destination.closes, 0.0)
    separation: float = km + (WAIT_WEIGHT * wait + LATE_WEIGHT * late) / pace
    return separation


@entry
def find_neighbours(problem: Problem, keys: Integers, along: Floats, pace: float, scores: Floats) -> None:
    """`keys` are sorted by `along`, a coordinate. The sweep from each stops where that alone is too far."""
    problem = by_reference(problem)
    last = len(scores) - 1
    for index in range(len(keys)):
        node, found = problem.nodes[keys[index]], problem.neighbours[keys[index]]
        for rank in range(len(scores)):
            scores[rank] = math.inf
        for distance in range(1, len(keys)):
            in_reach = False
            for side in range(2):
                other = index + distance if side else index - distance
                if 0 <= other < len(keys) and abs(along[other] - along[index]) < scores[last]:
                    in_reach, near = True, problem.nodes[keys[other]]
                    if problem.has_table or (node.x - near.x) ** 2 + (node.y - near.y) ** 2 < scores[last] ** 2:
                        score = min(_separation(problem, node, near, pace), _separation(problem, near, node, pace))
                        _enlist(found, scores, keys[other], score)
            if not in_reach:
                break


@entry
def rank_neighbours(problem: Problem, keys: Integers, candidates: Integers, pace: float, scores: Floats) -> None:
    """Each key's best among its row of `candidates`."""
    problem = by_reference(problem)
    for index in range(len(keys)):
        node, found = problem.nodes[keys[index]], problem.neighbours[keys[index]]
        for rank in range(len(scores)):
            scores[rank] = math.inf
        for other in candidates[index]:
            if other != keys[index]:
                near = problem.nodes[other]
                score = min(_separation(problem, node, near, pace), _separation(problem, near, node, pace))
                _enlist(found, scores, other, score)


@entry
def find_best_types(problem: Problem, scores: Floats) -> None:
    """A type is left out only if it cannot serve the order at all."""
    problem = by_reference(problem)
    for order in range(len(problem.orders)):
        described = problem.orders[order]
        for rank in range(len(scores)):
            scores[rank] = math.inf
        described.remoteness = math.inf
        for vehicle_type in range(len(problem.vehicle_types)):
            if may_serve(problem, vehicle_type, described):
                fixed_cost, score = (
                    problem.vehicle_types[vehicle_type].fixed_cost,
                    _round_trip(problem, described, vehicle_type),
                )
                _enlist(problem.best_types[order], scores, vehicle_type, score + fixed_cost)
                described.remoteness = min(described.remoteness, score)


@inlined
def _round_trip(problem: Problem, order: Record, vehicle_type: int) -> float:
    """The cost of the dearest trip to one of the pickups and the cheapest delivery. Infinite if one is impossible."""
    dearest, deliveries = 0.0, order.first + order.pickups
    for pickup in range(order.first, max(deliveries, order.first + 1)):
        cheapest = math.inf
        for option in range(max(order.deliveries, 1)):
            last = deliveries + option if order.deliveries else pickup
            cheapest = min(cheapest, _trip(problem, vehicle_type, pickup if order.pickups else last, last))
        dearest = max(dearest, cheapest)
    return dearest


@inlined
def _trip(problem: Problem, vehicle_type: int, first: int, last: int) -> float:
    vehicle = problem.vehicle_types[vehicle_type]
    for dimension in range(problem.load_changes.shape[1]):
        most = max(abs(problem.load_changes[last, dimension]), problem.returns[last, dimension])
        if most > problem.capacity[vehicle_type, dimension]:
            return math.inf
    here, cost = problem.nodes[vehicle.start], 0.0
    head, release = visit(here), problem.orders[problem.nodes[last].order].release
    if release > here.earliest and problem.nodes[vehicle.reload].site == here.site:
        head = left_at(release)
    for step in range(int(first == last), 3):
        node = problem.nodes[first if step == 0 else last if step == 1 else vehicle.end]
        km, minutes = leg(problem, here, node, vehicle)
        # A travel table may have a quicker way by other stops, so there only the windows can rule a trip out.
        counts = not is_irregular(problem)
        head = drive(problem, head, km if counts else 0.0, minutes if counts else 0.0, visit(node))
        is_too_long = head.km > vehicle.max_km or (head.busy > vehicle.max_duration + 1e-6 and not problem.has_speeds)
        if not head.on_time or is_too_long or node.service > vehicle.break_after:
            return math.inf
        cost += km * vehicle.per_km + minutes * vehicle.per_minute + lateness_cost(node, head.earliest)
        here = node
    return cost
