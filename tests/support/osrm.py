"""A real osrm-routed on loopback, serving a made-up town. `make osrm` fetches its programs."""

import os
import subprocess
from contextlib import contextmanager
from itertools import product
from pathlib import Path

import pytest

from benchmarks.servers import free_port, listening
from tests.support.outside import ROOT

PROGRAMS = Path(os.environ.get("ROUTEWRIGHT_TEST_OSRM") or ROOT / ".venv" / "osrm") / "osrm"
SIDE, STEP = 6, 0.005
# A street that no other joins.
ISLAND = [(52.6, 13.4), (52.6, 13.405), (52.6, 13.41)]


def corner(north, east):
    """Latitude and longitude. The southmost street is one way, eastwards."""
    return round(52.5 + north * STEP, 6), round(13.4 + east * STEP, 6)


def _town():
    points = {1 + north * SIDE + east: corner(north, east) for north, east in product(range(SIDE), repeat=2)}
    streets = [range(1 + north * SIDE, 1 + (north + 1) * SIDE) for north in range(SIDE)]
    streets += [range(1 + east, 1 + SIDE * SIDE, SIDE) for east in range(SIDE)]
    points |= dict(enumerate(ISLAND, 100))
    streets += [(node, node + 1) for node in range(100, 99 + len(ISLAND))]
    lines = [f'<node id="{node}" version="1" lat="{lat}" lon="{lon:.6f}"/>' for node, (lat, lon) in points.items()]
    for number, nodes in enumerate(streets, 1):
        tags = {"highway": "residential", "name": f"Street {number}", "oneway": "yes" if number == 1 else "no"}
        parts = [f'<nd ref="{node}"/>' for node in nodes] + [f'<tag k="{k}" v="{v}"/>' for k, v in tags.items()]
        lines.append(f'<way id="{number}" version="1">{"".join(parts)}</way>')
    return "\n".join(['<?xml version="1.0"?>', '<osm version="0.6">', *lines, "</osm>"])


@contextmanager
def road_server(folder, table_size=100):
    if not (PROGRAMS / "bin" / "osrm-routed").exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("No OSRM programs: run `make osrm`, on Linux.")
    (folder / "town.osm").write_text(_town())
    profile, built, port = PROGRAMS / "share" / "profiles" / "car.lua", folder / "town.osrm", free_port()
    # OSRM would otherwise snap points away from so small an island.
    extract = "osrm-extract", "--small-component-size=1", "-p", profile, folder / "town.osm"
    for program, *arguments in (extract, ("osrm-contract", built)):
        subprocess.run([PROGRAMS / "bin" / program, *arguments], check=True, capture_output=True)
    options = ["--ip=127.0.0.1", f"--port={port}", f"--max-table-size={table_size}", "--threads=2"]
    with listening([PROGRAMS / "bin" / "osrm-routed", built, *options], port, stdout=subprocess.DEVNULL):
        yield f"http://127.0.0.1:{port}"
