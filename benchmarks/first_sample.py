"""From starting the dashboard to the first sample's plan: with nothing compiled, and after each of a few restarts."""

import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from benchmarks.common import markdown_table
from benchmarks.servers import launch_browser, open_tab, serving

RESTARTS = 3
PATIENCE_SECONDS = 300
HEADER = "start", "server listens, s", "first screen, s", "click to plan, s", "from the start, s", "from opening, s"


def first_visit(browser: Browser, scratch: Path, waits_for_compiling: bool) -> list[float]:
    """The address is opened as soon as the server listens. With no other flag, `--tiles` has `routewright` start it."""
    started, kernels = time.monotonic(), scratch / "kernels"
    with serving(scratch / "home", flags=["--tiles=off"], NUMBA_CACHE_DIR=str(kernels)) as server:
        opened, page = time.monotonic(), open_tab(browser, PATIENCE_SECONDS)
        page.goto(server.url)
        page.get_by_role("button", name="Plan this day").first.click()
        clicked = time.monotonic()
        page.locator(".figures").wait_for()
        solved = time.monotonic()
        page.context.close()
        while waits_for_compiling and not any(kernels.glob("*/compiled-*")):
            time.sleep(0.5)
        if waits_for_compiling:
            print(f"All methods were compiled {time.monotonic() - started:.0f} s after the start.")
    for file in (scratch / "home").glob("store.sqlite*"):  # Or the sample would open with the plan that it has.
        file.unlink()
    return [opened - started, clicked - opened, solved - clicked, solved - started, solved - opened]


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        browser = launch_browser(playwright)
        rows = [
            [start, *first_visit(browser, Path(scratch), start == "fresh")]
            for start in ("fresh", *["again"] * RESTARTS)
        ]
    print(markdown_table(HEADER, rows))


if __name__ == "__main__":
    main()
