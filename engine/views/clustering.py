"""The clusters that the Tune page shows, with what its parts look up about them."""

from dataclasses import dataclass
from functools import cached_property

from engine.analysis.clusters import Membership, membership, moved_orders
from engine.analysis.lockers import has_zones
from engine.methods import Cluster
from engine.model import Instance, Plan


@dataclass(frozen=True)
class Clustering:
    """`plan` is the one that was made from these clusters; None before routing.

    `trips` is the same clustering of a day whose orders are the trips, where a method clusters those.
    """

    instance: Instance
    clusters: tuple[Cluster, ...]
    plan: Plan | None = None
    trips: "Clustering | None" = None

    @cached_property
    def members(self) -> Membership:
        return membership([cluster.order_ids for cluster in self.clusters])

    @cached_property
    def border(self) -> set[str]:
        return {order_id for cluster in self.clusters for order_id in cluster.border}

    @cached_property
    def are_zones(self) -> bool:
        """Whether each cluster is one zone, whose members are its meeting points."""
        return all(len(cluster.order_ids) == 1 for cluster in self.clusters) and has_zones(self.instance)

    @property
    def knows_moves(self) -> bool:
        return self.plan is not None and any(cluster.vehicle_ids for cluster in self.clusters)

    @cached_property
    def moved(self) -> dict[str, list[str]]:
        fleets = [cluster.vehicle_ids for cluster in self.clusters]
        return moved_orders(self.plan, self.members, fleets) if self.plan else {}

    def names_of(self, order_id: str) -> str:
        return ", ".join(cluster_name(number) for number in self.members.get(order_id, ())) or "No cluster"


def cluster_name(number: int) -> str:
    return f"Cluster {number + 1}"
