"""The linear program over the routes found so far: cover each order, within the fleet and the cuts."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from engine.exact.column_generation.capacity_cuts import CapacityCut, FleetCut, entrances
from engine.exact.column_generation.network import Network, Nodes
from engine.exact.column_generation.subset_rows import SubsetRow, pairs_of_visits
from engine.kernels.arrays import Floats
from engine.mip.highs import Program
from engine.model import Instance, RunContext

PRIMAL_SIMPLEX = 4
USED = 1e-6

Cut = CapacityCut | FleetCut | SubsetRow


class Column(NamedTuple):
    vehicle_type: int
    path: tuple[int, ...]


class Master:
    """The rows are the orders, the vehicle types, the count of orders left out, and then the cuts, each as "at most".

    Duals come in that sequence. The first columns leave an order out: at its skip cost, or as one of the `unserved`, or
    at a price that only keeps the program feasible. No bound rests on the program, only on the duals that it proposes.
    """

    def __init__(
        self, instance: Instance, nodes: Nodes, networks: list[Network], unserved: int, dear: float, context: RunContext
    ) -> None:
        self._nodes, self._unserved = nodes, unserved
        self.orders, self._counts = len(instance.orders), np.array([network.count for network in networks], np.float64)
        self._is_required = np.array([order.skip_cost is None for order in instance.orders])
        self._skip_costs = np.array([dear if order.skip_cost is None else order.skip_cost for order in instance.orders])
        self.first_cut = self.orders + len(networks) + 1
        self.cuts: list[Cut] = []
        self.columns: list[Column] = []
        self._planned = 0
        self.costs, self._entries = np.zeros(0), np.zeros((0, self.first_cut))
        self._program = Program(context, simplex_strategy=PRIMAL_SIMPLEX, presolve="off")
        upper = np.r_[np.full(self.orders, np.inf), self._counts, unserved]
        lower = np.r_[np.ones(self.orders), np.full(len(networks) + 1, -np.inf)]
        self._program.add_rows(lower, upper, csr_array((self.first_cut, 0)))
        left_out = np.eye(self.orders, self.first_cut)
        for_nothing = left_out[self._is_required & (unserved > 0)]
        for_nothing[:, -1] = 1
        self._skips = self.orders + len(for_nothing)
        self._add(np.r_[self._skip_costs, np.zeros(len(for_nothing))], np.vstack([left_out, for_nothing]))
        self.value, self.duals, self._shares = np.inf, np.zeros(self.first_cut), np.zeros(0)

    def solve(self) -> bool:
        if (solved := self._program.relax()) is None:
            return False
        self.value, self._shares = solved.objective, solved.values[self._skips :]
        self.duals = np.r_[solved.duals[: self.orders].clip(min=0), solved.duals[self.orders :].clip(max=0)]
        return True

    def entries(self, columns: Sequence[Column]) -> Floats:
        rows = np.zeros((len(columns), self.first_cut))
        for row, (vehicle_type, path) in zip(rows, columns, strict=True):
            visits = list(path)
            row[: self.orders] = np.bincount(self._nodes.order[visits], ~self._nodes.closes_pair[visits], self.orders)
            row[self.orders + vehicle_type] = 1
        return np.hstack([rows, _coefficients(self.cuts, columns)])

    def add(self, columns: Sequence[Column], costs: Floats, entries: Floats) -> None:
        self.columns += columns
        self.costs, self._entries = np.r_[self.costs, costs], np.vstack([self._entries, entries])
        self._shares = np.r_[self._shares, np.zeros(len(columns))]
        self._add(costs, entries)

    def add_plan(self, columns: Sequence[Column], costs: Floats) -> None:
        """These come first and are never dropped, since together they keep every cut."""
        self._planned = len(columns)
        self.add(columns, costs, self.entries(columns))

    def in_use(self) -> tuple[list[Column], Floats]:
        used = np.flatnonzero(self._shares > USED)
        return [self.columns[at] for at in used], self._shares[used]

    def drop(self, is_unwanted: Callable[[Column], bool]) -> None:
        self._drop(np.array([is_unwanted(column) for column in self.columns], np.bool_))

    def keep_best(self, count: int) -> None:
        reduced = self.costs - self._entries @ self.duals
        self._drop(reduced > max(np.sort(reduced)[count], USED))

    def idle_cuts(self) -> NDArray[np.bool_]:
        is_passing = np.array([not isinstance(cut, FleetCut) for cut in self.cuts], np.bool_)
        return is_passing & (self.duals[self.first_cut :] > -USED)

    def renew_cuts(self, new: Sequence[Cut], duals: Floats) -> Floats:
        """The idle ones make way. Returns `duals` for the rows as they then are."""
        is_idle, rows = self.idle_cuts(), _coefficients(new, self.columns)
        self._program.delete_rows(self.first_cut + np.flatnonzero(is_idle))
        entries = np.hstack([np.zeros((len(new), self._skips)), rows.T])
        self._program.add_rows(np.full(len(new), -np.inf), _limits(new), csr_array(entries))
        self.cuts = [*(cut for cut, idle in zip(self.cuts, is_idle, strict=True) if not idle), *new]
        kept = np.r_[[True] * self.first_cut, ~is_idle]
        self._entries = np.hstack([self._entries[:, kept], rows])
        return np.r_[duals[kept], np.zeros(len(new))]

    def bound(self, duals: Floats, least: Floats) -> float:
        """Lagrangian: it holds for any duals of the right sign, if no route of a type has a value below its `least`."""
        of_orders = duals[: self.orders]
        skipping = np.minimum(self._skip_costs - of_orders, 0.0)[~self._is_required].sum()
        left_out = -np.sort(-of_orders[self._is_required])[: self._unserved].sum()
        cuts = duals[self.first_cut :] @ _limits(self.cuts)
        return float(of_orders.sum() + cuts + skipping - left_out + self._counts @ np.minimum(least, 0))

    def _add(self, costs: Floats, entries: Floats) -> None:
        self._program.add_columns(costs, np.zeros(len(costs)), np.full(len(costs), np.inf), csr_array(entries))

    def _drop(self, unwanted: NDArray[np.bool_]) -> None:
        unwanted[: self._planned] = False
        self._program.delete_columns(self._skips + np.flatnonzero(unwanted))
        self.columns = [column for column, goes in zip(self.columns, unwanted, strict=True) if not goes]
        self.costs, self._entries, self._shares = (own[~unwanted] for own in (self.costs, self._entries, self._shares))


def _limits(cuts: Sequence[Cut]) -> Floats:
    return np.array([1 if isinstance(cut, SubsetRow) else -cut.vehicles for cut in cuts], np.float64)


def _coefficients(cuts: Sequence[Cut], columns: Sequence[Column]) -> Floats:
    found = np.zeros((len(columns), len(cuts)))
    if cuts and columns:
        longest = max(len(column.path) for column in columns)
        padded = np.array([[*path, *[-1] * (longest - len(path))] for _, path in columns])
        if sets := {at: cut for at, cut in enumerate(cuts) if isinstance(cut, CapacityCut)}:
            found[:, list(sets)] = -entrances(list(sets.values()), padded)
        if rows := {at: cut for at, cut in enumerate(cuts) if isinstance(cut, SubsetRow)}:
            found[:, list(rows)] = pairs_of_visits(list(rows.values()), padded)
        for at, cut in enumerate(cuts):
            if isinstance(cut, FleetCut):
                found[:, at] -= cut.types[[column.vehicle_type for column in columns]]
    return found
