"""One dashboard server and one Chromium for all browser tests. No request leaves this machine."""

import os
import re
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import Error, Page, expect, sync_playwright

from benchmarks.servers import ELSEWHERE, launch_browser, open_tab, serving
from engine.formats.intake.answers import Allowances
from engine.formats.read import read_files
from engine.runs import Settings
from engine.store.library import Library
from engine.store.remembered import Remembered
from pages.components.shell.frame import MORE
from tests.browser.settling import Settling

PATIENCE_MS = 30_000
# The first run on a machine compiles the search.
RUN_PATIENCE_MS = 240_000

# Drawing the frames of spinners, skeletons and fades took a fifth of the browser's time.
NO_MOTION = """{
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(`*, ::before, ::after {
        animation-duration: 0s !important; animation-delay: 0s !important; transition: none !important;
        caret-color: transparent !important; scroll-behavior: auto !important}`);
    document.adoptedStyleSheets = [sheet];
}"""

expect.set_options(timeout=PATIENCE_MS)


class Dashboard:
    """A planner's moves, in one browser tab. `blocked` lists the hosts that it tried to reach.

    Each move begins and ends on a settled page. Look for things in `shown`, and for their absence in `page`.
    """

    def __init__(self, page: Page, url: str, blocked: list[str]):
        self.page, self.url, self.blocked = page, url, blocked
        settling = Settling(page, PATIENCE_MS / 1000)
        self.shown, self.settle = settling.shown, settling.wait

    @contextmanager
    def _move(self):
        self.settle()
        yield
        self.settle()

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        self.settle()

    def go(self, title):
        with self._move():
            menu = self.shown.get_by_test_id("stSidebar")
            if title in [page.title for page in MORE] and not menu.get_by_role("link", name=title).is_visible():
                menu.get_by_text("More", exact=True).click()
            menu.get_by_role("link", name=title).click()
        self.wait_for_page(title)

    def wait_for_page(self, title):
        expect(self.shown.get_by_role("heading", name=title, level=1)).to_be_visible()

    def click(self, name):
        with self._move():
            self.shown.get_by_role("button", name=name).first.click()

    def fill(self, label, value):
        with self._move():
            field = self.shown.get_by_label(label, exact=True).and_(self.page.locator("input"))
            field.fill(str(value))
            field.press("Tab")

    def choose(self, label, option):
        with self._move():
            box = self.shown.get_by_role("combobox", name=label, exact=True)
            box.click()
            box.fill(option)
            self.shown.get_by_role("option", name=option, exact=True).click()

    def tab(self, name):
        with self._move():
            self.shown.get_by_role("tab", name=name).click()

    def upload(self, files, box=0):
        """`files` maps names to text or bytes."""
        contents = {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}
        payload = [{"name": name, "mimeType": "text/csv", "buffer": data} for name, data in contents.items()]
        with self._move():
            self.shown.locator("input[type=file]").nth(box).set_input_files(payload)

    def start_run(self, files, seconds):
        self.open("data")
        self.upload(files)
        expect(self.figure("Total load")).to_be_visible()
        self._start(seconds)

    def plan_open_day(self, seconds):
        """From the Data page to the routes."""
        self._start(seconds)
        self.wait_for_plan()
        self.click("See the routes")
        self.wait_for_page("Board")

    def _start(self, seconds):
        self.wait_for_widgets()
        self.click("Choose settings first")
        self.wait_for_page("Solve")
        self.fill("Time limit, seconds", seconds)
        self.click("Start run")

    def wait_for_widgets(self):
        """Until they are loaded, buttons still move, and a map that reports back can undo a change of page."""
        expect(self.page.get_by_test_id("stSkeleton")).to_have_count(0)

    def wait_for_run(self, text):
        expect(self.shown.locator(".st-key-run-panel")).to_contain_text(text, timeout=RUN_PATIENCE_MS)

    def wait_for_plan(self):
        """On a busy machine, a run of a second may rightly be called too short."""
        self.wait_for_run(re.compile("Finished|Too short"))

    def figure(self, label):
        labelled = self.page.get_by_test_id("stMetricLabel").get_by_text(label, exact=True)
        return self.shown.get_by_test_id("stMetric").filter(has=labelled).get_by_test_id("stMetricValue")

    def open_downloads(self):
        """Other buttons have the word in their names too, and the menu is drawn after some of them."""
        with self._move():
            self.shown.get_by_test_id("stPopoverButton").filter(has_text="Download").click()
        expect(self.page.get_by_role("button", name="plan.json")).to_be_visible()

    def download(self, name):
        with self.page.expect_download() as download:
            self.click(name)
        return Path(download.value.path()).read_text(encoding="utf-8-sig")

    @property
    def map(self):
        return self.shown.frame_locator("iframe[title*=folium]")

    @property
    def board(self):
        return self.shown.locator(".board:not([aria-busy=true])")

    def pixels_on_map(self, colour, map=None):
        """How many pixels of a map, by default the board's, have this colour, once it has any."""
        canvas = (map or self.board).locator(".leaflet-overlay-pane canvas")
        return canvas.evaluate(
            """async (canvas, wanted) => {
                for (let tries = 0; tries < 100; tries++) {
                    const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
                    let count = 0;
                    for (let at = 0; at < data.length; at += 4)
                        count += data[at + 3] > 150 && wanted.every((part, i) => Math.abs(data[at + i] - part) < 4);
                    if (count) return count;
                    await new Promise(resume => setTimeout(resume, 100));
                }
                return 0;
            }""",
            list(bytes.fromhex(colour[1:])),
        )


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch_browser(playwright)
        except Error as error:
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up(f"No Chromium: install it, or run `playwright install chromium`. {error.message.splitlines()[0]}")
        yield chromium
        chromium.close()


def without_allowances(home):
    """So that a test's costs and times follow from its files alone."""
    with closing(Library(home)) as library:
        Remembered(library).keep_allowances(Allowances(service=0, cost_per_hour=0, circuity=1))
    return home


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    """The store of the shared server, which sees what a test puts there."""
    return without_allowances(tmp_path_factory.mktemp("home"))


@pytest.fixture(scope="session")
def server(browser, home):
    with serving(home) as running:
        yield running


@pytest.fixture
def open_planned(dashboard, home):
    """Opens a page on a day that is planned already, for a test that is not about the way there."""

    def open_page(page, files):
        instance = read_files({name: text.encode() for name, text in files.items()})
        with closing(Library(home)) as library:
            run = library.start(library.add_day(instance), Settings(time_limit=1, iterations=2000))
            assert run.job.ended.wait(RUN_PATIENCE_MS / 1000)
        dashboard.open(f"{page}?run={run.id}")

    return open_page


@pytest.fixture
def own_server(browser, tmp_path):
    """For a test that ends its server."""
    with serving(tmp_path) as running:
        yield running


@pytest.fixture
def restartable(browser, tmp_path):
    """Starts a server each time it is called, all with their store in `tmp_path`."""
    with ExitStack() as servers:
        yield lambda roads="": servers.enter_context(serving(tmp_path, roads))


@pytest.fixture
def visit(browser):
    """Opens a fresh browser on a server. The test fails if it ends on a page that shows an exception."""
    pages = []

    def open_browser(server):
        blocked = []

        def block(route):
            blocked.append(urlsplit(route.request.url).hostname)
            route.abort()

        pages.append(open_tab(browser, PATIENCE_MS / 1000))
        pages[-1].context.route(ELSEWHERE, block)
        pages[-1].add_init_script(NO_MOTION)
        return Dashboard(pages[-1], server.url, blocked)

    yield open_browser
    exceptions = sum(page.get_by_test_id("stException").count() for page in pages)
    for page in pages:
        page.context.close()
    assert exceptions == 0


@pytest.fixture
def dashboard(visit, server):
    return visit(server)
