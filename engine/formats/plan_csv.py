"""The route plan as a table for dispatchers and drivers."""

import math
import re
from collections.abc import Iterator

from engine.formats.columns import plain_name
from engine.formats.stops import load_column
from engine.formats.writing import csv_text, note_headers
from engine.model import Instance, Load, Location, Notes, Plan, PlannedRoute, Stop

Row = tuple[dict[str, str], Notes]

_NEGATIVE_NUMBER = re.compile(r"-[0-9]+([.,][0-9]+)?([eE][-+]?[0-9]+)?")


def plan_to_csv(instance: Instance, plan: Plan) -> str:
    """Each route from its start to its end, and then the stops of the unserved orders."""
    rows = [row for route in plan.routes for row in _route_rows(instance, route)]
    for entry in plan.unserved:
        for stop in instance.order_by_id[entry.order_id].stops:
            cells = {"action": "unserved", "order_id": entry.order_id, "reason": entry.reason}
            rows.append((cells | _stop_cells(instance, stop, stop.load), stop.notes))
    columns = [
        *("vehicle_id", "sequence", "action", "order_id", "stop_id", "place"),
        *(("lat", "lon") if instance.geographic else ("x", "y")),
        *("arrive", "start", "depart", "earliest", "latest", "wait_minutes", "early_minutes", "late_minutes"),
        *("km", "total_km"),
        *(load_column(base, dimension) for dimension in instance.dimensions for base in ("quantity", "load")),
        *(("fee", "detour_km", "detour_cost") if any(stop.detour for stop in instance.stops()) else ()),
        "reason",
    ]
    own = note_headers((notes for _, notes in rows), lambda header: plain_name(header) in columns)
    table = [[*columns, *own.values()]]
    for cells, notes in rows:
        noted = dict(notes)
        table.append([cells.get(column, "") for column in columns] + [noted.get(header, "") for header in own])
    return csv_text([as_text(cell) for cell in row] for row in table)


def as_text(cell: str) -> str:
    """Puts an apostrophe before a cell that a spreadsheet would run as a formula."""
    is_formula = cell.lstrip().startswith(("=", "+", "-", "@")) and not _NEGATIVE_NUMBER.fullmatch(cell)
    return f"'{cell}" if is_formula else cell


def _route_rows(instance: Instance, route: PlannedRoute) -> Iterator[Row]:
    vehicle, total_km = route.vehicle, 0.0

    def progress(sequence: int, action: str, km: float, load: Load, **times: float) -> dict[str, str]:
        cells = {"vehicle_id": vehicle.id, "sequence": str(sequence), "action": action}
        cells |= {"km": _number(km), "total_km": _number(total_km)} | _loads(instance, "load", load)
        return cells | {column: _time(instance, minutes) for column, minutes in times.items()}

    yield (
        progress(0, "start", 0, route.start_load, depart=route.depart) | _place(instance, vehicle.start),
        vehicle.notes,
    )
    for sequence, at in enumerate(route.stops, 1):
        total_km += at.km
        order = instance.order_by_id[at.order_id]
        moved = order.load if order.pickups and at.action != "pickup" else at.stop.load
        cells = progress(sequence, at.action, at.km, at.load, arrive=at.arrive, start=at.start, depart=at.end)
        minutes = {"wait_minutes": at.wait, "early_minutes": at.early, "late_minutes": at.late}
        cells |= {column: _number(value, 1) for column, value in minutes.items() if round(value, 1)}
        cells["fee"] = _number(at.stop.own_fee)
        if detour := at.stop.detour:
            cells |= {"detour_km": _number(detour.km), "detour_cost": _number(detour.cost)}
        yield cells | {"order_id": order.id} | _stop_cells(instance, at.stop, moved), at.stop.notes
    last, km, total_km = route.stops[-1], route.km - total_km, route.km
    cells = progress(len(route.stops) + 1, "end", km, last.load, arrive=route.finish)
    yield cells | _place(instance, vehicle.end or last.stop.location), vehicle.notes


def _stop_cells(instance: Instance, stop: Stop, quantity: Load) -> dict[str, str]:
    window = {"earliest": stop.earliest, "latest": stop.latest}
    cells = {column: _time(instance, minutes) for column, minutes in window.items() if 0 < minutes < math.inf}
    return cells | {"stop_id": stop.id} | _place(instance, stop.location) | _loads(instance, "quantity", quantity)


def _place(instance: Instance, location: Location) -> dict[str, str]:
    x, y = ("lon", "lat") if instance.geographic else ("x", "y")
    position = {x: _number(location.x, 7), y: _number(location.y, 7)} if location.has_position else {}
    return position | {"place": location.place}


def _loads(instance: Instance, base: str, load: Load) -> dict[str, str]:
    return {load_column(base, name): _number(part, 6) for name, part in zip(instance.dimensions, load, strict=True)}


def _time(instance: Instance, minutes: float) -> str:
    return instance.format_time(minutes) if instance.clock_times else _number(minutes)


def _number(value: float, decimals: int = 2) -> str:
    return f"{round(value, decimals) + 0.0:.{decimals}f}".rstrip("0").rstrip(".")
