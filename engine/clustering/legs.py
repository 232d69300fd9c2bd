"""How far apart the legs of Mahmoudi et al. are in space and time. A leg is an order, or its part between hubs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.clustering.sites import Floats, Integers, locate
from engine.model import Instance, Order


@dataclass(frozen=True)
class LegPoints:
    """`points` is [origin or destination, x or y or time, leg], already weighted."""

    points: Floats

    def __len__(self) -> int:
        return int(self.points.shape[2])

    @property
    def mean_length(self) -> float:
        """How far a leg's destination is from its own origin, by the measure of (1)."""
        x, y, time = self.points[1] - self.points[0]
        return float((np.hypot(x, y) + abs(time)).mean())

    def apart(self, these: Integers, those: Integers) -> Floats:
        """The dissimilarity r: the larger of (1), between origins, and (2), between destinations. Broadcasts."""
        origins, destinations = (
            np.sqrt((x[these] - x[those]) ** 2 + (y[these] - y[those]) ** 2) + abs(time[these] - time[those])
            for x, y, time in self.points
        )
        return np.asarray(np.maximum(origins, destinations))

    def among(self, legs: Integers) -> Floats:
        return self.apart(legs[:, None], legs)


def leg_points(instance: Instance, legs: Sequence[Order], per_km: float, per_minute: float) -> LegPoints:
    """`per_km` is β1 and `per_minute` β2. A leg with only one end has it as both origin and destination."""
    ends = [leg.stops[0] for leg in legs], [leg.deliveries[0] if leg.deliveries else leg.pickups[-1] for leg in legs]
    sites = locate(instance, [stop.location for stops in ends for stop in stops])
    opens = np.array([[stop.earliest for stop in stops] for stops in ends], np.float64)
    closes = np.array([[stop.latest for stop in stops] for stops in ends], np.float64)
    opens = np.maximum(opens, min((vehicle.shift_start for vehicle in instance.vehicles), default=0.0))
    closes = np.minimum(closes, max((vehicle.shift_end for vehicle in instance.vehicles), default=math.inf))
    # Neither end is open for longer than the other allows, and a window with no end closes with the day's last.
    opens[1], closes[0] = opens.max(0), closes.min(0)
    closes = np.minimum(closes, max(opens.max(), closes[np.isfinite(closes)].max(initial=0.0)))
    place = per_km * np.stack([sites.x.reshape(2, -1), sites.y.reshape(2, -1)], axis=1)
    return LegPoints(np.concatenate([place, per_minute * (opens + closes)[:, None] / 2], axis=1).astype(np.float32))
