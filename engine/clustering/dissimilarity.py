"""How badly two orders suit one route: Kerscher and Minner's spatial-temporal-demand measure, or plain distance."""

import math
from dataclasses import dataclass

import numpy as np

from engine.clustering.features import Features
from engine.clustering.sites import Floats, Integers, blocks

# No table is made of all pairs of more orders than this.
MOST_IN_MATRIX = 2000
# Past that, an order is compared with this many of the nearest on the map for each similar one that is wanted.
SHORTLIST_FACTOR = 5
SHORTEST_SHORTLIST = 50
# Angles about different depots say nothing of each other, and two unrelated angles differ by this on average.
UNRELATED_ANGLE = math.pi / 2


@dataclass(frozen=True)
class Dissimilarity:
    """`angle_weight` is λ in (35). With `distance_only` the measure is the paper's baseline, and λ has no part."""

    features: Features
    angle_weight: float = 1.0
    distance_only: bool = False

    def between(self, some: Integers, others: Integers) -> Floats:
        """For orders given by number, broadcast: the mean of what parts their beginnings and what parts their ends."""
        apart, count = self._between_sites(some, others), self.features.count
        return (apart + self._between_sites(some + count, others + count)) / 2 if self.features.has_two_ends else apart

    def matrix(self, orders: Integers) -> Floats:
        matrix = np.empty((len(orders), len(orders)), np.float32)
        for rows in blocks(len(orders), len(orders)):
            matrix[rows, rows.start :] = self.between(orders[rows, None], orders[rows.start :])
            matrix[rows.start :, rows] = matrix[rows, rows.start :].T
        np.fill_diagonal(matrix, 0)
        return matrix

    def most_similar(self, orders: Integers, among: Integers, count: int) -> Integers:
        """For each order, `count` others of `among`, the most similar first. There must be so many others."""
        found = np.empty((len(orders), count), np.int64)
        listed = max(SHORTLIST_FACTOR * count, SHORTEST_SHORTLIST)
        tree = None
        if len(orders) > MOST_IN_MATRIX and listed < len(among):
            from scipy.spatial import KDTree

            tree = KDTree(self._points(among))
        for rows in blocks(len(orders), listed if tree else len(among)):
            candidates = among[tree.query(self._points(orders[rows]), listed)[1]] if tree else among[None, :]
            apart = np.where(candidates == orders[rows, None], np.inf, self.between(orders[rows, None], candidates))
            best = np.argpartition(apart, max(count - 1, 0), axis=1)[:, :count]
            best = np.take_along_axis(best, np.take_along_axis(apart, best, 1).argsort(1, kind="stable"), 1)
            found[rows] = np.take_along_axis(candidates, best, 1)
        return found

    def _points(self, orders: Integers) -> Floats:
        sites, ends = self.features.sites, orders + self.features.count
        return np.column_stack([sites.x[orders], sites.y[orders], sites.x[ends], sites.y[ends]])

    def _between_sites(self, some: Integers, others: Integers) -> Floats:
        """The better of the two directions (14)."""
        sites = self.features.sites
        there = sites.travel(some, others)
        back = there if sites.table is None else sites.travel(others, some)
        if self.distance_only:
            return np.minimum(there[0], back[0])
        sideways = self.angle_weight * self._arc(some, others) ** 2
        return np.minimum(
            np.sqrt(there[0] ** 2 + sideways) * self._penalty(some, others, there[1]),
            np.sqrt(back[0] ** 2 + sideways) * self._penalty(others, some, back[1]),
        )

    def _arc(self, some: Integers, others: Integers) -> Floats:
        """The angle between two sites as km along the circle of mean radius, so that λ means the same in any unit."""
        features = self.features
        turn = abs(features.angle[some] - features.angle[others])
        turn = np.minimum(turn, 2 * math.pi - turn)
        if len(features.depots) > 1:
            turn[features.home[some] != features.home[others]] = UNRELATED_ANGLE
        return turn * features.radius

    def _penalty(self, origins: Integers, destinations: Integers, minutes: Floats) -> Floats:
        """The factor in (13), from the flexibility f (11) and the least wait h (12)."""
        features = self.features
        earliest, latest, busy = features.earliest, features.latest, features.service[origins] + minutes
        flexibility = latest[destinations] - earliest[origins] - busy
        wait = np.maximum(earliest[destinations] - latest[origins] - busy, 0)
        return 2 - (flexibility - wait) / features.horizon + features.size[origins] + features.size[destinations]
