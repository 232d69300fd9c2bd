"""Each reason has its numbers, and none claims more than is true."""

from dataclasses import replace

import pytest

from engine.analysis.reasons import explain_unserved
from engine.model import evaluate
from tests.support import RULES, brute_force, day, delivery, random_instance, route, shipment, stop, van

UNPAID = "No plan was found in which it pays"
IMPOSSIBLE = ("Too big", "No vehicle has", "No single vehicle", "It cannot", "It does not fit")


def reason(instance, routes=None):
    return explain_unserved(instance, evaluate(instance, routes or {})).unserved[0].reason


@pytest.mark.parametrize(
    ("order", "vehicles", "expected"),
    [
        (delivery("a", 1), [], "There are no vehicles."),
        (
            delivery("a", 1, load=9),
            [van(capacity=4), van("b", capacity=7)],
            "9 units, and the largest vehicle holds 7.",
        ),
        (delivery("a", 1, load=1.001), [van(capacity=1)], "1.001 units, and the largest vehicle holds 1."),
        (shipment("a", [stop("p", 1, load=3), stop("q", 2, load=3)], []), [van(capacity=5)], "needs 6 units"),
        (delivery("a", 1, skills=["cold", "lift"]), [van(skills=["cold"])], "No vehicle has the skill lift."),
        (
            delivery("a", 1, load=5, skills=["cold"]),
            [van(skills=["cold"], capacity=2), van("b")],
            "No single vehicle meets all of its needs: the skill cold, and room for 5 units.",
        ),
        (
            delivery("a", 40, latest=25),
            [van(), van("b", 10)],
            "no vehicle can arrive before minute 30, and the window closes at minute 25.",
        ),
        (
            delivery("a", 40, latest=25, load=2),
            [van(), van("near", 39, capacity=1)],
            "no vehicle that can carry it can arrive before minute 40",
        ),
        (
            shipment("a", [stop("p", 5, earliest=50, service=2)], [stop("d", 15, latest=55)]),
            [van()],
            "arrive at the delivery before minute 62, and the window closes at minute 55.",
        ),
        (
            shipment("a", [], [stop("x", 30, latest=10), stop("y", 20, latest=15)]),
            [van()],
            "One arrives at the delivery (stop y) at minute 20, and the window closes at minute 15.",
        ),
        (
            delivery("a", 40, latest=5, late_cost=1),
            [van(shift_end=70)],
            "would finish at minute 80 or later, but its shift ends at minute 70.",
        ),
        (
            shipment("a", [stop("p", 5, latest=10)], [stop("d", 6, earliest=50)], max_ride=30),
            [van()],
            "it rides at least 40 min, and may ride 30.",
        ),
        (
            shipment("a", [stop(f"p{x}", x, latest=11.5) for x in range(1, 13)], [stop("d", 0)]),
            [van()],
            "arrive at the pickup (stop p12) before minute 12",
        ),
        (delivery("a", 40, skip_cost=15), [van(fixed_cost=5)], "costs 15, and a trip of its own at least 85"),
        (delivery("a", 1), [van()], "van is free and could serve it."),
    ],
)
def test_the_reason_has_the_numbers(order, vehicles, expected):
    assert expected in reason(day([order], vehicles))


def test_each_dimension_that_is_too_big_is_named():
    instance = day([delivery("a", 1, load=(9, 1, 3))], [van(capacity=(5, 5, 2))], dimensions=("kg", "m3", "pallets"))
    assert [f"{need}," in reason(instance) for need in ("9 kg", "1 m3", "3 pallets")] == [True, False, True]


def test_times_on_the_globe_are_clock_times():
    instance = day([delivery("a", 1, latest=540)], [van(shift_start=480)], geographic=True, clock_times=True)
    assert "before 09:51, and the window closes at 09:00" in reason(instance)


def test_the_fleet_is_full_although_a_vehicle_that_cannot_help_is_free():
    instance = day([delivery(name, 1, load=2) for name in "ab"], [van(capacity=3), van("bike", capacity=1)])
    assert reason(instance, {"van": route(instance, "a")}).startswith("The fleet is full: the one vehicle")


def test_an_order_is_called_impossible_exactly_when_brute_force_cannot_serve_it_alone():
    seen = set()
    for seed in range(200):
        instance = random_instance(seed, RULES if seed % 2 else None, orders=3)
        unserved = explain_unserved(instance, evaluate(instance, {})).unserved
        for order, entry in zip(instance.orders, unserved, strict=True):
            alone = brute_force(replace(instance, orders=(replace(order, skip_cost=None),)))
            assert entry.reason.startswith(IMPOSSIBLE) == bool(alone.unserved), (seed, entry)
            if entry.reason.startswith(UNPAID):
                floor = float(entry.reason.split("at least ")[1].split(". ")[0])
                assert order.skip_cost < floor <= alone.cost + 0.01, (seed, entry)
            seen |= {opening for opening in (*IMPOSSIBLE, UNPAID) if entry.reason.startswith(opening)}
    assert seen == {*IMPOSSIBLE, UNPAID}


def test_orders_that_pay_only_together_are_not_said_to_be_cheaper_to_skip():
    instance = day([delivery(name, 10, skip_cost=15) for name in "ab"])
    assert brute_force(instance).unserved == ()
    assert explain_unserved(instance, evaluate(instance, {})).unserved[0].reason == (
        f"{UNPAID}: skipping it costs 15, and a trip of its own at least 20. "
        "It may cost less on a route with other orders."
    )
