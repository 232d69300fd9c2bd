"""The improvement phase: which routes go first, which moves may be tried, and running the descent."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.clustering.sites import Floats
from engine.kernels.arrays import Integers
from engine.kernels.encode import Encoded
from engine.methods.dri.decompose import Decomposition
from engine.methods.dri.descent import CURSOR, OPERATORS_BETWEEN, Descent, descend
from engine.methods.dri.drafts import new_drafts
from engine.methods.dri.parameters import DriParameters
from engine.model import Plan, Routes, RunContext
from engine.search.core.searcher import Searcher
from engine.search.core.state import Tuning

# Stops priced between two looks at the clock: some tens of milliseconds.
SLICE_WORK = 500_000
# More than any route costs, for when fewer vehicles come before cost.
VEHICLE_WORTH = 1e9


class Vicinity(NamedTuple):
    """Which moves may be tried. The fields are those of `Descent`."""

    near_clusters: NDArray[np.bool_]
    near_orders: Integers
    movable: NDArray[np.bool_]


def vicinity_of(decomposition: Decomposition, parameters: DriParameters) -> Vicinity:
    orders, partition = np.arange(len(decomposition.demand)), decomposition.partition
    count = min(parameters.near_orders, len(orders) - 1)
    return Vicinity(
        nearest_clusters(partition.separation, parameters.near_clusters),
        decomposition.measure.most_similar(orders, orders, count).astype(np.int64),
        partition.membership <= parameters.rho,
    )


class Improver:
    """Set up before the routing, so that the time which is kept for the improvement goes to moves."""

    def __init__(self, encoded: Encoded, vicinity: Vicinity, steepest: bool) -> None:
        self._encoded, self._vicinity, self._steepest = encoded, vicinity, steepest
        # The searcher only holds the routes. Given neighbours, it does not spend time on finding its own.
        self._holder = Searcher(encoded.problem._replace(neighbours=np.zeros((1, 1), np.uint32)), 0, Tuning())

    def improved(
        self, plan: Plan, cluster_of: Mapping[str, int], context: RunContext, most_slices: int | None = None
    ) -> tuple[Routes, int, bool]:
        """The routes, the number of moves made, and whether no move is left. `cluster_of` is by vehicle id."""
        encoded, holder = self._encoded, self._holder
        holder.load(encoded.sequences(plan.visits()))
        number = {vehicle_id: index for index, vehicle_id in enumerate(encoded.vehicle_ids)}
        routes = np.array([number[vehicle_id] for vehicle_id in order_of_routes(plan, cluster_of)], np.int64)
        descent = Descent(
            routes=routes,
            cluster_of=np.array([cluster_of.get(vehicle_id, 0) for vehicle_id in encoded.vehicle_ids], np.int64),
            near_clusters=self._vicinity.near_clusters,
            near_orders=self._vicinity.near_orders,
            movable=self._vicinity.movable,
            steepest=self._steepest,
            vehicle_worth=VEHICLE_WORTH if context.objective == "vehicles" else 0.0,
            changed_at=np.zeros(len(number), np.int64),
            tried_at=np.full(len(routes) * OPERATORS_BETWEEN, -1, np.int64),
            cursor=np.zeros(1, CURSOR),
        )
        drafts, finished, slices = new_drafts(holder.problem, holder.state), False, 0
        while not finished and not context.should_stop and slices != most_slices:
            slices += 1
            finished = descend(holder.problem, holder.state, drafts, descent, SLICE_WORK)
            context.observer.offer(lambda: encoded.routes(holder.current()))
        return encoded.routes(holder.current()), int(descent.cursor[0]["moves"]), finished


def nearest_clusters(separation: Floats, count: int) -> NDArray[np.bool_]:
    """[cluster, other]: whether the other is among the `count` that are most like it."""
    is_itself = np.eye(len(separation), dtype=np.bool_)
    ranks = np.where(is_itself, np.inf, separation).argsort(1, kind="stable").argsort(1)
    return np.ascontiguousarray((ranks < count) & ~is_itself)


def order_of_routes(plan: Plan, cluster_of: Mapping[str, int]) -> list[str]:
    """Vehicle ids: the cluster with the dearest mean route (33) first, and within it the emptiest route (34)."""
    clusters = np.array([cluster_of[route.vehicle.id] for route in plan.routes], np.int64)
    costs = np.bincount(clusters, [route.costs.total for route in plan.routes])
    mean_costs = costs[clusters] / np.bincount(clusters)[clusters]
    fullness = [
        (np.array([route.start_load, *(stop.load for stop in route.stops)]) / np.maximum(route.vehicle.capacity, 1e-9))
        .max()
        .item()
        for route in plan.routes
    ]
    return [plan.routes[index].vehicle.id for index in np.lexsort((fullness, clusters, -mean_costs))]
