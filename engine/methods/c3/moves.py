"""Single moves of orders between two vehicles, by the descent that `dri` uses between its clusters."""

import numpy as np

from engine.clustering.capacitated_day import ClusteringDay
from engine.kernels.encode import encode
from engine.methods.dri.improve import Improver, Vicinity
from engine.model import Instance, Plan, RunContext, evaluate

# An order is tried with so many others: few for each start, and many for the one that is kept.
FEW_NEAR = 30
MANY_NEAR = 100
# Orders at different times seldom gain from sharing a route, however near they are.
TIME_WEIGHT = 3.0
STEPS_PER_SLICE = 10


class Mover:
    """Each vehicle is a cluster, and trades with every other."""

    def __init__(self, instance: Instance, day: ClusteringDay, near: int) -> None:
        from scipy.spatial import KDTree

        points = np.hstack([day.origins, day.destinations, TIME_WEIGHT * day.times])
        # An order is among its own nearest, which does no harm: moves are made only between different vehicles.
        nearest = KDTree(points).query(points, range(1, min(near + 1, len(points)) + 1))[1]
        others = ~np.eye(len(instance.vehicles), dtype=np.bool_)
        vicinity = Vicinity(others, np.ascontiguousarray(nearest, np.int64), np.ones(len(points), np.bool_))
        self._instance, self._improver = instance, Improver(encode(instance), vicinity, steepest=True)
        self._cluster_of = {vehicle.id: number for number, vehicle in enumerate(instance.vehicles)}

    def moved(self, plan: Plan, context: RunContext) -> Plan:
        """Never worse than `plan`: the kernels may overprice a route with ride limits, so the evaluator decides."""
        if context.should_stop or len(plan.routes) < 2:
            return plan
        slices = None if context.iterations is None else -(-context.iterations // STEPS_PER_SLICE)
        routes, _, _ = self._improver.improved(plan, self._cluster_of, context.for_subproblem(context.seed), slices)
        return min(plan, evaluate(self._instance, routes), key=lambda own: own.rank(context.objective))
