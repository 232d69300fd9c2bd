import re
import sqlite3
from contextlib import closing

from playwright.sync_api import expect

from tests.browser.conftest import without_allowances

ORDERS = "order_id,x,y,quantity\nA,10,0,1\nB,20,0,1\nC,30,0,1\nD,-10,0,1\nE,-20,0,1\n"
VEHICLES = "vehicle_id,count,start_x,start_y,capacity\nvan,3,0,0,3\n"
DAY = {"orders.csv": ORDERS, "vehicles.csv": VEHICLES}


def has_saved_best_plan(home):
    with closing(sqlite3.connect(home / "store.sqlite")) as store:
        return store.execute("SELECT 1 FROM runs WHERE state = 'running' AND summary IS NOT NULL").fetchone()


def test_after_a_kill_and_a_restart_runs_reopen_travel_and_can_be_deleted(visit, restartable, tmp_path):
    without_allowances(tmp_path)
    first = restartable()
    dashboard = visit(first)
    page, shown = dashboard.page, dashboard.shown
    dashboard.start_run(DAY, seconds=1)
    dashboard.wait_for_plan()
    link = page.url.split("?")[1]
    dashboard.fill("Time limit, seconds", 600)
    dashboard.click("Start run")
    dashboard.wait_for_run("Best cost so far")
    while not has_saved_best_plan(tmp_path):
        dashboard.wait_for_run("Running")
    first.process.kill()
    first.process.wait()

    dashboard.url = restartable().url
    dashboard.open(f"routes?{link}")
    expect(dashboard.figure("Cost")).to_have_text("100.00")
    dashboard.go("Saved")
    runs = shown.locator(".st-key-saved-runs")
    expect(runs).to_contain_text(re.compile(r"Run 1.*Finished.*Cost 100.00.*Current plan.*Run 2.*Interrupted", re.S))
    runs.get_by_role("button", name="Name and note").last.click()
    dashboard.fill("Name", "*Cut* short")
    shown.get_by_role("dialog").get_by_role("button", name="Save").click()
    expect(runs).to_contain_text("*Cut* short")

    exported = dashboard.download("Export")
    dashboard.click("Delete day")
    dashboard.click("Yes, delete")
    expect(shown.get_by_text("Nothing is saved yet")).to_be_visible()
    dashboard.click("Import a scenario")
    dashboard.upload({"day.json": exported})
    shown.get_by_role("link", name="*Cut* short").click()
    expect(shown.get_by_text("*Cut* short was interrupted")).to_be_visible()
    expect(dashboard.figure("Orders served")).to_have_text("5 of 5")
