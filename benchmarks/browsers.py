"""Several browsers start runs at once on the 1,000-stop sample: are any lost, and how soon is a click answered?

It starts a dashboard of its own, on this computer and with a store of its own. It needs Playwright and Chromium.
"""

import argparse
import re
import statistics
import tempfile
from collections import defaultdict
from contextlib import closing
from pathlib import Path

from playwright.sync_api import Browser, Locator, expect, sync_playwright

from benchmarks.common import markdown_table
from benchmarks.servers import launch_browser, open_tab, serving
from engine.store.library import Library

SAMPLE = "parcels"
TARGET_SECONDS = 1.0
PATIENCE_SECONDS = 600

# Timed inside the browser, from the click until the page holds the answer.
CLICK_AND_WAIT = """async (target, [selector, text, patience]) => {
    const began = performance.now();
    target.click();
    while (![...document.querySelectorAll(selector)].some(found => found.textContent.includes(text))) {
        if (performance.now() - began > 1000 * patience) throw new Error(`No answer with ${text}`);
        await new Promise(resume => setTimeout(resume, 10));
    }
    return (performance.now() - began) / 1000;
}"""


class Planner:
    """One browser. `answers` collects the seconds that each kind of click took."""

    def __init__(self, browser: Browser, url: str, answers: dict[str, list[float]]) -> None:
        self.page = open_tab(browser, PATIENCE_SECONDS)
        self.answers = answers
        self.page.goto(f"{url}/solve?day={SAMPLE}")

    def start_run(self, name: str, seconds: float) -> None:
        for label, value in (("Time limit, seconds", f"{seconds:g}"), ("Name", name)):
            field = self.page.get_by_label(label, exact=True).and_(self.page.locator("input"))
            field.fill(value)
            field.press("Tab")
        self._click("Start a run", self.page.get_by_role("button", name="Start run"), ".st-key-run-panel", name)

    def look_around(self) -> None:
        self.go("Saved", ".st-key-saved-runs", "Delete run")
        self.go("Solve", "h2", "Runs of this day")

    def go(self, title: str, selector: str, text: str) -> None:
        link = self.page.get_by_test_id("stSidebar").get_by_role("link", name=title)
        self._click(f"Open {title}", link, selector, text)

    def wait_for_run(self) -> None:
        expect(self.page.locator(".st-key-run-panel")).to_contain_text(re.compile("Finished|Failed"))

    def _click(self, kind: str, target: Locator, selector: str, text: str) -> None:
        expect(self.page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
        self.answers[kind].append(target.evaluate(CLICK_AND_WAIT, [selector, text, PATIENCE_SECONDS]))


def drive(url: str, browsers: int, runs: int, seconds: float) -> tuple[list[str], dict[str, list[float]]]:
    """The names of the runs that were started, and the answer times."""
    answers: dict[str, list[float]] = defaultdict(list)
    expect.set_options(timeout=1000 * PATIENCE_SECONDS)
    with sync_playwright() as playwright:
        browser = launch_browser(playwright)
        planners, names = [Planner(browser, url, answers) for _ in range(browsers)], []
        # Not timed: the server loads its libraries and kernels once, and each browser the pages' scripts.
        for number, planner in enumerate(planners, 1):
            names.append(f"Warm-up {number}.")
            planner.start_run(names[-1], 1)
            planner.wait_for_run()
            planner.go("Board", "[data-testid=stMetric]", "Distance")
            planner.look_around()
        answers.clear()
        for turn in range(1, runs + 1):
            for number, planner in enumerate(planners, 1):
                names.append(f"Browser {number}, run {turn}.")
                planner.start_run(names[-1], seconds)
        for planner in planners:
            planner.look_around()
        for planner in planners:
            planner.wait_for_run()
            planner.go("Board", "[data-testid=stMetric]", "Distance")
        browser.close()
    return names, answers


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--browsers", type=int, default=5)
    parser.add_argument("--runs", type=int, default=2, help="how many each browser starts")
    parser.add_argument("--seconds", type=float, default=10, help="the time limit of each run")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        # The server is killed at the end, so what is then in the store was saved as the runs went.
        with serving(Path(home)) as server:
            names, answers = drive(server.url, arguments.browsers, arguments.runs, arguments.seconds)
        with closing(Library(Path(home))) as library:
            jobs = [(run.name, run.job) for run in library.runs()]
            whole = [n for n, job in jobs if job.state == "finished" and job.outcome and not job.outcome.plan.faults]
    rows = [(kind, len(times), statistics.median(times), max(times)) for kind, times in answers.items()]
    print(markdown_table(("Click", "Times", "Median, s", "Slowest, s"), rows))
    every = [seconds for times in answers.values() for seconds in times]
    print(
        f"\n{sum(s <= TARGET_SECONDS for s in every)} of {len(every)} clicks were answered within {TARGET_SECONDS:g} s."
    )
    print(f"{len(whole)} of {len(names)} runs are in the store, finished and valid, warm-ups included.")
    if sorted(whole) != sorted(names):
        raise SystemExit(f"Runs were lost or doubled. Started: {names}. Stored: {[(n, j.state) for n, j in jobs]}.")


if __name__ == "__main__":
    main()
