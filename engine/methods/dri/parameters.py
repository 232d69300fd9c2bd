"""The settings of decompose, route, improve."""

from dataclasses import dataclass

from engine.clustering.partition import MOST_CLUSTERS
from engine.methods.even_work import even_choice
from engine.methods.parameters import Parameters, parameter
from engine.methods.polish import polish_switch

# Up to so many orders, the search routes a day better whole than in parts.
SMALL_DAY = 500


@dataclass(frozen=True)
class DriParameters(Parameters):
    q: int = parameter(
        0,
        label="Number of clusters",
        symbol="q",
        help="Automatic works it out from the day, and leaves a small day whole. More clusters are quicker to route, "
        "but cut through more good routes.",
        automatic=0,
        low=0,
        high=MOST_CLUSTERS,
        shapes_clusters=True,
    )
    algorithm: str = parameter(
        "k-medoids",
        label="How to cluster",
        help="Central orders give clusters of like size. Merging follows natural gaps, such as those between towns.",
        choices={
            "k-medoids": "Around central orders (k-medoids)",
            "fuzzy": "With soft borders (fuzzy c-medoids)",
            "agglomerative": "By merging neighbours (agglomerative)",
        },
        shapes_clusters=True,
    )
    lambda_: float = parameter(
        1.0,
        label="Weight of direction from the depot",
        symbol="λ",
        help="0 gives round clusters. More gives wedges that point at the depot. Not used with distance alone.",
        low=0.0,
        high=10.0,
        shapes_clusters=True,
    )
    dissimilarity: str = parameter(
        "std",
        label="What makes orders alike",
        help="The paper's measure also parts orders whose windows clash, or that fill a vehicle between them.",
        choices={"std": "Place, time and load", "distance": "Distance alone"},
        shapes_clusters=True,
    )
    rho: float = parameter(
        1.0,
        label="Border threshold",
        symbol="ρ",
        help="After routing, only orders that belong to their cluster by at most this share start a move. 1 means all.",
        low=0.0,
        high=1.0,
        shapes_clusters=True,
    )
    q_rule: str = parameter(
        "size",
        label="Work out the number of clusters by",
        help="Used when the number of clusters is automatic.",
        choices={"size": "Orders per cluster", "fleet": "Fewest vehicles needed"},
        advanced=True,
        shapes_clusters=True,
    )
    cluster_size: int = parameter(
        SMALL_DAY,
        label="Orders per cluster",
        help="The most on average, when the number of clusters is worked out from it. A smaller day is one cluster.",
        low=1,
        high=10_000,
        advanced=True,
        shapes_clusters=True,
    )
    linkage: str = parameter(
        "average",
        label="Merge clusters by",
        help="Which orders tell how alike two clusters are. Used only when merging neighbours.",
        choices={
            "average": "All pairs (average linkage)",
            "complete": "The least alike pair (complete linkage)",
            "single": "The most alike pair (single linkage)",
        },
        advanced=True,
        shapes_clusters=True,
    )
    kappa: float = parameter(
        2.0,
        label="Softness of borders",
        symbol="κ",
        help="Near 1, an order belongs wholly to one cluster. More spreads it over several.",
        low=1.1,
        high=5.0,
        advanced=True,
        shapes_clusters=True,
    )
    alpha: float = parameter(
        0.95,
        label="Share of the time for routing",
        symbol="α",
        help="The rest is for moving orders between clusters, which ends early when no move helps.",
        low=0.05,
        high=1.0,
        advanced=True,
    )
    descent: str = parameter(
        "steepest",
        label="Which move to make",
        help="Of the moves of one kind that would improve a route.",
        choices={"steepest": "The best (steepest descent)", "first": "The first found (first descent)"},
        advanced=True,
    )
    near_clusters: int = parameter(
        5,
        label="Neighbouring clusters",
        symbol="ϕ",
        help="A cluster's routes trade orders with those of this many others. 0 turns the improvement off.",
        low=0,
        high=MOST_CLUSTERS,
        advanced=True,
    )
    near_orders: int = parameter(
        30,
        label="Neighbouring orders",
        symbol="φ",
        help="An order is tried beside, or in place of, this many of the orders that are most like it.",
        low=1,
        high=200,
        advanced=True,
    )
    polish: bool = polish_switch()
    even: str = even_choice()
