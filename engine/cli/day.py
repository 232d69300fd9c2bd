"""The day that a command works on: its files, and the flags that stand in for a vehicles table."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import fields, replace
from pathlib import Path

from engine.formats import Fleet, InputError, MissingFleet, parse_time, read_instance
from engine.model import Instance, Location, RoutewrightError


def add_day_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("instance", type=Path, metavar="INSTANCE", help="a folder, zip, workbook, CSV or research file")
    add = parser.add_argument_group("fleet", "For orders that come with no vehicles table.").add_argument
    add("--vehicles", dest="count", type=int, metavar="N", help=f"how many (default: {Fleet.count})")
    add("--depot", metavar="LAT,LON", help="or X,Y, or a place in the travel table; --depot=-33.9,18.4 if negative")
    add("--capacity", type=float, metavar="AMOUNT", help="default: no limit")
    add("--shift-start", type=_time, metavar="TIME", help="such as 08:00")
    add("--shift-end", type=_time, metavar="TIME")
    add("--speed", type=float, metavar="KM/H", help="default: 30 with lat and lon, 60 with x and y")
    add("--no-return", dest="returns", action="store_false", default=None, help="routes end at their last stop")
    add("--fixed-cost", type=float, metavar="COST", help="for each vehicle used (default: 0)")
    add("--cost-per-km", type=float, metavar="COST", help="default: 1")
    add("--cost-per-hour", type=float, metavar="COST", help="default: 0")


def read_day(options: Namespace) -> Instance:
    """Read the instance, and print what the reader assumed."""
    given = {own.name: value for own in fields(Fleet) if (value := getattr(options, own.name, None)) is not None}
    fleet = Fleet(**given) if given or options.depot else None
    try:
        instance = read_instance(options.instance, None if options.depot else fleet)
    except MissingFleet as missing:
        if fleet is None:
            raise RoutewrightError(f"{missing} For example: --vehicles 5 --capacity 100") from None
        # Only the orders can tell whether the depot is lat,lon or x,y.
        instance = read_instance(options.instance, replace(fleet, start=_depot(options.depot, missing.geographic)))
    else:
        if options.depot:
            unused = "The day has its own vehicles. The fleet described was not used."
            instance = replace(instance, notices=(*instance.notices, unused))
    for notice in instance.notices:
        print(f"Notice: {notice}", file=sys.stderr)
    return instance


def _depot(text: str, geographic: bool) -> Location:
    try:
        first, second = map(float, text.split(","))
    except ValueError:
        return Location(place=text)
    return Location(second, first) if geographic else Location(first, second)


def _time(text: str) -> float:
    try:
        return parse_time(text)
    except InputError as error:
        raise ArgumentTypeError(str(error)) from None
