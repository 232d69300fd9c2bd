"""The clustering program (3)-(6) of Mahmoudi et al.: solved as a MIP for a few legs, and by a heuristic for many."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.clustering.legs import LegPoints
from engine.clustering.sites import Floats, Integers, blocks

MOST_LEGS_FOR_MIP = 40
MOST_MIP_NODES = 50
RADIUS_SAMPLE = 200
SEEDS_TO_TRY = 6
MOST_SWEEPS = 5
# The first clusters leave this much room, so that legs can move between them.
FIRST_FILL = 0.9
COST_STEPS = 1e6


class Program(NamedTuple):
    """Minimise the dissimilarities to the seeds, plus `opening` per cluster, with at most `size` legs in each."""

    legs: LegPoints
    size: int
    opening: float

    def cost(self, seed_of: Integers) -> float:
        return float(self.legs.apart(np.arange(len(seed_of)), seed_of).sum()) + self.opening * len(np.unique(seed_of))


def program_for(
    legs: LegPoints, size: int, mismatch_weight: float, cluster_weight: float, most_lengths: float = math.inf
) -> Program:
    """`size` is α, and the weights are ζ1 and ζ2.

    ζ2 counts in units of α times the typical radius of α legs, so that one value suits any day in any unit.
    That unit is at most `most_lengths` times the length of a typical leg.
    """
    everyone, rank = np.arange(len(legs)), min(size, len(legs)) - 1
    sample = everyone[:: math.ceil(len(legs) / RADIUS_SAMPLE)]
    radius = np.mean([np.partition(legs.apart(leg, everyone), rank)[rank] for leg in sample])
    unit = min(size * max(float(radius), 1e-6), most_lengths * max(legs.mean_length, 1e-6))
    return Program(legs, size, cluster_weight / mismatch_weight * unit)


def solve_program(program: Program, should_stop: Callable[[], bool] = lambda: False) -> Integers:
    """For each leg, the leg that seeds its cluster."""
    count = len(program.legs)
    if count <= program.size:
        seed, spread = _medoid(program, np.arange(count))
        if spread <= program.opening:  # A second cluster would cost more than it could save.
            return np.full(count, seed)
    found = by_heuristic(program, should_stop)
    if count <= MOST_LEGS_FOR_MIP and not should_stop() and (exact := by_mip(program)) is not None:
        return min(exact, found, key=program.cost)
    return found


def by_mip(program: Program) -> Integers | None:
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint, milp

    count = len(program.legs)
    each, row = sparse.eye_array(count), np.ones((1, count))
    # The columns are z[leg, cluster] and then y[cluster]. z <= y follows from (4), but tightens the relaxation.
    within = sparse.block_array(
        [[sparse.kron(row, each), -program.size * each], [sparse.eye_array(count**2), -sparse.kron(row.T, each)]]
    )
    assigned = sparse.hstack([sparse.kron(each, row), sparse.coo_array((count, count))])
    enough = np.append(np.zeros(count**2), row)
    result = milp(
        np.append(program.legs.among(np.arange(count)), program.opening * row),
        constraints=[
            LinearConstraint(within, ub=0),
            LinearConstraint(assigned, 1, 1),
            LinearConstraint(enough, lb=math.ceil(count / program.size)),
        ],
        integrality=1,
        bounds=Bounds(0, 1),
        options={"node_limit": MOST_MIP_NODES},
    )
    return None if result.x is None else result.x[: count**2].reshape(count, count).argmax(1)


def by_heuristic(program: Program, should_stop: Callable[[], bool] = lambda: False) -> Integers:
    """Halve the day until the parts fit, and then move legs, move seeds and close clusters while that pays."""
    seed_of: Integers = np.zeros(len(program.legs), np.int64)
    _halve(program, np.arange(len(seed_of)), seed_of, math.ceil(FIRST_FILL * program.size))
    for _ in range(MOST_SWEEPS):
        if should_stop() or not (choices := _nearest_seeds(program, seed_of, should_stop)).size:
            break
        better = _close_clusters(program, _assign(program, choices), choices)
        for members in clusters_of(better):
            _halve(program, members, better, program.size)
        if program.cost(better) >= program.cost(seed_of):
            break
        seed_of = better
    return seed_of


def clusters_of(seed_of: Integers) -> list[Integers]:
    by_seed = np.argsort(seed_of, kind="stable")
    return np.split(by_seed, np.flatnonzero(np.diff(seed_of[by_seed])) + 1)


def _medoid(program: Program, members: Integers) -> tuple[int, float]:
    totals = program.legs.among(members).sum(1)
    return int(members[totals.argmin()]), float(totals.min())


def _halve(program: Program, members: Integers, seed_of: Integers, size: int) -> None:
    """Seed these legs as one cluster, unless they are too many, or two clusters cost less."""
    spread, apart = math.inf, program.legs.apart
    if len(members) <= size:
        seed_of[members], spread = _medoid(program, members)
        if spread <= program.opening or len(members) == 1:
            return
    one = members[apart(members[0], members).argmax()]
    other = members[apart(one, members).argmax()]
    leaning = apart(one, members) - apart(other, members)
    parts = math.ceil(len(members) / size)
    cut = len(members) * (parts // 2) // parts if parts > 1 else max(int((leaning < 0).sum()), 1)
    halves = np.split(members[np.argsort(leaning, kind="stable")], [cut])
    if parts > 1 or sum(_medoid(program, half)[1] for half in halves) + program.opening < spread:
        for half in halves:
            _halve(program, half, seed_of, size)


def _nearest_seeds(program: Program, seed_of: Integers, should_stop: Callable[[], bool]) -> Integers:
    """[leg, choice]: its own seed, so that all legs are sure to fit, and the nearest. Empty if stopped."""
    seeds, legs = np.unique(seed_of), np.arange(len(seed_of))
    width, nearest = min(SEEDS_TO_TRY, len(seeds)), []
    for rows in blocks(len(legs), len(seeds)):
        if should_stop():
            return seeds[:0]
        nearest.append(seeds[np.argpartition(program.legs.apart(legs[rows, None], seeds), width - 1)[:, :width]])
    return np.column_stack([seed_of, np.vstack(nearest)])


def _assign(program: Program, choices: Integers) -> Integers:
    """The best assignment to these seeds under (4) and (5), as a min-cost flow."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    (count, width), network = choices.shape, SimpleMinCostFlow()
    legs, sink = np.arange(count), 2 * count
    costs: Floats = program.legs.apart(legs[:, None], choices).ravel()
    steps = np.rint(costs * (COST_STEPS / max(float(costs.max()), 1e-9))).astype(np.int64)
    add = network.add_arcs_with_capacity_and_unit_cost
    arcs = add(legs.repeat(width), count + choices.ravel(), np.ones_like(steps), steps)
    seeds = np.unique(choices)
    add(count + seeds, np.full_like(seeds, sink), np.full_like(seeds, program.size), np.zeros_like(seeds))
    network.set_nodes_supplies(np.append(legs, sink), np.append(np.ones_like(legs), -count))
    if (status := network.solve()) != network.OPTIMAL:
        raise RuntimeError(f"The min-cost flow ended with {status}.")
    return np.asarray(choices[legs, network.flows(arcs).reshape(count, width).argmax(1)])


def _close_clusters(program: Program, seed_of: Integers, choices: Integers) -> Integers:
    """Dissolve each cluster, the smallest first, whose legs fit into others for less than it costs."""
    legs, sizes = np.arange(len(seed_of)), np.bincount(seed_of, minlength=len(seed_of))
    costs = program.legs.apart(legs[:, None], choices)
    for seed in sorted(np.flatnonzero(sizes), key=lambda seed: sizes[seed]):
        members, taken, moves = np.flatnonzero(seed_of == seed), sizes.copy(), []
        gain, taken[seed] = program.opening + float(program.legs.apart(members, np.array(seed)).sum()), 0
        for leg in members:
            filled = taken[choices[leg]]
            prices = np.where((filled > 0) & (filled < program.size), costs[leg], np.inf)
            gain -= prices.min()
            if gain <= 0:
                break
            moves.append(choices[leg, prices.argmin()])
            taken[moves[-1]] += 1
        else:
            seed_of[members], sizes = moves, taken
    return seed_of
