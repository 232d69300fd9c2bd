import math
from dataclasses import replace

import numpy as np
import pytest

from engine.clustering import dissimilarity
from engine.clustering.dissimilarity import Dissimilarity
from engine.clustering.features import describe
from engine.model import Location, TravelTable
from tests.support import day, delivery, random_instance, shipment, stop, van


def matrix(instance, angle_weight=0.0, **options):
    return Dissimilarity(describe(instance), angle_weight, **options).matrix(np.arange(len(instance.orders)))


def sideways(instance):
    """What the angle adds between the first two orders, in km, when λ is 1."""
    km = matrix(instance, distance_only=True)[0, 1]
    return km * math.sqrt((matrix(instance, 1.0)[0, 1] / matrix(instance)[0, 1]) ** 2 - 1)


def test_the_measure_is_the_papers_formula_in_the_better_direction():
    morning = delivery("a", 10, load=2, earliest=0, latest=20, service=5)
    evening = delivery("b", 20, load=3, earliest=60, latest=80)
    flexibility, wait = 80 - (0 + 5 + 10), 60 - (20 + 5 + 10)
    expected = 10 * (2 - (flexibility - wait) / 100 + (2 + 3) / 10)
    instance = day([evening, morning], [van(capacity=10, shift_end=100)])
    assert matrix(instance) == pytest.approx(np.array([[0, expected], [expected, 0]]))
    assert matrix(instance, 5.0, distance_only=True)[0, 1] == pytest.approx(10)


@pytest.mark.parametrize("unit", [0.001, 1, 1000])
@pytest.mark.parametrize("direction", [0, math.pi / 2, math.pi])
def test_the_angle_counts_as_an_arc_in_any_unit_and_direction(unit, direction):
    orders = [delivery(str(a), unit * math.cos(direction + a), unit * math.sin(direction + a)) for a in (-0.2, 0.2)]
    assert sideways(day(orders)) == pytest.approx(0.4 * unit, rel=1e-3)


def test_angles_are_taken_about_the_nearest_depot():
    fleet = [van("west"), van("east", 100)]
    assert sideways(day([delivery("a", 100, 10), delivery("b", 100, -10)], fleet)) == pytest.approx(10 * math.pi, 1e-3)
    assert sideways(day([delivery("a", 0, 10), delivery("b", 100, 10)], fleet)) == pytest.approx(5 * math.pi, 1e-3)


def test_orders_with_pickups_are_compared_at_both_ends():
    trips = [(0, 50), (2, 54), (50, 0)]
    orders = [shipment(f"o{a}", [stop(f"p{a}", a)], [stop(f"d{a}", b)]) for a, b in trips]
    assert matrix(day(orders), distance_only=True)[0] == pytest.approx([0, 3, 50])


def test_options_count_at_the_central_one_with_the_span_of_their_windows():
    options = [stop("1", 0, earliest=10, latest=20), stop("2", 9, earliest=70, latest=90), stop("3", 5, latest=30)]
    features = describe(day([shipment("a", [], options), delivery("b", 6)]))
    assert (features.earliest[0], features.latest[0]) == (0, 90)
    assert Dissimilarity(features, distance_only=True).matrix(np.arange(2))[0, 1] == pytest.approx(1)


def test_a_table_without_positions_gives_what_the_positions_would():
    points = np.random.default_rng(0).uniform(0, 50, (12, 2))
    plane = day([delivery(str(n), *point) for n, point in enumerate(points[1:], 1)], [van("van", *points[0])])
    km = np.linalg.norm(points[:, None] - points, axis=2)
    orders = [shipment(o.id, [], [replace(o.deliveries[0], location=Location(place=o.id))]) for o in plane.orders]
    fleet = [replace(plane.vehicles[0], start=Location(place="0"), end=None)]
    tabled = day(orders, fleet, table=TravelTable(tuple(map(str, range(12))), km, km))
    assert matrix(tabled, 1.0) == pytest.approx(matrix(plane, 1.0), rel=1e-3)


def test_distances_hold_across_the_date_line():
    instance = day([delivery("a", 179.9, 60), delivery("b", -179.9, 60.1)], [van("van", 180, 60)], geographic=True)
    km, _ = instance.travel(*(stop.location for stop in instance.stops()), 30)
    assert matrix(instance, distance_only=True)[0, 1] == pytest.approx(km, rel=1e-3)


@pytest.mark.parametrize("seed", range(20))
def test_the_most_similar_orders_are_those_of_the_matrix(seed):
    instance, orders = random_instance(seed, orders=30), np.arange(30)
    measure = Dissimilarity(describe(instance))
    whole, found = measure.matrix(orders), measure.most_similar(orders, orders, 4)
    assert np.isfinite(whole).all() and (whole >= 0).all() and (whole == whole.T).all()
    assert (found != orders[:, None]).all()
    assert np.take_along_axis(whole, found, 1) == pytest.approx(np.sort(whole)[:, 1:5], rel=1e-5)


def test_a_large_day_finds_the_same_neighbours_from_a_shortlist(monkeypatch):
    points, orders = np.random.default_rng(0).uniform(-50, 50, (300, 2)), np.arange(300)
    measure = Dissimilarity(describe(day([delivery(str(n), *point) for n, point in enumerate(points)])))
    exact = measure.most_similar(orders, orders, 3)
    monkeypatch.setattr(dissimilarity, "MOST_IN_MATRIX", 100)
    assert (measure.most_similar(orders, orders, 3) == exact).mean() > 0.99
