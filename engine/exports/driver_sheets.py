"""Sheets to print, a page for each vehicle: where to be and when, and what to do there."""

from collections.abc import Collection
from datetime import date
from typing import NamedTuple

from engine.exports.contacts import Contact, contact_at
from engine.exports.markup import templates
from engine.exports.route_pictures import route_pictures
from engine.exports.summary import warning
from engine.formats.day.stops import load_column
from engine.formats.plans.stop_list import Cells, stop_list
from engine.formats.recognition.day_date import noted_date
from engine.formats.tables.columns import plain_name
from engine.model import Activity, Instance, Load, Notes, Plan, PlannedRoute, Vehicle, format_amount
from engine.model.evaluation.stages import stages
from engine.model.evaluation.trips import Trip, trips_of
from engine.model.words import amount_text, counted

MAP_SIZE = 400, 236
# In letters: what a printed row holds beside its times, and what half the loading list's width does.
ROW_ROOM, HALF_LIST_ROOM = 72, 20
LIST_ROWS_BESIDE_MAP = 19
DRIVER_HEADERS = {
    *("driver", "driver_name", "drivername", "fahrer", "fahrerin", "chauffeur", "conducteur"),
    *("conductor", "motorista", "autista", "bestuurder"),
}


class Line(NamedTuple):
    """A row of the stop list in words. What serves no order has no `number`. `loading` heads the trip that follows."""

    activity: Activity
    number: str
    time: str
    wait: str
    task: str
    quantity: str
    details: list[str]
    place: str
    position: str
    notes: Notes
    contact: Contact
    window: str
    off_window: str
    on_board: str
    is_break: bool
    loading: tuple[str, str] | None = None

    @property
    def where(self) -> str:
        """The street, or else the place's name. A hub is known by its name."""
        if self.activity.kind.is_at_hub:
            return ", ".join(filter(None, [self.place, self.contact.street * (self.contact.street not in self.place)]))
        return self.contact.street or self.place


class LoadingList(NamedTuple):
    """What is loaded `at` the start or a reload. The `goods` of the last stop come first."""

    at: Activity
    heading: str
    goods: list[Line]


class Sheet(NamedTuple):
    route: PlannedRoute
    summary: str
    lines: list[Line]
    loads: list[LoadingList]

    @property
    def heading(self) -> str:
        return vehicle_heading(self.route.vehicle)

    @property
    def is_wordy(self) -> bool:
        """Whether columns for the orders and loads would squeeze the addresses."""
        rows = ((line.where + line.contact.town, line.task, line.quantity, line.on_board) for line in self.lines)
        return sum(max(map(len, column)) for column in zip(*rows, strict=True)) > ROW_ROOM

    @property
    def loads_in_two_columns(self) -> bool:
        goods = [
            f"{line.activity.order.id}{line.quantity}"
            for load in self.loads
            for line in load.goods
            if line.activity.order
        ]
        return len(goods) + len(self.loads) > LIST_ROWS_BESIDE_MAP and all(
            len(text) <= HALF_LIST_ROOM for text in goods
        )


def plan_to_driver_sheets(instance: Instance, plan: Plan, title: str, only: Collection[str] = ()) -> str:
    """For all vehicles that go out, or for `only` these."""
    page, sheets = templates().get_template("driver_sheets.html"), driver_sheets(instance, plan, only)
    pictures = route_pictures(instance, [sheet.route for sheet in sheets], *MAP_SIZE)
    dated = date_text(instance, "Printed")
    return page.render(title=title, date=dated, plan=plan, warning=warning(plan), sheets=sheets, pictures=pictures)


def date_text(instance: Instance, made: str) -> str:
    """The delivery date, or else today's in words that cannot be taken for it."""
    day = instance.date or date.today()
    written = f"{day.day} {day:%B %Y}"
    return f"{day:%A} {written}" if instance.date else f"{made} on {written}"


def vehicle_heading(vehicle: Vehicle) -> str:
    return " · ".join(dict.fromkeys(filter(None, [vehicle.id, _driver_note(vehicle.notes)[1]])))


def driver_sheets(instance: Instance, plan: Plan, only: Collection[str] = ()) -> list[Sheet]:
    rows_of, sheets = stop_list(instance, plan).routes, []
    for route in (route for route in plan.routes if not only or route.vehicle.id in only):
        hours = f"{instance.format_time(route.depart)} to {instance.format_time(route.finish)}"
        summary = f"{counted(len(route.stops), 'stop')}{f' in {route.trips} trips' * (route.trips > 1)}"
        summary += f", {route.km:,.1f} km, {hours}"
        if breaks := [instance.format_time(pause.start) for pause in route.breaks]:
            summary += f", break{'s' * (len(breaks) > 1)} at {' and '.join(breaks)}"
        trips, lines = iter(trips_of(route)), []
        for stage, row in zip(stages(route), rows_of[route.vehicle.id], strict=True):
            line = _line(instance, stage.activity, row.cells)
            if route.trips > 1 and stage.activity.action in ("start", "reload"):
                line = line._replace(loading=_loading(instance, next(trips), route.trips))
            lines.append(line)
        sheets.append(Sheet(route, summary, lines, _loading_lists(instance, route, lines)))
    return sheets


def _driver_note(notes: Notes) -> tuple[str, str]:
    return next((note for note in notes if plain_name(note[0]) in DRIVER_HEADERS), ("", ""))


def _loading_lists(instance: Instance, route: PlannedRoute, lines: list[Line]) -> list[LoadingList]:
    by_number = {line.activity.number: line for line in lines}
    return [
        LoadingList(
            trip.loading,
            _loading(instance, trip, route.trips)[0] + ".",
            [by_number[at.number] for at in reversed(trip.from_depot)],
        )
        for trip in trips_of(route)
    ]


def _loading(instance: Instance, trip: Trip, trips: int) -> tuple[str, str]:
    """A heading, and the orders to load."""
    title, total = f"Trip {trip.number} of {trips}: ", _amounts(instance, trip.loaded)
    if not trip.from_depot:
        return f"{title}nothing to load" if trips > 1 else "Nothing to load at the start", ""
    orders = counted(len(trip.from_depot), "order")
    ready = f", ready at {instance.format_time(trip.release)}" if trip.release else ""
    each = ((at.order_id, _amounts(instance, at.quantity)) for at in reversed(trip.from_depot))
    listed = "; ".join(f"{name} ({amount})" if amount else name for name, amount in each)
    load = f"{title}load" if trips > 1 else "Load"
    return f"{load} {f'{total} for {orders}' if total else orders}{ready}", listed


def _line(instance: Instance, activity: Activity, cells: Cells) -> Line:
    location, hub = activity.location, f"Hub {activity.stop.id}" if activity.kind.is_at_hub else ""
    position = (cells.get("lat", cells.get("x")), cells.get("lon", cells.get("y")))
    sides = [side for side in ("late", "early") if f"{side}_minutes" in cells]
    # An address is both the place's name and a note.
    notes = tuple((header, cell) for header, cell in activity.stop.notes if cell != location.place)
    contact = contact_at(
        activity, tuple(note for note in activity.stop.notes if not _is_in_heading(instance, activity, *note))
    )
    return Line(
        activity=activity,
        number=str(activity.number or ""),
        time=_time(instance, cells, "arrive") or _time(instance, cells, "depart"),
        wait=f"wait until {_time(instance, cells, 'start')}" if float(cells.get("wait_minutes", 0)) >= 1 else "",
        task=f"{activity.kind.task} {cells.get('order_id', '')}".strip(),
        quantity=_load(instance, cells, "quantity") if activity.order else "",
        details=_details(instance, activity, cells),
        place=", ".join(filter(None, [hub, "" if hub == f"Hub {location.place}" else location.place])),
        position=", ".join(f"{float(part or 0):.8g}" for part in position) if location.has_position else "",
        notes=() if activity.action == "end" else notes,
        contact=contact._replace(notes=()) if activity.action == "end" else contact,
        window=_window(_time(instance, cells, "earliest"), _time(instance, cells, "latest")),
        off_window=", ".join(f"{cells[f'{side}_minutes']:g} min {side}" for side in sides),
        on_board=_load(instance, cells, "load"),
        is_break=activity.action == "break",
    )


def _is_in_heading(instance: Instance, activity: Activity, header: str, cell: str) -> bool:
    is_driver = activity.order is None and (header, cell) == _driver_note(activity.stop.notes)
    return is_driver or instance.date is not None and noted_date(header, cell) == instance.date


def _details(instance: Instance, activity: Activity, cells: Cells) -> list[str]:
    if activity.order is None:
        details = [f"Unload: {unloaded}"] if (unloaded := _load(instance, cells, "unloaded")) else []
        if minutes := activity.stop.service:
            details.append(f"{format_amount(minutes)} min, until {_time(instance, cells, 'depart')}")
        return details
    details = [f"Take back: {returns}"] if (returns := _load(instance, cells, "return_quantity")) else []
    if parking := cells.get("parking_minutes"):
        details.append(f"After {format_amount(float(parking))} min parking")
    if (pickups := len(activity.order.pickups)) > 1:
        details.append(f"One of {pickups} pickups" if activity.action == "pickup" else f"From {pickups} pickups")
    if "option" in cells:
        details.append(f"Option {cells['option']} (stop {cells['stop_id']})")
    if fee := cells.get("fee"):
        details.append(f"Fee: {format_amount(float(fee))}")
    return details + ([str(cells["handover"])] if "handover" in cells else [])


def _time(instance: Instance, cells: Cells, column: str) -> str:
    return (
        instance.format_time(round(float(cells[column]), 9 if instance.clock_times else 1)) if column in cells else ""
    )


def _window(opens: str, closes: str) -> str:
    if opens and closes:
        return f"{opens} to {closes.removeprefix('minute ')}"
    return f"from {opens}" if opens else f"by {closes}" if closes else ""


def _load(instance: Instance, cells: Cells, base: str) -> str:
    return _amounts(instance, tuple(float(cells.get(load_column(base, name), 0)) for name in instance.dimensions))


def _amounts(instance: Instance, load: Load) -> str:
    amounts = zip(load, instance.dimensions, strict=True)
    return ", ".join(amount_text(amount, name) for amount, name in amounts if amount)
