"""A search for good settings as it runs in the background. A day keeps its latest, and lists only the best plan."""

import logging
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from engine.dispatch.history import History
from engine.methods import METHODS, Parameter
from engine.model import RoutewrightError, SettingsError
from engine.runs import Outcome, Settings
from engine.runs.pool import Job
from engine.store.codec import Misfit
from engine.store.entries import Day
from engine.store.library import Library
from engine.store.records import from_text, to_text
from engine.whatif.tuning.effects import verdict
from engine.whatif.tuning.trials import (
    Trial,
    best_of,
    default_values,
    next_trials,
    to_vary,
    trial_seconds,
    without_idle,
)
from engine.whatif.tuning.tries import start_yardstick

KIND = "settings-search"
BEST = "Best of a search"
LOOK_SECONDS = 0.1

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class SearchRecord:
    """`settings` are the planner's, with the limits of a trial. `run_id` is the run that keeps the best plan."""

    day_id: str
    settings: Settings
    budget: float
    names: tuple[str, ...]
    idle: Mapping[str, str]
    trials: tuple[Trial, ...] = ()
    state: Literal["running", "finished", "stopped", "interrupted"] = "running"
    best: Settings | None = None
    run_id: str = ""
    error: str = ""

    @property
    def varied(self) -> list[Parameter]:
        return [own for own in METHODS[self.settings.method].parameters.foremost() if own.name in self.names]

    @property
    def verdict(self) -> str:
        best = self.best.method_parameters().values() if self.best else None
        return verdict(self.trials, best == default_values(self.settings))


class Search:
    """Trials go one at a time through the queue of runs, so that each has as much of the computer as the others."""

    def __init__(self, library: Library, day: Day, record: SearchRecord) -> None:
        self.record, self.ended = record, threading.Event()
        self._library, self._day = library, day
        self._stop, self._began = threading.Event(), time.monotonic()
        self._trials: list[Trial] = []
        self._durations: list[float] = []
        self._best: tuple[Settings, Outcome] | None = None

    @property
    def seconds_left(self) -> float:
        return max(self.record.budget - (time.monotonic() - self._began), 0.0)

    def stop(self) -> None:
        self._stop.set()

    def run(self) -> None:
        try:
            for trial in next_trials(self.record.settings, self.record.varied, self._trials, self._room):
                if not self._make(trial):
                    break
            if self._best and self._has_day():
                self.record = replace(self.record, run_id=self._library.add_plan(self._day, *self._best, BEST).id)
        except Exception as error:
            log.exception("The search for good settings failed")
            self.record = replace(self.record, error=f"Routewright met a fault of its own ({error}).")
        finally:
            self._keep(replace(self.record, state="stopped" if self._stop.is_set() else "finished"))
            del _going[self._library, self._day.root_id]
            self.ended.set()

    def _room(self) -> float:
        """By the slower trials, so that the last ones fit. The first may have had to compile."""
        later = sorted(self._durations[1:]) or [self.record.settings.seconds]
        return self.seconds_left / max(later[len(later) * 3 // 4], 1e-3) - 1

    def _has_day(self) -> bool:
        return self._library.day(self._day.id) is not None

    def _make(self, trial: Trial) -> bool:
        """Whether the search can go on. A trial that is cut short had less time than the others, and does not count."""
        if self._stop.is_set() or not self.seconds_left or not self._has_day():
            return False
        began, settings = time.monotonic(), replace(self.record.settings, parameters=trial.values, seed=trial.seed)
        trial = replace(
            trial, idle=tuple(name for name in settings.idle(self._day.instance) if name in self.record.names)
        )
        job = self._library.start_unlisted(self._day, settings)
        if not self._waited_for(job):
            return False
        if outcome := job.outcome:
            trial = replace(trial, rank=outcome.plan.rank(settings.objective), is_starved=outcome.is_starved)
        self._trials.append(trial)
        self._durations.append(time.monotonic() - began)
        if outcome and best_of(self._trials) is trial:
            self._best = without_idle(self._day.instance, settings), outcome
            self.record = replace(self.record, best=self._best[0])
        self._keep(replace(self.record, trials=tuple(self._trials), error=job.error or self.record.error))
        return True

    def _waited_for(self, job: Job) -> bool:
        while not job.ended.wait(LOOK_SECONDS):
            if self._stop.is_set() or not self.seconds_left:
                job.stop()
                return False
        return job.state in ("finished", "failed")

    def _keep(self, record: SearchRecord) -> None:
        self.record = record
        if self._has_day():
            self._library.put(KIND, self._day.root_id, to_text(record))


_going: dict[tuple[Library, str], Search] = {}


def start_search(history: History, settings: Settings, budget: float) -> Search:
    """`budget` is in seconds on the clock. Raises `SettingsError`."""
    library, day = history.library, history.day
    if objections := settings.objections(day.instance):
        raise SettingsError(" ".join(objections))
    varied, idle = to_vary(day.instance, settings)
    if not varied:
        raise SettingsError("None of this method's main parameters can change the plan for this day.")
    limited = replace(settings, time_limit=trial_seconds(settings, budget), origin="")
    search = Search(library, day, SearchRecord(day.id, limited, budget, tuple(own.name for own in varied), idle))
    if _going.setdefault((library, day.root_id), search) is not search:
        raise SettingsError("A search is already going for this day. Wait for it, or stop it.")
    threading.Thread(target=search.run, name="routewright-search", daemon=True).start()
    start_yardstick(history, settings)
    return search


def search_going(library: Library, day: Day) -> Search | None:
    return _going.get((library, day.root_id))


def latest_search(library: Library, day: Day) -> SearchRecord | None:
    if going := search_going(library, day):
        return going.record
    with suppress(Misfit, RoutewrightError):
        record = from_text(SearchRecord, library.get(KIND, day.root_id))
        return replace(record, state="interrupted") if record.state == "running" else record
    return None
