"""The days, runs and documents of a store, listed in memory and kept in step with the file."""

import json
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import RLock
from typing import Any

from engine.model import Instance
from engine.store.codec import Misfit, decode, encode
from engine.store.documents import Documents
from engine.store.entries import Day, ImportedDay, Run, StoredJob
from engine.store.records import OutcomeRecord, StoreError, to_text
from engine.store.rows import Store
from engine.store.versions import HISTORY, LOCKS, REVISION, HistoryRecord, LockRecord


class Catalogue:
    """If the store cannot be used, work goes on in memory and `trouble` says why.

    `quick_bounds` is by run, with None where none could be proven. `reference_costs` is by day.
    """

    def __init__(self, folder: Path | None) -> None:
        self.trouble = ""
        try:
            self._store = Store(folder)
        except StoreError as error:
            self._store = Store(None)
            self.trouble = f"{error} Until then, new days and runs last only until Routewright is closed."
        self.file = self._store.file
        self.quick_bounds, self.reference_costs = self._documents("quick-bound"), self._documents("reference-cost")
        self._days: dict[str, Day] = {}
        self._runs: dict[str, Run] = {}
        self._stored: set[str] = set()
        self._lock, self._changes = RLock(), 0
        self.refresh()

    def add_day(self, instance: Instance, title: str | None = None, parent: Day | None = None, change: str = "") -> Day:
        day = Day(secrets.token_hex(6), title or instance.name, instance, parent.id if parent else None, change)
        if parent:
            self._keep(parent)
        self._keep(day)
        return day

    def add_revision(self, day: Day, instance: Instance) -> Day:
        """The day with corrections."""
        old, root = day.instance, self.root(day)
        has_same_tables = old.table and (old.table, old.profile_tables) == (instance.table, instance.profile_tables)
        tables_of = (day.tables_of or day.id) if has_same_tables else ""
        revision = Day(secrets.token_hex(6), root.title, instance, note=root.note, root_id=root.id, tables_of=tables_of)
        for own in (root, day, revision):
            self._keep(own)
        return revision

    def add_scenario(self, scenario: ImportedDay) -> None:
        """All of it is stored, or none. Raises `StoreError`."""
        days, runs, documents = scenario
        with self._lock:
            with self._store.transaction():
                for day in days:
                    self._write(day, day.text())
                for run in runs:
                    self._store.add_run(run.row(), _outcome_text(run), run.day.root_id)
                for (kind, key), document in documents.items():
                    self._store.put_document(kind, key, json.dumps(document))
            self._days |= {day.id: day for day in days}
            self._runs |= {run.id: run for run in runs}
            self._stored |= {*(day.id for day in days), *(run.id for run in runs)}

    def day(self, day_id: str) -> Day | None:
        if day_id and day_id not in self._days:
            self.refresh()
        return self._days.get(day_id)

    def days(self) -> list[Day]:
        """The newest first, each as it was before any correction."""
        return [day for day in reversed(self._days.copy().values()) if day.root_id == day.id]

    def root(self, day: Day) -> Day:
        return day if day.root_id == day.id else self.day(day.root_id) or day

    def revisions(self, day: Day) -> list[Day]:
        """The day before any correction, and then after each."""
        return [own for own in self._days.copy().values() if own.root_id == day.root_id] or [day]

    def run(self, run_id: str) -> Run | None:
        if run_id and run_id not in self._runs:
            self.refresh()
        return self._runs.get(run_id)

    def runs(self, day: Day | None = None) -> list[Run]:
        """Those of one revision of a day, or all; the newest first."""
        return [run for run in reversed(self._runs.copy().values()) if day is None or run.day.id == day.id]

    def runs_of_all_revisions(self, day: Day) -> list[Run]:
        return [run for run in self.runs() if run.day.root_id == day.root_id]

    def describe(self, target: Day | Run, name: str, note: str) -> None:
        """With a blank name, a run goes by its number and a day keeps its title."""
        name = " ".join(name.split())
        with self._lock, self._guard():
            if isinstance(target, Run):
                target.name, target.note = name, note.strip()
                self._store.describe_run(target.id, name, target.note)
            for day in {target, *self.revisions(target)} if isinstance(target, Day) else ():
                day.title, day.note = name or day.title, note.strip()
                self._store.describe_day(day.id, day.title, day.note)

    def delete(self, target: Day | Run) -> None:
        """A day takes its revisions and runs with it, but not its what-ifs. A run that is going is stopped."""
        with self._lock, self._guard():
            if isinstance(target, Run):
                self._store.delete_run(target.id)
                self._forget(target.id)
                return
            days = self.revisions(target)
            with self._store.transaction():
                for day in days:
                    self._store.delete_day(day.id)
            for gone in (*(run.id for run in self.runs_of_all_revisions(target)), *(day.id for day in days)):
                self._forget(gone)

    @contextmanager
    def changing(self) -> Iterator[bool]:
        """Keeps other threads from changing anything meanwhile. Says whether this is the outermost such block."""
        with self._lock:
            self._changes += 1
            try:
                yield self._changes == 1
            finally:
                self._changes -= 1

    def history(self, day: Day) -> HistoryRecord | None:
        """Raises `StoreError` if it cannot be read, since to begin another would lose it."""
        try:
            return decode(HistoryRecord, document) if (document := self.get(HISTORY, day.root_id)) else None
        except Misfit as misfit:
            raise StoreError(f"The history of the day {day.title} cannot be read: {misfit}.") from None

    def keep_history(self, day: Day, record: HistoryRecord) -> None:
        self.put(HISTORY, day.root_id, encode(record))

    def locks(self, run: Run) -> LockRecord:
        with suppress(Misfit):
            return decode(LockRecord, (self.get(LOCKS, run.id) or {}).get("locks", {}))
        return LockRecord()

    def holds_version(self, run: Run) -> bool:
        """Whether it was made only to hold a version of its day's plan."""
        return bool((self.get(LOCKS, run.id) or {}).get("holds_version"))

    def keep_locks(self, run: Run, locks: LockRecord, holds_version: bool = False) -> None:
        self.put(LOCKS, run.id, {"locks": encode(locks), "holds_version": holds_version})

    def put(self, kind: str, key: str, value: Any) -> None:
        """Keep a small JSON document."""
        self._documents(kind)[key] = value

    def get(self, kind: str, key: str) -> Any:
        """None if there is none."""
        return self._documents(kind).get(key)

    def all(self, kind: str) -> dict[str, Any]:
        """The documents of one kind by their keys, the oldest first."""
        return self._documents(kind).copy()

    def drop(self, kind: str, key: str) -> None:
        del self._documents(kind)[key]

    def refresh(self) -> None:
        """Take in what other servers have done, and mark the runs of those that are gone."""
        with self._lock, self._guard():
            if not self._store.mark_interrupted() | self._store.has_changed():
                return
            day_rows, run_rows = self._store.listing()
            revisions = self.all(REVISION)
            for row in day_rows:
                if (day := self._days.get(row.id)) is None:
                    day = self._days[row.id] = Day.stored(self._store, row, revisions.get(row.id, {}), self._days)
                day.title, day.note, day.parent_id = row.title, row.note, row.parent_id
            for listed in (listed for listed in run_rows if listed.day_id in self._days):
                if (run := self._runs.get(listed.id)) is None:
                    day = self._days[listed.day_id]
                    run = Run(day, listed.number, StoredJob(self._store, day, listed))
                run.name, run.note = listed.name, listed.note
                self._runs[run.id] = run
                if isinstance(run.job, StoredJob):
                    run.job.follow(listed)
                elif listed.stop_asked:
                    run.job.stop()
            present = {row.id for row in day_rows} | {row.id for row in run_rows}
            for gone in self._stored - present:
                self._forget(gone)
            self._stored = present

    def _add_run(self, run: Run) -> Run:
        """Gives it its number."""
        self._keep(run.day)
        row, outcome = run.row(), _outcome_text(run)
        with self._lock:
            run.number = max((other.number for other in self.runs_of_all_revisions(run.day)), default=0) + 1
            with self._guard():
                run.number = self._store.add_run(row, outcome, run.day.root_id)
                self._stored.add(run.id)
            self._runs[run.id] = run
        return run

    def _keep(self, day: Day) -> None:
        """Stores a day that is new, or that somebody deleted while it was open here."""
        if day.root_id not in (day.id, *self._days):
            raise StoreError(f"The day {day.title} has been deleted.")
        text = ""
        with self._guard():
            text = "" if self._store.has_day(day.id) else day.text()
        with self._lock, self._guard():
            self._days.setdefault(day.id, day)
            if text:
                self._write(day, text)
                self._stored.add(day.id)

    def _write(self, day: Day, text: str) -> None:
        with self._store.transaction():
            self._store.add_day(day.row(), text)
            if day.root_id != day.id:
                revision = {"root_id": day.root_id, "tables_of": day.tables_of}
                self._store.put_document(REVISION, day.id, json.dumps(revision))

    def _forget(self, gone: str) -> None:
        self._stored.discard(gone)
        if (run := self._runs.pop(gone, None)) and run.job.is_active:
            run.job.stop()
        if self._days.pop(gone, None):
            for child in (day for day in self.days() if day.parent_id == gone):
                child.parent_id = None

    def _documents(self, kind: str) -> Documents:
        return Documents(self._store, kind, self._guard)

    @contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            yield
        except StoreError as error:
            self.trouble = f"{error} The latest work may not be saved: export what you need from the Saved page."


def _outcome_text(run: Run) -> str | None:
    return to_text(OutcomeRecord.of(run.job.outcome)) if run.job.outcome else None
