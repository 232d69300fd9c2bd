"""One cell as a time of day, a date with a time, or a duration."""

import re
from collections.abc import Callable
from datetime import date, datetime
from typing import NamedTuple

from engine.formats.cells.numbers import BadCell, narrow, not_negative, parse_number
from engine.formats.cells.units import MINUTES_IN, folded
from engine.formats.problems import quoted, refusal

DAY = 24 * 60

_CLOCK = re.compile(
    r"(?:ore )?(?P<hour>\d{1,5})"
    r"(?:(?:[:.]| ?(?:h|u|uhr) ?)(?P<minute>[0-5]\d)(?:[:.](?P<second>[0-5]\d(?:[.,]\d+)?))?)?"
    r"\s*(?:(?P<half>[ap])(?:\.?\s?m\.?)?|(?:h|hr?s|uhr|u|uur|heures?|horas?|o['’]?clock)\.?)?"
    r"(?:\s*\(day (?P<day>[1-9]\d{0,3})\))?",
    re.IGNORECASE,
)
_NOON = "noon,12 noon,midday,mittag,midi,mediodia,meio-dia,meio dia,mezzogiorno"
_MIDNIGHT = "midnight,mitternacht,minuit,medianoche,meia-noite,mezzanotte,middernacht"
_NAMED_TIMES = dict.fromkeys(_NOON.split(","), DAY / 2) | dict.fromkeys(_MIDNIGHT.split(","), 0.0)
_DATED = re.compile(
    r"(?P<date>.{5,40}?)(?:T|,?\s+(?:at\s+)?)(?P<clock>\d{1,2}(?::[\d:.,]+(?:\s*[ap]\.?m\.?)?|\s*[ap]\.?m\.?))"
    r"\s*(?P<zone>Z|UTC|GMT|(?P<sign>[+-])(?P<hours>\d\d):?(?P<minutes>\d\d)?)?",
    re.IGNORECASE,
)
_DURATION_PART = re.compile(r"""([\d.,]+) ?([a-z]+|['"])\.? ?""")


class Dated(NamedTuple):
    """The date read day first and month first, the minutes into it, and the minutes ahead of UTC if they are given."""

    readings: tuple[date | None, date | None]
    minutes: float
    offset: int | None


def parse_time(text: str) -> float:
    """Minutes after midnight, from "13:30", "1:30 pm", "25:00" (the next day) or a number of minutes."""
    try:
        minutes = parse_clock(text.strip())
        return parse_minutes(text.strip()) if minutes is None else minutes
    except BadCell as error:
        raise refusal("", str(error)) from None


def parse_clock(cell: str) -> float | None:
    """None if the cell is no clock time. By themselves 8.30 and 830 are numbers, but 8.30 am and 0830 are times."""
    cell = narrow(cell)
    if cell.replace(".", "", 1).isdecimal() and not re.fullmatch(r"0\d[0-5]\d", cell):
        return None
    match = _CLOCK.fullmatch(re.sub(r"^([012]?\d)([0-5]\d)(?=\D*$)", r"\1:\2", cell))
    if match is None:
        return _NAMED_TIMES.get(folded(cell))
    hour = int(match["hour"])
    if half := match["half"]:
        if hour > (23 if half in "pP" else 12):
            return None
        hour = hour % 12 + (12 if half in "pP" else 0)
    seconds = float((match["second"] or "0").replace(",", "."))
    return (int(match["day"] or 1) - 1) * DAY + hour * 60 + int(match["minute"] or 0) + seconds / 60


def parse_minutes(cell: str, number: Callable[[str], float] = parse_number) -> float:
    if not re.fullmatch(r"[-+−]?[\d.,' \xa0\u202f]+([eE][-+]?\d+)?", cell) or re.fullmatch(r"(\d\d?\.){2}\d{4}", cell):
        raise BadCell(f"{quoted(cell)} is not a time. Write 13:30, 2025-03-14 13:30 or a number of minutes.")
    return not_negative(number(cell), cell)


def parse_duration(cell: str, number: Callable[[str], float]) -> float:
    """Minutes, from "90", "1:30", "90 min", "1 h 30 min" or "1 Std."."""
    if cell.replace(".", "", 1).isdecimal():
        return number(cell)
    text = folded(cell)
    parts = _DURATION_PART.findall(text) if len(text) < 60 and not _DURATION_PART.sub("", text) else []
    if parts and all(unit in MINUTES_IN for _, unit in parts):
        return sum(number(figure) * MINUTES_IN[unit] for figure, unit in parts)
    clock = None if text in _NAMED_TIMES else parse_clock(cell)
    return not_negative(number(cell), cell) if clock is None else clock


def parse_dated(cell: str) -> Dated | None:
    match = _DATED.fullmatch(cell)
    if match is None or (minutes := parse_clock(match["clock"])) is None:
        return None
    offset = 60 * int(match["hours"] or 0) + int(match["minutes"] or 0)
    readings = _read_date(match["date"], day_first=True), _read_date(match["date"], day_first=False)
    if not any(readings):
        return None
    return Dated(readings, minutes, (-offset if match["sign"] == "-" else offset) if match["zone"] else None)


def sure_date(cell: str, readings: tuple[date | None, date | None]) -> date | None:
    """None for 03/04/2025, which is in March or in April. With points, the day comes first."""
    found = [day for day in dict.fromkeys(readings) if day]
    return found[0] if len(found) == 1 or found and re.match(r"\d\d?\.", cell) else None


def _read_date(text: str, day_first: bool) -> date | None:
    try:
        if parts := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", text):
            return date(*map(int, parts.groups()))
        if parts := re.fullmatch(r"(\d\d?)[-/.](\d\d?)[-/.](\d\d|\d{4})", text):
            first, second, year = map(int, parts.groups())
            year += 2000 if year < 100 else 0
            return date(year, second, first) if day_first else date(year, first, second)
        from dateutil.parser import parse

        # What the text leaves out comes from the default, so two defaults agree only on a whole date.
        one, other = (parse(text, default=datetime(2000 + n, n, n), ignoretz=True).date() for n in (1, 3))
        return one if one == other else None
    except (ValueError, ArithmeticError):
        return None
