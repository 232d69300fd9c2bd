"""Each order as Kerscher and Minner's feature vector (7), once for where it begins and once for where it ends."""

import math
from dataclasses import dataclass

import numpy as np

from engine.clustering.sites import Floats, Integers, Sites, blocks, locate
from engine.model import Instance, Location, Stop

# Where shifts have no end, the day is taken to run on for so many minutes after the last time that is named.
OPEN_DAY = 480.0


@dataclass(frozen=True)
class Features:
    """Site `i` is where order `i` begins, and site `count + i` where it ends. The sites after those are `depots`.

    `home` is the nearest depot, `angle` the direction from it, and `radius` the mean distance to it.
    `loads` is each order's share of the largest vehicle, by dimension, and `size` the greatest of those.
    `horizon` is the length of the working day, to which the windows are cut.
    """

    count: int
    sites: Sites
    depots: dict[Location, int]
    home: Integers
    angle: Floats
    radius: float
    earliest: Floats
    latest: Floats
    service: Floats
    loads: Floats
    size: Floats
    horizon: float
    has_two_ends: bool


def describe(instance: Instance) -> Features:
    """The instance needs at least one order."""
    count = len(instance.orders)
    groups = [order.pickups or order.deliveries for order in instance.orders]
    groups += [order.deliveries or order.pickups for order in instance.orders]
    stops = [_most_central(instance, group) for group in groups]
    starts = list(dict.fromkeys(vehicle.start for vehicle in instance.vehicles)) or [stops[0].location]
    sites = locate(instance, [stop.location for stop in stops] + starts)

    ends, depots = np.arange(2 * count), 2 * count + np.arange(len(starts))
    nearest = [sites.travel(depots, ends[rows, None])[0].argmin(1) for rows in blocks(len(ends), len(depots))]
    home = depots[np.concatenate(nearest)]

    earliest = np.array([min(stop.earliest for stop in group) for group in groups], np.float64)
    latest = np.array([max(stop.latest for stop in group) for group in groups], np.float64)
    earliest[count:], latest[:count] = earliest.reshape(2, -1).max(0), latest.reshape(2, -1).min(0)
    opens, closes = _working_day(instance, np.concatenate([earliest, latest]))

    largest = np.array([vehicle.capacity for vehicle in instance.vehicles] or [(math.inf,)]).max(0)
    loads = np.minimum(np.array([order.load for order in instance.orders]) / np.maximum(largest, 1e-9), 1)
    return Features(
        count=count,
        sites=sites,
        depots=dict(zip(starts, depots.tolist(), strict=True)),
        home=home,
        angle=np.arctan2(sites.y[ends] - sites.y[home], sites.x[ends] - sites.x[home]),
        radius=float(sites.travel(home, ends)[0].mean()),
        earliest=earliest.clip(opens, closes).astype(np.float32),
        latest=latest.clip(opens, closes).astype(np.float32),
        service=np.array([stop.service for stop in stops], np.float32),
        loads=loads,
        size=np.tile(loads.max(1), 2).astype(np.float32),
        horizon=max(closes - opens, 1.0),
        has_two_ends=any(order.pickups and order.deliveries for order in instance.orders),
    )


def _most_central(instance: Instance, stops: tuple[Stop, ...]) -> Stop:
    """The one that stands for several pickups, or for several options."""
    if len(stops) <= 2:
        return stops[0]
    return min(stops, key=lambda stop: sum(instance.travel(stop.location, other.location, 1)[0] for other in stops))


def _working_day(instance: Instance, times: Floats) -> tuple[float, float]:
    opens = min((vehicle.shift_start for vehicle in instance.vehicles), default=0.0)
    closes = max((vehicle.shift_end for vehicle in instance.vehicles), default=math.inf)
    if closes == math.inf:
        closes = float(times[np.isfinite(times)].max(initial=opens)) + OPEN_DAY
    return opens, closes
