"""Cibaku, Das and Park's Algorithm 1: k-means that alternates between giving clusters vehicles and orders clusters."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from engine.clustering.capacitated_day import ClusteringDay
from engine.clustering.capacitated_flow import Floats, Indices, assign
from engine.model import RunContext

MOST_ROUNDS = 20
# The flows have arcs only to the nearest few, which keeps them small on a large day.
NEAREST_CLUSTERS = 10
NEAREST_VEHICLES = 25
# Giving an order to a vehicle that cannot take it counts as this many times the cost of distance and overload.
UNABLE = 10.0


@dataclass(frozen=True)
class Recipe:
    """An order's point lies `towards_delivery` of the way from its pickups, with its time weighted by `time_weight`.

    `overload_cost` is σ in P1′ and P2′. With `headroom`, a vehicle's room is that multiple of its even share of
    the day's load. Without, it is its capacity, stretched if the whole fleet cannot hold the day at once.
    """

    clusters: int
    overload_cost: float
    towards_delivery: float = 0.5
    time_weight: float = 0.0
    headroom: float | None = None


@dataclass(frozen=True)
class Grouping:
    cluster_of_order: Indices
    vehicle_of_cluster: Indices
    rounds: int

    @property
    def vehicle_of_order(self) -> Indices:
        return self.vehicle_of_cluster[self.cluster_of_order]


def alternate(
    day: ClusteringDay, recipe: Recipe, random: np.random.Generator, context: RunContext | None = None
) -> Grouping:
    places = day.origins + recipe.towards_delivery * (day.destinations - day.origins)
    points = np.hstack([places, recipe.time_weight * day.times])
    fill = day.loads.sum() / max(day.capacities.sum(), 1e-12)
    room = day.capacities * (max(fill, 1.0) if recipe.headroom is None else fill * recipe.headroom)
    centroids = points[random.choice(len(points), min(recipe.clusters, len(points)), replace=False)]
    # Vehicles at one depot are equally near, and every cluster would shortlist the same ones.
    tie_breaks = 1e-4 * random.random((len(centroids), len(room)))
    clusters = KDTree(centroids).query(points)[1]
    seen = {clusters.tobytes()}
    while True:
        distances = cdist(centroids[:, :-1], day.depots) + tie_breaks
        vehicles = _clusters_to_vehicles(day, clusters, distances, room, recipe.overload_cost)
        clusters = _orders_to_clusters(day, points, centroids, vehicles, room, recipe.overload_cost)
        # Rounding can make the two steps chase each other in a circle, so any repeat ends it.
        if clusters.tobytes() in seen or len(seen) == MOST_ROUNDS or (context and context.should_stop):
            return Grouping(clusters, vehicles, len(seen))
        seen.add(clusters.tobytes())
        sums, sizes = np.zeros_like(centroids), np.bincount(clusters, minlength=len(centroids))[:, None]
        np.add.at(sums, clusters, points)
        centroids = np.where(sizes > 0, sums / np.maximum(sizes, 1), centroids)


def _clusters_to_vehicles(
    day: ClusteringDay, clusters: Indices, distances: Floats, room: Floats, overload_cost: float
) -> Indices:
    """P1′."""
    count, costs = len(distances), distances
    if day.unable.any():
        orders = np.arange(len(clusters))
        members = csr_array((np.ones(len(orders), np.float32), (clusters, orders)), shape=(count, len(orders)))
        costs = distances + UNABLE * (1 + overload_cost) * (members @ day.unable)
    nearest = costs.argsort(axis=1)[:, :NEAREST_VEHICLES]
    loads = np.bincount(clusters, day.loads, count).astype(np.float64)
    choice = assign(loads, nearest, np.take_along_axis(costs, nearest, axis=1), room, overload_cost)
    return nearest[np.arange(count), choice]


def _orders_to_clusters(
    day: ClusteringDay, points: Floats, centroids: Floats, vehicles: Indices, room: Floats, overload_cost: float
) -> Indices:
    """P2′. A cluster passes all its flow to one vehicle, so an arc to the cluster is an arc to that vehicle."""
    orders = np.arange(len(points))
    distances, nearest = KDTree(centroids).query(points, range(1, min(NEAREST_CLUSTERS, len(centroids)) + 1))
    costs = distances + UNABLE * (1 + overload_cost) * day.unable[orders[:, None], vehicles[nearest]]
    return np.asarray(nearest[orders, assign(day.loads, vehicles[nearest], costs, room, overload_cost)])
