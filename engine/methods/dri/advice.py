"""What `dri` says before a run: where the day is not its kind, and which settings can do nothing."""

from engine.methods.dri.decompose import cluster_count
from engine.methods.dri.parameters import SMALL_DAY, DriParameters
from engine.model import Instance

OF_MOVES = ("rho", "descent", "near_clusters", "near_orders")
OF_CLUSTERS = ("algorithm", "lambda", "dissimilarity", "linkage", "kappa", "alpha")


def cautions(instance: Instance, parameters: DriParameters) -> list[str]:
    found, orders, count = [], len(instance.orders), cluster_count(instance, parameters)
    if instance.hubs:
        found.append("This method does not hand orders over at hubs, so it will plan without them.")
    if 0 < orders <= SMALL_DAY:
        outcome = (
            f"Cutting it into {count:,} clusters will probably cost more than routing it whole."
            if count > 1
            else "It will be routed whole, as one cluster."
        )
        found.append(f"This method is made for days of over {SMALL_DAY} orders, and this one has {orders:,}. {outcome}")
    if count > 1 and any(order.pickups and order.deliveries for order in instance.orders):
        found.append(
            "This method is made for deliveries from a depot. Orders that are picked up on the way often cross the "
            "borders of its clusters, which can make the plan dearer."
        )
    return found


def idle(instance: Instance, parameters: DriParameters) -> dict[str, str]:
    """Where several reasons hold, the later and broader one is given."""
    found: dict[str, str] = {}
    count = cluster_count(instance, parameters)
    if parameters.q:
        found |= dict.fromkeys(("q_rule", "cluster_size"), "The number of clusters is given, so it is not worked out.")
    elif parameters.q_rule == "fleet":
        found["cluster_size"] = "The number of clusters is worked out from the vehicles needed."
    if parameters.algorithm != "agglomerative":
        found["linkage"] = "Only clustering by merging neighbours uses it."
    if parameters.dissimilarity == "distance":
        found["lambda"] = "Orders are compared by distance alone, so their direction does not count."
    if parameters.algorithm != "fuzzy" and parameters.rho == 1:
        found["kappa"] = "It counts only with soft borders, or with a border threshold below 1."
    # Merging can leave an order nearer to another cluster's medoid, and so below an even share.
    if count > 1 and parameters.rho <= 1 / count and parameters.algorithm != "agglomerative":
        found |= dict.fromkeys(
            OF_MOVES,
            f"With {count:,} clusters every order belongs to its own by at least {1 / count:.3g}, so a border "
            f"threshold of {parameters.rho:g} lets no order move.",
        )
    if not parameters.near_clusters:
        why = "With no neighbouring clusters, no order moves between clusters."
        found |= {name: why for name in OF_MOVES if name != "near_clusters"}
    if count <= 1:
        found |= dict.fromkeys(OF_CLUSTERS + OF_MOVES, "The day is one cluster, so there is no border to draw or mend.")
    if min(len(instance.orders), len(instance.vehicles)) <= 1:
        why = "Each cluster needs an order and a vehicle, so this day cannot be cut."
        found |= dict.fromkeys(("q", "q_rule", "cluster_size"), why)
        found["even"] = "At most one vehicle goes out, so there is no work to share."
    return found
