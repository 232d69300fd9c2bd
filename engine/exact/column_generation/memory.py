"""Which orders a path remembers at each stop. The neighbourhoods start small, and grow where cycles are found."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.exact.column_generation.network import Network, Nodes
from engine.kernels.arrays import NOWHERE

FIRST_NEIGHBOURS = 5
MOST_NEIGHBOURS = 13


class Memory:
    def __init__(self, nodes: Nodes, network: Network) -> None:
        size, orders = len(nodes.stops), int(nodes.order.max()) + 1
        self._nodes = nodes
        self.near = np.zeros((size + 2, MOST_NEIGHBOURS), np.int32)
        self.bit_of = np.full((size + 2, orders + 1), NOWHERE, np.int8)
        self.sizes = np.ones(size + 2, np.int32)
        # The start and the end stand for an order of their own, which no stop remembers.
        self.near[:, 0] = np.append(nodes.order, [orders, orders])
        self.bit_of[np.arange(size), nodes.order] = 0
        may_return = network.arcs[:size, :size] & network.arcs[:size, :size].T & ~nodes.closes_pair
        round_trips = np.where(may_return, (network.costs + network.costs.T)[:size, :size], np.inf)
        for node, row in enumerate(round_trips):
            for other in np.argsort(row, kind="stable")[: int(np.isfinite(row).sum())]:
                if self.sizes[node] == FIRST_NEIGHBOURS:
                    break
                self._add(node, nodes.order[other])

    def forbids(self, path: Sequence[int]) -> bool:
        return any((self.bit_of[between, order] != NOWHERE).all() for order, between in self._cycles(path))

    def forbid(self, paths: Sequence[Sequence[int]]) -> bool:
        """Let the stops of each cycle remember its order, the short cycles first. False if none had the room."""
        before = self.sizes.sum()
        for order, between in sorted(
            (own for path in paths for own in self._cycles(path)), key=lambda own: len(own[1])
        ):
            lacking = [node for node in between if self.bit_of[node, order] == NOWHERE]
            if (self.sizes[lacking] < MOST_NEIGHBOURS).all():
                for node in lacking:
                    self._add(node, order)
        return bool(self.sizes.sum() > before)

    def _add(self, node: int, order: int) -> None:
        if self.bit_of[node, order] == NOWHERE:
            self.near[node, self.sizes[node]], self.bit_of[node, order] = order, self.sizes[node]
            self.sizes[node] += 1

    def _cycles(self, path: Sequence[int]) -> Iterator[tuple[int, list[int]]]:
        """Each order that is begun again, with the stops since it was last visited."""
        last_at: dict[int, int] = {}
        for at, (node, order) in enumerate(zip(path, self._nodes.order[list(path)].tolist(), strict=True)):
            if order in last_at and not self._nodes.closes_pair[node]:
                yield order, list(path[last_at[order] + 1 : at])
            last_at[order] = at
