"""Locker zones from a plain list of meeting points, by k-means and the silhouette: Hedayati et al.'s Algorithm 2.

The list is an `Instance` whose stops are the candidates, one for each place and time slot. How they are grouped into
orders does not matter, so a day that has zones can be given new ones. A place with many slots counts once.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.clustering.sites import Floats, Integers, locate
from engine.model import Instance, Order, SettingsError, Stop

MOST_ZONES_TRIED = 30
STARTS = 10
SILHOUETTE_SAMPLE = 2000


def zone_objection(candidates: Instance) -> str:
    """Why the day's stops cannot be taken as meeting points. Blank if they can."""
    if not candidates.orders:
        return "There are no meeting points to form zones from."
    if any(order.pickups for order in candidates.orders):
        return "Zones are formed from meeting points alone, and this day has pickups."
    if len({stop.detour is None for stop in candidates.stops()}) > 1:
        return "Only some of the meeting points have a leaving or returning point. Give one on every row, or on none."
    return ""


def most_zones(candidates: Instance) -> int:
    """The number of different places."""
    return len(_places(candidates)[0])


def silhouette_curve(candidates: Instance, most: int = MOST_ZONES_TRIED, seed: int = 0) -> dict[int, float]:
    """The mean silhouette for each number of zones from 2 to `most`. It needs more places than zones."""
    from sklearn.metrics import silhouette_samples

    points, _ = _places(candidates)
    sample = np.random.default_rng(seed).permutation(len(points))[:SILHOUETTE_SAMPLE]
    return {
        count: float(silhouette_samples(points[sample], _k_means(points, count, seed)[sample]).mean())
        for count in range(2, min(most, len(points) - 1) + 1)
    }


def best_count(curve: Mapping[int, float]) -> int:
    """The number of zones with the highest silhouette, or 1 where there are too few places for a curve."""
    return max(sorted(curve), key=curve.__getitem__, default=1)


def form_zones(candidates: Instance, count: int | None = None, seed: int = 0) -> Instance:
    """The day with one order for each zone, whose options are its candidates. With no `count`, the best number.

    Each candidate keeps its quantity, which is what the truck brings if the zone is met there.
    """
    points, place_of = _places(candidates)
    if count is None:
        count = best_count(silhouette_curve(candidates, seed=seed))
    if not 1 <= count <= len(points):
        raise SettingsError(
            f"The number of zones must be from 1 to {len(points):,}, the number of places, not {count}."
        )
    rows = [(order, stop) for order in candidates.orders for stop in order.deliveries]
    members: dict[int, list[tuple[Order, Stop]]] = {}
    for label, row in zip(_k_means(points, count, seed)[place_of].tolist(), rows, strict=True):
        members.setdefault(label, []).append(row)
    zones = tuple(_zone(f"zone-{number}", its_rows) for number, its_rows in enumerate(members.values(), 1))
    notices = []
    if any(len({stop.load for stop in zone.deliveries}) > 1 for zone in zones):
        notices.append("Quantities differ within a zone. The truck brings that of the chosen meeting point only.")
    if any(len({(order.skills, order.skip_cost) for order, _ in its_rows}) > 1 for its_rows in members.values()):
        notices.append(
            "A zone needs the skills of all its rows. It may be skipped if they all may, at their highest cost."
        )
    return replace(candidates, orders=zones, notices=tuple(dict.fromkeys([*candidates.notices, *notices])))


def _zone(name: str, rows: list[tuple[Order, Stop]]) -> Order:
    skip_costs = [order.skip_cost for order, _ in rows if order.skip_cost is not None]
    return Order(
        name,
        deliveries=tuple(stop for _, stop in rows),
        skills=frozenset().union(*(order.skills for order, _ in rows)),
        skip_cost=max(skip_costs) if len(skip_costs) == len(rows) else None,
    )


def _places(candidates: Instance) -> tuple[Floats, Integers]:
    """The different places, in km on a flat map, and which of them each candidate is at."""
    if objection := zone_objection(candidates):
        raise SettingsError(objection)
    locations = [stop.location for stop in candidates.stops()]
    keys = [location.place if candidates.table else (location.x, location.y) for location in locations]
    distinct = dict(zip(keys, locations, strict=True))
    number = {key: at for at, key in enumerate(distinct)}
    sites = locate(candidates, list(distinct.values()))
    points, point_of = np.unique(np.column_stack([sites.x, sites.y]), axis=0, return_inverse=True)
    return points.astype(np.float64), point_of.ravel()[[number[key] for key in keys]]


def _k_means(points: Floats, count: int, seed: int) -> Integers:
    from sklearn.cluster import KMeans

    return np.asarray(KMeans(count, n_init=STARTS, random_state=seed).fit_predict(points))
