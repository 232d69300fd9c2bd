"""What `annealing` says before a run: where the day is not its kind, and which settings can do nothing."""

import math

from engine.analysis.lockers import has_zones
from engine.methods.annealing.parameters import AnnealingParameters
from engine.model import Instance

MANY_ZONES = 100


def cautions(instance: Instance, parameters: AnnealingParameters) -> list[str]:
    found = []
    if instance.orders and not has_zones(instance):
        found.append(
            "This method is made for mobile lockers, and this day has no meeting points to choose from. It will treat "
            "each order as a zone, and the fast search will probably find a cheaper plan."
        )
    if len(instance.orders) > MANY_ZONES:
        found.append(
            f"This method is made for a few dozen zones, and this day has {len(instance.orders):,} orders. Its random "
            "changes need a long time to settle on so many."
        )
    return found


def idle(instance: Instance, parameters: AnnealingParameters) -> dict[str, str]:
    found = {}
    if all(len(order.deliveries) <= 1 for order in instance.orders):
        found["shake"] = "No order has a second meeting point or slot to draw."
    if parameters.fit and parameters.cooling == 1:
        found["outer_iterations"] = "The temperature never falls, and the time limit sets the length of a cooling."
    if not _can_overload(instance):
        found["overload_penalty"] = "Any truck can carry the whole day, so none is ever overloaded."
    ends = [stop.hard_latest for stop in instance.stops()] + [vehicle.shift_end for vehicle in instance.vehicles]
    if all(map(math.isinf, ends)):
        found["lateness_penalty"] = "No slot or shift has a hard end that could be missed."
    if {"overload_penalty", "lateness_penalty"} <= found.keys():
        found["adapt"] = "No rule can be broken on this day, so no penalty is ever raised."
    return found


def _can_overload(instance: Instance) -> bool:
    """The wrong truck for a zone counts as overload too, and so does skipping a zone that must be served."""
    orders, trucks = instance.orders, [alike[0] for alike in instance.vehicle_types]
    dimensions = range(len(instance.dimensions))
    totals = [sum(max((stop.load[at] for stop in o.deliveries), default=0) for o in orders) for at in dimensions]
    return (
        any(total > room for truck in trucks for total, room in zip(totals, truck.capacity, strict=True))
        or any(not (order.skills <= truck.skills and order.allows(truck)) for order in orders for truck in trucks)
        or len({order.skip_cost is None for order in orders}) > 1
    )
