"""The evaluator's schedule, against a search over every whole minute. With whole-number data that finds the best."""

import math
from random import Random

import numpy as np
import pytest

from engine.model import evaluate
from tests.support import day, route, shipment, stop, van

HORIZON = 100


def random_route(random):
    """Three stops on a line, in one of the shapes that an order may have."""

    def somewhere(name):
        opens = random.randint(0, 45)
        early_cost, late_cost = (random.choice((None, None, 0, 0.5, 3)) for _ in range(2))
        window = {"earliest": opens, "latest": opens + random.randint(0, 25)}
        x, service = random.randint(0, 8), random.randint(0, 3)
        return stop(name, x, service=service, early_cost=early_cost, late_cost=late_cost, **window)

    a, b, c = map(somewhere, "abc")
    first, last, other = random.choice(((a, c, b), (a, b, c), (b, c, a)))
    limit = random.choice((math.inf, random.randint(5, 25)))
    orders = [shipment("pair", [first], [last], max_ride=limit), shipment("single", [], [other])]
    shift = {"shift_start": random.randint(0, 10), "shift_end": random.randint(45, HORIZON - 1)}
    vehicle = van(returns=random.random() < 0.5, cost_per_hour=random.choice((0, 15, 60, 240)), **shift)
    return day(orders, [vehicle]), (a, b, c)


def cheapest_on_grid(instance, stops):
    vehicle, pair = instance.vehicles[0], instance.orders[0]
    times = dict(zip(stops, np.ix_(*[np.arange(HORIZON)] * 3), strict=True))
    cost, allowed, free, x = 0.0, True, vehicle.shift_start, 0
    for place, start in times.items():
        allowed = allowed & (start >= free + abs(place.location.x - x))
        for rate, minutes in ((place.early_cost, place.earliest - start), (place.late_cost, start - place.latest)):
            allowed = allowed & ((minutes <= 0) | (rate is not None))
            cost = cost + (rate or 0) * np.maximum(minutes, 0)
        cost, free, x = cost + abs(place.location.x - x), start + place.service, place.location.x
    home = x if vehicle.end else 0
    allowed &= free + home <= vehicle.shift_end
    allowed &= times[pair.deliveries[0]] - times[pair.pickups[0]] - pair.pickups[0].service <= pair.max_ride
    hours = (free + home - times[stops[0]] + stops[0].location.x) / 60
    return (cost + home + hours * vehicle.cost_per_hour)[allowed].min(initial=math.inf)


def test_the_schedule_is_the_cheapest_and_is_found_whenever_there_is_one():
    feasible = 0
    for seed in range(200):
        instance, stops = random_route(Random(seed))
        plan = evaluate(instance, {"van": route(instance, *"abc")})
        feasible += not plan.faults
        assert (math.inf if plan.faults else plan.cost) == pytest.approx(cheapest_on_grid(instance, stops)), seed
    assert 70 < feasible < 185
