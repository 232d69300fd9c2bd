"""The legs' dissimilarity, and the clustering program against enumeration."""

from itertools import product

import numpy as np
import pytest

from engine.clustering.legs import leg_points
from engine.clustering.legs_program import by_heuristic, by_mip, clusters_of, program_for, solve_program
from tests.support import day, random_instance, shipment, stop


def points_of(seed, orders):
    instance = random_instance(seed, {"pairs", "windows"}, orders=orders)
    return leg_points(instance, instance.orders, 1.0, 0.5)


def test_the_dissimilarity_is_the_larger_of_the_two_ends():
    legs = [
        shipment("a", [stop("a1", 0, 0, latest=20)], [stop("a2", 10, earliest=100, latest=120)]),
        shipment("b", [stop("b1", 3, 4, earliest=10, latest=30)], [stop("b2", 12, earliest=140, latest=160)]),
    ]

    def apart(beta1, beta2):
        return leg_points(day(legs), legs, beta1, beta2).among(np.arange(2))

    assert apart(2, 0) == pytest.approx(np.array([[0, 10], [10, 0]]))
    assert apart(2, 0.1)[0, 1] == pytest.approx(2 * 5 + 0.1 * 10)
    assert apart(2, 1)[0, 1] == pytest.approx(2 * 2 + 40)


@pytest.mark.parametrize(("seed", "size", "zeta2"), [(0, 2, 1.0), (1, 3, 0.2), (2, 5, 0.1), (3, 5, 1.0)])
def test_the_program_equals_enumeration(seed, size, zeta2):
    program = program_for(points_of(seed, 5), size, 1.0, zeta2)
    allowed = (np.array(seeds) for seeds in product(range(5), repeat=5) if max(map(seeds.count, seeds)) <= size)
    assert program.cost(solve_program(program)) == pytest.approx(min(map(program.cost, allowed)), rel=1e-4)


@pytest.mark.parametrize("zeta2", [0.1, 1.0])
def test_the_heuristic_is_near_the_mip(zeta2):
    program = program_for(points_of(4, 24), 7, 1.0, zeta2)
    assert program.cost(by_heuristic(program)) <= 1.15 * program.cost(by_mip(program))


def test_the_weights_set_the_number_of_clusters_and_none_is_too_large():
    points, counts = points_of(5, 200), []
    for zeta1, zeta2 in ((1, 0), (20, 1), (1, 1)):
        clusters = clusters_of(solve_program(program_for(points, 30, zeta1, zeta2)))
        assert max(map(len, clusters)) <= 30
        assert sorted(np.concatenate(clusters)) == list(range(200))
        counts.append(len(clusters))
    assert counts[0] > 190 > counts[1] > counts[2] >= 7
