"""From a file of addresses to routes on drawn streets, with no request that leaves this machine."""

import json
import math
from contextlib import suppress
from itertools import pairwise

import psutil
import pytest
from playwright.sync_api import expect

from engine.model import Location
from engine.model.travel import great_circle_km
from engine.samples.town import town_tables, true_positions, write_map
from engine.views.colours import PALETTE
from tests.browser.conftest import RUN_PATIENCE_MS
from tests.support.osrm import need_programs

KNOWN = [line.split(",")[:4] for line in town_tables()["orders.csv"].splitlines()[:6]]
ORDERS = "\n".join(map(",".join, [*KNOWN, ["mill", "The Old Mill", "99020", "Quillhaven"]]))
DEPOT = "16 Gingerfield Lane"
SPOT = {"x": 200, "y": 120}
POSITION_AT = """(_, spot) => Object.values(window).find(each => each instanceof L.Map).containerPointToLatLng(spot)"""
COLOURS_OF_STREETS = """pane => new Set([...pane.querySelectorAll("canvas")]
    .filter(canvas => !canvas.closest(".leaflet-overlay-pane"))
    .flatMap(canvas => [...new Set(new Uint32Array(
        canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer))])).size"""


def drawn_route(dashboard):
    """Its line and its stops, once they are on the screen over the streets."""
    assert dashboard.pixels_on_map(PALETTE[0]) > 200
    assert dashboard.board.locator(".leaflet-map-pane").evaluate(COLOURS_OF_STREETS) > 20
    dashboard.open_downloads()
    shapes = json.loads(dashboard.download("GeoJSON"))["features"]
    (line,) = (shape["geometry"]["coordinates"] for shape in shapes if shape["geometry"]["type"] == "LineString")
    return line, {shape["properties"].get("order_id"): shape["geometry"]["coordinates"] for shape in shapes}


def km(first, second):
    return great_circle_km(Location(*first), Location(*second))


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_addresses_become_routes_on_streets_and_the_map_outlasts_a_kill(visit, restartable, tmp_path):
    need_programs()
    write_map(tmp_path / "town.osm.pbf")
    server = restartable()
    dashboard = visit(server)
    step = dashboard.shown.locator(".st-key-address-step")
    dashboard.open("data")
    dashboard.upload({"monday.csv": ORDERS})
    expect(step).to_contain_text("6 addresses to look up")
    dashboard.upload({"town.osm.pbf": (tmp_path / "town.osm.pbf").read_bytes()}, box=1)
    expect(step).to_contain_text("5 sure, 1 not found", timeout=RUN_PATIENCE_MS)

    canvas = step.frame_locator("iframe").locator(".leaflet-overlay-pane canvas")
    pin = canvas.evaluate(POSITION_AT, SPOT)
    step.frame_locator("iframe").locator(".leaflet-container").click(position=SPOT)
    expect(step).to_contain_text("5 sure, 1 placed by you")
    expect(step.frame_locator("iframe").get_by_text("Planned here")).to_be_visible()
    assert canvas.evaluate(POSITION_AT, SPOT) == pin  # The map has kept its view.
    dashboard.click("Done")
    dashboard.fill("Depot address", DEPOT)
    expect(dashboard.shown.get_by_text("driving times are from the map town")).to_be_visible()
    dashboard.wait_for_widgets()
    dashboard.click("Plan this day")
    dashboard.wait_for_page("Board")
    expect(dashboard.figure("Orders served")).to_have_text("6 of 6", timeout=RUN_PATIENCE_MS)

    line, stops = drawn_route(dashboard)
    assert km(stops["mill"], (pin["lng"], pin["lat"])) < 0.03
    assert all(km(stops[name], true_positions()[name]) < 0.03 for name, *_ in KNOWN[1:])
    assert km(line[0], true_positions()["depot"]) < 0.03 and len(line) > 40
    planned = float(dashboard.figure("Distance").inner_text().removesuffix(" km"))
    assert math.fsum(km(*leg) for leg in pairwise(line)) == pytest.approx(planned, rel=0.1)

    children = psutil.Process(server.process.pid).children(recursive=True)
    assert any(child.name().startswith("osrm-routed") for child in children)
    address = dashboard.page.url.removeprefix(f"{server.url}/")
    server.process.kill()
    later = visit(restartable())
    later.open(address)
    assert drawn_route(later)[0] == line
    assert all(map(is_gone, children))

    later.open("data")
    later.upload({"tuesday.csv": ORDERS})
    expect(later.shown.locator(".st-key-address-step")).to_contain_text("5 sure, 1 placed by you")
    expect(later.shown.locator(".st-key-fleet-step")).to_contain_text(f"Depot at {DEPOT}")
    assert dashboard.blocked == later.blocked == []
