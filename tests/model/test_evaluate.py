"""Costs, loads and broken rules on days whose answers can be worked out by hand."""

from dataclasses import astuple

import numpy as np
import pytest

from engine.model import Costs, Location, Order, Stop, Timing, TravelTable, Vehicle, Visit, evaluate
from tests.support import day, delivery, route, shipment, stop, van


def drive(instance, *stop_ids):
    return evaluate(instance, {"van": route(instance, *stop_ids)})


def pair(**fields):
    return shipment("A", [stop("p", 10, load=2, service=1)], [stop("d", 30)], **fields)


def test_every_part_of_the_cost():
    orders = [
        delivery("a", 10, fee=3, service=5, earliest=20, early_cost=0.1),
        delivery("b", 20, latest=21, late_cost=2),
        delivery("skipped", 500, skip_cost=9),
        delivery("required", 600),
    ]
    plan = drive(
        day(orders, [van(fixed_cost=7, cost_per_km=2, cost_per_hour=60), van("idle", fixed_cost=99)]), "a", "b"
    )
    assert astuple(plan.costs) == pytest.approx(astuple(Costs(7, 80, 45, 3, early=1, late=8, skipped=9)))
    assert (plan.faults, plan.required_unserved, len(plan.unserved), len(plan.routes)) == ((), 1, 2, 1)


@pytest.mark.parametrize(
    ("vehicle", "km", "finish"),
    [(van(), 10, 10), (van(returns=False), 5, 5), (van(end=Location(3, 0)), 9, 9), (van(speed=30), 10, 20)],
)
def test_where_and_when_a_route_ends(vehicle, km, finish):
    (planned,) = drive(day([delivery("a", 3, 4)], [vehicle]), "a").routes
    assert (planned.km, planned.finish) == (km, finish)


def test_a_degree_on_the_equator():
    assert drive(day([delivery("a", 1)], [van(returns=False)], geographic=True), "a").cost == pytest.approx(111.31949)


def test_a_table_is_read_from_row_to_column():
    home, there = Location(place="home"), Location(place="there")
    table = TravelTable(("home", "there"), np.array([[0, 2.0], [9, 0]]), np.array([[0, 5.0], [30, 0]]))
    instance = day([Order("a", deliveries=(Stop("a", there),))], [Vehicle("van", home, None)], table=table)
    (planned,) = drive(instance, "a").routes
    assert (planned.km, planned.finish) == (2, 5)


def test_the_load_along_a_route():
    meal = shipment("meal", [stop("p1", 1, load=1), stop("p2", 2, load=2)], [stop("d", 4)])
    instance = day([meal, delivery("box", 3, load=4), shipment("return", [stop("r", 5, load=5)], [])])
    (planned,) = drive(instance, "p1", "p2", "box", "d", "r").routes
    assert [planned.start_load, *(visit.load for visit in planned.stops)] == [(4,), (5,), (7,), (3,), (0,), (5,)]


def test_decimal_loads_fill_a_vehicle_exactly():
    assert not drive(day([delivery(name, 1, load=0.1) for name in "abc"], [van(capacity=0.3)]), *"abc").faults


def test_a_pickup_waits_so_that_the_ride_is_short_enough():
    order = shipment("A", [stop("p", 10)], [stop("d", 20, earliest=100)], max_ride=15)
    plan = drive(day([delivery("first", 5, latest=5), order]), "first", "p", "d")
    assert (plan.faults, [visit.start for visit in plan.routes[0].stops]) == ((), [5, 85, 100])


OPTIONS = shipment("A", [], [stop("x", 1), stop("y", 2)])


@pytest.mark.parametrize(
    ("order", "vehicle", "stop_ids", "fault"),
    [
        (delivery("a", 10, latest=4), van(), "a", "is 6 min late: the window closes at minute 4"),
        (delivery("a", 10), van(shift_end=15), "a", "finishes at minute 20, after its shift ends at minute 15"),
        (delivery("a", 10, load=3), van(capacity=2), "a", "sets out with 3 units on board, but holds 2"),
        (delivery("a", 10, skills=["cold"]), van(), "a", "lacks the skill cold"),
        (pair(), van(capacity=1), "pd", "leaves with 2 units on board, but holds 1"),
        (pair(), van(), "dp", "delivered before it is picked up"),
        (pair(), van(), "p", "needs exactly one delivery, and has 0"),
        (pair(), van(), "d", "each of its pickups exactly once"),
        (pair(), van(), "ppd", "each of its pickups exactly once"),
        (pair(max_ride=19), van(), "pd", "rides for 20 min, and may ride for 19"),
        (OPTIONS, van(), "xy", "needs exactly one delivery, and has 2"),
    ],
)
def test_a_broken_rule_is_named(order, vehicle, stop_ids, fault):
    (named,) = drive(day([order], [vehicle]), *stop_ids).faults
    assert fault in named


@pytest.mark.parametrize(
    ("timing", "fault"),
    [
        (Timing(0, [30]), "leaves at minute 0, before its shift starts at minute 5"),
        (Timing(25, [30]), "cannot arrive before minute 35"),
        (Timing(5, [15]), "is 5 min early"),
    ],
)
def test_given_times_are_judged_as_they_are(timing, fault):
    instance = day([delivery("a", 10, earliest=20)], [van(shift_start=5)])
    (named,) = evaluate(instance, {"van": route(instance, "a")}, {"van": timing}).faults
    assert fault in named


@pytest.mark.parametrize(
    ("routes", "fault"),
    [
        ({"bus": []}, "There is no vehicle bus."),
        ({"van": [Visit("pickup", "Z", "p")]}, "There is no order Z."),
        ({"van": [Visit("pickup", "A", "d")]}, "Order A has no pickup at stop d."),
        (
            {"van": [Visit("pickup", "A", "p")], "other": [Visit("delivery", "A", "d")]},
            "Order A is split between vehicles.",
        ),
    ],
)
def test_routes_that_do_not_match_the_day(routes, fault):
    assert evaluate(day([pair()], [van(), van("other")]), routes).faults == (fault,)


def test_a_collection_waits_for_its_drop():
    instance = day([pair()], [van(), van("other", 20)], hubs=(stop("hub", 20, service=2),))
    routes = {
        "van": [Visit("pickup", "A", "p"), Visit("drop", "A", "hub")],
        "other": [Visit("collect", "A", "hub"), Visit("delivery", "A", "d")],
    }
    plan = evaluate(instance, routes)
    assert (plan.faults, plan.routes[1].stops[0].start, plan.cost) == ((), 23, 60)
    hasty = evaluate(instance, routes, {"van": Timing(0, [10, 21]), "other": Timing(0, [0, 12])})
    assert hasty.faults == ("other collects order A at hub before it has been dropped there.",)
