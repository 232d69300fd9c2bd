"""Algorithm 1 for each band of time in turn, so that a vehicle's capacity holds for the orders that it has at once."""

from dataclasses import replace

import numpy as np

from engine.clustering.capacitated import Grouping, Recipe, alternate
from engine.clustering.capacitated_day import ClusteringDay
from engine.clustering.capacitated_flow import Indices
from engine.model import RunContext

MOST_BANDS = 48


def usual_bands(day: ClusteringDay) -> int:
    """So many that each is about as long as an order has from being ready to being due."""
    return int(np.clip(np.rint(np.ptp(day.times) / max(day.allowance, 1e-9)), 1, MOST_BANDS))


def bands_of(day: ClusteringDay, count: int) -> list[Indices]:
    """The orders that become ready in each of `count` equal stretches of the day, earliest first. None is empty."""
    times = day.times[:, 0]
    band = np.linspace(times.min(), times.max(), count + 1)[1:-1].searchsorted(times)
    return [np.flatnonzero(band == number) for number in np.unique(band)]


def alternate_by_band(
    day: ClusteringDay, recipe: Recipe, count: int, random: np.random.Generator, context: RunContext | None = None
) -> Grouping:
    """A vehicle begins each band where its last order of the bands before is delivered."""
    if count == 1:
        return alternate(day, recipe, random, context)
    clusters, positions = np.empty(len(day.loads), np.intp), day.depots.copy()
    vehicles: list[int] = []
    rounds = 0
    for rows in bands_of(day, count):
        is_of_use = ~day.unable[rows].all(axis=0)
        fleet = np.flatnonzero(is_of_use | ~is_of_use.any())
        part = replace(
            day,
            origins=day.origins[rows],
            destinations=day.destinations[rows],
            times=day.times[rows],
            loads=day.loads[rows],
            depots=positions[fleet],
            capacities=day.capacities[fleet],
            unable=day.unable[np.ix_(rows, fleet)],
        )
        found = alternate(part, recipe, random, context)
        clusters[rows] = len(vehicles) + found.cluster_of_order
        vehicles += fleet[found.vehicle_of_cluster].tolist()
        rounds += found.rounds
        for row in part.times[:, 0].argsort(kind="stable"):
            positions[fleet[found.vehicle_of_order[row]]] = part.destinations[row]
    return Grouping(clusters, np.array(vehicles, np.intp), rounds)
