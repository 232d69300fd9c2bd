"""Loads put into bins of limited room by min-cost flow: the step that Cibaku et al.'s P1′ and P2′ share."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

# The solver takes whole numbers. An average load is so many units, and costs are kept to so many parts in one.
UNITS_PER_LOAD = 100
COST_STEPS = 1e6


def assign(loads: Floats, bins: Indices, costs: Floats, room: Floats, overload_cost: float) -> Indices:
    """For each load, which of its candidates it takes: load i may go to `bins[i, j]` at `costs[i, j]`.

    Each unit by which a bin exceeds its `room` costs `overload_cost`, so there is always an answer.
    """
    rows = np.arange(len(loads))
    cheapest = costs.argmin(axis=1)
    if (np.bincount(bins[rows, cheapest], loads, len(room)) <= room).all():
        return cheapest
    shares = _flow(loads, bins, costs, room, overload_cost)
    choice = np.where(loads > 0, shares.argmax(axis=1), cheapest)

    # Unequal loads come out split, and rounding them overfills bins. Move loads while that lowers the true cost.
    filled = np.bincount(bins[rows, choice], loads, len(room))
    unsettled = (shares.max(axis=1) < 1) | (filled > room)[bins[rows, choice]]
    for row in sorted(rows[unsettled], key=lambda row: (shares[row].max(), -loads[row])):
        options, load = bins[row], loads[row]
        filled[options[choice[row]]] -= load
        excess = np.clip(filled[options] + load - room[options], 0, load)
        choice[row] = (costs[row] + overload_cost * excess).argmin()
        filled[options[choice[row]]] += load
    return choice


def _flow(loads: Floats, bins: Indices, costs: Floats, room: Floats, overload_cost: float) -> Floats:
    """The share of each load that goes to each of its candidates."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    (count, width), unit = bins.shape, loads.mean() / UNITS_PER_LOAD
    supply = np.maximum(np.rint(loads / unit), 1).astype(np.int64)
    total, sink = int(supply.sum()), count + len(room)
    per_unit = costs / supply[:, None]
    scale = COST_STEPS * UNITS_PER_LOAD / max(per_unit.max(), overload_cost * unit, 1e-12)

    network = SimpleMinCostFlow()

    def add(tails: np.ndarray, heads: np.ndarray, limits: np.ndarray, prices: np.ndarray) -> np.ndarray:
        whole = np.rint(limits).astype(np.int64), np.rint(prices * scale).astype(np.int64)
        return network.add_arcs_with_capacity_and_unit_cost(tails.astype(np.int32), heads.astype(np.int32), *whole)

    arcs = add(np.arange(count).repeat(width), count + bins.ravel(), supply.repeat(width), per_unit.ravel())
    nodes, each = count + np.arange(len(room)), np.ones(len(room))
    add(nodes, sink * each, np.minimum(room / unit, total), 0 * each)
    add(nodes, sink * each, total * each, overload_cost * unit * each)
    network.set_nodes_supplies(np.append(np.arange(count), sink).astype(np.int32), np.append(supply, -total))
    if (status := network.solve()) != network.OPTIMAL:
        raise RuntimeError(f"The min-cost flow ended with {status}.")
    return np.asarray(network.flows(arcs).reshape(count, width) / supply[:, None])
