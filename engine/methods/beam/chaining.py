"""Routing outside the clusters (section 3.5): the work pieces are chained onto the real vehicles by min-cost flow.

A flow cannot see that a whole chain is too long or too heavy for its vehicle. So each chain is driven, and cut where
it fails, and the pieces that are left go into another flow, in which the vehicles start where their chains end.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.clustering.sites import blocks
from engine.methods.beam.pieces import Pieces, fresh_tails
from engine.search.layout import Floats, Integers, Records
from engine.search.packing import Sequences

# Each piece keeps so many of its cheapest arcs from vehicles, and as many from other pieces.
ARCS_PER_PIECE = 16
MOST_FLOWS = 30
# A piece is left to the repair if a vehicle would pay so many times its cost on a route of its own.
DEAREST = 3.0
# A chain is cut where a piece costs more than the flow thought, by this share of its cost on a route of its own.
SURPRISE = 0.25
# Where shifts differ, pieces are chained a stretch of the day at a time, of this share of a typical shift.
WAVE = 0.25
COST_STEPS = 1e7


class Chained(NamedTuple):
    """`cost` counts the pieces that found no vehicle as routes of their own."""

    plan: Sequences
    cost: float


class Arcs(NamedTuple):
    tails: Integers
    pieces: Integers
    costs: Floats


def chain(pieces: Pieces, should_stop: Callable[[], bool]) -> Chained:
    if not len(pieces):
        return Chained(Sequences.empty(int(pieces.problem.kinds["count"].sum())), 0.0)
    chains = _Chains(pieces, should_stop)
    waiting = np.zeros(0, np.int64)
    for wave in chains.waves():
        waiting = wave
        links = chains.links(waiting)
        for _ in range(MOST_FLOWS):
            if not len(waiting) or should_stop() or not chains.extend(waiting, links):
                break
            waiting = waiting[~chains.is_placed[waiting]]
    return chains.result()


class _Chains:
    def __init__(self, pieces: Pieces, should_stop: Callable[[], bool]) -> None:
        self.pieces, self.problem, self.should_stop = pieces, pieces.problem, should_stop
        everyone, kinds = np.arange(len(pieces)), self.problem.kinds
        model, self.alone = np.zeros(len(pieces), np.int64), np.full(len(pieces), np.inf)
        for rows in blocks(len(pieces), len(kinds)):
            if not should_stop():
                costs = pieces.alone(everyone[rows])
                model[rows], self.alone[rows] = costs.argmin(0), costs.min(0)
        # Each piece as it ends on the vehicle that suits it best. Pieces follow each other in the order of `due`.
        self.ends = pieces.price(fresh_tails(self.problem), model, everyone)[1]
        day_ends = min(self.problem.nodes["latest"][kinds["end"]].max(), 2 * self.ends["clock"].max())
        self.due = self.ends["clock"] + np.clip(day_ends - self.ends["clock"], 0, self.ends["slack"]) / 2

        self.tails = fresh_tails(self.problem).repeat(kinds["count"])
        self.peak, self.kept = np.zeros((2, len(self.tails), self.problem.changes.shape[1]))
        self.work: list[list[int]] = [[] for _ in self.tails]
        self.is_used, self.is_placed = np.zeros(len(self.tails), np.bool_), np.zeros(len(pieces), np.bool_)
        self.cost = 0.0

    def waves(self) -> list[Integers]:
        nodes, kinds = self.problem.nodes, self.problem.kinds
        by_time = np.argsort(self.due, kind="stable")
        by_time = by_time[np.isfinite(self.alone[by_time])]
        starts, ends = nodes["earliest"][kinds["start"]], nodes["latest"][kinds["end"]]
        if (starts == starts[0]).all() and (ends == ends[0]).all():
            return [by_time]
        stretch = self.due[by_time] // max(WAVE * float(np.median(ends - starts)), 1.0)
        return np.split(by_time, np.flatnonzero(np.diff(stretch)) + 1)

    def links(self, waiting: Integers) -> Arcs:
        """The arcs from piece to piece. They lead forward in `waiting`, so the network has no cycle."""
        _, peak, kept = self.pieces.loads
        return self._cheapest(self.ends, peak, kept, waiting, waiting, np.zeros(len(self.pieces)), True)

    def _cheapest(
        self,
        tails: Records,
        peak: Floats,
        kept: Floats,
        sources: Integers,
        waiting: Integers,
        extra: Floats,
        are_pieces: bool,
    ) -> Arcs:
        """The cheapest arcs into each piece. An arc's cost includes the change in the way home."""
        found = [Arcs(sources[:0], waiting[:0], np.zeros(0))]
        for rows in blocks(len(waiting), len(sources)):
            if self.should_stop():
                break
            targets, origins = waiting[rows], sources[: rows.stop] if are_pieces else sources
            allowed = self._fit(tails["kind"][origins], peak[origins], kept[origins], targets[:, None])
            if are_pieces:
                allowed &= np.arange(rows.start, rows.stop)[:, None] > np.arange(len(origins))
            row, column = np.nonzero(allowed)
            tail, piece = origins[column], targets[row]
            costs, after = self.pieces.price(tails, tail, piece)
            home = self.ends["home"][piece] if are_pieces else after["home"]
            table = np.full(allowed.shape, np.inf)
            table[row, column] = costs + home - tails["home"][tail] + extra[tail]
            width = min(ARCS_PER_PIECE, len(origins))
            # Of equal arcs, each piece keeps others.
            ranks = table + 1e-9 * ((origins * 7919 + targets[:, None] * 104729) % 101)
            best = np.argpartition(ranks, width - 1)[:, :width]
            costs = np.take_along_axis(table, best, 1)
            row, column = np.nonzero(costs <= DEAREST * self.alone[targets, None] + self._allowance)
            found.append(Arcs(origins[best[row, column]], targets[row], costs[row, column]))
        return Arcs(*map(np.concatenate, zip(*found, strict=True)))

    @property
    def _allowance(self) -> float:
        return DEAREST * float(self.alone[np.isfinite(self.alone)].mean()) + 1e-6

    def _fit(self, kinds: Integers, peak: Floats, kept: Floats, pieces: Integers) -> np.ndarray:
        highest = np.maximum(peak + self.pieces.loads[0][pieces], kept + self.pieces.loads[1][pieces])
        return np.asarray(self.pieces.suits[kinds, pieces] & (highest <= self.problem.capacity[kinds]).all(-1))

    def extend(self, waiting: Integers, links: Arcs) -> bool:
        """Solve one flow and drive its chains. Says whether any piece was placed."""
        kinds, idle = self.tails["kind"], np.flatnonzero(~self.is_used)
        _, first_idle, spare = np.unique(kinds[idle], return_index=True, return_counts=True)
        supply = self.is_used.astype(np.int64)
        supply[idle[first_idle]] = spare
        fixed = self.problem.kinds["fixed_cost"][kinds] * ~self.is_used
        starts = self._cheapest(self.tails, self.peak, self.kept, np.flatnonzero(supply), waiting, fixed, False)
        is_open = ~self.is_placed[links.tails] & ~self.is_placed[links.pieces]
        links = Arcs(*(column[is_open] for column in links))
        penalties = 2 * (DEAREST * self.alone[waiting] + self._allowance)
        starts, links = _flow(supply, len(self.pieces), starts, links, waiting, penalties)

        next_of = dict(
            zip(links.tails.tolist(), zip(links.pieces.tolist(), links.costs.tolist(), strict=True), strict=True)
        )
        claimed = np.bincount(kinds[starts.tails[~self.is_used[starts.tails]]], minlength=len(self.problem.kinds))
        unclaimed = np.bincount(kinds[idle], minlength=len(claimed)) - claimed
        for vehicle, piece, is_new in zip(
            starts.tails.tolist(), starts.pieces.tolist(), ~self.is_used[starts.tails], strict=True
        ):
            kind = kinds[vehicle]
            vehicle = self._idle_of(kind) if is_new else vehicle
            is_going = self._append(vehicle, piece, np.inf)
            while is_going and piece in next_of:
                piece, expected = next_of[piece]
                is_going = self._append(vehicle, piece, expected + SURPRISE * self.alone[piece])
                if not is_going and unclaimed[kind] > 0:  # A vehicle that the flow left at home takes the rest.
                    vehicle = self._idle_of(kind)
                    is_going = self._append(vehicle, piece, (1 + SURPRISE) * self.alone[piece])
                    unclaimed[kind] -= is_going
        return bool(self.is_placed[waiting].any())

    def _idle_of(self, kind: int) -> int:
        first = int(self.problem.kinds["first"][kind])
        return first + int(self.is_used[first:].argmin())

    def _append(self, vehicle: int, piece: int, most: float) -> bool:
        tail = self.tails[vehicle]
        costs, after = self.pieces.price(self.tails, np.array([vehicle]), np.array([piece]))
        cost = costs[0] + after["home"][0] - tail["home"]
        cost += self.problem.kinds["fixed_cost"][tail["kind"]] * ~self.is_used[vehicle]
        if (
            cost == np.inf
            or cost > most
            or not self._fit(tail["kind"], self.peak[vehicle], self.kept[vehicle], np.array(piece))
        ):
            return False
        from_depot, peak, kept = (loads[piece] for loads in self.pieces.loads)
        self.peak[vehicle] = np.maximum(self.peak[vehicle] + from_depot, self.kept[vehicle] + peak)
        self.kept[vehicle] += kept
        self.tails[vehicle], self.is_used[vehicle], self.is_placed[piece] = after[0], True, True
        self.work[vehicle] += self.pieces.nodes[slice(*self.pieces.spans[piece])].tolist()
        self.cost += cost
        return True

    def result(self) -> Chained:
        lengths = np.array([len(nodes) for nodes in self.work], np.int64)
        plan = Sequences(lengths, np.array([node for nodes in self.work for node in nodes], np.int64))
        left = self.alone[~self.is_placed]
        return Chained(plan, float(self.cost + left[np.isfinite(left)].sum()))


def _flow(
    supply: Integers, count: int, starts: Arcs, links: Arcs, waiting: Integers, penalties: Floats
) -> tuple[Arcs, Arcs]:
    """Program (12)-(15), and the arcs that it uses. At a penalty a piece may follow itself, and so be left out."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    after, before, sink = len(supply), len(supply) + count, len(supply) + 2 * count
    network, scale = SimpleMinCostFlow(), COST_STEPS / penalties.max()

    def add(tails: Integers, heads: Integers, limits: Integers, costs: Floats) -> Integers:
        steps = np.rint(costs * scale).astype(np.int64)
        return np.asarray(network.add_arcs_with_capacity_and_unit_cost(tails, heads, limits, steps))

    from_vehicles = add(starts.tails, before + starts.pieces, np.ones_like(starts.tails), starts.costs)
    from_pieces = add(after + links.tails, before + links.pieces, np.ones_like(links.tails), links.costs)
    add(after + waiting, before + waiting, np.ones_like(waiting), penalties)
    sources, amounts = np.append(np.arange(after), after + waiting), np.append(supply, np.ones_like(waiting))
    add(sources, np.full_like(sources, sink), amounts, np.zeros(len(sources)))
    demands = np.append(np.ones_like(waiting), supply.sum())
    network.set_nodes_supplies(np.concatenate([sources, before + waiting, [sink]]), np.append(amounts, -demands))
    if (status := network.solve()) != network.OPTIMAL:
        raise RuntimeError(f"The min-cost flow ended with {status}.")
    used = network.flows(from_vehicles) > 0, network.flows(from_pieces) > 0
    return Arcs(*(column[used[0]] for column in starts)), Arcs(*(column[used[1]] for column in links))
