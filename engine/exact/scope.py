"""Which days each formulation takes. Quick, and loads no solver."""

import math
from itertools import accumulate
from typing import Literal

from engine.exact.column_generation import scope as columns
from engine.model import BASIC_RULES, Instance, Objective

Formulation = Literal["auto", "paper", "routes"]

MOST_STOPS = 3_000
MOST_PLACES = 600
MOST_VEHICLE_TYPES = 60
# Up to here, whether routes can be listed depends on the windows, and only trying tells.
MOST_ORDERS = 60
MOST_ORDERS_ON_SHORT_ROUTES = 200
MOST_SETS_ON_SHORT_ROUTES = 1_000_000
MOST_PAPER_STOPS = 110

SUPPORTS = BASIC_RULES


def objections(instance: Instance, formulation: Formulation = "auto", objective: Objective = "cost") -> list[str]:
    """Why nothing can be proven of this day with this formulation, in plain words; empty if it is worth a try."""
    if common := _common_objections(instance):
        return common
    if formulation == "paper":
        return _paper_objections(instance, objective)
    listing = _listing_objections(instance)
    if formulation == "routes":
        return listing
    is_bounded = objective == "cost" and columns.takes(instance)
    return listing if _paper_objections(instance, objective) and not is_bounded else []


def count_sets(orders: int, largest: int) -> int:
    return sum(math.comb(orders, size) for size in range(1, largest + 1))


def _common_objections(instance: Instance) -> list[str]:
    found = [f"The exact method cannot model {words}." for words in instance.rules_beyond(SUPPORTS)]
    stops = sum(len(order.stops) for order in instance.orders)
    sizes = (
        (stops, MOST_STOPS, "stops"),
        (len({stop.location for stop in instance.stops()}), MOST_PLACES, "different places"),
        (len(instance.vehicle_types), MOST_VEHICLE_TYPES, "kinds of vehicle"),
    )
    return found + [_too_large(*size) for size in sizes if size[0] > size[1]][:1]


def _too_large(count: int, most: int, what: str, subject: str = "the exact method") -> str:
    return f"This day is too large for {subject}: it has {count:,} {what}, and the limit is {most:,}."


def _listing_objections(instance: Instance) -> list[str]:
    orders = len(instance.orders)
    if orders <= MOST_ORDERS or (orders <= MOST_ORDERS_ON_SHORT_ROUTES and _has_short_routes(instance)):
        return []
    return [_too_large(orders, MOST_ORDERS, "orders", "listing its routes")]


def _has_short_routes(instance: Instance) -> bool:
    """Whether capacity alone keeps the sets of orders few. It does not if a vehicle can unload and pick up again."""
    if any(order.pickups for order in instance.orders):
        return False
    sets = 0
    for capacity in (alike[0].capacity for alike in instance.vehicle_types):
        largest = len(instance.orders)
        for dimension, limit in enumerate(capacity):
            loads = sorted(order.load[dimension] for order in instance.orders)
            largest = min(largest, sum(total <= limit + 1e-6 for total in accumulate(loads)))
        sets += count_sets(len(instance.orders), largest)
    return sets <= MOST_SETS_ON_SHORT_ROUTES


def _paper_objections(instance: Instance, objective: Objective) -> list[str]:
    stops = sum(len(order.stops) for order in instance.orders)
    lacking = {
        "vehicles that differ": len(instance.vehicle_types) > 1,
        "paid hours": any(vehicle.cost_per_hour for vehicle in instance.vehicles),
        "a choice between options": any(len(order.deliveries) > 1 for order in instance.orders),
        "orders that may be skipped": any(order.skip_cost is not None for order in instance.orders),
        "fewest vehicles first": objective == "vehicles",
    }
    found = []
    if rules := [rule for rule, is_present in lacking.items() if is_present]:
        found.append(f"The paper's formulation cannot model {'; '.join(rules)}. Listing routes can.")
    if stops > MOST_PAPER_STOPS:
        found.append(_too_large(stops, MOST_PAPER_STOPS, "stops", "the paper's formulation"))
    return found
