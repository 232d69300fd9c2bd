"""The sheets of an Excel workbook, with each cell as the text that a user would have typed."""

import io
import re
import warnings
import zipfile
from datetime import datetime, time, timedelta
from typing import Any

from engine.formats.problems import refusal

# Excel's day 1 is 1 January 1900, so a time past 24:00 comes back as a date just after this one.
_DAY_ZERO = datetime(1899, 12, 31)
_UNCALCULATED = re.compile(rb'<c (?![^>]*t="str")[^>]*><f\b[^>]*>[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')


def read_sheets(file: str, data: bytes) -> dict[str, list[list[str]]]:
    import openpyxl

    sheets = {}
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # Some programs state a wrong size, which would cut rows off.
                sheets[sheet.title] = [[_as_typed(cell) for cell in row] for row in sheet.iter_rows()]
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
            is_uncalculated = any(_UNCALCULATED.search(archive.read(name)) for name in parts)
    except Exception as error:  # openpyxl lets its parsers' errors through, of any type.
        raise refusal(file, "The workbook is damaged. Open it in a spreadsheet and save it again.") from error
    if is_uncalculated:
        raise refusal(file, "Some formulas have no saved result. Open the workbook in a spreadsheet and save it again.")
    return sheets


def _as_typed(cell: Any) -> str:
    value = cell.value
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value)
    if isinstance(value, datetime) and value.year <= 1900:
        value -= _DAY_ZERO
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
        case datetime():
            return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")
        case int() | float() if value % 1 == 0:
            is_padded = re.fullmatch("00+", cell.number_format or "")
            return str(int(value)).zfill(len(cell.number_format) if is_padded else 0)
        case float() if re.fullmatch(r"-?\d+\.\d{3}", str(value)):
            return f"{value}0"  # Or 1.234 could be taken for a thousand, beside text cells with decimal commas.
    return str(value)
