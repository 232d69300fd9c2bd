"""From dropping a stop on another vehicle to seeing the new cost, in a real browser, on days of 200 and 1,000 stops."""

import argparse
import statistics
import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import Locator, Page, expect, sync_playwright

from benchmarks.common import markdown_table
from benchmarks.servers import launch_browser, open_tab, serving
from engine.formats import read_instance
from engine.runs import Settings, execute
from engine.samples import SAMPLES
from engine.store.library import Library

TARGET_SECONDS = {200: 0.5, 1000: 1.5}
PATIENCE_SECONDS = 120
HEADER = "stops", "drags", "median, s", "slowest, s", "aim, s"

# Timed inside the browser, from letting go until the frame that shows the new figures has been painted.
WATCH = """figures => {
    window.shownAfter = new Promise(resolve => addEventListener("pointerup", ({timeStamp}) => {
        const painted = () => setTimeout(() => resolve((performance.now() - timeStamp) / 1000));
        new MutationObserver(() => requestAnimationFrame(painted)).observe(figures, {childList: true});
    }, {once: true, capture: true}));
}"""


def drag(page: Page, source: Locator, target: Locator, share: float = 0.9) -> None:
    """To a point that share of the way across the target."""
    source.hover()
    page.mouse.down()
    box = target.bounding_box()
    assert box is not None
    page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2, steps=3)
    page.mouse.up()


def planned_days(home: Path) -> dict[int, str]:
    """The first so many orders of the parcels sample, as ids of days."""
    parcels = read_instance(next(sample for sample in SAMPLES if sample.name == "parcels").path)
    days, settings = {}, Settings(time_limit=3)
    with closing(Library(home)) as library:
        for stops in TARGET_SECONDS:
            day = library.add_day(replace(parcels, orders=parcels.orders[:stops]))
            library.add_plan(day, settings, execute(day.instance, settings))
            days[stops] = day.id
    return days


def timed_drag(page: Page, number: int) -> float:
    """Between the first two vehicles that go out, in turn."""
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    source, target = (page.locator(".lane:has(.stop)").nth((number + step) % 2).locator(".stop") for step in (0, 1))
    page.locator(".figures").evaluate(WATCH)
    drag(page, source.nth(number // 2), target.nth(number // 2 + 1))
    seconds = float(page.evaluate("window.shownAfter"))
    expect(page.locator(".words")).to_contain_text("Moved order")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drags", type=int, default=10)
    drags, rows = parser.parse_args().drags, []
    expect.set_options(timeout=1000 * PATIENCE_SECONDS)
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        days = planned_days(Path(home))
        with serving(Path(home)) as server:
            page = open_tab(launch_browser(playwright), PATIENCE_SECONDS)
            for stops, day_id in days.items():
                page.goto(f"{server.url}/board?day={day_id}")
                page.get_by_test_id("stMetric").first.wait_for()
                times = [timed_drag(page, number) for number in range(drags)]
                rows.append((stops, drags, statistics.median(times), max(times), TARGET_SECONDS[stops]))
    print(markdown_table(HEADER, rows))


if __name__ == "__main__":
    main()
