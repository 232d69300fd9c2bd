"""Subset-row cuts: of any three orders, at most one route serves two or more.

After Jepsen, Petersen, Spoorendonk and Pisinger, with the limited memory of Pecin, Pessoa, Poggi and Uchoa: two visits
count only if the path keeps to the cut's `memory` between them, which keeps labels comparable.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.kernels.arrays import Floats, Integers

LEAST_VIOLATION = 0.05
MOST_IN_A_ROUND = 40
MOST_FOR_AN_ORDER = 3


class SubsetRow(NamedTuple):
    """Both are by node."""

    members: NDArray[np.bool_]
    memory: NDArray[np.bool_]


def pairs_of_visits(cuts: Sequence[SubsetRow], padded: Integers) -> Floats:
    """By path and cut. Paths are filled up with the last node, which is the end and is in no cut."""
    members, memory = (np.array(own).T for own in zip(*cuts, strict=True))
    counts, has_one = np.zeros((len(padded), len(cuts))), np.zeros((len(padded), len(cuts)), np.bool_)
    for nodes in padded.T:
        has_one &= memory[nodes]
        counts += has_one & members[nodes]
        has_one ^= members[nodes]
    return counts


def violated_rows(order_of: Integers, paths: Sequence[Sequence[int]], shares: Floats, room: int) -> list[SubsetRow]:
    """The most violated, for a solution that uses each path by its share."""
    visits = np.array(
        [np.bincount(order_of[list(path)], minlength=order_of.max() + 1) > 0 for path in paths], np.float64
    )
    together, found = visits.T @ (visits * shares[:, None]), []
    for first in range(len(together)):
        all_three = visits.T @ (visits * (shares * visits[:, first])[:, None])
        sides = together[first][:, None] + together[first] + together - 2 * all_three
        for second, third in np.argwhere(np.triu(sides > 1 + LEAST_VIOLATION, 1)[first + 1 :]).tolist():
            found.append((-round(sides[second + first + 1, third], 6), first, second + first + 1, third))
    cuts, uses = list[SubsetRow](), Counter[int]()
    for _, *orders in sorted(found):
        if len(cuts) == min(room, MOST_IN_A_ROUND):
            break
        if all(uses[order] < MOST_FOR_AN_ORDER for order in orders):
            uses.update(orders)
            cuts.append(_with_least_memory(np.append(np.isin(order_of, orders), [False, False]), paths))
    return cuts


def _with_least_memory(members: NDArray[np.bool_], paths: Sequence[Sequence[int]]) -> SubsetRow:
    memory = members.copy()
    for path in paths:
        visits = np.flatnonzero(members[list(path)])
        for first, second in zip(visits[::2], visits[1::2], strict=False):
            memory[list(path[first:second])] = True
    return SubsetRow(members, memory)
