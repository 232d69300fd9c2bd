"""Bounds finished plans in the background, one at a time, and keeps what comes of it in the store."""

import json
import logging
import math
import os
import pickle
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from engine.runs import Outcome
from engine.store.catalogue import Catalogue
from engine.store.codec import Misfit, decode, encode
from engine.store.entries import Run

KIND = "plan-bound"
USUAL_SECONDS = 60.0
SECONDS_BETWEEN_SAVES = 2.0
COMMAND = sys.executable, "-P", "-m", "engine.whatif.bound_process"

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Attempt:
    """What came of bounding a run's plan. `bound` is the highest of all tries, and the rest is of the last one.

    It stays "unfinished" if the server ends first. `contradiction` quotes a bound that was above the plan's cost.
    """

    bound: float | None = None
    seconds: float = 0.0
    ending: Literal["unfinished", "finished", "stopped", "failed", "contradicted"] = "unfinished"
    contradiction: str = ""


def attempts(catalogue: Catalogue) -> dict[str, Attempt]:
    """By run."""
    found = {}
    for run_id, document in catalogue.all(KIND).items():
        with suppress(Misfit):
            found[run_id] = decode(Attempt, document)
    return found


def unasked_seconds() -> float:
    """How long a plan is bounded when it is first shown. With 0, it is bounded only on request."""
    with suppress(ValueError):
        if 0 <= (seconds := float(os.environ.get("ROUTEWRIGHT_BOUND_SECONDS", ""))) < math.inf:
            return seconds
    return USUAL_SECONDS


class Bounding:
    """One try, under way. Its clock starts once the kernels are loaded."""

    def __init__(self, catalogue: Catalogue, run: Run, outcome: Outcome, seconds: float) -> None:
        self.run, self.seconds, self.ended = run, seconds, threading.Event()
        self.attempt = Attempt(attempts(catalogue).get(run.id, Attempt()).bound)
        self._catalogue, self._began = catalogue, math.inf
        self._process: subprocess.Popen[bytes] | None = None
        self._is_stopped = self._is_abandoned = False
        threading.Thread(target=self._work, args=(outcome,), name="routewright-bound", daemon=True).start()

    @property
    def elapsed(self) -> float:
        return max(time.monotonic() - self._began, 0.0)

    def stop(self) -> None:
        """The highest bound so far is kept."""
        self._is_stopped = True
        if self._process:
            self._process.kill()

    def abandon(self) -> None:
        """As `stop`, but the plan is bounded again when it is next shown."""
        self._is_abandoned = True
        self.stop()

    def _work(self, outcome: Outcome) -> None:
        try:
            self._follow(outcome)
        except Exception:
            if not self._is_stopped:
                log.exception("Run %s could not be bounded", self.run.id)
        if self.attempt.ending == "unfinished" and not self._is_abandoned:
            self.attempt = replace(self.attempt, ending="stopped" if self._is_stopped else "failed")
        try:
            self._save()
        finally:
            self.ended.set()

    def _follow(self, outcome: Outcome) -> None:
        task, next_save = pickle.dumps((outcome.instance, outcome.plan, self.seconds)), 0.0
        paths = filter(None, [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")])
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
        pipe = subprocess.PIPE
        with subprocess.Popen(COMMAND, stdin=pipe, stdout=pipe, env=environment, start_new_session=True) as process:
            assert process.stdin and process.stdout
            self._process = process
            if self._is_stopped:
                process.kill()
            process.stdin.write(task)
            process.stdin.flush()
            for line in process.stdout:
                self._hear(*json.loads(line))
                if self.attempt.bound and self.elapsed >= next_save:
                    next_save = self.elapsed + SECONDS_BETWEEN_SAVES
                    self._save()

    def _hear(self, kind: Literal["began", "bound", "finished", "contradicted"], value: float | str) -> None:
        if kind == "began":
            self._began = time.monotonic()
        elif kind == "bound":
            self.attempt = replace(self.attempt, bound=max(float(value), self.attempt.bound or 0.0))
        else:
            self.attempt = replace(self.attempt, ending=kind, contradiction=str(value))

    def _save(self) -> None:
        with self._catalogue.changing():
            if self._catalogue.run(self.run.id):
                self._catalogue.put(KIND, self.run.id, encode(replace(self.attempt, seconds=self.elapsed)))
            else:
                self.stop()


class Bounder:
    """It has no queue, so that leafing through ten plans does not order ten minutes of work."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue, self._lock = catalogue, threading.Lock()
        self._last: Bounding | None = None
        self.started: set[str] = set()

    @property
    def current(self) -> Bounding | None:
        last = self._last
        return last if last and not last.ended.is_set() else None

    def start(self, run: Run, outcome: Outcome, seconds: float) -> Bounding:
        """The try that is under way afterwards, which is another plan's if that came first."""
        with self._lock:
            self._last = self.current or Bounding(self._catalogue, run, outcome, seconds)
            self.started.add(self._last.run.id)
            return self._last

    def close(self) -> None:
        if bounding := self.current:
            bounding.abandon()
            bounding.ended.wait()
