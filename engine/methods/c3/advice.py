"""What `c3` says before a run: where the day is not its kind, and which settings can do nothing."""

import math

from engine.methods.c3.parameters import C3Parameters
from engine.methods.c3.routing import most_stops
from engine.methods.c3.starts import most_starts
from engine.model import Instance
from engine.model.window_rules import WindowRules

MANY_ORDERS = 200
OF_CLUSTERS = ("sigma", "clusters", "bands", "time_weight", "starts", "repair_lateness", "exchanges")


def cautions(instance: Instance, parameters: C3Parameters) -> list[str]:
    if not instance.orders or not instance.vehicles:
        return []
    found, stops = [], list(_as_solved(instance, parameters).stops())
    if not any(order.pickups and order.deliveries for order in instance.orders):
        found.append(
            "This method is made for restaurant orders, which are picked up and delivered, and this day has none. "
            "The fast search will probably find a cheaper plan."
        )
    if parameters.baseline:
        return found
    if any(stop.hard_latest < math.inf for stop in stops) and all(stop.late_cost is None for stop in stops):
        found.append(
            "This method is made for windows that may be missed at a cost, and this day's are hard. Orders that do "
            "not fit their cluster will be placed wherever there is time."
        )
    if any(vehicle.fixed_cost for vehicle in instance.vehicles):
        found.append(
            "This method is made for vehicles that cost nothing to send out. Here they have a fixed cost, and it may "
            "use more of them than the fast search would."
        )
    if len(instance.orders) > MANY_ORDERS:
        found.append(
            f"This method is made for a few dozen orders, and this day has {len(instance.orders):,}. It will have "
            "time for few clusterings and exchanges."
        )
    if instance.speeds:
        found.append("The MIP cannot model speeds that change during the day, so the fast search will make each route.")
    elif (mean := _visits(instance) / len(instance.vehicles)) > (most := most_stops(parameters.mip_seconds)):
        found.append(
            f"This method is made for short routes. This day has {mean:,.0f} stops for each vehicle, and the fast "
            f"search will make any route of over {most:,} in place of the MIP."
        )
    return found


def _as_solved(instance: Instance, parameters: C3Parameters) -> Instance:
    return WindowRules(parameters.window_penalty).apply(instance)


def _visits(instance: Instance) -> int:
    return sum(len(order.pickups) + bool(order.deliveries) for order in instance.orders)


def idle(instance: Instance, parameters: C3Parameters) -> dict[str, str]:
    """Where several reasons hold, the later and broader one is given."""
    found = {}
    if not any(stop.earliest > 0 or stop.latest < math.inf for stop in instance.stops()):
        found["rho"] = "This day has no window to soften."
    if len({max(stop.earliest for stop in order.stops) for order in instance.orders}) <= 1:
        found |= dict.fromkeys(("bands", "time_weight"), "All orders are ready at the same time.")
    if parameters.clusters == 1:
        found["time_weight"] = "With one cluster, nothing is grouped by its time."
    if not any(stop.late_cost and stop.latest < math.inf for stop in _as_solved(instance, parameters).stops()):
        found["repair_lateness"] = "No stop on this day can be late at a cost."
    if most_starts(instance) == 1:
        found["starts"] = "A day of this size is clustered only once."
    if instance.speeds:
        found["mip_gap"] = "The MIP cannot model speeds that change during the day, so it is not used."
    if len(instance.vehicles) <= 1:
        found |= dict.fromkeys(OF_CLUSTERS, "With one vehicle, there is no choice of who gets an order.")
    if parameters.baseline:
        found |= dict.fromkeys(OF_CLUSTERS, "The whole day is solved as one MIP, with no clusters.")
    return found
