"""Who takes over from whom at a hub."""

from typing import NamedTuple

from engine.model import Instance, Plan
from engine.model.itinerary import find_ties, resolve


class Handover(NamedTuple):
    """The other side of a drop or a collection: the vehicle, and when it is at the hub for this order."""

    vehicle_id: str
    time: float


def handovers(instance: Instance, plan: Plan) -> dict[tuple[str, int], Handover]:
    """By vehicle id and index of the stop. Only a plan that breaks a rule has a visit to a hub with no other side."""
    if not instance.hubs:
        return {}
    itineraries, _ = resolve(instance, plan.visits())
    route_of = {route.vehicle.id: route for route in plan.routes}
    routes = [route_of[itinerary.vehicle.id] for itinerary in itineraries]
    found = {}
    for collection, drop in find_ties(instance, itineraries).drop_of.items():
        for here, there in ((collection, drop), (drop, collection)):
            other = routes[there.route]
            found[routes[here.route].vehicle.id, here.step] = Handover(other.vehicle.id, other.stops[there.step].start)
    return found
