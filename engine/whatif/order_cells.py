"""One order as the cells of a form, and the day that the edited cells make. The columns are the declared ones."""

import math
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from statistics import mode
from typing import Any, NamedTuple, TypeVar

from engine.dispatch.fetching import FETCH
from engine.formats import InputError, InputProblem
from engine.formats.cells import kinds
from engine.formats.cells.numbers import BadCell
from engine.formats.cells.times import DAY
from engine.formats.cells.writing import note_headers, number_cell
from engine.formats.day.day_rollover import LONGEST_NIGHT, WorkingHours
from engine.formats.day.stops import load_column
from engine.formats.declarations import DECLARED, Declaration
from engine.formats.problems import quoted, some
from engine.maps import off_roads
from engine.maps.places import all_locations, with_detours
from engine.model import Instance, Location, Notes, Order, Stop
from engine.whatif.order_places import PlaceCells, Places
from engine.whatif.scenario_tables import back_on_roads
from engine.whatif.typed_times import time_cell, typed_moment, typed_time

Item = TypeVar("Item", Stop, Order)


class Column(NamedTuple):
    """A load has a column for each dimension, and `part` tells which."""

    name: str
    declared: Declaration
    dimension: str
    part: int

    @property
    def title(self) -> str:
        return ", ".join(filter(None, (self.declared.title, self.dimension)))

    def value(self, item: Stop | Order) -> Any:
        given = self.declared.given(item)
        if self.declared.kind is not kinds.LOAD:
            return given
        return given[self.part] if self.part < len(given) else self.declared.blank

    def cell(self, day: Instance, item: Stop | Order) -> str:
        if (value := self.value(item)) == self.declared.blank:
            return ""
        return time_cell(day, value) if self.declared.kind is kinds.TIME else self.declared.kind.write(value)


@dataclass(frozen=True)
class StopCells:
    """`origin` is the stop as the day has it, if it does. A column that `cells` or `notes` lacks stays as it was."""

    is_pickup: bool
    place: PlaceCells
    cells: Mapping[str, str] = field(default_factory=dict)
    notes: Mapping[str, str] = field(default_factory=dict)
    origin: Stop | None = None
    # A further window or place, which begins as `origin` and is a stop of its own.
    is_copy: bool = False


@dataclass(frozen=True)
class OrderCells:
    id: str
    stops: tuple[StopCells, ...]
    cells: Mapping[str, str] = field(default_factory=dict)
    origin: Order | None = None


class Edited(NamedTuple):
    """`doubts` are about addresses that were found, but not for certain."""

    day: Instance
    order_id: str
    words: str
    doubts: tuple[str, ...]


def columns_of(day: Instance, owner: type) -> Iterator[Column]:
    for name, declared in DECLARED[owner].items():
        for part, dimension in enumerate(day.dimensions if declared.kind is kinds.LOAD else ("",)):
            yield Column(load_column(name, dimension), declared, dimension, part)


def own_columns(day: Instance) -> list[str]:
    """The headers of the planner's own, such as a customer's name."""
    return [header for header in note_headers((stop.notes for stop in day.stops()), lambda _: False) if header != FETCH]


def new_stop(places: Places, is_pickup: bool) -> StopCells:
    """It takes as long as most of the day's do, since a blank would mean no time at all."""
    stops, cells = list(places.day.stops()), {}
    for name in ("service", "setup"):
        cells[name] = number_cell(mode([getattr(stop, name) for stop in stops] or [0.0]), 0.0)
    return StopCells(is_pickup, places.cells(None), cells)


def order_cells(places: Places, order_id: str | None) -> OrderCells:
    """Blank, if the day lacks the order."""
    day = places.day
    if (order := day.order_by_id.get(order_id or "")) is None:
        return OrderCells(order_id or "", (new_stop(places, is_pickup=False),))

    def cells(item: Stop | Order) -> dict[str, str]:
        return {column.name: column.cell(day, item) for column in columns_of(day, type(item))}

    stops = (
        StopCells(at < len(order.pickups), places.cells(stop), cells(stop), dict(stop.notes), stop)
        for at, stop in enumerate(order.stops)
    )
    return OrderCells(order.id, tuple(stops), cells(order), order)


def stop_titles(are_pickups: list[bool]) -> list[str]:
    titles = []
    for at, is_pickup in enumerate(are_pickups):
        number, is_alone = are_pickups[: at + 1].count(is_pickup), are_pickups.count(is_pickup) == 1
        several = f"Pickup {number}" if is_pickup else f"Delivery option {number}"
        titles.append(("Pickup" if is_pickup else "Delivery") if is_alone else several)
    return titles


def with_order(places: Places, typed: OrderCells) -> Edited:
    """Raises `InputError` with every bad cell, or `RoadError`. If nothing was changed, the day is the same object."""
    day, reader = places.day, _Reader(places)
    order = reader.order(typed)
    if reader.problems:
        raise InputError(reader.problems)
    if order == typed.origin:
        return Edited(day, order.id, "", ())
    changed = replace(day, orders=tuple((day.order_by_id | {order.id: order}).values()))
    if day.is_on_roads and not {stop.location for stop in order.stops} <= all_locations(day):
        changed = back_on_roads(off_roads(changed), day)
    elif reader.has_moved_lockers:
        changed = with_detours(changed)
    what = ", ".join(dict.fromkeys(reader.changes))
    words = f"Changed order {order.id}: {what or 'its stops'}." if typed.origin else f"Added order {order.id}."
    return Edited(changed, order.id, words, tuple(reader.doubts))


class _Reader:
    """A cell that is as it was shown keeps its exact value, so that a form never alters a locked stop by rounding."""

    def __init__(self, places: Places) -> None:
        self.places, self.day = places, places.day
        self.problems: list[InputProblem] = []
        self.doubts: list[str] = []
        self.changes: list[str] = []
        self.has_moved_lockers = False

    def order(self, typed: OrderCells) -> Order:
        name = typed.origin.id if typed.origin else _tidy(typed.id)
        if not name:
            self._problem("", "The order needs an id.")
        elif not typed.origin and name in self.day.order_by_id:
            self._problem("", f"There is an order {name} already. Give this one another id.")
        if not typed.stops:
            self._problem("", "The order needs a pickup or a delivery.")
        taken, sides = {stop.id for stop in self.day.stops()}, [stop.is_pickup for stop in typed.stops]
        ids = _free_ids(name, taken)
        stops = [self._stop(own, title, next(ids)) for own, title in zip(typed.stops, stop_titles(sides), strict=True)]
        pickups, deliveries = (
            tuple(stop for stop, side in zip(stops, sides, strict=True) if side is wanted) for wanted in (True, False)
        )
        order = replace(self._filled(typed.origin or Order(name), typed.cells, ""), pickups=pickups)
        order = replace(order, deliveries=deliveries, release=0.0 if pickups else order.release)
        was_allowed = typed.origin.allowed_vehicles if typed.origin else frozenset()
        if unknown := sorted(order.allowed_vehicles - was_allowed - self.day.vehicle_by_id.keys()):
            self._problem("Allowed vehicles", f"There is no {some('vehicle', list(map(quoted, unknown)))}.")
        opens = max((stop.hard_earliest for stop in pickups), default=0.0)
        if deliveries and not self.problems and all(stop.hard_latest < opens for stop in deliveries):
            self._problem(
                "", f"The delivery's window closes before the pickup's opens, at {time_cell(self.day, opens)}."
            )
        return order

    def _stop(self, typed: StopCells, title: str, free_id: str) -> Stop:
        old = typed.origin or Stop(free_id, Location(), load=(0.0,) * len(self.day.dimensions))
        stop = self._filled(replace(old, id=free_id) if typed.is_copy else old, typed.cells, title)
        if stop.detour and stop.fee != old.fee:
            stop = replace(stop, fee=stop.fee + stop.detour.cost)
        if (stop.earliest, stop.latest) != (old.earliest, old.latest):
            stop = self._with_window(stop, title)
        notes = dict(old.notes)
        for header, cell in typed.notes.items():
            if cell != notes.get(header, ""):
                notes[header] = _tidy(cell)
                self.changes.append(header)
        stop = replace(stop, notes=tuple(note for note in notes.items() if note[1] or note in old.notes))
        is_as_shown = typed.origin and typed.place.given == self.places.cells(old)._replace(way=typed.place.way).given
        return stop if is_as_shown and any(typed.place.given) else self._moved(stop, typed.place, title)

    def _moved(self, stop: Stop, cells: PlaceCells, title: str) -> Stop:
        try:
            location, address, doubt = self.places.find(cells)
        except BadCell as error:
            self._problem(f"{title}, place", str(error))
            return stop
        if stop.detour and self.places.ways == ["known"]:
            self._problem(f"{title}, place", "The lockers' way to another place is not known. Change it in the files.")
        self.has_moved_lockers |= bool(stop.detour)
        self.doubts += [doubt] * bool(doubt)
        self.changes.append("place")
        if location.site == stop.location.site and not address:
            return replace(stop, location=location)
        replaced = self.places.address_headers.keys() | dict(address).keys()
        others: Notes = tuple(note for note in stop.notes if note[0] not in replaced)
        return replace(stop, location=location, notes=(*address, *others))

    def _with_window(self, stop: Stop, title: str) -> Stop:
        """Past midnight, as the readers take it."""
        opens, closes, hours = stop.earliest, stop.latest, WorkingHours.of(self.day.vehicles)
        if closes < opens:
            is_night = hours.end > DAY and closes + DAY - opens < LONGEST_NIGHT
            if self.day.clock_times and opens <= closes + DAY and (is_night or not closes):
                return replace(stop, latest=closes + DAY)
            start, end = (time_cell(self.day, own) for own in (opens, closes))
            self._problem(f"{title}, window", f"It ends at {end}, before it starts at {start}.")
        elif self.day.clock_times and hours.means_next_day(opens, closes):
            return replace(stop, earliest=opens and opens + DAY, latest=closes + DAY)
        return stop

    def _filled(self, item: Item, cells: Mapping[str, str], title: str) -> Item:
        values: dict[str, Any] = {}
        for column in columns_of(self.day, type(item)):
            declared, shown = column.declared, column.cell(self.day, item)
            if (text := cells.get(column.name, shown).strip()) == shown:
                continue
            try:
                value = self._value(declared, text)
            except BadCell as error:
                self._problem(f"{title}, {column.title.lower()}" if title else column.title, str(error))
                continue
            self.changes.append(declared.label.lower())
            if declared.kind is kinds.LOAD:
                parts = list(values.get(declared.field, declared.given(item)) or (0.0,) * len(self.day.dimensions))
                parts[column.part] = value
                value = () if declared.may_be_empty and not any(parts) else tuple(parts)
            values[declared.field] = value
        return replace(item, **values)

    def _value(self, declared: Declaration, text: str) -> Any:
        if text and declared.kind is kinds.TIME:
            return (typed_time if declared.owner is Stop else typed_moment)(self.day, text)
        value = declared.typed(text)
        if isinstance(value, float) and value != declared.blank and not math.isfinite(value):
            raise BadCell(f"It must be {declared.kind.must_be}.")
        return value

    def _problem(self, where: str, message: str) -> None:
        self.problems.append(InputProblem(where, None, "", message))


def _free_ids(order_id: str, taken: Container[str]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"{order_id}-{number}") not in taken)


def _tidy(text: str) -> str:
    return " ".join(text.replace("\0", "").split())
