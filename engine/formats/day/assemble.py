"""Named tables to an instance."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain

from engine.formats.day.allowed_vehicles import with_vehicle_ids
from engine.formats.day.bad_rows import RowTriage
from engine.formats.day.day_rollover import Timeline, WorkingHours
from engine.formats.day.detours import add_detours
from engine.formats.day.fleet import Fleet, fleet_vehicles
from engine.formats.day.idle_limits import notice_idle_limits
from engine.formats.day.order_forms import lists_candidates, stop_rows
from engine.formats.day.orders import read_orders
from engine.formats.day.positions import Ground, look_like_degrees
from engine.formats.day.priorities import settle_priorities
from engine.formats.day.speeds import read_speeds
from engine.formats.day.stops import Conventions, dimensions_in, load_column, read_hubs
from engine.formats.day.travel import Legs, day_table
from engine.formats.day.vehicles import read_vehicles
from engine.formats.layouts.address_rows import locate_depot
from engine.formats.layouts.availability import available_vehicles
from engine.formats.layouts.further_windows import with_further_windows
from engine.formats.layouts.starts import Depots, give_starts, read_depots, rows_without, typed_depot
from engine.formats.limits import MOST_DIMENSIONS, past_limit
from engine.formats.problems import MissingDepot, MissingFleet, MissingZones, Report, refusal
from engine.formats.recognition.day_date import date_in_notes
from engine.formats.tables.amendments import fill_blanks
from engine.formats.tables.columns import Kind
from engine.formats.tables.reading import Reading
from engine.formats.tables.table import Table
from engine.formats.typed.settle import settle_typed_cells
from engine.model import Instance, Location


def assemble(
    name: str, tables: Mapping[Kind, Table], legs: Legs | None, fleet: Fleet | None, report: Report, reading: Reading
) -> Instance:
    legs = settle_typed_cells(tables, legs)
    settle_priorities(tables["orders"], reading.smaller_priority_first)
    tables = _in_use(tables, legs is not None)
    parts = with_further_windows(stop_rows(tables["orders"]))
    for part in parts:
        fill_blanks(part.table, "orders", reading.blanks)
    for kind in tables.keys() - {"orders"}:
        fill_blanks(tables[kind], kind, reading.blanks)
    day = _conventions([part.table for part in parts], tables, legs is not None, report)
    locations = [day.ground.locations(part.table) for part in parts]
    centre, spread = day.ground.middle(chain.from_iterable(locations))
    day = replace(day, ground=replace(day.ground, spread=spread))
    for part, its_locations in zip(parts, locations, strict=True):
        day.ground.check(part.table, its_locations, centre)
    if not day.ground.geographic and look_like_degrees(list(chain.from_iterable(locations))):
        advice = "If they are, name the columns lat and lon."
        report.check(f"{tables['orders'].file}: x and y look like degrees, but were read as km. {advice}")

    depots = read_depots(tables["depots"], day, centre) if "depots" in tables else Depots()
    depot = typed_depot(reading.depot, day.ground.geographic)
    if depot and isinstance(reading.depot, str) and _is_address(depot, depots, tables, day.ground):
        depot = locate_depot(depot.place, reading, report)
    named, clock_times = [], day.timeline.clock_times
    if "vehicles" in tables:
        if give_starts(tables["vehicles"], depots, depot or (fleet.start if fleet else None), day.ground):
            named = read_vehicles(tables["vehicles"], day, centre, legs)
        if fleet:
            report.notice(f"The vehicles are those of {tables['vehicles'].file}. The fleet described was not used.")
    elif fleet:
        fleet = replace(fleet, start=depots.of_fleet(fleet.start or depot, report))
        named = [("vehicle", vehicle) for vehicle in fleet_vehicles(fleet, day, centre, report)]
        has_shift = fleet.shift_start > 0 or fleet.shift_end < math.inf
        clock_times |= has_shift and day.ground.geographic and not day.timeline.has_times

    named = [(row_id, depots.with_hours(vehicle, report)) for row_id, vehicle in named]
    vehicles = [vehicle for _, vehicle in named]
    day.timeline.hours = WorkingHours.of(vehicles)
    orders = add_detours(read_orders(parts, locations, day), parts, day.ground, centre, legs)
    triage = RowTriage(tables["orders"])
    orders = with_vehicle_ids(triage.sound(orders), named, tables["orders"])
    hubs = read_hubs(tables["hubs"], day, centre) if "hubs" in tables else ()
    speeds = read_speeds(tables["speeds"], day.timeline) if "speeds" in tables else None
    stops = chain(hubs, (stop for order in orders for stop in order.stops))
    travel = None if legs is None else day_table(legs, stops, vehicles, report, tables.get("vehicles"))
    rejected = triage.settle(bool(orders), reading.skip_bad_rows)
    if not vehicles and "vehicles" in tables:
        raise MissingDepot(tables["vehicles"].file, day.ground.geographic, centre, depots.names)
    if not vehicles:
        raise MissingFleet(day.ground.geographic, centre, depots.of_fleet(None, report))
    notice_idle_limits(orders, vehicles, day.dimensions, report)
    if day.ground.geographic and not any(part.table.has("service") for part in parts):
        report.notice("Stops take no time, as no order has a service time. Add the column service, or use --service.")
    instance = Instance(
        name,
        tuple(orders),
        tuple(vehicles),
        hubs,
        day.dimensions,
        day.ground.geographic,
        travel,
        clock_times,
        tuple(report.notices),
        speeds,
        rejected=rejected,
        date=day.timeline.date or date_in_notes(orders),
    )
    if lists_candidates(tables["orders"]):
        raise MissingZones(tables["orders"].file, instance)
    return instance


def _in_use(tables: Mapping[Kind, Table], by_place: bool) -> Mapping[Kind, Table]:
    """Without the vehicles that stay at home, and without depots if the others all have their own places."""
    if "vehicles" not in tables:
        return tables
    used = {**tables, "vehicles": (vehicles := available_vehicles(tables["vehicles"]))}
    ends_by_name = vehicles.has("end_place") and rows_without("end_", vehicles, by_place)
    if "depots" in used and not (rows_without("start_", vehicles, by_place) or ends_by_name):
        file = used.pop("depots").file
        vehicles.report.notice(f"The depots of {file} are not planned with, as the vehicles have their own starts.")
    return used


def _is_address(depot: Location, depots: Depots, tables: Mapping[Kind, Table], ground: Ground) -> bool:
    """Whether a depot is needed, and is neither a position nor a name that the files know."""
    is_needed = "vehicles" not in tables or bool(rows_without("start_", tables["vehicles"], False))
    is_known = depot.has_position or ground.by_place or depots.named(depot.place)
    is_misspelt_name = len(depots.all) > 0 and not any(map(str.isdigit, depot.place))
    return is_needed and ground.geographic and not (is_known or is_misspelt_name)


def _conventions(
    stop_tables: Sequence[Table], tables: Mapping[Kind, Table], by_place: bool, report: Report
) -> Conventions:
    def gives(*axes: str) -> bool:
        return any(table.has(axis) for table in stop_tables for axis in axes)

    on_globe, on_plane = gives("lat", "lon"), gives("x", "y")
    if on_globe and on_plane:
        report.notice(f"{tables['orders'].file} has both kinds of position. lat and lon were used, and not x and y.")
    geographic = on_globe or not on_plane and "vehicles" in tables and tables["vehicles"].has("start_lat")
    names = [name for table in stop_tables for name in dimensions_in(table.columns, "quantity")]
    if "vehicles" in tables:
        names += dimensions_in(tables["vehicles"].columns, "capacity")
    dimensions = tuple(sorted(dict.fromkeys(names), key=bool)) or ("",)
    if len(dimensions) > MOST_DIMENSIONS:
        raise refusal(tables["orders"].file, past_limit("kinds of load", MOST_DIMENSIONS))
    for table in stop_tables:
        _check_returns(table, dimensions)
    return Conventions(Ground(geographic, by_place), Timeline([*tables.values(), *stop_tables], report), dimensions)


def _check_returns(table: Table, dimensions: Sequence[str]) -> None:
    """Returns add no kind of load, so theirs must be one that the day has."""
    for dimension in dimensions_in(table.columns, "return_quantity"):
        if dimension not in dimensions and table.has(name := load_column("return_quantity", dimension)):
            fitting = " or ".join(load_column("return_quantity", own) for own in dimensions)
            table.problem(None, name, f"No quantity or capacity is of this kind. Name it {fitting}.")
