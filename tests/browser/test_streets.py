"""The first sample: from one click to routes along drawn streets, with no request to the outside."""

import re

from playwright.sync_api import expect

from engine.maps.routing.programs import missing_programs
from engine.maps.streets.kinds import WATER
from engine.samples import TOWN
from engine.views.colours import PALETTE

STREETS = ".leaflet-streets-pane canvas"
HAS_COLOUR = """(canvas, wanted) => {
    const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.some((_, at) => at % 4 === 0 && wanted.every((part, i) => data[at + i] === part));
}"""
# The share of the routes' pixels that lie on something drawn. Most of the town's ground is bare.
ON_STREETS = """streets => {
    const routes = streets.getRootNode().querySelector(".leaflet-overlay-pane canvas");
    const [under, over] = [streets, routes].map(canvas => canvas.getBoundingClientRect());
    const read = (canvas, x, y) => canvas.getContext("2d").getImageData(x, y, routes.width, routes.height).data;
    const ground = read(streets, over.x - under.x, over.y - under.y), lines = read(routes, 0, 0);
    let all = 0, on = 0;
    for (let at = 3; at < lines.length; at += 4)
        if (lines[at] > 200 && lines[at] < 250) all++, on += ground[at] > 0;
    return on / all;
}"""


def shows_the_river(canvas):
    expect(canvas).to_be_visible()
    return canvas.evaluate(HAS_COLOUR, list(bytes.fromhex(WATER[1:])))


def test_the_first_sample_is_one_click_from_routes_on_its_streets(dashboard, browser, tmp_path):
    dashboard.open()
    dashboard.click("Plan this day")
    dashboard.wait_for_page("Board")
    expect(dashboard.figure("Orders served")).to_have_text(re.compile("^72"), timeout=240_000)
    expect(dashboard.shown.get_by_test_id("stSidebar")).to_contain_text(TOWN.title)
    assert dashboard.pixels_on_map(PALETTE[0]) > 200
    assert shows_the_river(dashboard.board.locator(STREETS))
    assert missing_programs() or dashboard.board.locator(STREETS).evaluate(ON_STREETS) > 0.75
    expect(dashboard.board.locator(".leaflet-control-attribution")).not_to_contain_text("OpenStreetMap")

    dashboard.open_downloads()
    (report := tmp_path / "report.html").write_text(dashboard.download("Report"), encoding="utf-8")
    with browser.new_context(offline=True) as context:
        offline, asked = context.new_page(), []
        context.route(re.compile("^https?:"), lambda route: route.abort())
        offline.on("request", lambda request: asked.append(request.url))
        offline.goto(report.as_uri())
        assert [shows_the_river(offline.locator(f"{part} {STREETS}")) for part in ("#map", ".replay")] == [True, True]
        assert asked == [report.as_uri()]
    assert dashboard.blocked == []
