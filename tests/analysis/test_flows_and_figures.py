"""On a line, at one km a minute, so that every figure can be worked out by hand."""

import pytest

from engine.analysis.figures import fullest, key_figures
from engine.analysis.flows import cumulative_flows
from engine.model import Instance, Location, Order, Stop, Vehicle, Visit, evaluate

HOME = Location(0, 0)


def stop(name, x, **rules):
    return Stop(name, Location(x, 0), **rules)


DAY = Instance(
    "line",
    orders=(
        Order("parcel", deliveries=(stop("1", 10, service=5, load=(4,), latest=107, late_cost=1),)),
        Order("meal", (stop("2", 20, earliest=130, load=(6,)),), (stop("3", 30),)),
        Order("return", pickups=(stop("4", 15, earliest=200, early_cost=0, load=(1,)),)),
        Order("left out", deliveries=(stop("5", 1),)),
    ),
    vehicles=(Vehicle("van", HOME, HOME, 100, capacity=(8,)), Vehicle("bike", HOME, HOME, 120)),
)
# The van leaves at 100, delivers at 110, waits from 125 to pick up at 130, delivers at 140 and is back at 170.
# The bike leaves at 120, picks up at 135 and is back at 150.
PLAN = evaluate(
    DAY,
    {
        "van": [Visit("delivery", "parcel", "1"), Visit("pickup", "meal", "2"), Visit("delivery", "meal", "3")],
        "bike": [Visit("pickup", "return", "4")],
    },
)


def test_each_kind_of_order_is_counted_when_it_is_ready_picked_up_and_delivered():
    flows = cumulative_flows(DAY, PLAN)
    assert flows.ready.times == (100, 130, 135)
    assert flows.picked_up.times == (100, 130, 135)
    assert flows.delivered.times == (110, 140, 150)
    assert (flows.out.times, flows.back.times) == ((100, 120), (150, 170))
    assert (flows.waiting, flows.on_board, flows.on_duty) == (0, 35, 100)
    assert flows.picked_up.widest_lead(flows.delivered) == 2


def test_a_total_is_the_area_between_two_curves():
    flows = cumulative_flows(DAY, PLAN)
    assert flows.on_board == sum(flows.picked_up.at(minute) - flows.delivered.at(minute) for minute in range(200))


def test_an_order_at_the_depot_waits_from_the_first_shift_until_its_vehicle_leaves():
    flows = cumulative_flows(DAY, evaluate(DAY, {"bike": [Visit("delivery", "parcel", "1")]}))
    assert (flows.waiting, flows.on_board) == (20, 10)


def test_a_selection_counts_only_its_own_vehicles_and_orders():
    flows = cumulative_flows(DAY, PLAN, ["bike"])
    assert (flows.orders, flows.on_board, flows.on_duty) == (1, 15, 30)


def test_an_order_that_changes_vehicle_is_followed_to_its_end():
    day = Instance("relay", (Order("far", (stop("1", 10),), (stop("2", 40),)),), DAY.vehicles, (stop("hub", 20),))
    routes = {
        "van": [Visit("pickup", "far", "1"), Visit("drop", "far", "hub")],
        "bike": [Visit("collect", "far", "hub"), Visit("delivery", "far", "2")],
    }
    flows = cumulative_flows(day, evaluate(day, routes), ["van"])
    assert (flows.waiting, flows.on_board, flows.at_hubs) == (10, 30, 20)


def test_key_figures():
    figures = key_figures(PLAN.routes)
    assert (figures.vehicles, figures.orders, figures.stops, figures.km) == (2, 3, 4, 90)
    assert (figures.driving, figures.waiting, figures.service, figures.on_duty) == (90, 5, 5, 100)
    assert (figures.late_stops, figures.late, figures.early_stops, figures.early) == (1, 3, 1, 65)


def test_fullest_is_the_peak_share_of_a_limited_capacity():
    assert [fullest(route) for route in PLAN.routes] == [pytest.approx(0.75), None]
