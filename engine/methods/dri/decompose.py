"""The decomposition phase: how many clusters, and which orders are in each."""

import math
from dataclasses import dataclass

import numpy as np

from engine.clustering.dissimilarity import Dissimilarity
from engine.clustering.features import Features, describe
from engine.clustering.medoids import members_of
from engine.clustering.partition import MOST_CLUSTERS, Partition, partition
from engine.clustering.sites import Floats
from engine.methods.dri.parameters import DriParameters
from engine.methods.method import Cluster
from engine.model import Instance

# With no threshold, an order is shown as on the border if another medoid is nearly as like it as its own.
BORDER_RIVALRY = 0.8


@dataclass(frozen=True)
class Decomposition:
    """`demand` is the share of one vehicle that each order takes up."""

    measure: Dissimilarity
    partition: Partition
    demand: Floats
    clusters: tuple[Cluster, ...]


def decompose(instance: Instance, parameters: DriParameters, seed: int) -> Decomposition:
    """The instance needs at least one order."""
    features = describe(instance)
    measure = Dissimilarity(features, parameters.lambda_, parameters.dissimilarity == "distance")
    demand = _demand(instance, features)
    count = cluster_count(instance, parameters)
    found = partition(measure, count, parameters.algorithm, parameters.linkage, parameters.kappa, seed)
    on_border = found.membership <= parameters.rho if parameters.rho < 1 else found.rivalry >= BORDER_RIVALRY
    ids = np.array([order.id for order in instance.orders], object)
    clusters = tuple(
        Cluster(tuple(ids[members]), medoid=ids[medoid], border=tuple(ids[members[on_border[members]]]))
        for members, medoid in zip(members_of(found.labels), found.medoids, strict=True)
    )
    return Decomposition(measure, found, demand, clusters)


def cluster(instance: Instance, parameters: DriParameters, seed: int) -> tuple[Cluster, ...]:
    return decompose(instance, parameters, seed).clusters if instance.orders else ()


def cluster_count(instance: Instance, parameters: DriParameters) -> int:
    if not instance.orders:
        return 0
    most = min(len(instance.orders), max(len(instance.vehicles), 1), MOST_CLUSTERS)
    return min(_clusters_wanted(instance, parameters), most)


def _clusters_wanted(instance: Instance, parameters: DriParameters) -> int:
    """By hand, or by the fleet-based or the solver-based rule of section 5.2.1."""
    if parameters.q:
        return parameters.q
    if parameters.q_rule == "fleet":
        return max(math.ceil(_demand(instance, describe(instance)).sum() - 1e-6), 1)
    return math.ceil(len(instance.orders) / parameters.cluster_size)


def _demand(instance: Instance, features: Features) -> Floats:
    """In whichever runs out first: a dimension of load, or the working day.

    Goods that are picked up and delivered free their room again, so they count by the minutes that they hold it.
    """
    orders = np.arange(features.count)
    is_passing = np.array([bool(order.pickups and order.deliveries) for order in instance.orders])
    riding = features.sites.travel(orders, orders + features.count)[1] / features.horizon
    service = np.array([sum(stop.service for stop in o.pickups + o.deliveries[:1]) for o in instance.orders])
    loads = features.loads * np.where(is_passing, riding, 1)[:, None]
    demands = np.column_stack([loads, service / features.horizon + riding * features.size[orders]])
    return np.asarray(demands[:, demands.sum(0).argmax()]) + 1e-12
