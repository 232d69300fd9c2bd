"""A small firm's workbook reaches a plan that could be driven, in few clicks, and the next day's in fewer."""

import io
import json
import math
from itertools import pairwise

import pytest
from openpyxl import Workbook
from playwright.sync_api import expect

from engine.model import Location
from engine.model.travel import great_circle_km
from tests.browser.conftest import RUN_PATIENCE_MS

WINDOWS = {"before 12": (0, 720), "after 2pm": (840, math.inf), "any time": (0, math.inf), "9-11": (540, 660)}
CAPACITY = 150
# Counts the clicks that reach the page. The upload, the map's own frame and typing into a field are counted apart.
COUNT_CLICKS = "window.clicks = 0; addEventListener('click', event => window.clicks += event.isTrusted, true)"


def orders(first):
    """By id: the position, the kg and the window. Together they need both vans."""
    words = list(WINDOWS)
    return {
        str(first + n): (Location(13.35 + n % 4 / 40, 52.48 + (first + n) % 3 / 40), 22 + 2 * n, words[n % 4])
        for n in range(8)
    }


def workbook(listed):
    book, data = Workbook(), io.BytesIO()
    book.active.append(["Order No", "Latitude", "Longitude", "Weight", "Time window", "Phone"])
    for name, (at, kg, window) in listed.items():
        book.active.append([int(name), at.y, at.x, f"{kg} kg", window, "030 5550"])
    book.save(data)
    return data.getvalue()


def clicks_to_routes(dashboard, name, listed, answer):
    dashboard.open("data")
    dashboard.page.evaluate(COUNT_CLICKS)
    dashboard.upload({name: workbook(listed)})
    uncounted = 1 + answer()
    dashboard.wait_for_widgets()
    dashboard.click("Plan this day")
    dashboard.wait_for_page("Board")
    expect(dashboard.figure("Orders served")).to_have_text("8 of 8", timeout=RUN_PATIENCE_MS)
    return uncounted + dashboard.page.evaluate("window.clicks")


def check_the_plan(dashboard, listed, depot):
    dashboard.open_downloads()
    plan = json.loads(dashboard.download("plan.json"))
    assert sorted(route["vehicle_id"] for route in plan["routes"]) == ["Ann", "Bilal"]
    cost = 0
    for route in plan["routes"]:
        served = [listed[stop["order_id"]] for stop in route["stops"]]
        assert sum(kg for _, kg, _ in served) <= CAPACITY
        legs = [1.3 * great_circle_km(*pair) for pair in pairwise([depot, *(at for at, _, _ in served), depot])]
        free = route["depart"]
        for stop, (_, _, window), km in zip(route["stops"], served, legs, strict=False):
            opens, closes = WINDOWS[window]
            assert max(opens, free + 2 * km) - 0.01 <= stop["start"] <= closes + 0.01
            free = stop["start"] + 5
        finish = free + 2 * legs[-1]
        assert route["depart"] >= 8 * 60 and finish <= 18 * 60
        cost += sum(legs) + 25 * (finish - route["depart"]) / 60
    assert plan["cost"] == pytest.approx(cost, abs=0.05)


def test_six_clicks_today_and_two_tomorrow(visit, own_server):
    dashboard = visit(own_server)
    fleet, depot = dashboard.shown.locator(".st-key-fleet-step"), []

    def answer():
        expect(dashboard.shown.locator(".st-key-column-step")).to_contain_text("Not planned with: Phone.")
        dashboard.wait_for_widgets()
        dashboard.click("The columns are right")
        expect(fleet).to_contain_text("The depot is only a guess")
        dashboard.fill("Drivers", "Ann, Bilal")
        dashboard.fill("Capacity, kg", CAPACITY)
        fleet.frame_locator("iframe").locator("canvas").wait_for()
        fleet.locator("iframe").click(position={"x": 150, "y": 60})
        expect(fleet).to_contain_text("Depot at")
        depot.extend(
            float(fleet.locator(f"input[aria-label='Depot {axis}']").input_value())
            for axis in ("longitude", "latitude")
        )
        return 3

    assert clicks_to_routes(dashboard, "monday.xlsx", orders(1001), answer) == 6
    check_the_plan(dashboard, orders(1001), Location(*depot))

    dashboard = visit(own_server)
    assert clicks_to_routes(dashboard, "tuesday.xlsx", orders(2002), lambda: 0) == 2
    check_the_plan(dashboard, orders(2002), Location(*depot))
