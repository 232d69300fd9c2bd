"""A day as capacity-constrained clustering sees it: points, loads, and who can carry what."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.clustering.capacitated_flow import Floats
from engine.model import Instance, Location, Order
from engine.model.evaluation.rules import LOAD_TOLERANCE
from engine.model.travel import points_in_km

LANDMARKS = 8


@dataclass(frozen=True)
class ClusteringDay:
    """Positions and `times` are scaled to a spread of 1, and `loads` to a mean of 1, so that no unit matters.

    `origins` are the centres of the orders' pickups, and `destinations` of their deliveries.
    `times` are when the orders are ready, and `allowance` is how long the median one then has until it is due.
    `unable[order, vehicle]` says that skills, size or the shift rule the pair out.
    """

    origins: Floats
    destinations: Floats
    times: Floats
    allowance: float
    loads: Floats
    depots: Floats
    capacities: Floats
    unable: NDArray[np.bool_]


def clustering_day(instance: Instance) -> ClusteringDay:
    orders = instance.orders
    origins = _centres(instance, [[stop.location for stop in order.pickups or order.deliveries] for order in orders])
    ends = _centres(instance, [[stop.location for stop in order.deliveries or order.pickups] for order in orders])
    depots = _centres(instance, [[vehicle.start] for vehicle in instance.vehicles])
    spread = _spread(np.vstack([origins, ends]))
    times = np.array([[max(stop.earliest for stop in order.stops)] for order in orders], dtype=np.float64)
    due = np.array([max(stop.latest for stop in order.deliveries or order.pickups) for order in orders])
    allowance = float(np.median(due - times[:, 0]))
    loads, capacities = _tightest_dimension(instance)
    return ClusteringDay(
        origins / spread,
        ends / spread,
        times / _spread(times),
        allowance / _spread(times),
        loads,
        depots / spread,
        capacities,
        _unable(instance),
    )


def _spread(points: Floats) -> float:
    spread = float(np.sqrt(points.var(axis=0).sum()))
    return spread if spread > 1e-9 else 1.0


def _centres(instance: Instance, groups: list[list[Location]]) -> Floats:
    locations = [location for group in groups for location in group]
    if (table := instance.table) is None:
        points = points_in_km(locations, instance.geographic)
    else:  # Places that are close have much the same distances to a few landmarks.
        rows = np.array([table.index[location.place] for location in locations])
        landmarks = np.linspace(0, len(table.places) - 1, LANDMARKS).astype(int)
        points = table.km[np.ix_(rows, landmarks)] + table.km[np.ix_(landmarks, rows)].T
        points = np.nan_to_num(points, posinf=0.0)
    sizes = np.array([len(group) for group in groups])
    return np.asarray(np.add.reduceat(points, sizes.cumsum() - sizes) / sizes[:, None])


def _tightest_dimension(instance: Instance) -> tuple[Floats, Floats]:
    """A flow carries one commodity. With no loads at all, each order counts as one."""
    loads = np.array([order.load for order in instance.orders], dtype=np.float64)
    totals = loads.sum(axis=0)
    capacities = np.minimum([vehicle.capacity for vehicle in instance.vehicles], totals)
    fill = totals / np.maximum(capacities.sum(axis=0), 1e-12)
    tightest = fill.argmax()
    if not capacities[:, tightest].any():
        return np.ones(len(loads)), np.full(len(capacities), float(len(loads)))
    mean = loads[:, tightest].mean()
    return loads[:, tightest] / mean, capacities[:, tightest] / mean


def _window(order: Order) -> tuple[float, float]:
    """A vehicle has to be on duty at some time between these, or it misses a window that is hard or costs."""
    ready = [0.0 if stop.early_cost == 0 else stop.earliest for stop in order.stops]
    count = len(order.pickups)
    due = max(math.inf if stop.late_cost == 0 else stop.latest for stop in order.deliveries or order.pickups)
    return max([*ready[:count], min(ready[count:], default=0.0)]), due


def _unable(instance: Instance) -> NDArray[np.bool_]:
    orders = instance.orders
    loads = np.array([order.load for order in orders])
    opens, closes = np.array([_window(order) for order in orders]).T
    lacking = {
        skills: np.array([not order.skills <= skills for order in orders])
        for skills in {vehicle.skills for vehicle in instance.vehicles}
    }
    return np.column_stack(
        [
            lacking[vehicle.skills]
            | (loads - LOAD_TOLERANCE > vehicle.capacity).any(axis=1)
            | (opens > vehicle.shift_end)
            | (closes < vehicle.shift_start)
            for vehicle in instance.vehicles
        ]
    )
