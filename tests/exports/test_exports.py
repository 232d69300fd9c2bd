import csv
import io
import json
import zipfile
from dataclasses import replace
from datetime import time
from html.parser import HTMLParser

import openpyxl
import pytest

from engine.cli import main
from engine.exports import export, legs
from engine.exports.sheet_names import sheet_names
from engine.model import Location, Stop, Unserved, Visit, evaluate
from engine.views.web.replay import replay_data
from engine.views.web.report import plan_to_report
from tests.support import day, delivery, random_instance, random_routes, route, shipment, stop, van

AWKWARD = ["<img src=x onerror=alert(1)>", "</script>", "${1}", "{% x", "=1+1", "{=1+1}", "<r>x</r>", "http://a.test"]
NOTES = (("customer", "Ada"), ("balance", "-12.50"), ("phone", "0171234"), ("km", "far"))

# The parcel changes van at the hub. The box is 16 minutes late, at the second of its two places.
RELAY = day(
    [
        shipment("parcel", [stop("from", 5, load=2)], [stop("to", 25)]),
        shipment("box", [], [stop("door", 90), stop("shop", 30, load=1, latest=500, late_cost=1, notes=NOTES)]),
        delivery("piano", -3, -4, load=99, notes=(("customer", "Bo"),)),
    ],
    [van("west", shift_start=480, capacity=9), van("east", 20, shift_start=486, capacity=9, notes=(("driver", "Cy"),))],
    hubs=(stop("mid", 10),),
    clock_times=True,
)
ROUTES = {
    "west": [*route(RELAY, "from"), Visit("drop", "parcel", "mid")],
    "east": [Visit("collect", "parcel", "mid"), *route(RELAY, "to", "shop")],
}
PLAN = replace(evaluate(RELAY, ROUTES), unserved=(Unserved("piano", "Too heavy."),))


class Html(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(source if isinstance(source, str) else source.decode())

    def handle_starttag(self, tag, _):
        self.tags.append(tag)

    def handle_data(self, text):
        if self.lasttag not in ("script", "style"):
            self.texts.append(text)


def workbook(instance, plan):
    return openpyxl.load_workbook(io.BytesIO(export(instance, plan, ".xlsx")))


def rows_of(sheet):
    headers, *rows = sheet.iter_rows(min_row=4, values_only=True)
    return [dict(zip(headers, row, strict=True)) for row in rows]


def csv_rows(instance, plan):
    return list(csv.DictReader(io.StringIO(export(instance, plan, ".csv").decode())))


def test_the_csv_says_who_hands_over_to_whom_and_which_option_was_chosen():
    assert not PLAN.faults
    rows = {(row["action"], row["order_id"]): row for row in csv_rows(RELAY, PLAN)}
    columns = ("stop_id", "quantity", "handover_vehicle", "handover_time")
    assert [rows["drop", "parcel"][column] for column in columns] == ["mid", "2", "east", "08:16"]
    assert [rows["collect", "parcel"][column] for column in columns] == ["mid", "2", "west", "08:10"]
    assert [rows["delivery", "box"][column] for column in ("option", "late_minutes")] == ["2 of 2", "16"]


def test_the_workbook_has_real_numbers_and_times_and_the_users_columns():
    book = workbook(RELAY, PLAN)
    assert book.sheetnames == ["Summary", "Vehicles", "Unserved", "All stops", "west", "east"]
    summary = dict(book["Summary"].values)
    assert (summary["Cost"], summary["Distance"], summary["Being late"], summary["Orders served"]) == (76, 60, 16, 2)
    _, collection, _, box, _ = rows_of(book["east"])
    assert collection["Handover"] == "From west, who drops it at 08:10"
    expected = {"Start": time(8, 36), "Late minutes": 16, "Option": "2 of 2"}
    assert (
        box.items() >= (expected | {"customer": "Ada", "balance": -12.5, "phone": "0171234", "own km": "far"}).items()
    )
    (piano,) = rows_of(book["Unserved"])
    assert piano.items() >= {"Order": "piano", "Reason": "Too heavy.", "x": -3, "customer": "Bo"}.items()
    assert [(row["Vehicle"], row["driver"]) for row in rows_of(book["Vehicles"])] == [("west", None), ("east", "Cy")]
    assert book["Vehicles"]["A6"].hyperlink.location == "'east'!A1"


def test_a_time_past_midnight_names_its_day():
    night = day([delivery("a", 30)], [van(shift_start=1430)], clock_times=True)
    sheet = workbook(night, evaluate(night, {"van": route(night, "a")}))["van"]
    arrival = next(column[2] for column in sheet.iter_cols(min_row=4) if column[0].value == "Arrive")
    assert (arrival.value.time(), arrival.number_format) == (time(0, 20), 'hh:mm" (day 2)"')


def test_each_driver_is_told_what_to_do():
    _, west, east = (Html(part).texts for part in export(RELAY, PLAN, ".html").decode().split("<section"))
    assert {"Drop off parcel", "Hub mid", "2", "For east, who collects it at 08:16"} <= set(west)
    assert {"Collect parcel", "From west, who drops it at 08:10", "east · Cy"} <= set(east)
    assert {"Deliver box", "Option 2 of 2 (stop shop)", "by 08:20", "16 min late", "Ada", "0171234"} <= set(east)


@pytest.mark.parametrize("geographic", [True, False])
def test_geojson_has_x_first_and_says_when_that_is_no_longitude(geographic):
    document = json.loads(export(replace(RELAY, geographic=geographic), PLAN, ".geojson"))
    west, *_, piano = document["features"]
    assert west["geometry"] == {"type": "LineString", "coordinates": [[0, 0], [5, 0], [10, 0], [0, 0]]}
    assert (piano["geometry"]["coordinates"], piano["properties"]["customer"]) == ([-3, -4], "Bo")
    assert ("not longitude" in document["plan"]["positions"]) != geographic


def test_the_shape_of_a_leg_comes_from_one_place(monkeypatch):
    def round_the_block(_, places, profile):
        return [[(a.x, a.y), (a.x, 7), (b.x, b.y)] for a, b in zip(places, places[1:], strict=False)]

    monkeypatch.setattr(legs, "leg_shapes", round_the_block)
    line = json.loads(export(RELAY, PLAN, ".geojson"))["features"][0]["geometry"]["coordinates"]
    assert line[:3] == [[0, 0], [0, 7], [5, 0]]
    assert replay_data(RELAY, PLAN)["routes"][0]["legs"][0] == (480, 485, [(0, 0), (0, 7), (5, 0)])


def test_every_file_says_that_a_plan_breaks_rules():
    broken = evaluate(RELAY, {"west": ROUTES["west"], "east": route(RELAY, "piano")})
    assert len(broken.faults) > 1
    rows, book = csv_rows(RELAY, broken), workbook(RELAY, broken)
    assert tuple(row["reason"] for row in rows if row["action"] == "broken rule") == broken.faults
    assert "No vehicle collects it here" in [row["handover"] for row in rows]
    assert set(broken.faults) <= set(dict(book["Summary"].values))
    assert all("This plan breaks" in sheet["A2"].value for sheet in book)
    document = json.loads(export(RELAY, broken, ".geojson"))
    assert tuple(document["plan"]["faults"]) == broken.faults
    assert all("This plan breaks" in feature["properties"]["plan_warning"] for feature in document["features"])
    for page in (*export(RELAY, broken, ".html").decode().split("<section"), plan_to_report(RELAY, broken, "Day")):
        assert broken.faults[0] in Html(page).texts


def test_users_text_stays_text():
    places = [Stop(text, Location(1, 0, text), notes=((f"{text} note", text),)) for text in AWKWARD]
    orders = [shipment(place.id, [], [place]) for place in places]
    instance = replace(day(orders, map(van, AWKWARD)), name=AWKWARD[0])
    plan = evaluate(instance, {text: route(instance, text) for text in AWKWARD})
    with zipfile.ZipFile(io.BytesIO(export(instance, plan, ".xlsx"))) as parts:
        assert not any(b"<f>" in parts.read(name) or b"<f " in parts.read(name) for name in parts.namelist())
    for text, sheet in zip(AWKWARD, workbook(instance, plan).worksheets[4:], strict=True):
        row = rows_of(sheet)[1]
        assert [sheet["A1"].value, row["Order"], row["Place"], row[f"{text} note"]] == [text] * 4
    assert not any(cell.startswith("=") for row in csv_rows(instance, plan) for cell in (*row, *row.values()))
    plain_report = Html(plan_to_report(RELAY, PLAN, "Day"))
    for page, scripts in (
        (export(instance, plan, ".html"), 1),
        (plan_to_report(instance, plan, AWKWARD[0]), plain_report.tags.count("script")),
    ):
        parsed = Html(page)
        assert ("img" in parsed.tags, parsed.tags.count("script")) == (False, scripts)
        assert {f"Deliver {text}" for text in AWKWARD} | set(AWKWARD) <= set(parsed.texts)


def test_sheet_names_are_legal_and_distinct():
    long = "The chilled van from the northern depot "
    wanted = ["a/b", "A:B", "'quoted'", "summary", "History", "''", long + "1", long + "2", "🚚" * 20, "x" * 30 + "'s"]
    assert list(sheet_names(wanted, ["Summary"]).values()) == [
        *("a_b", "A_B (2)", "quoted", "summary (2)", "History (2)", "Vehicle"),
        *("The chilled van from the northe", "The chilled van from the no (2)", "🚚" * 15, "x" * 30),
    ]


@pytest.mark.parametrize("seed", range(12))
def test_the_files_agree_with_any_plan(seed):
    instance = random_instance(seed)
    plan = evaluate(instance, random_routes(instance, seed) if seed else {})
    visits = [(name, visit.order_id, visit.stop_id) for name, its in plan.visits().items() for visit in its]
    features = [feature["properties"] for feature in json.loads(export(instance, plan, ".geojson"))["features"]]
    for rows in (csv_rows(instance, plan), features):
        listed = [row for row in rows if row["action"] in ("pickup", "delivery")]
        assert [(row["vehicle_id"], row["order_id"], row["stop_id"]) for row in listed] == visits
    in_book = rows_of(workbook(instance, plan)["All stops"]) if visits else []
    assert [(row["Vehicle"], row["Order"], row["Stop id"]) for row in in_book if row["Order"]] == visits
    assert export(instance, plan, ".html").count(b'class="tick"') == len(visits)


def test_a_report_with_no_route_says_so():
    assert "No vehicle goes out in this plan." in Html(plan_to_report(RELAY, evaluate(RELAY, {}), "Day")).texts


def test_the_commands_write_each_kind_of_file(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "orders.csv").write_text("order_id,x,y,quantity\nbox,3,4,2\n")
    fleet = "orders.csv --vehicles 1 --depot 0,0"
    assert main(f"solve {fleet} --iterations 5 --out p.json --out p.XLSX --out p.geojson".split()) == 0
    assert "not longitude" in capsys.readouterr().err
    assert dict(openpyxl.load_workbook("p.XLSX")["Summary"].values)["Cost"] == 10
    assert json.loads((tmp_path / "p.geojson").read_text())["plan"]["cost"] == 10
    assert main(f"check {fleet} p.json --capacity 1 --out p.html".split()) == 1
    assert "This plan breaks" in (tmp_path / "p.html").read_text(encoding="utf-8")
    assert main(f"check {fleet} p.json --out p.json".split()) == 2
