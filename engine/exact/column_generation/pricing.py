"""Python's handle on the labelling: it sets up the graph for given duals, and reads the routes that were found."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.exact.column_generation import labelling
from engine.exact.column_generation.capacity_cuts import CapacityCut, FleetCut
from engine.exact.column_generation.labelling import DONE, FLAGS, UNFINISHED, Graph, Labels, extend_labels
from engine.exact.column_generation.master import Cut
from engine.exact.column_generation.memory import MOST_NEIGHBOURS, Memory
from engine.exact.column_generation.network import NEVER, Network, Nodes
from engine.exact.column_generation.subset_rows import SubsetRow
from engine.kernels.arrays import NOWHERE, Floats, Integers, Records
from engine.model import RunContext

MOST_LABELS = 1_500_000
MOST_ROUTES = 50
MOST_RIVALS = 3_000_000
WORK_PER_SLICE = 5_000_000
# Costs that differ by less are the same, so that rounding keeps no label.
ROUNDING = 1e-7


class Effort(NamedTuple):
    """Only `EXACT` is sure to find the cheapest route."""

    arcs: int
    is_rough: bool
    most_rivals: int


EXACT = Effort(10**9, False, 10**9)
EFFORTS = Effort(10, True, 30), Effort(15, False, 300), EXACT


class Priced(NamedTuple):
    """`least` is at most the threshold. Each route has the nodes of its stops, and its reduced cost."""

    least: float
    routes: list[tuple[tuple[int, ...], float]]


class Pricer:
    """Loads and paid waiting do not count at first, since labels without them are much quicker to compare.

    `counts_loads` has the vehicle types whose loads do. `work` adds up what pricing takes.
    """

    def __init__(self, nodes: Nodes, networks: list[Network], memory: Memory) -> None:
        self._nodes, self._networks, self._memory = nodes, networks, memory
        size = len(nodes.stops) + 2
        self.counts_loads = set(range(len(networks))) if nodes.has_pairs else set()
        self.counts_waiting, self.work = False, 0
        self._halfway = [_middle(network, nodes) for network in networks]
        self._labels = Labels(
            np.empty(MOST_LABELS, labelling.LABEL),
            np.empty(MOST_LABELS, labelling.ENTRY),
            np.empty((size, MOST_RIVALS // size), labelling.LABEL),
            np.zeros(size, np.int64),
            np.empty((size, 1 << (MOST_NEIGHBOURS - 1))),
            np.zeros(MOST_NEIGHBOURS, np.int64),
            np.zeros(size, labelling.FOUND),
            np.zeros(1, labelling.TALLY),
            np.zeros(0, labelling.LABEL),
            np.zeros(size + 1, np.int64),
        )

    def price(
        self,
        number: int,
        duals: Floats,
        cuts: Sequence[tuple[Cut, float]],
        threshold: float,
        effort: Effort,
        context: RunContext,
    ) -> Priced | None:
        """The routes of one vehicle type that cost less than `threshold`. None if the time or the room ran out."""
        network, labels = self._networks[number], self._labels
        rows = [(cut, dual) for cut, dual in cuts if isinstance(cut, SubsetRow)]
        nodes, costs = self._node_records(number, duals, rows, is_free=not cuts), network.costs.copy()
        costs[-2] -= sum(dual for cut, dual in cuts if isinstance(cut, FleetCut) and cut.types[number])
        if sets := [(cut.members, dual) for cut, dual in cuts if isinstance(cut, CapacityCut)]:
            members, prices = map(np.array, zip(*sets, strict=True))
            costs = costs - ~members.T @ (members * prices[:, None])
        penalties, halfway = np.array([dual for _, dual in rows], np.float64), self._halfway[number]
        forwards, back = (
            self._graph(network, nodes.copy(), costs, penalties, effort, halfway, way) for way in (False, True)
        )
        start, end = forwards.sink - 1, forwards.sink
        if not self._run(back, labels, end, threshold, context):
            return None
        kept = np.flatnonzero(labels.pool["is_kept"][: labels.tally[0]["used"]])
        halves = labels.pool[kept]
        by_node = np.lexsort((halves["cost"], halves["node"]))
        place = np.argsort(by_node)
        halves = halves[by_node]
        parents = np.where(halves["parent"] == NOWHERE, NOWHERE, place[np.searchsorted(kept, halves["parent"])])
        labels = labels._replace(halves=halves, first_half=np.searchsorted(halves["node"], np.arange(end + 2)))
        if not self._run(forwards, labels, start, threshold, context):
            return None
        if effort is not EFFORTS[0]:
            self._balance(number, int(labels.tally[0]["kept"]), len(kept))
        routes, found = [], np.sort(labels.found[labels.found["label"] != NOWHERE], order="value")
        firsts, seconds = (labels.pool["node"], labels.pool["parent"]), (halves["node"], parents)
        for value, label, other in found[:MOST_ROUTES].tolist():
            routes.append(((*_path(*firsts, label)[::-1], *_path(*seconds, other)), value))
        return Priced(float(labels.found["value"].min()), routes)

    def _run(self, graph: Graph, labels: Labels, source: int, threshold: float, context: RunContext) -> bool:
        node, memories = graph.nodes[source], 1 if graph.is_rough else 1 << (graph.nodes["neighbours"].max() - 1)
        labels.pool[0] = 0.0, node["earliest"], node["latest"], 0.0, 0.0, 0, 0, 1, source, NOWHERE, False
        labels.heap[0], labels.tally[0] = (0.0, 0), (1, 1, NOWHERE, 0, 0)
        labels.found[:], labels.rival_counts[:], labels.least[:, :memories] = (threshold, NOWHERE, NOWHERE), 0, np.inf
        status = UNFINISHED
        while status == UNFINISHED and not context.should_stop:
            status = extend_labels(graph, labels, WORK_PER_SLICE)
            self.work += int(labels.tally[0]["work"])
        return status == DONE

    def _balance(self, number: int, forwards: int, backwards: int) -> None:
        network = self._networks[number]
        if self._halfway[number] < NEVER:
            span = network.latest[-1] - network.earliest[-2]
            self._halfway[number] += span * float(np.clip(math.log(backwards / forwards) / 20, -0.03, 0.03))

    def _graph(
        self,
        network: Network,
        nodes: Records,
        costs: Floats,
        penalties: Floats,
        effort: Effort,
        halfway: float,
        is_reversed: bool,
    ) -> Graph:
        own, memory = self._nodes, self._memory
        size, minutes, arcs, pay = len(own.stops), network.minutes, network.arcs, network.pay * self.counts_waiting
        if is_reversed:
            nodes["earliest"], nodes["latest"] = -nodes["latest"], -nodes["earliest"]
            costs, minutes, arcs = costs.T.copy(), minutes.T.copy(), arcs.T & (halfway < NEVER)
        sink = size if is_reversed else size + 1
        merit = np.where(arcs, costs + nodes["value"], np.inf)
        if effort.arcs < size:  # The ends of a route and of a pair are always tried.
            merit[:, sink] -= NEVER
            merit[:, :size][:, own.closes_pair] -= NEVER
        successors = np.argsort(merit, axis=1).astype(np.int32)
        nodes["degree"] = np.minimum(arcs.sum(1), effort.arcs + (merit < -NEVER / 2).sum(1))
        nodes["degree"][size:] = arcs[size:].sum(1)
        in_time = nodes["latest"][:size] - minutes[:, :size]
        last_chance = _latest_by(own.order, ~own.closes_pair, in_time, memory.bit_of.shape[1])
        is_plain = not (len(penalties) or pay or nodes["load"].any() or nodes["second_load"].any()) or effort.is_rough
        return Graph(
            nodes,
            costs,
            minutes,
            successors,
            memory.near,
            memory.bit_of,
            np.take_along_axis(last_chance, memory.near, axis=1),
            _latest_by(own.pair, own.closes_pair, in_time, FLAGS),
            penalties,
            float(network.capacity[0]),
            float(network.capacity[1]),
            pay,
            -halfway if is_reversed else halfway,
            sink,
            own.has_pairs,
            is_plain and not own.has_pairs,
            effort.is_rough,
            min(effort.most_rivals, self._labels.rivals.shape[1]),
        )

    def _node_records(
        self, number: int, duals: Floats, rows: Sequence[tuple[SubsetRow, float]], is_free: bool
    ) -> Records:
        """If it `is_free` of cuts, a route is cheaper without an order whose lateness costs more than its dual."""
        own, size, network = self._nodes, len(self._nodes.stops), self._networks[number]
        nodes = np.zeros(size + 2, labelling.NODE)
        for name in ("earliest", "latest", "due", "late_cost"):
            nodes[name] = getattr(network, name)
        nodes["value"], nodes["neighbours"], stops = network.handling, self._memory.sizes, nodes[:size]
        stops["value"] -= duals[own.order] * ~own.closes_pair
        stops["closes_pair"] = own.closes_pair
        if number in self.counts_loads:
            stops["load"] = own.loads[:, 0] * (not network.loads_are_time)
            stops["second_load"] = own.loads[:, 1] * (own.dimensions[0] != own.dimensions[1])
        # An earlier close would also make the route leave earlier, and so wait for longer.
        if is_free and not self.counts_waiting:
            soft = np.flatnonzero(stops["late_cost"])
            worthwhile = stops["due"][soft] + duals[own.order[soft]] / stops["late_cost"][soft]
            stops["latest"][soft] = np.minimum(stops["latest"][soft], worthwhile)
        toggles, keeps = np.zeros((size + 2, FLAGS), np.bool_), np.ones((size + 2, FLAGS), np.bool_)
        toggles[np.flatnonzero(own.pair >= 0), own.pair[own.pair >= 0]] = True
        for flag, (cut, _) in enumerate(rows):
            toggles[:, flag], keeps[:, flag] = cut
        (nodes["toggles"], nodes["more_toggles"]), (nodes["keeps"], nodes["more_keeps"]) = (
            _words(toggles),
            _words(keeps),
        )
        return nodes


def _middle(network: Network, nodes: Nodes) -> float:
    """Open pairs and lateness cannot be known from the end of a route, so such days are labelled forwards only."""
    if nodes.has_pairs or network.late_cost.any() or network.latest[-1] == NEVER:
        return 2 * NEVER
    return float(network.earliest[-2] + network.latest[-1]) / 2


def _latest_by(groups: Integers, counts: NDArray[np.bool_], times: Floats, width: int) -> Floats:
    """For each row, the latest of the times in each group of columns. The columns of a group are adjacent."""
    latest, columns = np.full((len(times), width), -NEVER), np.flatnonzero(counts)
    if len(columns):
        names, firsts = np.unique(groups[columns], return_index=True)
        latest[:, names] = np.maximum.reduceat(times[:, columns], firsts, axis=1) + ROUNDING
    return latest


def _words(flags: NDArray[np.bool_]) -> Integers:
    return np.packbits(flags, axis=1, bitorder="little").view("<i8").T


def _path(nodes: Integers, parents: Integers, label: int) -> list[int]:
    """Back to the source, and without it."""
    path = []
    while parents[label] != NOWHERE:
        path.append(int(nodes[label]))
        label = parents[label]
    return path
