"""Capacity-constrained k-means, on days whose answer can be seen."""

from itertools import product

import numpy as np
import pytest

from engine.clustering.capacitated import Recipe, alternate
from engine.clustering.capacitated_day import clustering_day
from engine.clustering.capacitated_flow import assign
from tests.support import day, delivery, van


def vehicles_of(instance, clusters=2, overload_cost=10.0):
    grouping = alternate(clustering_day(instance), Recipe(clusters, overload_cost), np.random.default_rng(0))
    return grouping.vehicle_of_order.tolist()


@pytest.mark.parametrize("seed", range(5))
def test_equal_loads_get_the_cheapest_assignment(seed):
    costs, room = np.random.default_rng(seed).random((6, 3)), np.array([1.0, 2.0, 2.0])

    def total(choice):
        return costs[range(6), choice].sum() + 0.4 * np.maximum(np.bincount(choice, minlength=3) - room, 0).sum()

    found = assign(np.ones(6), np.tile(np.arange(3), (6, 1)), costs, room, 0.4)
    assert total(found) == pytest.approx(min(map(total, product(range(3), repeat=6))))


def test_a_load_that_the_flow_splits_goes_where_it_fits_whole():
    costs = np.array([[0.0, 5.0], [0.0, 1.0]])
    assert assign(np.array([2.0, 3.0]), np.array([[0, 1]] * 2), costs, np.array([4.0, 3.0]), 10).tolist() == [0, 1]


def test_capacity_moves_the_border_unless_overload_is_free():
    orders = [delivery(str(x), x, load=1) for x in (0, 1, 2, 3, 20, 21)]
    instance = day(orders, [van("west", 0, capacity=3), van("east", 20, capacity=3)])
    assert vehicles_of(instance) == [0, 0, 0, 1, 1, 1]
    assert vehicles_of(instance, overload_cost=0) == [0, 0, 0, 0, 1, 1]


def test_clusters_share_a_vehicle_and_a_far_one_stays_home():
    instance = day([delivery(str(x), x, load=1) for x in (-5, -4, 4, 5)], [van("far", 90), van("near")])
    assert vehicles_of(instance) == [1, 1, 1, 1]


def test_an_order_goes_to_a_vehicle_with_its_skill():
    orders = [delivery("a", 1), delivery("fish", 2, skills=["cold"]), delivery("b", 20)]
    assert vehicles_of(day(orders, [van("plain"), van("chilled", 20, skills=["cold"])]), clusters=3) == [0, 1, 1]
