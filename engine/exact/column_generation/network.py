"""A day as one network for each vehicle type, in which every real route has a path that costs no more.

Legs are taken by their shortest way, so leaving out a stop never makes a path dearer or later. That is what lets an
order with several pickups keep only one, and what the dominance between labels with open pairs rests on.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

from engine.kernels.arrays import Floats, Integers
from engine.model import Instance, Location, Order, Plan, Stop, Vehicle
from engine.model.evaluation.rules import LOAD_TOLERANCE, TIME_TOLERANCE
from engine.model.travel import EARTH_RADIUS_KM, points_in_km

# Stands for no limit. Infinity would give NaN in differences.
NEVER = 1e9


class Nodes(NamedTuple):
    """The stops. `pair` numbers the orders that have a pickup and a delivery, and is -1 at any other stop.

    `loads` has the two tightest kinds of load. With pairs it counts only their goods, and otherwise goods that are all
    on board together: those from the depot, or if there are none, those that are carried to the end.
    """

    stops: list[Stop]
    order: Integers
    pair: Integers
    closes_pair: NDArray[np.bool_]
    loads: Floats
    dimensions: list[int]

    @property
    def has_pairs(self) -> bool:
        return bool(self.closes_pair.any())


@dataclass(frozen=True)
class Network:
    """The nodes are the stops, then the start and the end. `minutes` begin with the service at the leg's origin.

    If `loads_are_time`, the load takes the place of time, as it does on any day with no limits in time.
    """

    count: int
    costs: Floats
    minutes: Floats
    arcs: NDArray[np.bool_]
    earliest: Floats
    latest: Floats
    due: Floats
    late_cost: Floats
    handling: Floats
    capacity: Floats
    pay: float
    loads_are_time: bool


def nodes_of(instance: Instance) -> Nodes:
    has_pairs = any(order.pickups and order.deliveries for order in instance.orders)
    has_depot_goods = any(not order.pickups for order in instance.orders)
    rows: list[tuple[Stop, int, int, bool, Floats]] = []
    pairs = 0
    for number, order in enumerate(instance.orders):
        pickup = max(order.pickups, key=lambda stop: _remoteness(instance, order, stop), default=None)
        if pickup and order.deliveries:
            load = np.array(order.load if len(order.pickups) == 1 else pickup.load, np.float64)
            rows += [
                (pickup, number, pairs, False, load),
                *((own, number, pairs, True, -load) for own in order.deliveries),
            ]
            pairs += 1
        elif pickup:
            rows.append((pickup, number, -1, False, np.multiply(order.load, not (has_pairs or has_depot_goods))))
        else:
            rows += [(own, number, -1, False, np.multiply(own.load, not has_pairs)) for own in order.deliveries]
    stops, orders, pair, closes_pair, loads = zip(*rows, strict=True)
    shares = np.abs(loads).sum(0) / (np.max([vehicle.capacity for vehicle in instance.vehicles], 0) + LOAD_TOLERANCE)
    tightest = [*np.argsort(-shares, kind="stable").tolist() * 2][:2]
    chosen = np.array(loads, np.float64)[:, tightest]
    return Nodes(list(stops), np.array(orders), np.array(pair), np.array(closes_pair), chosen, tightest)


def able_types(nodes: Nodes, networks: list[Network]) -> NDArray[np.bool_]:
    """By order and vehicle type: whether a route can reach the order's last stop."""
    is_reached = np.array(
        [own.arcs[:, : len(nodes.stops)].any(0) & (nodes.closes_pair | (nodes.pair < 0)) for own in networks]
    )
    return np.logical_or.reduceat(is_reached.T, np.unique(nodes.order, return_index=True)[1])


def sure_sizes(instance: Instance, nodes: Nodes, networks: list[Network]) -> Floats:
    """The share that each order takes of the largest vehicle that can serve it, for each kind of load.

    So the shares on any vehicle add up to at most 1. An order that may be skipped has none.
    """
    capacities = np.array([network.capacity for network in networks])
    largest = np.where(able_types(nodes, networks)[:, :, None], capacities, LOAD_TOLERANCE).max(1)
    loads = np.minimum.reduceat(nodes.loads, np.unique(nodes.order, return_index=True)[1])
    is_sure = np.array([order.skip_cost is None and not nodes.has_pairs for order in instance.orders])
    return np.asarray(np.minimum(loads / largest, 1.0) * is_sure[:, None])


def plan_paths(instance: Instance, nodes: Nodes, plan: Plan) -> list[tuple[int, tuple[int, ...]]]:
    """Each route's vehicle type, and its nodes."""
    type_of = {own.id: number for number, alike in enumerate(instance.vehicle_types) for own in alike}
    names = [instance.orders[number].id for number in nodes.order]
    node_of = {(names[at], stop.id, nodes.closes_pair[at]): at for at, stop in enumerate(nodes.stops)}
    paths = []
    for route in plan.routes:
        keys = ((at.order_id, at.stop.id, at.action == "delivery" and bool(at.order.pickups)) for at in route.stops)
        paths.append((type_of[route.vehicle.id], tuple(node_of[key] for key in keys if key in node_of)))
    return paths


def _remoteness(instance: Instance, order: Order, pickup: Stop) -> float:
    return instance.travel(pickup.location, order.stops[-1].location, 1.0)[0]


def networks_of(instance: Instance, nodes: Nodes, by_load: bool = False) -> list[Network]:
    """`by_load` gives up the windows, apart from the arcs that they rule out, so that loads cost nothing to keep."""
    shortest: dict[tuple[object, ...], tuple[Floats, Floats]] = {}
    networks = []
    for alike in instance.vehicle_types:
        own = alike[0]
        if (key := (own.start, own.end, own.speed, own.profile)) not in shortest:
            shortest[key] = _shortest_legs(instance, own, nodes.stops)
        networks.append(_network(instance, nodes, own, len(alike), by_load, *shortest[key]))
    return networks


def _shortest_legs(instance: Instance, vehicle: Vehicle, stops: list[Stop]) -> tuple[Floats, Floats]:
    """Km, and minutes with parking. The way may lead by any stop of the day, also by those that are no node."""
    kept = set(map(id, stops))
    others = [stop for stop in instance.stops() if id(stop) not in kept]
    places = [*(stop.location for stop in stops), vehicle.start, vehicle.end or vehicle.start]
    size, places = len(places), places + [stop.location for stop in others]
    km, minutes = _legs(instance, vehicle, places)
    setups = np.array([*(stop.setup for stop in stops), 0.0, 0.0, *(stop.setup for stop in others)])
    sites = {place.site: number for number, place in enumerate(places)}
    site = np.array([sites[place.site] for place in places])
    minutes = minutes + setups * (site[:, None] != site)
    if instance.table or setups.any():
        km, minutes = (_closure(legs, size - 2) for legs in (km, minutes))
    km, minutes = km[:size, :size].copy(), minutes[:size, :size].copy()
    if vehicle.end is None:
        km[:, -1] = minutes[:, -1] = 0.0
    return km, minutes


def _legs(instance: Instance, vehicle: Vehicle, places: list[Location]) -> tuple[Floats, Floats]:
    if table := instance.table_for(vehicle.profile):
        between = np.ix_(*[[table.index[place.place] for place in places]] * 2)
        return table.km[between].astype(np.float64), table.minutes[between].astype(np.float64)
    points = points_in_km(places, instance.geographic)
    km = np.linalg.norm(points[:, None] - points, axis=2)
    if instance.geographic:
        km = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(km / (2 * EARTH_RADIUS_KM), 1.0))
    return km * instance.circuity, km * instance.circuity * 60 / vehicle.speed


def _closure(legs: Floats, start: int) -> Floats:
    """No way leads by the start or the end."""
    legs = legs.copy()
    legs[:, start] = legs[start + 1] = np.inf
    return np.asarray(floyd_warshall(csgraph_from_dense(legs, null_value=np.inf))).clip(max=NEVER)


def _network(
    instance: Instance, nodes: Nodes, vehicle: Vehicle, count: int, by_load: bool, km: Floats, minutes: Floats
) -> Network:
    def column(name: str, at_start: float = 0.0, at_end: float = 0.0) -> Floats:
        return np.array([*(getattr(stop, name) or 0.0 for stop in nodes.stops), at_start, at_end]).clip(max=NEVER)

    start, end, pay = len(nodes.stops), len(nodes.stops) + 1, vehicle.cost_per_hour / 60
    service, late_cost = column("service"), column("late_cost")
    costs = km * vehicle.cost_per_km + minutes * pay
    costs[start] += vehicle.fixed_cost
    minutes = minutes + service[:, None]
    earliest = column("hard_earliest", vehicle.shift_start)
    latest = (column("hard_latest", NEVER, vehicle.shift_end) + TIME_TOLERANCE).clip(max=NEVER)
    capacity = (np.array(vehicle.capacity)[nodes.dimensions] + LOAD_TOLERANCE).clip(max=NEVER)
    loads_are_time = (by_load or latest.min() == NEVER) and capacity[0] < NEVER
    loads_are_time = bool(loads_are_time and nodes.loads[:, 0].any() and not (late_cost.any() or nodes.has_pairs))
    soonest = np.maximum(earliest, earliest[start] + minutes[start])
    latest[:start] = np.minimum(latest, latest[end] - minutes[:, end])[:start]
    may_serve = np.array([order.skills <= vehicle.skills and order.allows(vehicle) for order in instance.orders])
    is_able = np.append(may_serve[nodes.order] & (nodes.loads <= capacity).all(1), [True, True])
    soonest[start] = earliest[start]
    arcs = (soonest[:, None] + minutes <= latest) & is_able & is_able[:, None] & (soonest <= latest)
    is_pickup = (nodes.pair >= 0) & ~nodes.closes_pair
    arcs[:start, :start] &= (nodes.order[:, None] != nodes.order) | (is_pickup[:, None] & nodes.closes_pair)
    arcs[:, start] = arcs[end] = arcs[start, end] = False
    if loads_are_time:
        minutes = np.repeat(np.append(nodes.loads[:, 0], [0.0, 0.0])[:, None], end + 1, axis=1)
        earliest, latest = np.zeros(end + 1), capacity[0] - minutes[:, end]
    return Network(
        count,
        costs,
        minutes,
        arcs,
        earliest,
        latest,
        column("latest"),
        late_cost,
        column("fee") + service * pay,
        capacity,
        0.0 if loads_are_time else pay,
        loads_are_time,
    )
