"""Times of a day as a planner types them into a form."""

import math

from engine.formats.cells.numbers import BadCell
from engine.formats.cells.times import DAY, parse_clock, parse_minutes
from engine.formats.cells.writing import number_cell
from engine.formats.day.day_rollover import WorkingHours
from engine.formats.problems import quoted
from engine.model import Instance


def time_cell(day: Instance, minutes: float | None) -> str:
    if minutes is None or math.isinf(minutes):
        return ""
    return "{:02}:{:02}".format(*divmod(round(minutes), 60)) if day.clock_times else number_cell(round(minutes, 2))


def typed_time(day: Instance, text: str) -> float:
    """On a day with clock times 11 is 11:00, where a file would mean eleven minutes past midnight. Raises `BadCell`."""
    if (clock := parse_clock(text := text.strip())) is not None:
        return clock
    if not day.clock_times:
        return parse_minutes(text)
    if (clock := parse_clock(f"{text}:00" if text.isdecimal() and len(text) < 3 else text.replace(".", ":"))) is None:
        raise BadCell(f"{quoted(text)} is not a time. Write it as 11:30.")
    return clock


def typed_moment(day: Instance, text: str) -> float:
    """During a night shift, 01:00 is after midnight. Raises `BadCell`."""
    minutes = typed_time(day, text)
    is_next_day = day.clock_times and WorkingHours.of(day.vehicles).means_next_day(minutes, math.inf)
    return minutes + DAY * is_next_day
