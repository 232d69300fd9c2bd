"""The days and runs that the server holds, shared by every browser. They last until the server ends."""

import json
import secrets
from dataclasses import dataclass
from threading import Lock
from typing import Any

import streamlit as st

from engine.formats import read_instance
from engine.model import Instance
from engine.runs import Settings
from engine.runs.pool import Job, Pool
from engine.samples import SAMPLES, Sample


@dataclass(frozen=True, eq=False)
class Day:
    """`change` says in plain words how it differs from the day that it was copied from, `parent_id`."""

    id: str
    title: str
    instance: Instance
    parent_id: str | None = None
    change: str = ""


@dataclass(frozen=True, eq=False)
class Run:
    """`number` counts the runs of its day, from 1."""

    day: Day
    number: int
    job: Job
    name: str = ""

    @property
    def id(self) -> str:
        return self.job.id

    @property
    def title(self) -> str:
        return self.name or f"Run {self.number}"


class Workspace:
    """`quick_bounds` is by run, with None where none could be proven. `reference_costs` is by day."""

    def __init__(self) -> None:
        self.quick_bounds: dict[str, float | None] = {}
        self.reference_costs: dict[str, float | None] = {}
        self._pool = Pool()
        self._days: dict[str, Day] = {}
        self._runs: dict[str, Run] = {}
        self._documents: dict[tuple[str, str], str] = {}
        self._lock = Lock()

    def add_day(self, instance: Instance, title: str | None = None, parent: Day | None = None, change: str = "") -> Day:
        day = Day(secrets.token_hex(6), title or instance.name, instance, parent.id if parent else None, change)
        self._days[day.id] = day
        return day

    def sample_day(self, sample: Sample) -> Day:
        """A sample's id is its name, so that its address holds on any server."""
        if sample.name not in self._days:
            self._days.setdefault(sample.name, Day(sample.name, sample.title, read_instance(sample.path)))
        return self._days[sample.name]

    def day(self, day_id: str) -> Day | None:
        sample = next((sample for sample in SAMPLES if sample.name == day_id), None)
        return self.sample_day(sample) if sample else self._days.get(day_id)

    def days(self) -> list[Day]:
        """The newest first."""
        return list(reversed(self._days.copy().values()))

    def start(self, day: Day, settings: Settings, name: str = "") -> Run:
        with self._lock:
            run = Run(day, len(self.runs(day)) + 1, self._pool.submit(day.instance, settings), name)
            self._runs[run.id] = run
        return run

    def run(self, run_id: str) -> Run | None:
        return self._runs.get(run_id)

    def runs(self, day: Day | None = None) -> list[Run]:
        """Those of one day, or all; the newest first."""
        return [run for run in reversed(self._runs.copy().values()) if day is None or run.day.id == day.id]

    def put(self, kind: str, key: str, value: Any) -> None:
        """Keep a small JSON document."""
        self._documents[kind, key] = json.dumps(value)

    def get(self, kind: str, key: str) -> Any:
        """None if there is none."""
        return json.loads(self._documents.get((kind, key), "null"))

    def all(self, kind: str) -> dict[str, Any]:
        """The documents of one kind by their keys, the oldest first."""
        return {key: json.loads(text) for (its, key), text in self._documents.copy().items() if its == kind}

    def drop(self, kind: str, key: str) -> None:
        self._documents.pop((kind, key), None)


@st.cache_resource(show_spinner=False)
def workspace() -> Workspace:
    return Workspace()
