"""Rounded capacity cuts: routes enter a set of orders at least as often as it takes vehicles to hold their goods.

Their duals only change the costs of arcs, so labels need not carry their loads.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.kernels.arrays import Floats, Integers

LEAST_VIOLATION = 0.1
MOST_IN_A_ROUND = 30


class CapacityCut(NamedTuple):
    """`members` is by node."""

    members: NDArray[np.bool_]
    vehicles: int


class FleetCut(NamedTuple):
    """So many vehicles of these types go out, because no others can serve some orders. `types` is by type."""

    types: NDArray[np.bool_]
    vehicles: int


def fleet_cuts(able: NDArray[np.bool_], sizes: Floats) -> list[FleetCut]:
    """For the types that can serve some one order, and for the whole fleet."""
    groups = np.unique(np.vstack([able[able.any(1)], np.ones(able.shape[1], np.bool_)]), axis=0)[-MOST_IN_A_ROUND:]
    cuts = (FleetCut(types, _vehicles_for(sizes[~able[:, ~types].any(1)])) for types in groups)
    return [cut for cut in cuts if cut.vehicles]


def entrances(cuts: Sequence[CapacityCut], padded: Integers) -> Floats:
    """By path and cut. Paths are filled up with the last node, which is the end and is in no cut."""
    is_inside = np.array([cut.members for cut in cuts]).T[padded]
    return np.asarray(is_inside[:, 0] + (is_inside[:, 1:] & ~is_inside[:, :-1]).sum(1), np.float64)


def overfull_sets(
    order_of: Integers, sizes: Floats, paths: Sequence[Sequence[int]], shares: Floats
) -> list[CapacityCut]:
    """`sizes` has what each order surely takes of the largest vehicle, for each kind of load.

    A set grows from each order, by the order that is most strongly linked to it, and its most violated stage is taken.
    """
    count = len(sizes)
    links, visits = np.zeros((count, count)), np.zeros(count)
    for path, share in zip(paths, shares, strict=True):
        orders = order_of[list(path)].tolist()
        np.add.at(visits, orders, share)
        for one, other in pairwise(orders):
            links[one, other] += share
    links += links.T
    seeds, inside, ties = np.arange(count), np.eye(count, dtype=np.bool_), links.copy()
    entered, loads = visits.copy(), sizes.copy()
    worst, sets = np.zeros(count), inside.copy()
    for _ in range(count - 1):
        joining = np.where(inside, -np.inf, ties - visits).argmax(1)
        entered += visits[joining] - ties[seeds, joining]
        inside[seeds, joining], ties, loads = True, ties + links[joining], loads + sizes[joining]
        is_worse = (violation := np.ceil(loads.max(1) - 1e-9) - entered) > worst + 1e-9
        worst[is_worse], sets[is_worse] = violation[is_worse], inside[is_worse]
    found = {
        sets[seed].tobytes(): sets[seed] for seed in np.argsort(-worst, kind="stable") if worst[seed] > LEAST_VIOLATION
    }
    worst_first = list(found.values())[:MOST_IN_A_ROUND]
    return [CapacityCut(np.append(own[order_of], [False, False]), _vehicles_for(sizes[own])) for own in worst_first]


def _vehicles_for(sizes: Floats) -> int:
    return int(np.ceil(sizes.sum(0).max() - 1e-9))
