"""A dashboard and a browser of our own, on this computer and unable to reach any other. The tests use them too."""

import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from engine.folders import APP_FOLDER
from engine.maps.routing.server import free_port, is_listening

if TYPE_CHECKING:
    from playwright.sync_api import Browser, Page, Playwright

LOOPBACK = "127.0.0.1"
ELSEWHERE = re.compile(rf"^https?://(?!{re.escape(LOOPBACK)}:)")
START_SECONDS = 60
# The headless shell is the same engine without a window to build and draw for each tab.
BROWSERS = "chromium-headless-shell", "chromium", "chromium-browser"


class Server(NamedTuple):
    url: str
    process: subprocess.Popen[bytes]


@contextmanager
def listening(command: Sequence[str | Path], port: int, **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    """The process, once it takes connections. It is killed afterwards."""
    process, deadline = subprocess.Popen(command, **options), time.monotonic() + START_SECONDS
    try:
        while not is_listening(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{command} did not start.")
            time.sleep(0.05)
        yield process
    finally:
        process.kill()
        process.wait()


@contextmanager
def serving(home: Path, roads: str = "", flags: Sequence[str] = (), **environment: str) -> Iterator[Server]:
    """The dashboard, with its store in `home`. With `flags` it is started by `routewright`, and else by Streamlit."""
    port = free_port()
    command = [sys.executable, "-m", "streamlit", "run", "app.py", f"--server.port={port}", "--server.headless=true"]
    if flags:
        command = [sys.executable, "-m", "engine", f"--port={port}", "--no-browser", *flags]
    settings = {"ROUTEWRIGHT_HOME": str(home), "ROUTEWRIGHT_OSRM": roads, "NO_PROXY": "*", **environment}
    with listening(command, port, cwd=APP_FOLDER, env=os.environ | settings, stdout=subprocess.DEVNULL) as process:
        yield Server(f"http://{LOOPBACK}:{port}", process)


def launch_browser(playwright: "Playwright") -> "Browser":
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    no_names = f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {LOOPBACK}"
    return playwright.chromium.launch(executable_path=path, args=[no_names, "--no-proxy-server", "--disable-gpu"])


def open_tab(browser: "Browser", patience_seconds: float) -> "Page":
    """At laptop size, and with cookies of its own."""
    context = browser.new_context(viewport={"width": 1440, "height": 900})
    context.set_default_timeout(1000 * patience_seconds)
    context.route(ELSEWHERE, lambda route: route.abort())
    return context.new_page()
