"""What the generators share: districts to scatter stops in, clock times and fleets."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import count
from random import Random

from engine.model import Instance, Location, Order, Vehicle

KM_PER_DEGREE = 111.32


@dataclass(frozen=True)
class District:
    """Stops fall within `radius` km of its centre, most of them near it."""

    name: str
    lat: float
    lon: float
    radius: float = 1.0

    def place(self, random: Random, kind: str) -> Location:
        km, bearing = self.radius * random.random() ** 0.7, random.uniform(0, math.tau)
        return self.moved(km, bearing).centre(f"{kind}, {self.name}")

    def centre(self, place: str) -> Location:
        return Location(round(self.lon, 5), round(self.lat, 5), place)

    def moved(self, km: float, bearing: float) -> "District":
        north, east = km * math.cos(bearing), km * math.sin(bearing) / math.cos(math.radians(self.lat))
        return replace(self, lat=self.lat + north / KM_PER_DEGREE, lon=self.lon + east / KM_PER_DEGREE)


def clock(hour: int, minute: int = 0) -> float:
    return 60.0 * hour + minute


def several(number: int, vehicle: Vehicle) -> list[Vehicle]:
    if number == 1:
        return [vehicle]
    return [replace(vehicle, id=f"{vehicle.id}-{index}") for index in range(1, number + 1)]


def city_day(name: str, orders: Iterable[Order], vehicles: Iterable[Vehicle], dimensions: tuple[str, ...]) -> Instance:
    """Numbers the stops by row, as the reader does."""
    rows = map(str, count(1))
    numbered = tuple(
        replace(
            order,
            pickups=tuple(replace(stop, id=next(rows)) for stop in order.pickups),
            deliveries=tuple(replace(stop, id=next(rows)) for stop in order.deliveries),
        )
        for order in orders
    )
    return Instance(name, numbered, tuple(vehicles), dimensions=dimensions, geographic=True, clock_times=True)
