import json

from playwright.sync_api import expect

ORDERS = "order_id,x,y,quantity\nA,10,0,1\nB,20,0,1\nC,30,0,1\nD,-10,0,1\nE,-20,0,1\n"
VEHICLES = "vehicle_id,count,start_x,start_y,capacity\nvan,3,0,0,3\n"
DAY = {"orders.csv": ORDERS, "vehicles.csv": VEHICLES}
DRIVEN = "vehicle,order\nvan-1,B\nvan-1,D\nvan-1,A\nvan-2,C\nvan-2,E\n"


def test_todays_routes_are_costed_and_exported_with_their_times(dashboard, open_planned):
    open_planned("board", DAY)
    dashboard.click("Versions")
    dashboard.tab("Routes you drive today")
    dashboard.upload({"today.csv": DRIVEN})
    expect(dashboard.shown.locator(".st-key-savings")).to_contain_text("saves 80.00 (44.4%)")
    dashboard.page.keyboard.press("Escape")
    dashboard.go("Saved")
    _, driven = json.loads(dashboard.download("Export"))["runs"]
    first = driven["outcome"]["plan"]["routes"][0]
    assert ([visit[1] for visit in first["visits"]], first["starts"]) == (["B", "D", "A"], [20, 50, 70])
