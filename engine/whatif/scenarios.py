"""A day, changed: each function gives a new instance and leaves the old one as it was."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import count, cycle, islice
from typing import NamedTuple

from engine.formats.limits import MOST_VEHICLES
from engine.model import Instance, Load, Plan, SettingsError, Stop, Vehicle, format_amount
from engine.whatif.working_day import FLEET_RULES

WITHOUT_HUBS = "without the hubs"


class Scenario(NamedTuple):
    """`change` says in a few words how it differs from the day that it was made from."""

    instance: Instance
    change: str


def family_name(vehicle: Vehicle) -> str:
    """Its id without the number: "van" for van-3."""
    stem, _, number = vehicle.id.rpartition("-")
    return stem if stem and number.isdigit() else vehicle.id


def free_names(stem: str, taken: Collection[str]) -> Iterator[str]:
    return (name for number in count(2 if stem in taken else 1) if (name := f"{stem}-{number}") not in taken)


def names_taken(instance: Instance) -> set[str]:
    """An order goes on naming a vehicle that was taken away, and must not come to allow a new one by that name."""
    return set(instance.vehicle_by_id).union(*{order.allowed_vehicles for order in instance.orders})


def with_copies_allowed(instance: Instance, models: Mapping[str, str]) -> Instance:
    """An order that allows a vehicle allows its copies. `models` has the id that each copy was made from."""
    wider = {
        names: names.union(copy for copy, model in models.items() if model in names)
        for names in {order.allowed_vehicles for order in instance.orders if order.allowed_vehicles}
    }
    orders = (
        replace(o, allowed_vehicles=wider[o.allowed_vehicles]) if o.allowed_vehicles else o for o in instance.orders
    )
    return replace(instance, orders=tuple(orders))


def add_vehicles(instance: Instance, number: int, like: str = "") -> Instance:
    """Copies of the vehicle named `like`; with none, of each kind in proportion. Notes are not copied."""
    if len(instance.vehicles) + number > MOST_VEHICLES:
        raise SettingsError(f"A day can have at most {MOST_VEHICLES:,} vehicles.")
    if like and like not in instance.vehicle_by_id:
        raise SettingsError(f"There is no vehicle {like} to copy.")
    spread = [
        ((rank + 0.5) / len(kind), vehicle) for kind in instance.vehicle_types for rank, vehicle in enumerate(kind)
    ]
    models = [instance.vehicle_by_id[like]] if like else [vehicle for _, vehicle in sorted(spread, key=lambda s: s[0])]
    taken, added, copied = names_taken(instance), [], {}
    names = {stem: free_names(stem, taken) for stem in map(family_name, models)}
    for model in islice(cycle(models), number):
        added.append(replace(model, id=next(names[family_name(model)]), notes=()))
        taken.add(added[-1].id)
        copied[added[-1].id] = model.id
    return replace(with_copies_allowed(instance, copied), vehicles=(*instance.vehicles, *added))


def resize_fleet(instance: Instance, size: int, plan: Plan | None = None) -> Instance:
    """Those that stand idle in `plan` go first, then the least busy. The last of a kind goes after the others.

    Orders keep the names of the vehicles that go, because an order that names none would allow them all.
    """
    if size < 1:
        raise SettingsError("That would leave no vehicle. A day needs at least one.")
    if size >= len(instance.vehicles):
        return add_vehicles(instance, size - len(instance.vehicles))
    stops = {route.vehicle.id: len(route.stops) for route in plan.routes} if plan else {}
    need = {}
    for kind in instance.vehicle_types:
        for rank, vehicle in enumerate(sorted(kind, key=lambda own: -stops.get(own.id, 0))):
            need[vehicle.id] = vehicle.id in stops, rank == 0, stops.get(vehicle.id, 0), -rank / len(kind)
    kept = set(sorted(need, key=need.__getitem__, reverse=True)[:size])
    return replace(instance, vehicles=tuple(vehicle for vehicle in instance.vehicles if vehicle.id in kept))


def scale_demand(instance: Instance, factor: float) -> Instance:
    """The same orders, each with its load and its returns multiplied."""
    return instance.with_stops(
        lambda stop: replace(stop, load=_scaled(stop.load, factor), returned=_scaled(stop.returned, factor))
    )


def scale_capacity(instance: Instance, factor: float) -> Instance:
    return replace(
        instance, vehicles=tuple(replace(v, capacity=_scaled(v.capacity, factor)) for v in instance.vehicles)
    )


def scale_speed(instance: Instance, factor: float) -> Instance:
    """A travel table takes the place of the vehicles' speeds, so there its minutes change."""
    if instance.table is not None:
        return instance.with_tables(lambda table: replace(table, minutes=table.minutes / factor))
    return replace(instance, vehicles=tuple(replace(v, speed=round(v.speed * factor, 9)) for v in instance.vehicles))


def widen_windows(instance: Instance, minutes: float) -> Instance:
    """Each order's windows open so much sooner and close so much later. Shifts, breaks, releases and hubs stay."""
    return instance.with_stops(
        lambda stop: replace(stop, earliest=max(stop.earliest - minutes, 0.0), latest=stop.latest + minutes)
    )


def has_windows(instance: Instance) -> bool:
    return any(stop.earliest > 0 or stop.latest < math.inf for stop in instance.stops())


def has_load_limits(instance: Instance) -> bool:
    limited = {at for vehicle in instance.vehicles for at, limit in enumerate(vehicle.capacity) if limit < math.inf}
    return any(load[at] for stop in instance.stops() for load in (stop.load, stop.returned) if load for at in limited)


def _scaled(load: Load, factor: float) -> Load:
    return tuple(round(part * factor, 9) for part in load)


@dataclass(frozen=True)
class Changes:
    """`vehicles` is how many more, or fewer if negative. Demand, speed and capacity change by so many per cent.

    `hubs` take the place of the day's own; None leaves them. `rules` has values for `FLEET_RULES`.
    """

    vehicles: int = 0
    like: str = ""
    demand: float = 0.0
    speed: float = 0.0
    capacity: float = 0.0
    windows: float = 0.0
    hubs: tuple[Stop, ...] | None = None
    rules: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in ("demand", "speed", "capacity"):
            if not -100 < getattr(self, name) < math.inf:
                raise SettingsError(f"The change in {name} must be above -100%, not {getattr(self, name):g}%.")
        if not 0 <= self.windows < math.inf:
            raise SettingsError(f"Windows can be widened by 0 minutes or more, not by {self.windows:g}.")

    def apply(self, instance: Instance, plan: Plan | None = None) -> Scenario:
        """With a `plan`, fewer vehicles are fewer than it uses: to take away idle ones would change nothing."""
        words = []
        if self.vehicles > 0:
            instance = add_vehicles(instance, self.vehicles, self.like)
        elif self.vehicles < 0:
            instance = resize_fleet(instance, vehicles_in_use(instance, plan) + self.vehicles, plan)
        if number := abs(self.vehicles):
            words.append(f"{number:,} vehicle{'s' * (number > 1)} {'more' if self.vehicles > 0 else 'fewer'}")
        for per_cent, scale, phrase, (down, up) in (
            (self.demand, scale_demand, "orders", ("smaller", "larger")),
            (self.speed, scale_speed, "driving", ("slower", "faster")),
            (self.capacity, scale_capacity, "vehicles", ("smaller", "larger")),
        ):
            if per_cent:
                instance = scale(instance, 1 + per_cent / 100)
                words.append(f"{phrase} {format_amount(abs(per_cent))}% {up if per_cent > 0 else down}")
        if self.windows:
            instance = widen_windows(instance, self.windows)
            words.append(f"windows {format_amount(self.windows)} min wider at each end")
        if self.hubs is not None and self.hubs != instance.hubs:
            instance = replace(instance, hubs=self.hubs)
            words.append("with the hubs" if self.hubs else WITHOUT_HUBS)
        for name, rule in FLEET_RULES.items():
            if name in self.rules:
                instance = rule.apply(instance, self.rules[name])
                words.append(rule.words(self.rules[name]))
        is_unpriced = "overtime_cost_per_hour" not in self.rules and not any(v.pays_overtime for v in instance.vehicles)
        if "overtime_after" in self.rules and is_unpriced:
            raise SettingsError("Overtime has no price on this day, so its hours would change nothing. Set both.")
        return Scenario(instance, ", ".join(words))


def vehicles_in_use(instance: Instance, plan: Plan | None) -> int:
    return len(plan.routes) if plan and plan.routes else len(instance.vehicles)
