import csv
import json
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from engine.views.colours import PALETTE, TROUBLE

IMAGE, SCRIPT = "<img src=x onerror=alert(1)>", "</script> ${1} {% x"
# Each van has room for two orders, the piano fits in none, and no van can reach C in time.
ORDERS = f"""\
order_id,place,lat,lon,earliest,latest,late_cost,service,quantity,customer
=1+1,{IMAGE},52.53,13.36,09:00,12:00,,5,5,-7
{SCRIPT},Bakery,52.54,13.38,09:00,12:00,,5,5,=1+1
C,Chemist,52.49,13.44,08:00,08:02,0.1,5,5,Cy
D,Dairy,52.50,13.46,09:00,12:00,,5,5,Di
piano,School,52.52,13.43,09:00,12:00,,5,60,{IMAGE}
"""
VEHICLES = f"vehicle_id,count,start_lat,start_lon,capacity,shift_start\n{IMAGE}</script>,2,52.51,13.40,10,08:00\n"
LABELS = ("plan.json", "Routes as CSV", "Excel workbook", "GeoJSON", "Driver sheets", "Report")
# The middle of the pixels that have a colour, in the top `share` of a canvas.
WHERE = """(canvas, [colour, share]) => {
    const wanted = colour.match(/\\w\\w/g).map(part => parseInt(part, 16));
    const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height), xs = [], ys = [];
    for (let at = 0; at < data.length * share; at += 4)
        if (data[at + 3] === 255 && wanted.every((part, i) => data[at + i] === part))
            xs.push(at / 4 % canvas.width), ys.push(Math.floor(at / 4 / canvas.width));
    return xs.length ? {x: xs.sort((a, b) => a - b)[xs.length >> 1], y: ys[ys.length >> 1]} : null;
}"""


def test_every_download_matches_the_plan_and_the_replay_plays_it(dashboard, open_planned, browser, tmp_path):
    page, shown, files, dialogs = dashboard.page, dashboard.shown, {}, []
    page.on("dialog", lambda dialog: (dialogs.append(dialog.message), dialog.dismiss()))
    open_planned("board", {"orders.csv": ORDERS, "vehicles.csv": VEHICLES})
    dashboard.open_downloads()
    for label in LABELS:
        with page.expect_download() as download:
            dashboard.click(label)
        files[label] = tmp_path / download.value.suggested_filename
        download.value.save_as(files[label])
    page.keyboard.press("Escape")

    plan = json.loads(files["plan.json"].read_text())
    orders_of = {route["vehicle_id"]: [stop["order_id"] for stop in route["stops"]] for route in plan["routes"]}
    assert sorted(map(sorted, orders_of.values())) == [[SCRIPT, "=1+1"], ["C", "D"]]
    check_tables(files, plan, [(name, order) for name, orders in orders_of.items() for order in orders])

    with browser.new_context(offline=True) as context:
        offline, asked, errors = context.new_page(), [], []
        context.route(re.compile("^https?:"), lambda route: route.abort())
        offline.on("request", lambda request: asked.append(request.url))
        offline.on("pageerror", lambda error: errors.append(error))
        offline.on("dialog", lambda dialog: (dialogs.append(dialog.message), dialog.dismiss()))
        check_driver_sheets(offline, files["Driver sheets"], orders_of)
        check_report(offline, files["Report"], plan)
        assert (asked, errors) == ([files["Driver sheets"].as_uri(), files["Report"].as_uri()], [])

    dashboard.go("Replay")
    check_replay(shown.frame_locator("iframe[title^=Replay]"), plan)
    assert dialogs == []
    assert set(dashboard.blocked) <= {"tile.openstreetmap.org"}


def check_tables(files, plan, visits):
    rows = list(csv.DictReader(files["Routes as CSV"].read_text(encoding="utf-8").splitlines()))
    served = [row for row in rows if row["action"] == "delivery"]
    assert [(row["vehicle_id"], row["order_id"].removeprefix("'")) for row in served] == visits
    assert {row["customer"] for row in served} == {"-7", "'=1+1", "Cy", "Di"}

    book = openpyxl.load_workbook(files["Excel workbook"])
    assert dict(book["Summary"].values)["Cost"] == pytest.approx(plan["cost"])
    assert book["Unserved"]["A5"].value == "piano"
    assert [(sheet["A1"].value, cell.value) for sheet in book.worksheets[4:] for cell in sheet["C"][5:-1]] == visits
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)

    features = json.loads(files["GeoJSON"].read_text(encoding="utf-8"))["features"]
    points = {
        (cells["vehicle_id"], cells["order_id"]): feature["geometry"]["coordinates"]
        for feature in features
        if (cells := feature["properties"])["action"] == "delivery"
    }
    assert list(points) == visits
    assert [at for (_, order), at in points.items() if order == "C"] == [[13.44, 52.49]]


def check_driver_sheets(page, file, orders_of):
    page.goto(file.as_uri())
    for sheet, (name, orders) in zip(page.locator(".sheet").all(), orders_of.items(), strict=True):
        expect(sheet.locator("h2")).to_have_text(name)
        expect(sheet.locator(".task")).to_have_text(["Leave", *(f"Deliver {o}" for o in orders), "Finish"])
    assert len(re.findall(rb"/Type /Page\b", page.pdf())) == 2
    page.get_by_label("Vehicle").select_option(index=2)
    assert len(re.findall(rb"/Type /Page\b", page.pdf())) == 1


def check_report(page, file, plan):
    page.goto(file.as_uri())
    expect(page.get_by_label("Cost", exact=True)).to_have_text(f"{plan['cost']:,.2f}")
    expect(page.get_by_role("row").filter(has_text="piano")).to_contain_text(plan["unserved"][0]["reason"])
    expect(page.locator("#off-window + div")).to_contain_text("Chemist")
    expect(page.locator("#timeline .ytick")).to_have_text([route["vehicle_id"] for route in plan["routes"]])
    expect(page.locator("#order-flows")).to_contain_text("Delivered")
    canvas = page.locator("#map canvas")
    # The piano's red dot is the only red on the map's upper half.
    canvas.hover(position=canvas.evaluate(WHERE, [TROUBLE, 0.5]), force=True)
    expect(page.locator(".leaflet-tooltip")).to_contain_text(f"customer: {IMAGE}")
    page.get_by_label("Time of day").press("End")
    expect(page.get_by_label("Delivered", exact=True)).to_have_text("4")


def check_replay(replay, plan):
    clock, delivered = replay.get_by_label("Clock"), replay.get_by_label("Delivered", exact=True)
    expect(clock).to_have_text("07:59")
    expect(delivered).to_have_text("0")
    first, vehicles = plan["routes"][0], replay.locator(".map > canvas").last
    spots = []
    for minute in (int(first["depart"]) + 2, int(first["stops"][-1]["start"]) + 1):
        replay.get_by_label("Time of day").fill(str(minute))
        expect(clock).to_have_text(f"{minute // 60:02}:{minute % 60:02}")
        starts = [stop["start"] for route in plan["routes"] for stop in route["stops"]]
        expect(delivered).to_have_text(str(sum(start <= minute for start in starts)))
        spots.append(vehicles.evaluate(WHERE, [PALETTE[0], 1]))
    assert None not in spots and spots[0] != spots[1]
    replay.locator(".map").hover(position=spots[1])
    last_order = first["stops"][-1]["order_id"]
    expect(replay.locator(".tip")).to_have_text(f"{first['vehicle_id']} Delivering order {last_order}, stop 2 of 2")

    replay.get_by_label("Speed").select_option("15")
    replay.get_by_role("button", name="Play").click()
    expect(replay.get_by_label("Vehicles back")).to_have_text("2")
    expect(replay.get_by_role("button", name="Play")).to_be_visible()
    expect(delivered).to_have_text("4")
    expect(replay.get_by_label("Late stops")).to_have_text("1")
