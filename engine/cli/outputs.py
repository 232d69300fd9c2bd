"""The flags that say what `solve` and `check` write."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from datetime import date
from pathlib import Path

from engine.exports.arrival_windows import NARROWEST, USUAL_WIDTH, WIDEST
from engine.exports.summary import NO_LATITUDES
from engine.model import Instance, RoutewrightError

OUT_HELP = (
    "write the plan here, as JSON or by its ending: .csv, .xlsx, .geojson, .gpx, .html (driver sheets), "
    ".zip (driver pages for phones). May be repeated"
)
REPORT_HELP = "write the report here: one HTML file with the figures, map, charts and replay"
WINDOWS_HELP = "write here, as CSV, when each customer can expect the vehicle"
WIDTH_HELP = f"the width of those windows (default: {USUAL_WIDTH})"
DATE_HELP = "the delivery date for driver sheets, driver pages and arrival windows (default: the one in the files)"


def add_output_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", type=Path, action="append", default=[], metavar="FILE", help=OUT_HELP)
    add("--report", type=Path, metavar="FILE", help=REPORT_HELP)
    add("--arrival-windows", type=_csv_file, metavar="FILE", help=WINDOWS_HELP)
    add("--arrival-width", type=_width, metavar="MINUTES", help=WIDTH_HELP)
    add("--date", type=_date, metavar="YYYY-MM-DD", help=DATE_HELP)


def for_outputs(instance: Instance, options: Namespace) -> Instance:
    """The day with the date that was asked for. Refuses a file that cannot be made of it."""
    for out in options.out:
        if out.suffix.lower() == ".gpx" and not instance.geographic:
            raise RoutewrightError(f"{out}: {NO_LATITUDES}")
    return replace(instance, date=options.date) if options.date else instance


def _csv_file(text: str) -> Path:
    if Path(text).suffix.lower() != ".csv":
        raise ArgumentTypeError(f"name a file that ends in .csv, not {text!r}")
    return Path(text)


def _width(text: str) -> int:
    if not (text.isdecimal() and NARROWEST <= int(text) <= WIDEST):
        raise ArgumentTypeError(f"write whole minutes from {NARROWEST} to {WIDEST}, not {text!r}")
    return int(text)


def _date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"write a date such as 2025-03-14, not {text!r}") from None
