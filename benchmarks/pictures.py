"""Makes the pictures in the README and the planner's guide, from the sample town: `python -m benchmarks.pictures`."""

import tempfile
from contextlib import closing
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from benchmarks.servers import launch_browser, open_tab, serving
from engine.folders import APP_FOLDER

PATIENCE_SECONDS = 300
# For maps and charts, which draw after the page is complete.
DRAWING_MS = 2500


def main() -> None:
    expect.set_options(timeout=1000 * PATIENCE_SECONDS)
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright, serving(Path(home)) as server:
        page = open_tab(launch_browser(playwright), PATIENCE_SECONDS)

        def picture(name: str) -> None:
            expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
            page.wait_for_timeout(DRAWING_MS)
            page.screenshot(path=APP_FOLDER / "docs" / "pictures" / f"{name}.png")

        with closing(page.context):
            page.goto(server.url)
            page.get_by_role("button", name="Plan this day").first.click()
            page.locator(".figures").wait_for()
            picture("board")
            page.get_by_role("button", name="Something happened").click()
            dialog = page.get_by_role("dialog")
            dialog.get_by_text("van-2", exact=True).click()
            dialog.get_by_role("textbox").fill("10:00")
            dialog.get_by_role("textbox").press("Enter")
            page.get_by_role("button", name="Who to tell").wait_for()
            picture("event")


if __name__ == "__main__":
    main()
