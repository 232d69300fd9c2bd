"""Starting the dashboard's server."""

import os
import subprocess
import sys
from argparse import Namespace

from engine.cli.hosts import VARIABLE, allowed_hosts
from engine.compiling import start_compiling
from engine.folders import APP_FOLDER
from engine.model import SettingsError
from engine.views.maps import tiles


def dashboard(options: Namespace) -> int:
    hosts = allowed_hosts(options.host, options.allow_host)
    # Streamlit finds the theme beside the script. -P keeps the user's folder off the import path.
    command = [sys.executable, "-P", "-m", "streamlit", "run", str(APP_FOLDER / "app.py")]
    command += [
        f"--server.address={options.host}",
        *(f"--server.allowedHosts={host}" for host in hosts),
        "--browser.gatherUsageStats=false",
        "--server.showEmailPrompt=false",
    ]
    if options.port:
        command.append(f"--server.port={options.port}")
    if options.no_browser:
        command.append("--server.headless=true")
    if options.map:
        if not options.map.is_file():
            raise SettingsError(f"There is no map file {options.map}.")
        os.environ["ROUTEWRIGHT_MAP"] = str(options.map.resolve())
    if options.scheduler:
        os.environ["ROUTEWRIGHT_SCHEDULER"] = options.scheduler
    if options.tiles:
        os.environ[tiles.VARIABLE] = options.tiles
    tiles.configured_tiles()  # A wrong address is refused here, and not on the first map.
    print(
        f"The dashboard answers to: {', '.join(hosts)}.\n"
        'Under any other name its page never loads, and a "disallowed Origin or Host" is logged here.\n'
        f"To add a name, such as a proxy's, use --allow-host NAME or set {VARIABLE}.",
        flush=True,
    )
    start_compiling()
    if os.name == "posix":
        os.execv(sys.executable, command)  # Signals then reach the server itself.
    return subprocess.call(command)
