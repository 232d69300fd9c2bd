"""Clusters on the map."""

from engine.analysis.clusters import last_stop
from engine.model import Order
from pages.components.clustering import Clustering, cluster_name
from pages.components.colours import CAUTION, INK, MUTED, SLATE, colour
from pages.components.layers import (
    MOST_DETAILED_ORDERS,
    MOST_NUMBERED_STOPS,
    WHITE,
    depot_layer,
    stop_radius,
    stop_style,
)
from pages.components.map import Layer, Style
from pages.components.text import counted, stop_lines


def cluster_layers(clustering: Clustering, selected: int | None) -> list[Layer]:
    """With a selection the other clusters turn grey. A large day shows each order once, at its last stop."""
    instance, radius = clustering.instance, stop_radius(clustering.instance)
    is_detailed = len(instance.orders) <= MOST_DETAILED_ORDERS
    others, pickups, plain, marked = Layer(), Layer(), Layer(), Layer()
    for order in instance.orders:
        numbers, stop = clustering.members.get(order.id, ()), last_stop(order)
        tip = [f"Order {order.id}", clustering.names_of(order.id)]
        if not numbers or (selected is not None and selected not in numbers):
            style = stop_style(MUTED, False, radius * 0.8)
            others.point(stop.location, style, tip)
            others.legend["Other clusters" if numbers else "In no cluster"] = style
            continue
        own = colour(numbers[0] if selected is None else selected)
        for pickup in order.pickups if is_detailed else ():
            if pickup is not stop:
                pickups.legend["Pickup"] = stop_style(SLATE, True)
                pickups.point(pickup.location, stop_style(own, True, radius), [f"Pickup of order {order.id}", tip[1]])
        if order.id in clustering.moved:
            tip.append(f"Moved to {', '.join(clustering.moved[order.id])}")
        tip += stop_lines(instance, stop) if is_detailed else []
        if mark := _mark(clustering, order):
            words, ring = mark
            marked.legend[words] = Style(ring, MUTED)
            marked.point(stop.location, Style(ring, own, radius / 2.4, radius + 0.5), [*tip[:2], words, *tip[2:]])
        else:
            plain.legend["Order"] = stop_style(SLATE, False)
            plain.point(stop.location, stop_style(own, False, radius), tip)
    depots = depot_layer(instance, instance.vehicles)
    return [others, pickups, plain, marked, depots, _medoid_layer(clustering, selected)]


def _mark(clustering: Clustering, order: Order) -> tuple[str, str] | None:
    if order.id in clustering.moved:
        return "Moved after clustering", CAUTION
    if order.id in clustering.border:
        return "Border order", INK
    return ("In several clusters", SLATE) if len(clustering.members[order.id]) > 1 else None


def _medoid_layer(clustering: Clustering, selected: int | None) -> Layer:
    layer, is_numbered = Layer(), len(clustering.clusters) <= MOST_NUMBERED_STOPS
    for number, cluster in enumerate(clustering.clusters):
        if cluster.medoid is not None and selected in (None, number):
            layer.legend["Most central order (medoid), with its cluster's number"] = Style(WHITE, colour(0))
            location = last_stop(clustering.instance.order_by_id[cluster.medoid]).location
            tip = [cluster_name(number), counted(len(cluster.order_ids), "order"), f"Medoid: order {cluster.medoid}"]
            layer.point(location, Style(WHITE, colour(number), 2, 7), tip, number=number + 1 if is_numbered else None)
    return layer
