"""OSRM's server for one folder of prepared roads, on loopback. It runs when it is needed."""

import socket
import threading
import time
from pathlib import Path
from typing import Any

from engine.maps.files.children import Child
from engine.maps.osrm import Osrm, RoadError
from engine.maps.routing.preparing import ROADS
from engine.maps.routing.programs import environment, program

LOOPBACK = "127.0.0.1"
BLOCK = 1000
START_SECONDS = 120.0
PATIENCE_SECONDS = 300.0
# Each holds its roads in memory. This is enough for a day with every profile, and two more.
MOST_RUNNING = 6

_lock = threading.Lock()
# The one that was used last comes last.
_servers: dict[Path, "OwnServer"] = {}


def server_for(folder: Path) -> "OwnServer":
    with _lock:
        server = _servers[folder] = _servers.pop(folder) if folder in _servers else OwnServer(folder)
        unused = list(_servers.values())[:-MOST_RUNNING]
    for other in unused:
        other.stop()
    return server


class OwnServer(Osrm):
    """Its answers come faster than a cache's would, so none are kept."""

    # A second try finds that it has died, and starts it again.
    _shape_pauses = (0.2,)

    def __init__(self, folder: Path) -> None:
        super().__init__("", None, PATIENCE_SECONDS, pauses=(0.2, 1.0), block=BLOCK)
        self._folder, self._turn = folder, threading.Lock()
        self._child: Child | None = None
        self._port = 0

    def stop(self) -> None:
        with self._turn:
            if self._child:
                self._child.stop()
            self._child = None

    def _get(self, path: str, patience: float) -> Any:
        import requests

        with requests.Session() as session:
            # A proxy must not see the day's positions.
            session.trust_env = False
            return session.get(f"http://{LOOPBACK}:{self._running()}/{path}", timeout=patience, allow_redirects=False)

    def _running(self) -> int:
        """Its port. It is started again if it has died."""
        with self._turn:
            if self._child is None or self._child.status() is not None:
                if self._child:
                    self._child.stop()
                self._child = None
                self._child = self._started()
            return self._port

    def _started(self) -> Child:
        if not self._folder.is_dir():
            raise RoadError("The map of these roads has been deleted. Add it again.")
        # Twice, since another program may take the port first.
        for _ in range(2):
            self._port, deadline = free_port(), time.monotonic() + START_SECONDS
            options = f"--ip={LOOPBACK}", f"--port={self._port}", f"--max-table-size={BLOCK}", "--verbosity=ERROR"
            child = Child([program("routed"), ROADS, *options], self._folder, environment())
            while child.status(0.02) is None and time.monotonic() < deadline:
                if is_listening(self._port):
                    return child
            cause = child.stop() or "it gave no reason"
        raise RoadError(f"The map's road server did not start ({cause}). Delete the map, and add it again.")


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        return int(probe.getsockname()[1])


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        probe.settimeout(0.2)
        return probe.connect_ex((LOOPBACK, port)) == 0
