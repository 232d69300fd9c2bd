"""Runs that are stored as they go: each when it is queued, its best plan now and then, and its outcome at the end."""

import logging
import threading
import time
from dataclasses import replace
from pathlib import Path

from engine.methods import Result
from engine.model import Plan, Routes
from engine.runs.execute import Outcome
from engine.runs.pool import Job, Pool, Runner, State, Summary
from engine.runs.progress import Progress
from engine.runs.settings import Settings
from engine.store.catalogue import Catalogue
from engine.store.entries import Day, Run
from engine.store.records import OutcomeRecord, to_text

SECONDS_BETWEEN_ROUNDS = 0.5
# Saving best plans may take one part in this many of the time.
WORK_PER_SAVE = 50

log = logging.getLogger(__name__)


class Library(Catalogue):
    def __init__(self, folder: Path | None, pool: Pool | None = None) -> None:
        super().__init__(folder)
        self._pool = pool or Pool()
        self._last_saved: dict[Job, Plan | None] = {}
        self._closed = threading.Event()
        self._keeper = threading.Thread(target=self._keep_up, name="routewright-store", daemon=True)
        self._keeper.start()

    def start(
        self, day: Day, settings: Settings, name: str = "", runner: Runner | None = None, earlier: Routes | None = None
    ) -> Run:
        """With a `runner`, that makes the plan in place of the settings' method. `earlier` is that of `Progress`."""
        settings = settings if runner or not settings.origin else replace(settings, origin="")
        job = Job(day.instance, settings, progress=Progress(earlier), runner=runner, before_state=self._save_state)
        run = self._add_run(Run(day, 0, job, name))
        self._pool.add(job)
        return run

    def start_unlisted(self, day: Day, settings: Settings) -> Job:
        """It takes its turn among the runs, but is neither listed nor stored."""
        return self._pool.submit(day.instance, settings)

    def add_plan(self, day: Day, settings: Settings, outcome: Outcome, name: str = "") -> Run:
        """A plan that no run made, such as one changed by hand. It may break rules."""
        job = Job(day.instance, settings, state="finished", outcome=outcome)
        job.ended.set()
        return self._add_run(Run(day, 0, job, name))

    def close(self) -> None:
        """Runs that are going are left in the store as interrupted."""
        self._closed.set()
        self._keeper.join()
        self._store.close()
        self._pool.close()

    def _save_state(self, job: Job, state: State) -> None:
        if state == "running":
            self._last_saved[job] = None
        self._save(job, state, job.outcome)

    def _save(self, job: Job, state: State, outcome: Outcome | None) -> None:
        summary = to_text(Summary.of(outcome)) if outcome else None
        body = to_text(OutcomeRecord.of(outcome)) if outcome else None
        with self._guard():
            self._store.advance_run(job.id, state, job.error, summary, body)

    def _keep_up(self) -> None:
        next_save = 0.0
        while not self._closed.wait(SECONDS_BETWEEN_ROUNDS):
            try:
                self.refresh()
                if (began := time.monotonic()) >= next_save:
                    work = time.thread_time()
                    self._save_best_plans()
                    next_save = began + WORK_PER_SAVE * (time.thread_time() - work)
            except Exception:
                log.exception("The store could not be kept up to date")

    def _save_best_plans(self) -> None:
        for job, saved in self._last_saved.copy().items():
            progress, best = job.progress, job.progress.best
            if not job.is_active:
                del self._last_saved[job]
            elif best and best is not saved:
                plan = replace(best, method=job.settings.method, window_rules=job.settings.window_rules())
                self._save(
                    job, "running", Outcome(plan, Result({}), progress.trace, progress.elapsed, True, job.instance)
                )
                self._last_saved[job] = best
