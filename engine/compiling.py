"""Compiling the kernels before they are needed, in processes of their own. `python -m engine.compiling` does it all.

A process that needs a kernel which another is compiling waits for it, and then loads it from the cache.
"""

import gc
import hashlib
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import psutil

from engine.folders import kernel_folder
from engine.model import Instance, Location, Stop

# The default search comes first, and then the slowest. Any other name is a method's.
FIRST = "real", "simd"
LATER = "hubs", "beam", "dri", "exact", "annealing"
# So that pages and runs come before the methods that nobody has asked for yet.
NICENESS = 10
SECONDS_BETWEEN_LOOKS = 0.3


def start_compiling(*job: str) -> None:
    """This job, or else all, unless all have been done. The work ends with this process."""
    if not _stamp().exists():
        with suppress(OSError):
            _start(os.getpid(), *job)


def _start(owner: int, *job: str) -> subprocess.Popen[bytes]:
    root = str(Path(__file__).resolve().parents[1])
    code = f"import sys; sys.path.insert(0, {root!r}); from engine.compiling import main; main(sys.argv[1:])"
    command = [sys.executable, "-P", "-c", code, str(owner), *job]
    return subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, start_new_session=True)


def _stamp() -> Path:
    """Named after all that makes Numba compile again. Finding that out from Numba would take seconds."""
    files = sorted(Path(__file__).resolve().parent.rglob("*.py"))
    state = [sys.version, version("numba"), *((str(file), file.stat().st_mtime_ns) for file in files)]
    return kernel_folder() / f"compiled-{hashlib.sha256(repr(state).encode()).hexdigest()[:16]}"


def _compile(job: str) -> None:
    gc.disable()  # Compiling makes millions of objects, and this process ends before they matter.
    if job in LATER and hasattr(os, "nice"):
        os.nice(NICENESS)
    from engine import search
    from engine.methods import METHODS

    if job in FIRST:
        search.compile_steps(simd=job == "simd")
    elif job == "hubs":
        search.prepare(Instance("", (), (), (Stop("", Location(0, 0)),)))
    else:
        METHODS[job].prepare(Instance("", (), ()))


def _end_with(owner: int) -> None:
    with suppress(psutil.Error):
        process = psutil.Process(owner)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(SECONDS_BETWEEN_LOOKS)
    os._exit(1)


def main(arguments: list[str]) -> None:
    """They are the id of the process to end with, and then one job. With no job, each gets a process."""
    if arguments:
        threading.Thread(target=_end_with, args=(int(arguments[0]),), daemon=True).start()
    if len(arguments) > 1:
        _compile(arguments[1])
        os._exit(0)
    stamp = _stamp()
    with ThreadPoolExecutor(os.cpu_count() or 1) as cores:
        failed = any(list(cores.map(lambda job: _start(os.getpid(), job).wait(), (*FIRST, *LATER))))
    if failed:
        sys.exit("Some kernels could not be compiled ahead. They are compiled when they are first used.")
    with suppress(OSError):
        stamp.touch()


if __name__ == "__main__":
    main(sys.argv[1:])
