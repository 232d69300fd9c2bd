"""Agglomerative clustering on a matrix of dissimilarities. Equation numbers are Kerscher and Minner's."""

import numpy as np

from engine.clustering.medoids import members_of
from engine.clustering.sites import Floats, Integers


def agglomerate(matrix: Floats, count: int, linkage: str) -> Integers:
    """Each point's cluster, of exactly `count`, under single (24), complete (25) or average (26) linkage."""
    from scipy.cluster import hierarchy

    size = len(matrix)
    roots = np.arange(2 * size - count)
    if count < size:
        merges = hierarchy.linkage(matrix[~np.tri(size, dtype=np.bool_)], linkage)[: size - count, :2].astype(np.int64)
        for step in reversed(range(len(merges))):
            roots[merges[step]] = roots[size + step]
    return np.unique(roots[:size], return_inverse=True)[1]


def average_linkage(matrix: Floats, labels: Integers) -> Floats:
    """The mean dissimilarity (26) between each two clusters."""
    clusters = members_of(labels)
    to_points = np.array([matrix[members].mean(0) for members in clusters])
    return np.array([to_points[:, members].mean(1) for members in clusters])
