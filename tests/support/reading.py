"""Reading tables that are written out in a test."""

import io

import openpyxl
import pytest

from engine.formats import InputError, read_files

VAN = "vehicle_id,start_x,start_y\nvan,0,0\n"


def read(orders, vehicles=VAN, fleet=None, reading=None, **others):
    files = {"orders": orders, "vehicles": vehicles, **others}
    encoded = {f"{name}.csv": v.encode() if isinstance(v, str) else v for name, v in files.items() if v is not None}
    return read_files(encoded, fleet, reading=reading)


def problems(*args, **kwargs):
    with pytest.raises(InputError) as caught:
        read(*args, **kwargs)
    return caught.value.problems


def windows(instance):
    return [(stop.earliest, stop.latest) for stop in instance.stops()]


def noticed(instance, words):
    return any(words in notice for notice in instance.notices)


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()
