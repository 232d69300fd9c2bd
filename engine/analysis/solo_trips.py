"""One order on a trip of its own, worked out for every vehicle type at once."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, permutations

import numpy as np
from numpy.typing import NDArray

from engine.model import Instance, Load, Location, Order, Stop
from engine.model.evaluation.rules import LOAD_TOLERANCE
from engine.model.travel import EARTH_RADIUS_KM, points_in_km

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Trip:
    """Each array has one entry for each vehicle type.

    `starts` and `finish` are the earliest possible, `ride` the shortest that the windows and the shift allow,
    and `cost` a floor: it leaves out paid waiting and early minutes. With speeds by time of day `ride` is a floor too:
    both count every drive at the day's best speed. Breaks, parking and releases are left to the evaluator.
    """

    stops: tuple[Stop, ...]
    can_carry: Flags
    starts: list[Floats]
    finish: Floats
    ride: Floats
    cost: Floats


class VehicleTypes:
    """The fleet, grouped into vehicles that can stand in for each other."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.groups = instance.vehicle_types
        self.capacity, self.speed = self._column("capacity"), self._column("speed")
        self.shift_start, self.shift_end = self._column("shift_start"), self._column("shift_end")
        self._rates = self._column("fixed_cost"), self._column("cost_per_km"), self._column("cost_per_hour")
        self._returns = np.array([group[0].end is not None for group in self.groups])
        self._profiles = np.array([group[0].profile for group in self.groups])
        self._starts = locate(self.instance, [group[0].start for group in self.groups])
        self._ends = locate(self.instance, [group[0].end or group[0].start for group in self.groups])
        self._best_traffic = max(1.0, *instance.speeds.factors) if instance.speeds else 1.0
        self._skilled: dict[frozenset[str], Flags] = {}
        self._any_reloads = any(group[0].most_reloads > 0 for group in self.groups)

    def having(self, skills: frozenset[str]) -> Flags:
        if skills not in self._skilled:
            self._skilled[skills] = np.array([skills <= group[0].skills for group in self.groups])
        return self._skilled[skills]

    def holding(self, load: Load) -> Flags:
        return np.asarray((self.capacity + LOAD_TOLERANCE >= load).all(axis=1))

    def allowed(self, order: Order) -> Flags:
        if not order.allowed_vehicles:
            return np.ones(len(self.groups), np.bool_)
        return np.array([order.allows(group[0]) for group in self.groups])

    def least_load(self, order: Order) -> Load:
        """What must be on board at once. A reload between its pickups takes off an order that has no delivery."""
        if order.deliveries or not self._any_reloads:
            return order.load
        return tuple(map(max, zip(*(stop.load for stop in order.pickups), strict=True)))

    def carrying(self, order: Order, load: Load) -> Flags:
        return self.having(order.skills) & self.holding(load) & self.allowed(order)

    def trips(self, order: Order) -> Iterator[Trip]:
        """One for each sequence of the pickups and each choice of delivery."""
        endings: list[tuple[Stop, ...]] = [(stop,) for stop in order.deliveries]
        for ending in endings or [()]:
            load = ending[0].load if ending and not order.pickups else self.least_load(order)
            can_carry = self.carrying(order, load)
            for pickups in permutations(order.pickups):
                yield self._drive(pickups + ending, can_carry)

    def _drive(self, stops: tuple[Stop, ...], can_carry: Flags) -> Trip:
        legs = [self._legs(self._starts, locate(self.instance, [stops[0].location]))]
        for here, there in pairwise(stops):
            legs.append(self._legs(locate(self.instance, [here.location]), locate(self.instance, [there.location])))
        km_home, minutes_home = self._legs(locate(self.instance, [stops[-1].location]), self._ends)
        km, minutes_home = km_home * self._returns, minutes_home * self._returns

        clock, starts = self.shift_start, []
        charges = np.zeros_like(clock)
        for stop, (leg_km, minutes) in zip(stops, legs, strict=True):
            start = np.maximum(self._shifted(clock, minutes), stop.hard_earliest)
            starts.append(start)
            charges += stop.fee + (stop.late_cost or 0.0) * np.maximum(start - stop.latest, 0.0)
            clock, km = start + stop.service, km + leg_km

        latest_first, onward = self.shift_end, [*(minutes for _, minutes in legs[1:]), minutes_home]
        for stop, minutes in zip(stops[::-1], onward[::-1], strict=True):
            latest_first = np.minimum(self._shifted(latest_first, -minutes) - stop.service, stop.hard_latest)

        since_first = sum(stop.service for stop in stops) + sum(onward[:-1]) / self._best_traffic
        on_duty = since_first + (legs[0][1] + minutes_home) / self._best_traffic
        ride = np.maximum(since_first - stops[-1].service, starts[-1] - latest_first) - stops[0].service
        fixed, per_km, per_hour = self._rates
        cost = fixed + km * per_km + on_duty / 60 * per_hour + charges
        return Trip(stops, can_carry, starts, self._shifted(clock, minutes_home), ride, cost)

    def _shifted(self, moments: Floats, minutes: Floats) -> Floats:
        if (speeds := self.instance.speeds) is None:
            return moments + minutes
        return np.array([speeds.shifted(*pair) for pair in zip(*np.broadcast_arrays(moments, minutes), strict=True)])

    def _column(self, name: str) -> Floats:
        return np.array([getattr(group[0], name) for group in self.groups], dtype=np.float64)

    def _legs(self, origins: np.ndarray, destinations: np.ndarray) -> tuple[Floats, Floats]:
        if (table := self.instance.table) is not None:
            km, minutes = table.km[origins, destinations], table.minutes[origins, destinations]
            for profile, own in self.instance.profile_tables:
                km = np.where(self._profiles == profile, own.km[origins, destinations], km)
                minutes = np.where(self._profiles == profile, own.minutes[origins, destinations], minutes)
            return km, minutes
        km = np.linalg.norm(origins - destinations, axis=1)
        if self.instance.geographic:
            km = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(km / (2 * EARTH_RADIUS_KM), 1.0))
        km = km * self.instance.circuity
        return km, 60 * km / self.speed


def locate(instance: Instance, locations: list[Location]) -> np.ndarray:
    """Rows of the travel table if there is one, or else points in space."""
    if (table := instance.table) is not None:
        return np.array([table.index[location.place] for location in locations])
    return points_in_km(locations, instance.geographic)
