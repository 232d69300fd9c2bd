import csv
import json
import re
import signal

from playwright.sync_api import expect

from engine.views.colours import PALETTE

AWKWARD_NAME = "<img src=x onerror=alert(1)> ${1} {% x *y*"
# Each van has room for two orders, and the piano fits in none.
ORDERS = f"""\
order_id,place,lat,lon,earliest,latest,service,quantity
A,{AWKWARD_NAME},52.53,13.36,09:00,12:00,5,5
B,Bakery,52.54,13.38,09:00,12:00,5,5
C,Chemist,52.49,13.44,09:00,12:00,5,5
D,Dairy,52.50,13.46,09:00,12:00,5,5
*piano*,School,52.52,13.43,09:00,12:00,5,60
"""
VEHICLES = "vehicle_id,count,start_lat,start_lon,capacity,shift_start\nvan,2,52.51,13.40,10,08:00\n"
DAY = {"orders.csv": ORDERS, "vehicles.csv": VEHICLES}


def test_from_upload_to_download(dashboard):
    page, shown = dashboard.page, dashboard.shown
    dashboard.start_run(DAY, seconds=1)
    dashboard.wait_for_plan()
    dashboard.click("See the routes")
    dashboard.wait_for_page("Board")
    expect(dashboard.figure("Orders served")).to_have_text("4 of 5")
    assert all(dashboard.pixels_on_map(colour) > 200 for colour in PALETTE[:2])
    dashboard.board.get_by_role("option").filter(has_text="*piano*").click()
    expect(dashboard.board.locator(".reason")).to_contain_text("60")

    dashboard.open_downloads()
    plan = json.loads(dashboard.download("plan.json"))
    served = {route["vehicle_id"]: sorted(stop["order_id"] for stop in route["stops"]) for route in plan["routes"]}
    assert sorted(served.values()) == [["A", "B"], ["C", "D"]]
    expect(dashboard.figure("Cost")).to_have_text(f"{plan['cost']:,.2f}")
    rows = [row for row in csv.DictReader(dashboard.download("Routes as CSV").splitlines()) if row["vehicle_id"]]
    assert {
        name: sorted(r["order_id"] for r in rows if r["vehicle_id"] == name and r["order_id"]) for name in served
    } == served
    page.keyboard.press("Escape")
    assert {host.removeprefix("tile.") for host in dashboard.blocked} <= {"openstreetmap.org"}

    van = next(name for name, orders in served.items() if "A" in orders)
    expect(page.get_by_role("button", name="plan.json")).to_be_hidden()
    dashboard.click(van)
    expect(page).to_have_url(re.compile(f"vehicle={van}"))
    expect(dashboard.board.locator(".map .number")).to_have_text(["1", "2"])
    for tab, text in (("Time windows", "Bakery"), ("Load", "Capacity 10"), ("Costs", "Total")):
        dashboard.tab(tab)
        expect(shown.get_by_role("tabpanel", name=tab)).to_contain_text(text)

    dashboard.go("Flows")
    expect(dashboard.figure("Orders")).to_have_text("2")
    expect(shown.get_by_text(re.compile("On board: "))).to_be_visible()


def test_a_run_survives_a_change_of_page_and_a_reload_and_stop_keeps_its_best_plan(dashboard):
    dashboard.start_run(DAY, seconds=600)
    dashboard.wait_for_run("Best cost so far")
    dashboard.go("Data")
    dashboard.go("Board")
    dashboard.page.reload()
    dashboard.wait_for_run("Running")
    best = float(dashboard.figure("Best cost so far").inner_text())
    dashboard.click("Stop")
    expect(dashboard.shown.get_by_text("Stopped after")).to_be_visible()
    expect(dashboard.figure("Orders served")).to_have_text("4 of 5")
    assert 0 < float(dashboard.figure("Cost").inner_text()) <= best


def test_problems_are_shown_by_file_row_and_column_and_a_missing_fleet_is_asked_for(dashboard):
    dashboard.open("data")
    dashboard.upload({"orders.csv": ORDERS.replace("52.49", "north")})
    problems = dashboard.shown.locator(".st-key-problems")
    expect(problems).to_contain_text(re.compile('"north".*orders.csv, column lat, row 4', re.DOTALL))
    dashboard.upload({"orders.csv": ORDERS})
    dashboard.fill("Vehicles", 4)
    expect(dashboard.figure("Vehicles")).to_have_text("4")
    expect(dashboard.figure("Orders")).to_have_text("5")


def test_an_old_link_says_so_and_every_page_offers_a_way_on(dashboard):
    dashboard.open("routes?run=gone")
    expect(dashboard.shown.get_by_text("names a day or run that is not here")).to_be_visible()
    for title in ("Solve", "Flows", "Tune", "Gaps", "Replay", "Board"):
        dashboard.go(title)
        expect(dashboard.shown.get_by_role("link", name="Upload orders")).to_be_visible()


def test_the_server_ends_on_a_signal_with_a_run_going(visit, own_server):
    dashboard = visit(own_server)
    dashboard.start_run(DAY, seconds=600)
    dashboard.wait_for_run("Best cost so far")
    own_server.process.send_signal(signal.SIGTERM)
    assert own_server.process.wait(30) == 0
