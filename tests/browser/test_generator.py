import json
from zipfile import ZipFile

from playwright.sync_api import expect

from engine.views.maps.heat import SHADES


def test_from_the_sliders_to_a_c3_plan(dashboard):
    page, shown = dashboard.page, dashboard.shown
    dashboard.open("generator")
    dashboard.wait_for_page("Generator")
    spread = dashboard.figure("Spread in space").inner_text()
    shown.get_by_role("slider", name="Radius of the area").press("ArrowRight")
    expect(dashboard.figure("Spread in space")).not_to_have_text(spread)
    shown.get_by_role("slider", name="Orders").first.press("ArrowLeft")
    expect(shown.get_by_text("10 orders,")).to_be_visible()
    spread = dashboard.figure("Spread in space").inner_text()
    with page.expect_download() as download:
        dashboard.click("Download")
    assert ZipFile(download.value.path()).read("orders.csv").count(b",delivery,") == 10

    dashboard.click("Use this day")
    dashboard.wait_for_page("Solve")
    dashboard.choose("Method", "Cluster, then solve each route")
    expect(shown.get_by_text("Overload penalty")).to_be_visible()
    dashboard.fill("Time limit, seconds", 2)
    dashboard.fill("Cost of an early or late minute", 5)
    dashboard.click("Start run")
    dashboard.wait_for_plan()
    dashboard.click("See the routes")
    expect(dashboard.figure("Orders served")).to_have_text("10 of 10")
    dashboard.wait_for_page("Board")
    dashboard.open_downloads()
    plan = json.loads(dashboard.download("plan.json"))
    assert (plan["method"], plan["window_penalty"]) == ("c3", 5)
    page.keyboard.press("Escape")

    dashboard.go("Data")
    dashboard.tab("Heat map and spread")
    expect(dashboard.figure("Spread in space")).to_have_text(spread)
    assert dashboard.pixels_on_map(SHADES[-1], dashboard.map) > 100
