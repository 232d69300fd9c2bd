"""Fixed moments for the hand-overs. Held to them, legs can be routed apart, and each drop precedes its collection."""

import math
from collections import defaultdict

import numpy as np

from engine.kernels.arrays import Floats, Integers, Problem
from engine.kernels.encode import TIME_SLACK
from engine.methods.beam.arrays import HAND_OVER_GAP
from engine.methods.beam.ways.legs import Legs
from engine.model import Order
from engine.model.evaluation.transfer_paths import Way

# The minutes that a way has to spare, if nothing limits them.
OPEN_ENDED_SLACK = 240.0
# To meet others, a hand-over may move by this part of one leg's share of the spare time. Below a half, the
# hand-overs of one way cannot come too close to each other.
LEEWAY = 0.49


def common_moments(legs: Legs) -> dict[tuple[int, int], float]:
    """By way and step, from 1. Each hub gets as few moments as it can, so that one call serves many orders."""
    wishes, spare_ways = defaultdict(list), set(legs.spare_ways)
    for number in np.flatnonzero(legs.way_sizes > 1).tolist():
        way = legs.ways[number]
        share = _spare_minutes(legs.instance.orders[legs.order_of_way[number]], way) / (len(way.hubs) + 1)
        for step, (hub, ready, due) in enumerate(zip(way.hubs, way.ready, way.due, strict=True), 1):
            last, first, ideal = (min(ready + share * (step + shift), due) for shift in (LEEWAY, -LEEWAY, 0))
            wishes[hub.id, number in spare_ways].append((last, first, ideal, (number, step)))
    moments = {}
    for waiting in wishes.values():
        while waiting:
            closes = min(waiting)[0]
            _, firsts, ideals, keys = zip(*(wish for wish in waiting if wish[1] <= closes), strict=True)
            moments |= dict.fromkeys(keys, min(max(sum(ideals) / len(ideals), *firsts), closes))
            waiting = [wish for wish in waiting if wish[1] > closes]
    return moments


def _spare_minutes(order: Order, way: Way) -> float:
    pickup, soft_due = order.pickups[0], max(option.latest for option in order.deliveries)
    spare = min(way.due[0] - way.ready[0], order.max_ride - way.minutes)
    spare = max(min(spare, soft_due - pickup.earliest - pickup.service - way.minutes), 0.0)
    return OPEN_ENDED_SLACK if spare == math.inf else spare


def timetabled(legs: Legs, problem: Problem, visited: Integers | None = None, starts: Floats | None = None) -> Problem:
    """Each hand-over is held to its common moment, unless its nodes are `visited`, at these `starts`."""
    nodes, known = problem.nodes.copy(), np.full(len(problem.nodes), math.nan)
    if visited is not None:
        known[visited] = starts
    earliest, latest = nodes["earliest"], nodes["latest"]
    moments = common_moments(legs)
    for number in np.flatnonzero(legs.way_sizes > 1).tolist():
        way, order = legs.ways[number], legs.instance.orders[legs.order_of_way[number]]
        pickup = int(problem.orders["first"][legs.first_leg[number]])
        for step, hub in enumerate(way.hubs, 1):
            drop = pickup + 2 * step - 1
            moment = known[drop] + hub.service
            if math.isnan(moment):
                moment = moments[number, step] + step * HAND_OVER_GAP
            latest[drop] = min(latest[drop], moment - hub.service + HAND_OVER_GAP / 4)
            earliest[drop + 1] = max(earliest[drop + 1], moment + HAND_OVER_GAP / 2)
        if order.max_ride < math.inf:
            boarding = known[pickup]
            if math.isnan(boarding):
                boarding = max(earliest[pickup], min(latest[pickup], order.pickups[0].earliest))
            earliest[pickup] = boarding
            options = slice(pickup + 2 * len(way.hubs) + 1, pickup + 2 * len(way.hubs) + 1 + len(order.deliveries))
            arrive_by = boarding + order.pickups[0].service + order.max_ride + 100 * TIME_SLACK
            latest[options] = np.minimum(latest[options], arrive_by)
    return problem._replace(nodes=nodes)
