"""Puts the times of all the tables on one line: minutes after midnight of the first day."""

import math
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from engine.formats.cells.numbers import BadCell
from engine.formats.cells.times import DAY, Dated, parse_clock, parse_dated, parse_minutes, sure_date
from engine.formats.problems import Report, quoted
from engine.formats.tables.columns import TIMES
from engine.formats.tables.table import Table
from engine.model import Vehicle

# A longer span that ends before it starts, such as 17:00 to 09:00 or 9:00 to 5:00, is more likely a slip.
LONGEST_NIGHT = 16 * 60


class WorkingHours(NamedTuple):
    """From the first shift's start to the last shift's end."""

    start: float = 0.0
    end: float = 0.0

    @staticmethod
    def of_shift(start: float, end: float) -> "WorkingHours":
        return WorkingHours(start, end if end < math.inf else start + DAY / 2)

    @staticmethod
    def of(vehicles: Sequence[Vehicle]) -> "WorkingHours":
        ends = [WorkingHours.of_shift(vehicle.shift_start, vehicle.shift_end).end for vehicle in vehicles]
        return WorkingHours(min((vehicle.shift_start for vehicle in vehicles), default=0.0), max(ends, default=0.0))

    def means_next_day(self, earliest: float, latest: float) -> bool:
        """Whether a window is over before anybody works, and falls in a shift when taken a day later."""
        if self.end <= DAY or (earliest, latest) == (0, math.inf):
            return False
        if latest == math.inf:
            return earliest < self.start and earliest + DAY <= self.end
        if earliest == 0:
            return latest < self.start and latest + DAY - self.end < self.start - latest
        return latest < self.start and earliest + DAY <= self.end


class Timeline:
    """Reads windows and shifts. Set `hours` once the shifts are known, and before the windows are read."""

    def __init__(self, tables: Iterable[Table], report: Report) -> None:
        columns = [(table, c) for table in tables for name, c in table.columns.items() if name in TIMES]
        cells = dict.fromkeys(cell for _, column in columns for cell in column.cells if cell)
        self._clock = {cell: minutes for cell in cells if (minutes := parse_clock(cell)) is not None}
        dated = {cell: moment for cell in cells if cell not in self._clock and (moment := parse_dated(cell))}
        # Goods released the evening before must not make that the first day.
        older = {cell for table, c in columns if dated and c.header not in table.new_headers for cell in c.cells}
        self._dated, self.date = _place_dates(
            dated, [moment for cell, moment in dated.items() if cell in older], report
        )
        self._spans_days = any(minutes is not None and minutes >= DAY for minutes in self._dated.values())
        self.has_times = bool(cells)
        self.clock_times = bool(self._clock or self._dated)
        self.hours = WorkingHours()

    def spans(
        self, table: Table, opening: str, closing: str, shifts: Sequence[WorkingHours] = ()
    ) -> list[tuple[float, float]]:
        """`shifts` has one for each row, where a span belongs to one vehicle and not to the whole fleet."""
        starts, ends = self.times(table, opening, 0.0), self.times(table, closing, math.inf)
        spans, overnight, next_day = [], [], []
        cells = zip(table.text(opening), table.text(closing), strict=True)
        for index, (start, end, (opens, closes)) in enumerate(zip(starts, ends, cells, strict=True)):
            hours = shifts[index] if shifts else self.hours
            if end < start:
                wrapped = end + DAY * math.ceil((start - end) / DAY)
                if closes in self._clock and end < DAY and (end == 0 or wrapped - start < LONGEST_NIGHT):
                    end = wrapped
                    overnight.append(index)
                else:
                    hint = " For the next day, add 24 hours: 01:00 is 25:00." if closes in self._clock else ""
                    table.problem(index, closing, f"It ends at {closes}, before it starts at {opens}.{hint}")
            elif hours.means_next_day(start, end) and all(c in self._clock for c in (opens, closes) if c):
                start, end = start + DAY if opens else start, end + DAY
                next_day.append(index)
            spans.append((start, end))
        table.notice(overnight, "the end is before the start, so it was read as past midnight, on the next day.")
        early = f"{closing} is before the shift starts" if shifts else "the window is before any shift starts"
        table.notice(next_day, f"{early}, so it was read as on the next day.")
        return spans

    def moments(self, table: Table, name: str, blank: float) -> list[float]:
        """Times that stand alone. Each rolls over as a window that opens then would."""
        times = self.times(table, name, blank)
        clocked = (index for index, cell in enumerate(table.text(name)) if cell in self._clock)
        next_day = [index for index in clocked if self.hours.means_next_day(times[index], math.inf)]
        for index in next_day:
            times[index] += DAY
        table.notice(next_day, f"{name} is before any shift starts, so it was read as on the next day.")
        return times

    def times(self, table: Table, name: str, blank: float) -> list[float]:
        if name not in table.columns:
            return [blank] * len(table.rows)

        def parse(cell: str) -> float:
            if cell in self._clock:
                return self._clock[cell]
            if cell not in self._dated:
                return parse_minutes(cell, table.number)
            if (minutes := self._dated[cell]) is None:
                raise BadCell(f"{quoted(cell)} has day and month in another order than the other dates.")
            return minutes

        times, cells = table.values(name, parse, blank), table.text(name)
        plain = [
            i for i, cell in enumerate(cells) if times[i] and cell and not (cell in self._clock or cell in self._dated)
        ]
        if self.clock_times:
            table.notice(plain, f"{name} is a plain number among clock times, and was read as minutes after midnight.")
        elif all(times[index] < 1 for index in plain):
            table.notice(plain, f"{name} was read as minutes. If these are Excel's times, format the cells as times.")
        if self._spans_days:
            undated = [index for index, cell in enumerate(cells) if cell in self._clock]
            table.notice(undated, f"{name} has no date, and was counted from the first day.")
        return times


def _place_dates(
    dated: dict[str, Dated], deciding: list[Dated], report: Report
) -> tuple[dict[str, float | None], date | None]:
    """Day and month are read in the order that suits the most dates, and then spans the fewest days.

    If any are `deciding`, they alone settle that order, the first day and the time zone. Earlier times become 0.
    The first day is returned too, unless its day and month could be the other way round.
    """
    if not dated:
        return {}, None
    deciding = deciding or list(dated.values())

    def days(order: int) -> list[date]:
        return [day for moment in deciding if (day := moment.readings[order])]

    whole = max(len(days(0)), len(days(1)))
    orders = [order for order in (0, 1) if len(days(order)) == whole]
    order = min(orders, key=lambda order: max(days(order)) - min(days(order)))
    first, last = min(days(order)), max(days(order))
    if first != last:
        report.notice(f"The dates were read as {first:%d %B %Y} to {last:%d %B %Y}. The first is day 1.")
    offsets = [moment.offset for moment in deciding if moment.offset is not None]
    zone = max(offsets, default=0)
    if offsets:
        hours, minutes = divmod(abs(zone), 60)
        report.notice(f"All times are read and shown as UTC{'-' if zone < 0 else '+'}{hours:02}:{minutes:02}.")

    def place(moment: Dated) -> float | None:
        day, shift = moment.readings[order], 0 if moment.offset is None or not offsets else zone - moment.offset
        return None if day is None else max((day - first).days * DAY + moment.minutes + shift, 0.0)

    is_sure = first != last or any(sure_date(cell, moment.readings) == first for cell, moment in dated.items())
    return {cell: place(moment) for cell, moment in dated.items()}, first if is_sure else None
