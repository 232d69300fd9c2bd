"""The three metrics, and the generator's knobs that move them."""

from itertools import pairwise

import numpy as np
import pytest

import engine
from engine.analysis import metrics
from engine.analysis.metrics import day_metrics
from engine.model import Location, Stop, TravelTable, Vehicle
from engine.samples.restaurants import Evening, meal_day, restaurant_day
from tests.support import day, delivery, shipment, stop


def test_a_day_that_can_be_worked_out():
    pickups = [stop("near", 8, earliest=30), stop("far", 2, earliest=20)]
    found = day_metrics(day([shipment("a", pickups, [stop("d", 10, earliest=25, latest=80)])]), nearby=2)
    assert (found.spatial, found.temporal, found.mixing) == (pytest.approx((2 + 8 + 10 + 6 + 8 + 2) / 6), 60, 0.5)


def test_what_a_day_lacks_has_no_number():
    found = day_metrics(day([delivery("a", 3, 4)]))
    assert (found.spatial, found.temporal, found.mixing) == (5, None, None)


def test_a_travel_table_is_measured_both_ways():
    km, depot = np.array([[0.0, 2.0], [6.0, 0.0]]), Location(place="depot")
    order = shipment("a", [], [Stop("1", Location(place="shop"))])
    assert (
        day_metrics(day([order], [Vehicle("v", depot, depot)], table=TravelTable(("depot", "shop"), km, km))).spatial
        == 4
    )


def test_a_sample_of_pairs_comes_close(monkeypatch):
    instance = restaurant_day(Evening(orders=200))
    exact = day_metrics(instance)
    monkeypatch.setattr(metrics, "MOST_PAIRS", 20_000)
    sampled = day_metrics(instance)
    assert sampled.is_sampled and not exact.is_sampled
    assert sampled.spatial == pytest.approx(exact.spatial, rel=0.02)


@pytest.mark.parametrize(
    ("knob", "levels", "metric"),
    [("radius", (1, 3, 9), "spatial"), ("hours", (0.5, 2, 5), "temporal"), ("nearby", (0, 0.5, 1), "mixing")],
)
def test_each_knob_moves_its_metric(knob, levels, metric):
    values = [getattr(day_metrics(restaurant_day(Evening(orders=40, **{knob: level}))), metric) for level in levels]
    assert all(1.5 * low < high for low, high in pairwise(values))


def test_the_hardest_settings_still_give_a_servable_evening():
    evening = Evening(orders=10, riders=1, radius=10, hours=0.5, combined=1, max_ride=10, capacity=2)
    assert not engine.solve(restaurant_day(evening), iterations=50).unserved


def test_the_meal_sample_has_what_it_is_for():
    orders = meal_day().orders
    assert {len(order.pickups) for order in orders} == {1, 2, 3}
    assert all(order.max_ride < 60 and order.deliveries[0].late_cost for order in orders)
