import json

from playwright.sync_api import expect

ORDERS = "order_id,x,y,quantity\nA,10,0,1\nB,20,0,1\nC,30,0,1\nD,-10,0,1\nE,-20,0,1\n"
VEHICLES = "vehicle_id,count,start_x,start_y,capacity\nvan,3,0,0,3\n"
DAY = {"orders.csv": ORDERS, "vehicles.csv": VEHICLES}
DRIVEN = "vehicle,order\nvan-1,B\nvan-1,D\nvan-1,A\nvan-2,C\nvan-2,E\n"


def saved_runs(dashboard):
    """The open day's plans, as each vehicle's orders with their times."""
    dashboard.go("Saved")
    text = dashboard.download("Export")
    plans = [run["outcome"]["plan"]["routes"] for run in json.loads(text)["runs"]]
    return [
        {
            r["vehicle_id"]: [(visit[1], start) for visit, start in zip(r["visits"], r["starts"], strict=True)]
            for r in routes
        }
        for routes in plans
    ]


def test_upload_edit_lock_and_reoptimise(dashboard):
    shown = dashboard.shown
    dashboard.start_run(DAY, seconds=1)
    dashboard.wait_for_plan()
    dashboard.go("Adjust")
    dashboard.tab("Routes you drive today")
    dashboard.upload({"today.csv": DRIVEN})
    expect(shown.locator(".st-key-savings")).to_contain_text("saves 80.00 (44.4%)")

    dashboard.tab("Change this plan")
    dashboard.choose("Order", "C")
    dashboard.choose("To vehicle", "van-1")
    dashboard.choose("Position", "First")
    dashboard.click("Move it")
    expect(dashboard.figure("Cost")).to_have_text("140.00")
    expect(shown.get_by_text("van-1 sets out with 4 units on board, but holds 3.")).to_be_visible()
    dashboard.click("Undo")
    expect(dashboard.figure("Cost")).to_have_text("180.00")
    expect(dashboard.figure("Broken rules")).to_have_text("0")
    dashboard.click("Take it off the plan")
    expect(dashboard.figure("Orders not served")).to_have_text("1")

    dashboard.tab("Lock and re-optimise")
    dashboard.fill("Lock everything before", 25)
    expect(shown.get_by_text("3 stops are locked")).to_be_visible()
    dashboard.fill("Time limit, seconds", 1)
    dashboard.click("Re-optimise the rest")
    expect(shown.get_by_text("They keep their vehicle, order and time")).to_be_visible()
    _, driven, after = saved_runs(dashboard)
    assert driven["van-1"] == after["van-1"] == [("B", 20), ("D", 50), ("A", 70)]
    assert (after["van-2"], after["van-3"]) == ([("E", 20)], [("C", 55)])
