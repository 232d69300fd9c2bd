import json

from playwright.sync_api import expect

from engine.views.colours import PALETTE
from tests.support.osrm import corner, road_server

VEHICLES = "vehicle_id,start_lat,start_lon\nvan,{},{}\n".format(*corner(0, 1))
NAMES = ["<img src=x onerror=alert(1)>", "${1}", "{% x", "=1+1", "*a* [b](c) :red[d] $e$", "__proto__"]


def test_columns_are_corrected_and_remembered_and_bad_rows_listed_as_unserved(visit, own_server):
    orders = "Order ID;Latitude;Lng;Halt\nA;52,51;13,41;5400\nB;north;13,42;60\n"
    dashboard = visit(own_server)
    page, shown = dashboard.page, dashboard.shown
    dashboard.open("data")
    dashboard.upload({"monday.csv": orders, "vehicles.csv": VEHICLES})
    expect(shown.get_by_role("combobox", name="Meaning of Lng")).to_have_value("Longitude")
    dashboard.choose("Meaning of Halt", "Time at the stop")
    dashboard.choose("Unit of Halt", "seconds")
    expect(shown.get_by_role("button", name="Forget my choices")).to_be_visible()

    dashboard = visit(own_server)
    page, shown = dashboard.page, dashboard.shown
    dashboard.open("data")
    dashboard.upload({"tuesday.csv": orders, "vehicles.csv": VEHICLES})
    dashboard.click("Go on, and list 1 order as unserved")
    expect(shown.get_by_text("Halt as service (seconds)")).to_be_visible()
    dashboard.plan_open_day(seconds=1)
    expect(dashboard.figure("Orders served")).to_have_text("1 of 2")
    expect(dashboard.figure("On duty")).to_have_text("1 h 36 min")
    expect(shown.get_by_text("estimates: straight lines, × 1.3")).to_be_visible()
    dashboard.board.get_by_role("option").filter(has_text="Not served").click()
    expect(dashboard.board.locator(".reason")).to_contain_text("row 3, column Latitude")
    for title in ("Flows", "Gaps", "What if"):
        dashboard.go(title)
        expect(page.get_by_test_id("stException")).to_have_count(0)


def test_an_upload_goes_on_the_servers_roads_and_is_drawn_along_them(visit, restartable, tmp_path):
    orders = "order_id,lat,lon\nA,{},{}\nfar,52.9,13.4\n".format(*corner(2, 3))
    with road_server(tmp_path) as address:
        dashboard = visit(restartable(address))
        dashboard.open("data")
        dashboard.upload({"orders.csv": orders, "vehicles.csv": VEHICLES})
        expect(dashboard.shown.get_by_text("from the nearest road")).to_be_visible()
        dashboard.click("Go on, and list 1 order as unserved")
        expect(dashboard.shown.get_by_text("are the road server's")).to_be_visible()
        dashboard.plan_open_day(seconds=1)
        expect(dashboard.figure("Distance")).to_have_text("3.6 km")
        assert dashboard.pixels_on_map(PALETTE[0]) > 200
        dashboard.open_downloads()
        line = json.loads(dashboard.download("GeoJSON"))["features"][0]["geometry"]["coordinates"]
    assert len(line) > 5 and all(a[0] == b[0] or a[1] == b[1] for a, b in zip(line, line[1:], strict=False))


def test_names_are_shown_as_typed(dashboard):
    page, shown, dialogs = dashboard.page, dashboard.shown, []
    page.on("dialog", lambda dialog: (dialogs.append(dialog.message), dialog.dismiss()))
    rows = [f"{name},{name},{number},9,1,{name}\nbig {name},,1,1,9,\n" for number, name in enumerate(NAMES)]
    orders = f"order_id,place,x,y,quantity,{NAMES[0]} time\n" + "".join(rows)
    vehicles = "vehicle_id,start_x,start_y,capacity\n" + "".join(f"{name},0,0,1\n" for name in NAMES)
    dashboard.open("data")
    dashboard.upload({"orders ${1} {% x.csv": orders, "vehicles.csv": vehicles})
    expect(shown.get_by_role("heading", name="orders ${1} {% x", level=2)).to_be_visible()
    expect(shown.locator(".st-key-column-step")).to_contain_text(f"{NAMES[0]} time")
    dashboard.plan_open_day(seconds=1)
    board = dashboard.board
    expect(board.get_by_role("option").filter(has_text="Not served").locator("b")).to_have_text(
        [f"big {name}" for name in NAMES]
    )
    expect(board.locator(".lane .label b")).to_have_text(NAMES)
    for number, name in enumerate(NAMES):
        board.locator(".stop").nth(number).click()
        expect(board.locator(".tip")).to_contain_text(f"{name}, stop 1")
        expect(board.get_by_label("Selection")).to_contain_text(f"{NAMES[0]} time")
    assert dialogs == [] and page.locator("img[src=x]").count() == 0
