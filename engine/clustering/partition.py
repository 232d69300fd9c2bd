"""All of a day's orders in clusters. On a large day a sample is clustered, and the other orders join it."""

from dataclasses import dataclass

import numpy as np

from engine.clustering.agglomerative import agglomerate, average_linkage
from engine.clustering.dissimilarity import MOST_IN_MATRIX, Dissimilarity
from engine.clustering.medoids import fuzzy_c_medoids, k_medoids, medoids_of, memberships, nearest_medoid
from engine.clustering.sites import Floats, Integers, blocks

MOST_CLUSTERS = MOST_IN_MATRIX // 2


@dataclass(frozen=True)
class Partition:
    """`labels` gives each order's cluster, and `membership` how fully it belongs there, from 0 to 1.

    `rivalry` is an order's dissimilarity to its own medoid over that to the nearest other: about 1 at a border.
    `separation` holds the mean dissimilarity between each two clusters.
    """

    labels: Integers
    medoids: Integers
    membership: Floats
    rivalry: Floats
    separation: Floats


def partition(
    measure: Dissimilarity, count: int, algorithm: str, linkage: str = "average", fuzziness: float = 2.0, seed: int = 0
) -> Partition:
    """Exactly `count` clusters, none empty, by "k-medoids", "fuzzy" or "agglomerative"."""
    random, orders = np.random.default_rng(seed), np.arange(measure.features.count)
    sample = np.sort(random.permutation(orders)[:MOST_IN_MATRIX])
    matrix, labels = measure.matrix(sample), np.full(len(orders), -1)
    if algorithm == "agglomerative":
        sampled = agglomerate(matrix, count, linkage)
        medoids = medoids_of(matrix, sampled)
        if len(sample) < len(orders):
            labels = sampled[sample.searchsorted(measure.most_similar(orders, sample, 1)[:, 0])]
    else:
        is_fuzzy = algorithm == "fuzzy"
        medoids = fuzzy_c_medoids(matrix, count, fuzziness, random) if is_fuzzy else k_medoids(matrix, count, random)
        sampled = nearest_medoid(matrix, medoids)
    labels[sample], medoids = sampled, sample[medoids]

    membership, rivalry = np.empty(len(orders)), np.empty(len(orders))
    for rows in blocks(len(orders), count):
        apart = measure.between(orders[rows, None], medoids)
        labels[rows] = np.where(labels[rows] < 0, apart.argmin(1), labels[rows])
        own = np.arange(len(apart)), labels[rows]
        membership[rows], to_own = memberships(apart, fuzziness)[own], apart[own]
        apart[own] = np.inf
        rivalry[rows] = (to_own + 1e-9) / (apart.min(1) + 1e-9)
    return Partition(labels, medoids, membership, rivalry, average_linkage(matrix, sampled))
