from dataclasses import astuple

import pytest

from engine.analysis.lockers import cost_split, every_point_day
from engine.model import Location, evaluate
from engine.model.instance import Detour
from tests.support import brute_force, day, delivery, route, shipment, stop, van


def meeting(name, x, **fields):
    point = stop(name, x, load=4, **fields)
    return point.with_detour(Detour.straight(Location(12, 0), point.location, Location(12, 0), False, 0.5))


ZONE = shipment("z", [], [meeting("a", 10, fee=3, latest=5), meeting("b", 10, fee=1), meeting("c", 20, fee=1)])
DAY = day([ZONE, delivery("far", -90, skip_cost=7)], [van(capacity=4, fixed_cost=5)])


def test_the_cost_splits_into_driving_parking_and_detour():
    plan = evaluate(DAY, {"van": route(DAY, "b")})
    split = cost_split(plan.costs)
    assert (*astuple(split), split.total) == pytest.approx((25, 1, 2, 7, plan.cost))


def test_without_lockers_trucks_visit_each_place_once_and_pay_no_parking():
    plain = every_point_day(DAY)
    assert [[s.id for s in order.stops] for order in plain.orders] == [["a", "b"], ["c"], ["far"]]
    assert ([order.load for order in plain.orders], len(plain.vehicle_by_id)) == ([(2,), (2,), (0,)], 2)
    assert astuple(cost_split(brute_force(plain).costs)) == pytest.approx((45, 0, 0, 7))
