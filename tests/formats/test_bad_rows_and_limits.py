import io
import zipfile

import openpyxl
import pytest

import engine
from engine.dispatch.draft import Draft
from engine.dispatch.replanning.replan import replan
from engine.exports import export
from engine.formats import BadRows, InputError, Reading, limits, plan_from_json, plan_to_json, read_files
from engine.formats.tables import grid
from engine.formats.tables import workbook as workbook_reader
from engine.runs import Settings
from engine.views.web.report import plan_to_report
from tests.support.reading import noticed, problems, read, workbook

ORDERS = """\
order_id,type,x,y,earliest,latest
A,,3,4,,
B,pickup,1,1,,
B,delivery,one,1,,
,,1,1,,
C,pickup,1,1,14:00,
C,delivery,2,2,,12:00
D,,3,4,,
"""


def test_orders_with_a_bad_row_can_be_left_out_whole_and_are_unserved_everywhere():
    with pytest.raises(BadRows) as caught:
        read(ORDERS)
    assert (caught.value.orders, [problem.row for problem in caught.value.problems]) == (3, [4, 5, 7])
    day = read(ORDERS, reading=Reading(skip_bad_rows=True))
    assert [stop.id for stop in day.stops()] == ["1", "7"]
    plan = engine.solve(day, iterations=20)
    reasons = {entry.order_id: entry.reason for entry in plan.unserved}
    assert (plan.cost, sorted(reasons)) == (10, ["B", "C", "row 5"])
    assert 'row 4, column x: "one" is not a number' in reasons["B"]
    assert "delivered by 12:00, before its pickup opens at 14:00" in reasons["C"]
    assert plan_from_json(day, plan_to_json(plan)) == plan
    assert replan(Draft(day, day, plan).locked((), 1), Settings(iterations=5)).plan.unserved == plan.unserved
    assert all(b"row 5" in export(day, plan, suffix) for suffix in (".csv", ".geojson"))
    assert "2 of 5" in plan_to_report(day, plan, "")
    assert "row 5" in [
        cell.value for cell in openpyxl.load_workbook(io.BytesIO(export(day, plan, ".xlsx")))["Unserved"]["A"]
    ]


@pytest.mark.parametrize(
    "files", [(ORDERS, "vehicle_id,start_x,start_y\nvan,?,0"), ("order_id,x,y\nA,?,1",), ("order_id,x,y,x\nA,1,1,1",)]
)
def test_other_problems_cannot_be_skipped(files):
    with pytest.raises(InputError) as caught:
        read(*files, reading=Reading(skip_bad_rows=True))
    assert not isinstance(caught.value, BadRows)


def test_strays():
    town, van = "order_id,lat,lon\nA,52.5,13.4\nB,52.51,13.41\nC,52.52,13.39\n", "start_lat,start_lon\n52.5,13.4"
    assert noticed(read(town + "D,53.55,10", van), "row 5: the position is far")
    assert "km from the other stops" in problems(town + "D,52.5,-13.4", van)[0].message
    assert [problem.row for problem in problems(town + "".join(f"{n},0,0\n" for n in range(4)), van)] == [5, 6, 7, 8]
    (notice,) = read("order_id,lat,lon\nA,52.5,13.4\nB,40.4,-3.7\nC,41.9,12.5\nD,59.3,18", van).notices
    assert notice.startswith("Stops take no time")


def test_too_many_rows_are_refused_but_empty_ones_do_not_count():
    head = "order_id,x,y\n"
    assert "more than 500,000 rows" in problems(head + "A,1,1\n" * (limits.MOST_STOPS + 100))[0].message
    assert len(read(head + "A,1,1\n" + ",,\n" * (limits.MOST_STOPS + 100)).orders) == 1
    assert "from 1 to 100,000" in problems(head + "A,1,1", "count,start_x,start_y\n100001,0,0")[0].message


def test_sizes_are_refused_before_unpacking(monkeypatch):
    def zipped(name, data):
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(name, data)
        return packed.getvalue()

    monkeypatch.setattr(grid, "MOST_FILE_BYTES", limits.MEGABYTE)
    monkeypatch.setattr(grid, "MOST_UNPACKED_BYTES", 2 * limits.MEGABYTE)
    monkeypatch.setattr(workbook_reader, "MOST_STOPS", 2)
    large = b"," * 3 * limits.MEGABYTE
    for data, words in (
        (large, "It is 3 MB, and the limit is 1 MB"),
        (zipped("orders.csv", large), "Unpacked, it is 3 MB"),
        (zipped("day.xlsx", zipped("xl/workbook.xml", large)), "Unpacked, it is 3 MB"),
        (workbook(orders=[[1]] * 4), "more than 2 rows"),
    ):
        with pytest.raises(InputError, match=words):
            read_files({"day": data})
