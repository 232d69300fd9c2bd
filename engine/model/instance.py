"""A day to plan: orders, vehicles and hubs. Times are minutes after midnight of the first day."""

import datetime
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cache, cached_property
from operator import attrgetter
from typing import Any

from engine.model.rules_used import Rules, no_rule, rule, rules_in
from engine.model.speeds import Speeds
from engine.model.travel import Location, TravelTable, great_circle_km

HIGHEST_CIRCUITY = 5.0
PROFILES = "car", "truck", "bicycle", "foot"

Load = tuple[float, ...]
"""One amount for each of `Instance.dimensions`."""

Notes = tuple[tuple[str, str], ...]
"""The user's own columns, as (header, cell), carried through to tooltips and exports."""


def _straight_km(origin: Location, destination: Location, geographic: bool) -> float:
    if geographic:
        return great_circle_km(origin, destination)
    return math.hypot(origin.x - destination.x, origin.y - destination.y)


@dataclass(frozen=True, slots=True)
class Detour:
    """Mobile lockers' way from their round to a meeting point and back: the third term of Hedayati et al.'s (1)."""

    leaving: Location
    returning: Location
    km_there: float
    km_back: float
    cost_per_km: float = 1.0

    @staticmethod
    def straight(
        leaving: Location, meeting: Location, returning: Location, geographic: bool, cost_per_km: float = 1.0
    ) -> "Detour":
        there, back = _straight_km(leaving, meeting, geographic), _straight_km(meeting, returning, geographic)
        return Detour(leaving, returning, there, back, cost_per_km)

    @property
    def km(self) -> float:
        return self.km_there + self.km_back

    @property
    def cost(self) -> float:
        return self.km * self.cost_per_km


@dataclass(frozen=True, slots=True)
class Stop:
    """A place to visit. A side of the window whose cost is None is hard.

    `fee` is all that a visit costs, so a method needs nothing else. `detour` says how much of it is the lockers' way.
    `setup` is spent before the start, unless the vehicle comes from the same position. Along a route `phase` never
    goes down. `returned` is taken on at a delivery and carried to the next reload or the end; it is empty for none.
    """

    id: str
    location: Location
    earliest: float = 0.0
    latest: float = math.inf
    service: float = 0.0
    load: Load = (0.0,)
    fee: float = 0.0
    early_cost: float | None = None
    late_cost: float | None = None
    notes: Notes = no_rule(())
    detour: Detour | None = None
    setup: float = rule(0.0, "parking times")
    phase: float | None = rule(None, "phases")
    returned: Load = rule((), "returns taken on at deliveries")

    @property
    def own_fee(self) -> float:
        """The fee as the user gave it, without the detour: parking, at a meeting point."""
        return round(self.fee - self.detour.cost, 9) + 0.0 if self.detour else self.fee

    def with_detour(self, detour: Detour | None) -> "Stop":
        return replace(self, fee=self.own_fee + (detour.cost if detour else 0.0), detour=detour)

    @property
    def hard_earliest(self) -> float:
        return self.earliest if self.early_cost is None else 0.0

    @property
    def hard_latest(self) -> float:
        return self.latest if self.late_cost is None else math.inf


@dataclass(frozen=True, slots=True)
class Order:
    """Served whole or not at all: every pickup, then exactly one of `deliveries`, if it has any.

    With no pickups it is loaded at the vehicle's start, and weighs what the chosen delivery says.
    With pickups it weighs their sum, and the delivery's own `load` is not used.

    Goods from the depot leave it no earlier than `release`. `allowed_vehicles` holds ids, and is empty for any.
    Of the orders that cannot be skipped, one of a higher `priority` comes before any number of a lower.
    """

    id: str
    pickups: tuple[Stop, ...] = rule((), "orders with pickups")
    deliveries: tuple[Stop, ...] = ()
    skills: frozenset[str] = frozenset()
    max_ride: float = math.inf
    skip_cost: float | None = None
    release: float = rule(0.0, "release times")
    allowed_vehicles: frozenset[str] = rule(frozenset(), "orders that only some vehicles may serve")
    priority: float = rule(0.0, "priorities")

    def allows(self, vehicle: "Vehicle") -> bool:
        return not self.allowed_vehicles or vehicle.id in self.allowed_vehicles

    @property
    def stops(self) -> tuple[Stop, ...]:
        return self.pickups + self.deliveries

    @property
    def may_pass_hubs(self) -> bool:
        return len(self.pickups) == 1 and bool(self.deliveries)

    @property
    def load(self) -> Load:
        """What it weighs when whole; the least, where its options differ."""
        if self.pickups:
            return tuple(map(sum, zip(*(stop.load for stop in self.pickups), strict=True)))
        return tuple(map(min, zip(*(stop.load for stop in self.deliveries), strict=True)))


@dataclass(frozen=True, slots=True)
class Vehicle:
    """`end` is None for an open route, which finishes with its last stop. Duty runs from leaving to finishing.

    A break must start between `break_earliest` and `break_latest` if the vehicle is on duty at the latter, and no
    stretch of duty without one is longer than `break_after`. With a `reload_duration` the vehicle may reload, at
    `reload_at` or else at its start. `profile` says which roads it may use, and counts only on a day that is on roads.
    """

    id: str
    start: Location
    end: Location | None
    shift_start: float = 0.0
    shift_end: float = math.inf
    capacity: Load = (math.inf,)
    skills: frozenset[str] = frozenset()
    speed: float = 60.0
    fixed_cost: float = 0.0
    cost_per_km: float = 1.0
    cost_per_hour: float = 0.0
    notes: Notes = no_rule(())
    max_stops: float = rule(math.inf, "limits on stops")
    max_km: float = rule(math.inf, "limits on km")
    max_duration: float = rule(math.inf, "limits on the time on duty")
    overtime_after: float = rule(math.inf, "overtime")
    overtime_cost_per_hour: float = rule(0.0, "overtime")
    break_duration: float = rule(0.0, "breaks")
    break_earliest: float = rule(0.0, "breaks")
    break_latest: float = rule(math.inf, "breaks")
    break_after: float = rule(math.inf, "breaks")
    reload_duration: float | None = rule(None, "reloading")
    max_trips: float = rule(math.inf, "limits on trips")
    reload_at: Location | None = rule(None, "reloading")
    profile: str = no_rule("car")

    @property
    def takes_breaks(self) -> bool:
        return min(self.break_latest, self.break_after) < math.inf

    @property
    def most_reloads(self) -> float:
        return 0 if self.reload_duration is None else self.max_trips - 1

    @property
    def pays_overtime(self) -> bool:
        return self.overtime_after < math.inf and self.overtime_cost_per_hour > 0

    @property
    def kind(self) -> tuple[object, ...]:
        """Every field but the id and the notes. Vehicles of one kind are of one type, unless orders name some."""
        return _terms_of(self.__class__)(self)  # type: ignore[arg-type]


@cache
def _terms_of(vehicle_class: Any) -> Callable[[Vehicle], tuple[object, ...]]:
    return attrgetter(*(own.name for own in fields(vehicle_class) if own.name not in ("id", "notes")))


@dataclass(frozen=True, slots=True)
class Rejected:
    """An order that the planner chose to go on without, because its input is faulty."""

    order_id: str
    reason: str


@dataclass(frozen=True)
class Instance:
    """`dimensions` names the kinds of load: "" for plain `quantity`, "pallets" for `quantity_pallets`.

    `clock_times` says that the user wrote times as 13:30, so they are shown that way.
    `notices` are what the reader assumed, and the user should know.
    `circuity` says how much longer the roads are than the straight line. A travel table needs none.
    `rejected` are no part of `orders`. Every plan lists them as unserved, and methods never see them.
    `profile_tables` has the tables of the vehicle profiles that do not use `table`, each for the same places.
    `date` is that of the first day, where it is known.
    """

    name: str
    orders: tuple[Order, ...]
    vehicles: tuple[Vehicle, ...]
    hubs: tuple[Stop, ...] = rule((), "hand-overs at hubs")
    dimensions: tuple[str, ...] = ("",)
    geographic: bool = False
    table: TravelTable | None = None
    clock_times: bool = no_rule(False)
    notices: tuple[str, ...] = no_rule(())
    speeds: Speeds | None = rule(None, "speeds that change with the time of day")
    circuity: float = field(default=1.0, metadata={"stored_as": "detour"})
    rejected: tuple[Rejected, ...] = no_rule(())
    profile_tables: tuple[tuple[str, TravelTable], ...] = rule((), "vehicles that use different roads")
    date: datetime.date | None = no_rule(None)

    @cached_property
    def rejections(self) -> dict[str, str]:
        """The reason by order id, for those that have not since been put right."""
        return {entry.order_id: entry.reason for entry in self.rejected if entry.order_id not in self.order_by_id}

    @property
    def is_on_roads(self) -> bool:
        return self.table is not None and self.table.by_road

    @property
    def order_count(self) -> int:
        return len(self.orders) + len(self.rejections)

    @cached_property
    def order_by_id(self) -> dict[str, Order]:
        return {order.id: order for order in self.orders}

    @cached_property
    def vehicle_by_id(self) -> dict[str, Vehicle]:
        return {vehicle.id: vehicle for vehicle in self.vehicles}

    @cached_property
    def vehicle_types(self) -> list[list[Vehicle]]:
        """The fleet in its own order, grouped into vehicles that can stand in for each other."""
        groups: dict[object, list[Vehicle]] = {}
        named_in = defaultdict(list)
        for number, names in enumerate({order.allowed_vehicles for order in self.orders}):
            for name in names:
                named_in[name].append(number)
        for vehicle in self.vehicles:
            groups.setdefault((vehicle.kind, *named_in.get(vehicle.id, ())), []).append(vehicle)
        return list(groups.values())

    @cached_property
    def priority_weights(self) -> dict[float, int]:
        """What leaving out an order that cannot be skipped counts: more than all those of a lower priority together."""
        weights, weight = {}, 1
        for priority, count in sorted(Counter(o.priority for o in self.orders if o.skip_cost is None).items()):
            weights[priority], weight = weight, weight * (count + 1)
        return weights

    @cached_property
    def _rule_words(self) -> dict[str, str]:
        stops = [*self.stops(), *self.hubs]
        parts = ("Instance", [self]), ("Vehicle", self.vehicles), ("Order", self.orders), ("Stop", stops)
        return dict(used for owner, its_parts in parts for used in rules_in(owner, its_parts))

    def rules_used(self) -> Rules:
        return frozenset(self._rule_words)

    def rules_beyond(self, supported: Rules) -> list[str]:
        """The rules in use that are not among these, in plain words."""
        return list(dict.fromkeys(words for name, words in self._rule_words.items() if name not in supported))

    def stops(self) -> Iterator[Stop]:
        for order in self.orders:
            yield from order.stops

    def with_stops(self, changed: Callable[[Stop], Stop]) -> "Instance":
        """With every stop of every order changed."""
        orders = (
            replace(order, pickups=tuple(map(changed, order.pickups)), deliveries=tuple(map(changed, order.deliveries)))
            for order in self.orders
        )
        return replace(self, orders=tuple(orders))

    def table_for(self, profile: str) -> TravelTable | None:
        return next((table for name, table in self.profile_tables if name == profile), self.table)

    def with_tables(self, changed: Callable[[TravelTable], TravelTable]) -> "Instance":
        """With every travel table changed."""
        others = tuple((profile, changed(table)) for profile, table in self.profile_tables)
        return replace(self, table=self.table and changed(self.table), profile_tables=others)

    def leg(self, vehicle: Vehicle, origin: Location, destination: Location) -> tuple[float, float]:
        """Like `travel`, at the vehicle's speed or on its roads."""
        if self.profile_tables and (table := self.table_for(vehicle.profile)):
            return table.leg(origin, destination)
        return self.travel(origin, destination, vehicle.speed)

    def travel(self, origin: Location, destination: Location, speed: float) -> tuple[float, float]:
        """Kilometres and minutes, at a speed in km/h. These are the usual minutes: see `arrival`."""
        if self.table is not None:
            return self.table.leg(origin, destination)
        km = _straight_km(origin, destination, self.geographic) * self.circuity
        return km, 60 * km / speed

    def arrival(self, leave: float, minutes: float) -> float:
        """When a drive of so many usual minutes ends, at the speeds of that time of day."""
        return self.speeds.shifted(leave, minutes) if self.speeds else leave + minutes

    def format_time(self, minutes: float) -> str:
        """A moment as the user would write it: "13:30", "01:15 (day 2)" or "minute 50"."""
        if not self.clock_times or not math.isfinite(minutes):
            return f"minute {format_amount(minutes)}"
        day, minute = divmod(round(minutes), 24 * 60)
        return f"{minute // 60:02}:{minute % 60:02}" + (f" (day {day + 1})" if day else "")


def format_amount(amount: float) -> str:
    """Up to two decimals, with no trailing zeros."""
    return f"{amount:,.2f}".rstrip("0").rstrip(".")
