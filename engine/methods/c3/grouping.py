"""Which vehicle gets which orders: the paper's clustering from several starts, and exchanges between clusters."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count

import numpy as np

from engine.clustering.capacitated import Grouping, Recipe
from engine.clustering.capacitated_bands import alternate_by_band, usual_bands
from engine.clustering.capacitated_day import ClusteringDay, clustering_day
from engine.methods.c3.drafts import Draft, Drafter
from engine.methods.c3.parameters import C3Parameters
from engine.methods.method import Cluster
from engine.model import Instance, RunContext

# Where a vehicle costs by going out, every other start leaves part of the fleet at home.
LEAST_FLEET_SHARE = 0.3
ONE_BAND_CHANCE = 0.25
LARGEST_HANDFUL = 4
NEAREST_PARTNERS = 3
TAIL_CHANCE = 0.25
DRAWS_PER_EXCHANGE = 5


def first_clusters(instance: Instance, parameters: C3Parameters, seed: int) -> tuple[Cluster, ...]:
    """The clusters of a run's first start. With several bands, a vehicle's clusters are shown as one."""
    if not instance.orders or not instance.vehicles:
        return ()
    day = clustering_day(instance)
    bands = band_count(day, parameters)
    grouping = alternate_by_band(day, _first_recipe(instance, parameters), bands, np.random.default_rng(seed))
    members = defaultdict(list)
    for order, vehicle, own in zip(instance.orders, grouping.vehicle_of_order, grouping.cluster_of_order, strict=True):
        members[vehicle, own if bands == 1 else 0].append(order.id)
    return tuple(Cluster(tuple(ids), (instance.vehicles[vehicle].id,)) for (vehicle, _), ids in sorted(members.items()))


def band_count(day: ClusteringDay, parameters: C3Parameters) -> int:
    """A number of clusters that is given without one of bands is meant for the whole day."""
    return parameters.bands or (1 if parameters.clusters else usual_bands(day))


def _first_recipe(instance: Instance, parameters: C3Parameters) -> Recipe:
    return Recipe(parameters.clusters or len(instance.vehicles), parameters.sigma, time_weight=parameters.time_weight)


def clusterings(
    instance: Instance, day: ClusteringDay, parameters: C3Parameters, context: RunContext
) -> Iterator[dict[str, frozenset[str]]]:
    """Each vehicle's orders, without end. Later starts vary what the paper leaves open, such as an order's point."""
    random, recipe = np.random.default_rng(context.seed), _first_recipe(instance, parameters)
    bands = usual = band_count(day, parameters)
    vehicles_cost = context.objective == "vehicles" or any(vehicle.fixed_cost for vehicle in instance.vehicles)
    for start in count():
        yield _orders_by_vehicle(instance, alternate_by_band(day, recipe, bands, random, context))
        in_use = random.uniform(LEAST_FLEET_SHARE, 1) if vehicles_cost and start % 2 == 0 else 1.0
        per_vehicle = random.uniform(1, 3) if in_use == 1 else in_use
        recipe = Recipe(
            parameters.clusters or max(round(len(instance.vehicles) * per_vehicle), 1),
            parameters.sigma,
            towards_delivery=random.random(),
            time_weight=parameters.time_weight or random.choice([0.0, random.uniform(0, 2)]),
            headroom=random.uniform(1, 1.8) / in_use,
        )
        if not parameters.bands and usual > 1:
            bands = 1 if random.random() < ONE_BAND_CHANCE else round(usual * random.uniform(0.7, 2))


def _orders_by_vehicle(instance: Instance, grouping: Grouping) -> dict[str, frozenset[str]]:
    groups = defaultdict(list)
    for order, vehicle in zip(instance.orders, grouping.vehicle_of_order, strict=True):
        groups[instance.vehicles[vehicle].id].append(order.id)
    return {name: frozenset(orders) for name, orders in groups.items()}


def exchanged(
    day: ClusteringDay, drafter: Drafter, drafts: dict[str, Draft], tries: int, context: RunContext
) -> dict[str, Draft]:
    """Distance to a centroid cannot see that two orders are due at once. Drafts can, so let vehicles trade."""
    instance, random, drafts = drafter.instance, np.random.default_rng(context.seed), dict(drafts)
    names, ids = list(instance.vehicle_by_id), np.array(list(instance.order_by_id), dtype=object)
    row_of, owners = {order_id: row for row, order_id in enumerate(ids)}, np.full(len(ids), -1)
    for vehicle, name in enumerate(names):
        owners[[row_of[order_id] for order_id in drafts[name].order_ids]] = vehicle
    tried: set[frozenset[tuple[str, frozenset[str]]]] = set()
    for _ in range(DRAWS_PER_EXCHANGE * tries if len(names) > 1 and owners.max() >= 0 else 0):
        if len(tried) == tries or context.should_stop:
            break
        pair, rows = _draw_exchange(day, owners, random)
        traded = frozenset(ids[rows])
        wanted = {names[vehicle]: drafts[names[vehicle]].order_ids ^ traded for vehicle in pair}
        if frozenset(wanted.items()) in tried:
            continue
        tried.add(frozenset(wanted.items()))
        after = {name: drafter.draft(name, orders, drafts[name].visits) for name, orders in wanted.items()}
        is_whole = all(after[name].order_ids == orders for name, orders in wanted.items())
        if is_whole and drafter.rank(after.values()) < drafter.rank(drafts[name] for name in after):
            drafts |= after
            owners[rows] = sum(pair) - owners[rows]
    return drafts


def _draw_exchange(
    day: ClusteringDay, owners: np.ndarray, random: np.random.Generator
) -> tuple[tuple[int, int], np.ndarray]:
    """Two vehicles, and the orders that change between them: a handful around one order, or all from its time on."""
    centre = random.choice(np.flatnonzero(owners >= 0))
    points = np.hstack([day.origins, day.destinations, random.uniform(0, 4) * day.times])
    distances = np.linalg.norm(points - points[centre], axis=1)

    nearness = 2 * np.linalg.norm(day.depots - day.origins[centre], axis=1) + random.random(len(day.depots))
    np.minimum.at(nearness, owners[owners >= 0], distances[owners >= 0])
    others = [vehicle for vehicle in np.lexsort((nearness, day.unable[centre])) if vehicle != owners[centre]]
    pair = int(owners[centre]), int(random.choice(others[:NEAREST_PARTNERS]))

    rows = np.flatnonzero(np.isin(owners, pair))
    if random.random() < TAIL_CHANCE:
        return pair, rows[day.times[rows, 0] >= day.times[centre, 0]]
    return pair, rows[distances[rows].argsort()[: random.integers(1, LARGEST_HANDFUL + 1)]]
