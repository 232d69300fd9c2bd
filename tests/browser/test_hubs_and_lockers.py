import re

from playwright.sync_api import expect

from tests.browser.conftest import RUN_PATIENCE_MS

# Three groups of three places, each with a dear early slot and a cheap late one.
PLAIN_LIST = {
    "orders.csv": "type,x,y,earliest,latest,fee,quantity\n"
    + "".join(
        f"option,{x + east},{y + north},{slot},1\n"
        for x, y in ((-30, 0), (30, 0), (0, 30))
        for east, north in ((0, 0), (4, 0), (0, 4))
        for slot in ("09:00,10:00,5", "11:00,14:00,2")
    ),
    "vehicles.csv": "vehicle_id,count,start_x,start_y,capacity\ntruck,2,0,0,3\n",
}


def test_the_relay_sample_from_home_to_a_journey(dashboard):
    shown = dashboard.shown
    dashboard.open()
    shown.locator(".st-key-sample-relay").get_by_role("button", name="Plan this day").click()
    expect(dashboard.figure("Orders served")).to_have_text("32 of 32", timeout=RUN_PATIENCE_MS)
    expect(dashboard.figure("Handed over")).to_have_text(re.compile(r"^[1-9]"))
    expect(dashboard.board.locator(".tag").first).to_contain_text("dropped")

    dashboard.tab("Journeys")
    panel = shown.get_by_role("tabpanel", name="Journeys")
    expect(panel.get_by_role("table")).to_contain_text(
        re.compile("Picked up.*Dropped.*Hub.*Collected.*Delivered", re.S)
    )
    expect(panel.frame_locator("iframe").locator(".map-label").last).to_contain_text("Delivered at")


def test_a_plain_list_through_zones_to_an_annealing_plan(dashboard):
    shown = dashboard.shown
    dashboard.open("data")
    dashboard.upload(PLAIN_LIST)
    expect(dashboard.figure("Zones")).to_have_text("3")
    expect(shown.get_by_text("Clearest: 3")).to_be_visible()
    dashboard.fill("Number of zones, k", 2)
    expect(shown.get_by_text("Your choice: 2")).to_be_visible()
    expect(dashboard.map.locator(".map-label")).to_have_text(["zone-1", "zone-2"])

    dashboard.click("Choose settings first")
    dashboard.wait_for_page("Solve")
    dashboard.choose("Method", "Annealing for mobile lockers")
    expect(shown.get_by_text("Hedayati and colleagues")).to_be_visible()
    dashboard.fill("Time limit, seconds", 1)
    dashboard.click("Start run")
    dashboard.wait_for_plan()
    dashboard.go("Board")
    expect(dashboard.figure("Orders served")).to_have_text("2 of 2")
    expect(dashboard.board.locator(".tag")).to_have_text(["11:00 to 14:00 · fee 2.00"] * 2)
    dashboard.tab("Zones")
    expect(dashboard.figure("Parking")).to_contain_text("4.00")
    dashboard.go("Gaps")
    expect(shown.get_by_text("Best valid plan")).to_be_visible()
