"""A day's orders and vehicles as cells to edit, and the day that the edited cells make."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple, TypeVar

from engine.formats import InputError, InputProblem, MissingFleet, Reading, instance_to_tables, read_files
from engine.formats.cells import kinds
from engine.formats.cells.writing import csv_text
from engine.formats.day.instance_csv import own_headers
from engine.formats.day.stops import load_column
from engine.formats.declarations import DECLARED
from engine.formats.limits import MOST_VEHICLES
from engine.formats.tables.columns import NEW, Kind, plain_name
from engine.formats.tables.headers import Meaning
from engine.formats.tables.reading import Choices
from engine.maps import RoadError, off_roads, on_roads
from engine.maps.day import NOTICE, profiles_of
from engine.maps.places import all_locations, with_detours, with_own_names
from engine.maps.sources import source_for_change
from engine.model import Instance, Order, Stop, Vehicle
from engine.whatif.scenarios import Scenario

Noted = TypeVar("Noted", Stop, Vehicle)

ORDERS, VEHICLES = "orders.csv", "vehicles.csv"
FIRST_ROW = 2
FETCHED_AGAIN = f"{NOTICE}the driving times were fetched again, so any earlier change of speed no longer applies."
KINDS: dict[str, Kind] = {ORDERS: "orders", VEHICLES: "vehicles"}


class Sheet(NamedTuple):
    """`rows` is by number, as in a spreadsheet, so that a message finds its row after others are deleted."""

    columns: list[str]
    rows: dict[int, list[str]]

    def to_csv(self) -> str:
        blank = [""] * len(self.columns)
        numbers = range(FIRST_ROW, max(self.rows, default=0) + 1)
        return csv_text([self.columns, *(self.rows.get(number, blank) for number in numbers)])

    def rows_unlike(self, other: "Sheet") -> int:
        numbers = self.rows.keys() | other.rows.keys()
        return sum(self.rows.get(number) != other.rows.get(number) for number in numbers)


def as_given(instance: Instance) -> Instance:
    return off_roads(instance) if instance.is_on_roads else instance


def sheets_of(instance: Instance) -> dict[str, Sheet]:
    texts, sheets = instance_to_tables(replace(as_given(instance), table=None)), {}
    offered = {
        ORDERS: list(_declared_columns(instance, Stop, Order)),
        VEHICLES: ["count", "returns", *_declared_columns(instance, Vehicle)],
    }
    for file, names in offered.items():
        header, *rows = csv.reader(io.StringIO(texts[file], newline=""))
        # The writer leaves out a column that is blank all the way down, but a planner may want to fill it in.
        extra = [name for name in names if name not in header]
        sheets[file] = Sheet(header + extra, {at: row + [""] * len(extra) for at, row in enumerate(rows, FIRST_ROW)})
    return sheets


def _declared_columns(instance: Instance, *owners: type) -> Iterator[str]:
    for name, declared in (pair for owner in owners for pair in DECLARED[owner].items()):
        dimensions = instance.dimensions if declared.kind is kinds.LOAD else ("",)
        yield from (load_column(name, dimension) for dimension in dimensions)


def edited_day(instance: Instance, sheets: Mapping[str, Sheet]) -> Scenario:
    """Only an edited table is replaced, so whatever the files do not hold is kept. Raises `InputError`."""
    before = sheets_of(instance)
    edits = {file: sheet.rows_unlike(before[file]) for file, sheet in sheets.items()}
    if not any(edits.values()):
        return Scenario(instance, "")
    original, instance = instance, as_given(instance)
    if edits.get(VEHICLES) and any(order.allowed_vehicles for order in instance.orders):
        sheets = {**sheets, ORDERS: _following_the_fleet(sheets.get(ORDERS, before[ORDERS]), before, sheets[VEHICLES])}
    texts = instance_to_tables(instance) | {file: sheet.to_csv() for file, sheet in sheets.items()}
    read = _read_back(texts, instance)

    def allowing_as_read(order: Order) -> Order:
        return replace(order, allowed_vehicles=read.order_by_id.get(order.id, order).allowed_vehicles)

    changed = replace(
        instance,
        orders=read.orders if edits.get(ORDERS) else tuple(map(allowing_as_read, instance.orders)),
        vehicles=read.vehicles if edits.get(VEHICLES) else instance.vehicles,
        clock_times=instance.clock_times or read.clock_times,
        notices=tuple(dict.fromkeys(instance.notices + read.notices)),
    )
    words = (f"{n:,} row{'s' * (n > 1)} of {file.removesuffix('.csv')} edited" for file, n in edits.items() if n)
    return Scenario(changed if instance is original else back_on_roads(changed, original), ", ".join(words))


def _following_the_fleet(orders: Sheet, before: Mapping[str, Sheet], fleet: Sheet) -> Sheet:
    """Allowed vehicles follow a row that is renamed, and one whose count grows if they took in all of it.

    A cell that the planner has edited is left alone. So is the name of a vehicle that is gone.
    """
    was, now, column = _ids_by_row(before[VEHICLES]), _ids_by_row(fleet), orders.columns.index("allowed_vehicles")

    @cache
    def followed(cell: str) -> str:
        names = {name.strip() for name in cell.split(";")} - {""}
        gone, new = set[str](), set[str]()
        for number in was.keys() & now.keys():
            is_whole = names.issuperset(was[number])
            pairs = zip(was[number], now[number], strict=False)
            new.update(now[number] if is_whole else (own for old, own in pairs if old in names))
            gone.update(was[number])
        return ";".join(sorted((names - gone) | new)) or cell

    rows = {number: list(row) for number, row in orders.rows.items()}
    for number in rows.keys() & before[ORDERS].rows.keys():
        if (cell := rows[number][column]) == before[ORDERS].rows[number][column]:
            rows[number][column] = followed(cell)
    return Sheet(orders.columns, rows)


def _ids_by_row(fleet: Sheet) -> dict[int, list[str]]:
    """Rows whose id or count is unclear are left for the reader to judge."""
    ids = {}
    for number, row in fleet.rows.items():
        name, count = (row[fleet.columns.index(column)].strip() for column in ("vehicle_id", "count"))
        if name and count in ("", "1"):
            ids[number] = [name]
        elif name and count.isdecimal() and 0 < float(count) <= MOST_VEHICLES:
            ids[number] = [f"{name}-{own}" for own in range(1, int(count) + 1)]
    return ids


def _read_back(texts: Mapping[str, str], instance: Instance) -> Instance:
    """A note that is named like a rule was written under another header. It stays a note, and gets its name back."""
    noted: dict[Kind, Iterable[Stop | Vehicle]] = {
        "orders": instance.stops(),
        "vehicles": instance.vehicles,
        "hubs": instance.hubs,
    }
    renamed = {
        kind: {written: own for own, written in own_headers(kind, (i.notes for i in items)).items() if written != own}
        for kind, items in noted.items()
    }
    as_notes: Choices = {(kind, plain_name(header)): Meaning() for kind in renamed for header in renamed[kind]}
    # What is typed under a new column is meant as a rule, so a slip is refused, and does not turn the column to notes.
    as_rules: Choices = {(kind, name): Meaning(name) for kind in NEW for name in NEW[kind]}
    as_rules = {**as_rules, ("orders", "service"): Meaning("service")}
    files = {file: text.encode() for file, text in texts.items()}
    try:
        read = read_files(files, name=instance.name, reading=Reading({**as_notes, **as_rules}))
    except MissingFleet:
        raise InputError([InputProblem(VEHICLES, None, "", "A day needs at least one vehicle.")]) from None
    if renamed["orders"]:
        read = read.with_stops(lambda stop: _with_headers(stop, renamed["orders"]))
    return replace(read, vehicles=tuple(_with_headers(vehicle, renamed["vehicles"]) for vehicle in read.vehicles))


def _with_headers(item: Noted, headers: Mapping[str, str]) -> Noted:
    return replace(item, notes=tuple((headers.get(header, header), cell) for header, cell in item.notes))


def back_on_roads(changed: Instance, original: Instance) -> Instance:
    """Only a new or moved place, or a new profile, needs the roads again."""
    named = with_own_names(changed)
    if all_locations(named) <= all_locations(original) and set(profiles_of(named)) <= set(profiles_of(original)):
        notices = tuple(dict.fromkeys(original.notices + named.notices))
        return with_detours(
            replace(named, table=original.table, profile_tables=original.profile_tables, notices=notices)
        )
    if (source := source_for_change(changed, original)) is None:
        raise RoadError(
            "This day is on roads, and a new place or profile needs the road server or its map. Neither is here."
        )
    fetched = on_roads(changed, source)
    return replace(fetched, notices=(*fetched.notices, FETCHED_AGAIN))
