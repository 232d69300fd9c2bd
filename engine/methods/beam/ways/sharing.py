"""How much of a way's driving an order would have to pay for, if it shared each leg with the orders that go alike."""

from itertools import pairwise

import numpy as np

from engine.clustering.sites import blocks, locate
from engine.kernels.arrays import Floats, Integers
from engine.model import Instance
from engine.model.evaluation.transfer_paths import Way

# Beyond so many pairs of legs, each leg is compared with those of a sample of the orders.
MOST_PAIRS = 4_000_000
SMALLEST_SAMPLE = 30


class Sharing:
    """Ways are numbered through all orders. A choice is one such number for each order. Distances are straight."""

    def __init__(self, instance: Instance, found: list[list[Way]]) -> None:
        counts = np.array([len(ways) for ways in found])
        self.direct: Integers = np.cumsum(counts) - counts
        self.order_of_way = np.repeat(np.arange(len(found)), counts)
        self.ways = [way for ways in found for way in ways]
        self._way = np.repeat(np.arange(len(self.ways)), [len(way.hubs) + 1 for way in self.ways])
        self._order = self.order_of_way[self._way]
        ends = [
            stop.location
            for order, ways in zip(instance.orders, found, strict=True)
            for way in ways
            for leg in pairwise((order.stops[0], *way.hubs, order.stops[-1]))
            for stop in leg
        ]
        sites = locate(instance, ends)
        self._origins, self._destinations = (sites.x + 1j * sites.y).reshape(-1, 2).T
        self._lengths = np.maximum(abs(self._destinations - self._origins), 1e-6)
        self.km: Floats = np.bincount(self._way, self._lengths).astype(np.float64)
        room = np.max([alike[0].capacity for alike in instance.vehicle_types], axis=0)
        loads = np.array([order.load for order in instance.orders], np.float64)
        fitting = np.divide(room, loads, out=np.full(loads.shape, np.inf), where=loads > 0)
        self._most_on_board = np.maximum(fitting.min(1, initial=np.inf), 1.0)[self._order]

    def shared_km(self, taken: Integers) -> Floats:
        """For each way: its legs' km, each divided among the orders that could ride along on the `taken` ways.

        Another leg rides along by the share of this one's length that is left after the gaps at both ends.
        """
        count, others = len(self.direct), np.flatnonzero(np.isin(self._way, taken))
        size = min(max(count * MOST_PAIRS // (len(self._way) * len(others)), SMALLEST_SAMPLE), count)
        others = others[np.isin(self._order[others], np.random.default_rng(0).permutation(count)[:size])]
        owners, firsts = np.unique(self._order[others], return_index=True)
        riders = np.ones(len(self._way))
        for rows in blocks(len(riders), len(others)):
            gaps = sum(abs(ends[rows, None] - ends[others]) for ends in (self._origins, self._destinations))
            along = np.maximum.reduceat(np.maximum(1 - gaps / self._lengths[rows, None], 0), firsts, axis=1)
            riders[rows] += (along * (self._order[rows, None] != owners)).sum(1) * count / size
        return np.bincount(self._way, self._lengths / np.minimum(riders, self._most_on_board)).astype(np.float64)

    def lowest(self, values: Floats) -> Integers:
        """The choice of each order's way with the lowest value. Of equal ones it is the first."""
        return np.asarray(np.lexsort((values, self.order_of_way))[self.direct])
