"""The day as legs: the paper's OD pairs. Each leg of each way becomes an order of its own."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.clustering.legs import leg_points
from engine.clustering.legs_program import by_heuristic, clusters_of, program_for, solve_program
from engine.kernels.arrays import Integers
from engine.kernels.encode import Encoded, encode, with_neighbours
from engine.methods.beam.parameters import BeamParameters
from engine.methods.method import Cluster
from engine.model import Instance, Order, Visit
from engine.model.evaluation.transfer_paths import Way

# So that a hand-over which saves nothing is not made.
HAND_OVER_FEE = 1e-6


@dataclass(frozen=True)
class Legs:
    """`ways` lists the ways of all orders, an order's direct way first, and `trips` their legs, in sequence.

    The `spare_ways` are in no cluster. Only the repair uses them, for an order that does not fit on its own way.
    """

    instance: Instance
    ways: list[Way]
    order_of_way: Integers
    trips: list[Order]
    spare_ways: tuple[int, ...] = ()

    @cached_property
    def way_sizes(self) -> Integers:
        return np.array([len(way.hubs) + 1 for way in self.ways], np.int64)

    @cached_property
    def first_leg(self) -> Integers:
        return np.cumsum(self.way_sizes) - self.way_sizes

    @cached_property
    def direct_way(self) -> Integers:
        return np.searchsorted(self.order_of_way, np.arange(len(self.instance.orders)))

    @cached_property
    def way(self) -> Integers:
        return np.repeat(np.arange(len(self.ways)), self.way_sizes)

    @cached_property
    def order(self) -> Integers:
        return self.order_of_way[self.way]

    @cached_property
    def offered(self) -> Integers:
        """The legs that the clusters may serve."""
        return np.flatnonzero(~np.isin(self.way, self.spare_ways))

    @cached_property
    def choices(self) -> Integers:
        """How many ways each order is offered."""
        return np.bincount(np.delete(self.order_of_way, list(self.spare_ways)))

    @cached_property
    def handing_over(self) -> Integers:
        """The legs that end at a hub. The next leg starts there."""
        return np.flatnonzero(np.diff(self.way) == 0)

    @cached_property
    def encoded(self) -> Encoded:
        """The legs for the kernels. Its visits are those of the real day."""
        encoded = encode(replace(self.instance, orders=tuple(self.trips), hubs=()))
        for drop in (encoded.problem.orders["first"][self.handing_over] + 1).tolist():
            encoded.visits[drop] = Visit("drop", *encoded.visits[drop][1:])
            encoded.visits[drop + 1] = Visit("collect", *encoded.visits[drop + 1][1:])
        return replace(encoded, problem=with_neighbours(encoded.problem))


def legs_along(instance: Instance, found: list[list[Way]]) -> Legs:
    """`found` holds each order's ways, the direct one first."""
    owned = [(number, way) for number, ways in enumerate(found) for way in ways]
    trips = [trip for number, way in owned for trip in _trips(instance.orders[number], way)]
    return Legs(instance, [way for _, way in owned], np.array([number for number, _ in owned], np.int64), trips)


def _trips(order: Order, way: Way) -> list[Order]:
    if not way.hubs:
        return [order]
    trips, loading = [], order.pickups[0]
    whole = replace(order, max_ride=math.inf, skip_cost=None)
    for hub, ready, due in zip(way.hubs, way.ready, way.due, strict=True):
        drop = replace(hub, latest=min(hub.latest, due - hub.service), load=order.load, fee=hub.fee + HAND_OVER_FEE)
        trips.append(replace(whole, pickups=(loading,), deliveries=(drop,)))
        loading = replace(hub, earliest=ready, latest=due, load=order.load)
    return [*trips, replace(whole, pickups=(loading,))]


def cluster_legs(
    legs: Legs, parameters: BeamParameters, should_stop: Callable[[], bool], cluster_cost: float
) -> dict[int, Integers]:
    """The legs of each cluster, by the leg that seeds it."""
    offered = legs.offered
    points = leg_points(legs.instance, [legs.trips[leg] for leg in offered], parameters.beta1, parameters.beta2)
    program = program_for(points, parameters.alpha, parameters.zeta1, parameters.zeta2, cluster_cost)
    # An offer with tight clusters is one of many, and the MIP would take longer than its rounds.
    seed_of = (solve_program if cluster_cost == math.inf else by_heuristic)(program, should_stop)
    return {int(offered[seed_of[members[0]]]): offered[members] for members in clusters_of(seed_of)}


def described(legs: Legs, seed: int, members: Integers, cost: float | None = None) -> Cluster:
    order_ids = tuple(dict.fromkeys(legs.trips[leg].id for leg in members.tolist()))
    return Cluster(order_ids, cost=cost, medoid=legs.trips[seed if seed in members else members[0]].id)
