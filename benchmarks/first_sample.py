"""From opening the dashboard to the first sample's plan: with nothing compiled, and after each of a few restarts."""

import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from benchmarks.common import markdown_table
from benchmarks.servers import launch_browser, open_tab, serving

RESTARTS = 3
PATIENCE_SECONDS = 300
HEADER = "start", "first screen, s", "click to plan, s", "in all, s", "compiling shown"


def first_visit(browser: Browser, scratch: Path) -> list[object]:
    with serving(Path(tempfile.mkdtemp(dir=scratch)), NUMBA_CACHE_DIR=str(scratch / "kernels")) as server:
        page, opened = open_tab(browser, PATIENCE_SECONDS), time.monotonic()
        page.goto(server.url)
        page.get_by_role("button", name="Plan this day").first.click()
        clicked = time.monotonic()
        compiling, plan = (
            page.get_by_text("Compiling the search"),
            page.get_by_test_id("stMetricLabel").get_by_text("Distance"),
        )
        page.wait_for_function("() => /Compiling the search|Distance/.test(document.body.innerText)", polling=50)
        was_shown = compiling.is_visible()
        while not plan.is_visible():
            time.sleep(0.05)
        solved = time.monotonic()
        page.context.close()
    return [clicked - opened, solved - clicked, solved - opened, "yes" if was_shown else "no"]


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        browser = launch_browser(playwright)
        rows = [[start, *first_visit(browser, Path(scratch))] for start in ("fresh", *["again"] * RESTARTS)]
    print(markdown_table(HEADER, rows))


if __name__ == "__main__":
    main()
