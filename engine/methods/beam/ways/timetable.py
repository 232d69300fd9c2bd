"""Fixed moments for the hand-overs. Held to them, legs can be routed apart, and each drop precedes its collection."""

import math

import numpy as np

from engine.kernels.arrays import Floats, Integers, Problem
from engine.kernels.encode import TIME_SLACK
from engine.methods.beam.arrays import HAND_OVER_GAP
from engine.methods.beam.ways.legs import Legs

# The minutes that a way has to spare, if nothing limits them.
OPEN_ENDED_SLACK = 240.0


def timetabled(legs: Legs, problem: Problem, visited: Integers | None = None, starts: Floats | None = None) -> Problem:
    """The legs of a way share its spare time equally, unless its nodes are `visited`, at these `starts`."""
    nodes, known = problem.nodes.copy(), np.full(len(problem.nodes), math.nan)
    if visited is not None:
        known[visited] = starts
    earliest, latest = nodes["earliest"], nodes["latest"]
    for number in np.flatnonzero(legs.way_sizes > 1).tolist():
        way, order = legs.ways[number], legs.instance.orders[legs.order_of_way[number]]
        pickup = int(problem.orders["first"][legs.first_leg[number]])
        soft_due = max(option.latest for option in order.deliveries)
        spare = min(way.due[0] - way.ready[0], order.max_ride - way.minutes)
        spare = min(spare, max(soft_due - order.pickups[0].earliest - order.pickups[0].service - way.minutes, 0.0))
        spare = OPEN_ENDED_SLACK if spare == math.inf else spare
        for step, (hub, ready, due) in enumerate(zip(way.hubs, way.ready, way.due, strict=True), 1):
            drop = pickup + 2 * step - 1
            moment = known[drop] + hub.service
            if math.isnan(moment):
                moment = min(ready + spare * step / (len(way.hubs) + 1), due) + step * HAND_OVER_GAP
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
