import tracemalloc
from itertools import combinations

import numpy as np
import pytest

from engine.clustering.agglomerative import agglomerate, average_linkage
from engine.clustering.dissimilarity import Dissimilarity
from engine.clustering.features import describe
from engine.clustering.medoids import fuzzy_c_medoids, k_medoids, memberships
from engine.clustering.partition import partition
from tests.support import day, delivery

ALGORITHMS = ("k-medoids", "fuzzy", "agglomerative")


def measure_of(points):
    return Dissimilarity(describe(day([delivery(str(n), *point) for n, point in enumerate(points)])))


def distances(points):
    return np.linalg.norm(points[:, None] - points, axis=2)


def towns(orders):
    town = np.arange(orders) % 3
    return town, np.array([(100, 0), (-50, 80), (-50, -80)])[town] + np.random.default_rng(0).normal(0, 3, (orders, 2))


def groups(labels):
    return {frozenset(np.flatnonzero(labels == label).tolist()) for label in set(labels.tolist())}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_three_towns_become_three_clusters(algorithm):
    town, points = towns(60)
    found = partition(measure_of(points), 3, algorithm)
    assert groups(found.labels) == groups(town)
    assert found.labels[found.medoids].tolist() == [0, 1, 2]
    assert found.membership.min() > 0.9 and found.rivalry.max() < 0.2


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_large_day_is_clustered_without_a_full_matrix(algorithm):
    town, points = towns(8000)
    measure = measure_of(points)
    partition(measure_of(points[:9]), 3, algorithm)  # Loads the libraries.
    tracemalloc.start()
    found = partition(measure, 3, algorithm)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert groups(found.labels) == groups(town)
    assert peak < 8000**2  # A quarter of the matrix in single precision.


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("count", [1, 4, 9])
def test_orders_at_one_address_leave_no_cluster_empty(algorithm, count):
    found = partition(measure_of([(5, 5)] * 9), count, algorithm)
    assert found.labels[found.medoids].tolist() == list(range(count))
    assert np.isfinite(found.membership).all()


@pytest.mark.parametrize("seed", range(5))
def test_no_member_would_be_a_better_medoid(seed):
    random = np.random.default_rng(seed)
    matrix = distances(random.uniform(0, 10, (40, 2)))
    hard, soft = k_medoids(matrix, 4, random), fuzzy_c_medoids(matrix, 4, 2.0, random)
    for medoids, weights in ((hard, np.eye(4)[matrix[hard].argmin(0)]), (soft, memberships(matrix[:, soft], 2.0) ** 2)):
        labels, sums = matrix[medoids].argmin(0), matrix @ weights
        for cluster, medoid in enumerate(medoids):
            assert sums[medoid, cluster] == pytest.approx(sums[labels == cluster, cluster].min())


def test_memberships_follow_the_papers_formula_and_are_whole_at_a_medoid():
    apart = np.array([[1.0, 2.0], [0.0, 3.0]])
    assert memberships(apart, 2.0) == pytest.approx(np.array([[0.8, 0.2], [1, 0]]), abs=1e-6)
    assert memberships(apart, 3.0)[0] == pytest.approx([2 / 3, 1 / 3])


@pytest.mark.parametrize(("linkage", "link"), [("single", np.min), ("complete", np.max), ("average", np.mean)])
def test_each_linkage_merges_as_the_papers_algorithm_does(linkage, link):
    matrix = distances(np.random.default_rng(1).uniform(0, 10, (20, 2)))
    clusters = [[point] for point in range(20)]
    while len(clusters) > 4:
        one, other = min(combinations(clusters, 2), key=lambda pair: link(matrix[np.ix_(*pair)]))
        clusters.remove(other)
        one += other
    assert groups(agglomerate(matrix, 4, linkage)) == set(map(frozenset, clusters))


def test_clusters_are_as_far_apart_as_their_members_on_average():
    matrix = distances(np.array([[0.0], [10.0], [2.0]]))
    assert average_linkage(matrix, np.array([0, 1, 0])) == pytest.approx(np.array([[1, 9], [9, 0]]))
