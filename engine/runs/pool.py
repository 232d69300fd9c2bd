"""Runs in the background: jobs wait in a queue, and a few threads work through it."""

import gc
import logging
import os
import secrets
import sys
import threading
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from datetime import datetime
from queue import SimpleQueue
from typing import Literal

from engine import search
from engine.model import Instance, RoutewrightError
from engine.runs.execute import Outcome, execute
from engine.runs.progress import Progress
from engine.runs.settings import Settings

State = Literal["queued", "running", "finished", "stopped", "cancelled", "failed", "interrupted"]
Runner = Callable[[Instance, Settings, Progress], Outcome]

# A run then gets a third of a busy thread's share of a core. At 10 it got a ninth, and short runs starved.
NICENESS = 5

log = logging.getLogger(__name__)


def execute_as_configured(instance: Instance, settings: Settings, progress: Progress) -> Outcome:
    """The cluster is the server's to name. A page that could name one could send the day anywhere."""
    with search.without_waiting() if settings.iterations is None else nullcontext():
        return execute(instance, settings, progress, os.environ.get("ROUTEWRIGHT_SCHEDULER"))


@dataclass(frozen=True)
class Summary:
    """What a list of runs shows of a plan. `faults` counts its broken rules."""

    cost: float
    vehicles: int
    unserved: int
    required_unserved: int
    faults: int
    is_starved: bool = False

    @staticmethod
    def of(outcome: Outcome) -> "Summary":
        plan = outcome.plan
        counts = len(plan.routes), len(plan.unserved), plan.required_unserved, len(plan.faults)
        return Summary(plan.cost, *counts, outcome.is_starved)


@dataclass(eq=False, repr=False)
class Job:
    """A finished or stopped job has an `outcome`, a failed one an `error`. A cancelled one never started.

    An interrupted one lost its server, and has the last plan that was saved, if any was.
    `runner` stands in for the pool's. `before_state` hears of each new state before anybody can see it.
    """

    instance: Instance
    settings: Settings
    id: str = field(default_factory=lambda: secrets.token_hex(6))
    submitted: datetime = field(default_factory=datetime.now)
    progress: Progress = field(default_factory=Progress)
    state: State = "queued"
    outcome: Outcome | None = None
    error: str = ""
    ended: threading.Event = field(default_factory=threading.Event)
    runner: Runner | None = None
    before_state: Callable[["Job", State], None] | None = None
    _lock: threading.Lock = field(default_factory=threading.Lock, repr=False)

    @property
    def is_active(self) -> bool:
        return self.state in ("queued", "running")

    @property
    def summary(self) -> Summary | None:
        return Summary.of(self.outcome) if self.outcome else None

    def stop(self) -> None:
        """Take it out of the queue, or have it end with its best plan so far."""
        with self._lock:
            self.progress.cancel.set()
            if self.state == "queued":
                self._end("cancelled")

    def run(self, runner: Runner) -> None:
        with self._lock:
            if self.state != "queued":
                return
            self._enter("running")
        try:
            self.outcome = (self.runner or runner)(self.instance, self.settings, self.progress)
        except RoutewrightError as error:
            self.error = str(error)
        except MemoryError:
            self.error = "The computer ran out of memory."
        except Exception as error:
            log.exception("Run %s failed", self.id)
            self.error = f"Routewright met a fault of its own ({type(error).__name__}: {error})."
        self._end("failed" if self.outcome is None else "stopped" if self.outcome.stopped else "finished")

    def _end(self, state: State) -> None:
        self._enter(state)
        self.ended.set()

    def _enter(self, state: State) -> None:
        try:
            if self.before_state:
                self.before_state(self, state)
        except Exception:
            log.exception("Run %s could not be saved", self.id)
        self.state = state


class Pool:
    """Runs `slots` jobs at a time, in the order they came. It closes itself when the program ends."""

    def __init__(self, slots: int = 2, runner: Runner = execute_as_configured) -> None:
        self._slots, self._runner = slots, runner
        self._queue: SimpleQueue[Job | None] = SimpleQueue()
        self._unfinished: set[Job] = set()
        self._closed = False
        self._modules_frozen = 0
        for _ in range(slots):
            # Daemons, because compiling cannot be interrupted and must not hold up the exit.
            threading.Thread(target=self._work, name="routewright-run", daemon=True).start()
        # Python joins a run's worker threads before it calls `atexit` hooks; only this hook comes earlier.
        threading._register_atexit(self.close)  # type: ignore[attr-defined]

    def submit(self, instance: Instance, settings: Settings) -> Job:
        return self.add(Job(instance, settings))

    def add(self, job: Job) -> Job:
        self._unfinished.add(job)
        self._queue.put(job)
        if self._closed:
            job.stop()
        return job

    def close(self) -> None:
        """Stop every job, without waiting for those that are running."""
        self._closed = True
        for job in sorted(self._unfinished.copy(), key=lambda job: job.state != "queued"):
            job.stop()
        for _ in range(self._slots):
            self._queue.put(None)

    def _work(self) -> None:
        # So that pages are answered first when every core is busy. Only Linux has a priority for each thread.
        if sys.platform == "linux":
            with suppress(OSError):
                os.nice(NICENESS)
        while job := self._queue.get():
            self._freeze_libraries()
            job.run(self._runner)
            self._unfinished.discard(job)

    def _freeze_libraries(self) -> None:
        """Keep what has been loaded out of garbage collections, which halt every run for as long as they take.

        On a busy computer, one that went through Numba's and Streamlit's objects outlasted a run of a second.
        """
        if len(sys.modules) > self._modules_frozen:
            self._modules_frozen = len(sys.modules)
            gc.freeze()
