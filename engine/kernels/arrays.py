"""An instance as arrays: the `Problem` that every compiled method works on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.kernels.compiler import inlined

Records = NDArray[Any]
Record = Any
Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Indices = NDArray[np.uint32]
Singles = NDArray[np.float32]

NOWHERE = -1

# What happens at a node. An order's nodes are consecutive: its pickups, and then its deliveries.
TERMINAL, DEPOT_DELIVERY, PICKUP, FINAL_PICKUP, DELIVERY, RELOADING = range(6)
# The bits of `Problem.rules`. TRIPS is set for reloading or releases, and LIMITS for those on km and on duty, for
# overtime and for even work.
TRIPS, RELEASES, RETURNS, PHASES, SETUPS, LIMITS, BREAKS = (1 << bit for bit in range(7))


def record(**fields: type) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


NODE = record(
    x=np.float64,
    y=np.float64,
    z=np.float64,
    reach=np.float64,  # 0 at the end of an open route, which is no distance from anywhere; otherwise 1.
    earliest=np.float64,  # The hard window.
    latest=np.float64,
    service=np.float64,
    key=np.uint32,  # The node under which it is looked up: itself, or the first of its order's options.
    place=np.uint32,
    fee=np.float64,
    order=np.int32,
    action=np.int32,
    soft_earliest=np.float64,
    soft_latest=np.float64,
    early_cost=np.float64,
    late_cost=np.float64,
    opens=np.float64,  # When it is likely to be served, given the rest of its order. Only guides the search.
    closes=np.float64,
    setup=np.float64,
    site=np.int32,  # Equal for nodes at one position.
    phase=np.int32,  # From 1 up, or 0 for none.
)

ORDER = record(
    first=np.int32,
    pickups=np.int32,
    deliveries=np.int32,
    skills=np.int32,
    weight=np.int64,  # What leaving it out counts, ahead of any cost: 0 if it may be skipped.
    skip_cost=np.float64,
    max_ride=np.float64,
    release=np.float64,
    size=np.float64,  # Its share of the largest vehicle.
    remoteness=np.float64,
    home=np.int32,  # In re-planning, the `tag` of the vehicle that has it. On any other, `move_cost` is charged.
    move_cost=np.float64,
)

VEHICLE_TYPE = record(
    start=np.int32,
    reload=np.int32,  # Its node lies between the two. It is the start on a day without reloading.
    end=np.int32,
    first=np.int32,  # The vehicles of a type are consecutive.
    count=np.int32,
    layer=np.int32,  # The number of its profile's travel table.
    pace=np.float64,  # Minutes per km.
    fixed_cost=np.float64,
    per_km=np.float64,
    per_minute=np.float64,
    max_stops=np.int32,
    max_reloads=np.int32,
    max_km=np.float64,
    max_duration=np.float64,
    overtime_after=np.float64,
    overtime_rate=np.float64,  # Per minute.
    break_duration=np.float64,
    break_earliest=np.float64,
    break_latest=np.float64,
    break_after=np.float64,
    # For even work, the search is charged `unevenness` times the square of the work beyond `fair_share`.
    unevenness=np.float64,
    fair_share=np.float64,
    stops_are_work=np.bool_,  # Otherwise the minutes on duty are.
    tag=np.int32,  # Above 0 in re-planning. Unlike the type's number, it is the same in every subproblem.
)

PERIOD = record(start=np.float64, factor=np.float64, progress=np.float64)


class Problem(NamedTuple):
    nodes: Records
    orders: Records
    vehicle_types: Records
    load_changes: Floats  # [node, dimension]: what the visit adds to the load.
    returns: Floats  # [node, dimension]: what a delivery takes on besides.
    capacity: Floats  # [type, dimension]
    has_skills: NDArray[np.bool_]  # [type, set of skills]
    table: Floats  # [from place, to place, km and minutes of each layer]
    neighbours: Indices  # [key, rank]
    best_types: NDArray[np.int32]  # [order, rank]: the types that serve it cheapest alone, padded with NOWHERE.
    periods: Records  # Speeds by time of day.
    has_table: bool
    geographic: bool
    loads_vary: bool  # Along a route the load can rise as well as fall.
    has_rides: bool
    has_time_costs: bool  # Start times cost money or are tied to each other, so a route is scheduled to be priced.
    has_soft_windows: bool
    rules: int  # Those of the working day that are in use. With any, an insertion is tried in full before it is chosen.
    has_lateness: bool  # Some stop may be late at a cost.
    has_speeds: bool
    is_simd: bool = False  # Whether steps are tried on the SIMD copy. Only `for_simd` sets it.


@inlined
def stops_of(order: Record) -> int:
    """How many stops it takes: every pickup, and one of its deliveries."""
    stops: int = order.pickups + min(order.deliveries, 1)
    return stops


@inlined
def may_serve(problem: Problem, vehicle_type: int, order: Record) -> bool:
    """Whether a type of vehicle is allowed to serve an order, whatever else it does."""
    is_short_enough = stops_of(order) <= problem.vehicle_types[vehicle_type].max_stops
    return bool(problem.has_skills[vehicle_type, order.skills] & is_short_enough)


@inlined
def move_charge(vehicle_type: Record, order: Record) -> float:
    """What re-planning charges for an order on a type of vehicle. It is no part of the plan's cost."""
    return 0.0 if vehicle_type.tag == order.home else float(order.move_cost)


@inlined
def is_irregular(problem: Problem) -> bool:
    """Whether a leg may differ by direction, and be longer than the way by a third stop."""
    return bool(problem.has_table | (problem.rules & SETUPS != 0))
