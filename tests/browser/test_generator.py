import json
from zipfile import ZipFile

from playwright.sync_api import expect

from pages.components.heat_layer import SHADES


def test_from_the_sliders_to_a_c3_plan(dashboard):
    page = dashboard.page
    dashboard.open("generator")
    dashboard.wait_for_page("Generator")
    spread = dashboard.figure("Spread in space").inner_text()
    page.get_by_role("slider", name="Radius of the area").press("ArrowRight")
    expect(dashboard.figure("Spread in space")).not_to_have_text(spread)
    page.get_by_role("slider", name="Orders").first.press("ArrowLeft")
    expect(page.get_by_text("10 orders,")).to_be_visible()
    dashboard.settle()
    spread = dashboard.figure("Spread in space").inner_text()
    with page.expect_download() as download:
        dashboard.click("Download")
    assert ZipFile(download.value.path()).read("orders.csv").count(b",delivery,") == 10

    dashboard.click("Use this day")
    dashboard.wait_for_page("Solve")
    page.get_by_role("combobox", name="Method").click()
    page.get_by_role("option", name="Cluster, then solve each route").click()
    expect(page.get_by_text("Overload penalty")).to_be_visible()
    dashboard.settle()
    dashboard.fill("Time limit, seconds", 2)
    dashboard.fill("Cost of an early or late minute, ρ", 5)
    dashboard.click("Start run")
    dashboard.wait_for_run("Finished")
    dashboard.click("See the routes")
    expect(dashboard.figure("Orders served")).to_have_text("10 of 10")
    dashboard.wait_for_page("Routes")
    dashboard.click("Download")
    plan = json.loads(dashboard.download("plan.json"))
    assert (plan["method"], plan["window_penalty"]) == ("c3", 5)
    page.keyboard.press("Escape")

    dashboard.go("Data")
    page.get_by_role("tab", name="Heat map and spread").click()
    expect(dashboard.figure("Spread in space")).to_have_text(spread)
    dashboard.settle()
    assert dashboard.pixels_on_map(SHADES[-1]) > 100
