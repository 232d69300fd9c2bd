"""Days and runs as the pages see them. What is long is read from the store when it is first used."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from threading import Event
from typing import Any, NamedTuple

from engine.analysis.reasons import explain_unserved
from engine.model import Instance, RoutewrightError
from engine.runs.execute import Outcome
from engine.runs.pool import Job, Summary
from engine.runs.progress import Progress
from engine.runs.settings import Settings
from engine.store.codec import Misfit
from engine.store.records import OutcomeRecord, StoreError, from_text, to_text
from engine.store.rows import DayRow, RunRow, Store
from engine.store.versions import RevisionRecord

ELSEWHERE = "Running in another Routewright that shares this store"


@dataclass(eq=False)
class Day:
    """`change` says in plain words how it differs from the day that it was copied from, `parent_id`.

    `size` counts its orders and vehicles, without reading them.

    A day is never altered, so that its runs stay true to it. A correction makes a revision, which has the first day
    as `root_id` and shares its title. To a planner they are all one day. `tables_of` is the day that holds its tables.
    """

    id: str
    title: str
    source: Instance | Callable[[], Instance] = field(repr=False)
    parent_id: str | None = None
    change: str = ""
    note: str = ""
    added: datetime = field(default_factory=datetime.now)
    size: tuple[int, int] = (0, 0)
    root_id: str = ""
    tables_of: str = ""

    def __post_init__(self) -> None:
        self.root_id = self.root_id or self.id
        if isinstance(self.source, Instance):
            self.size = len(self.source.orders), len(self.source.vehicles)

    @property
    def instance(self) -> Instance:
        """Raises `StoreError` if it cannot be read."""
        if not isinstance(self.source, Instance):
            self.source = self.source()
        return self.source

    def row(self) -> DayRow:
        return DayRow(self.id, self.title, self.note, self.parent_id, self.change, self.added.isoformat(), *self.size)

    def text(self) -> str:
        is_root = self.root_id == self.id
        return to_text(self.instance if is_root else RevisionRecord.of(self.instance, self.tables_of))

    @staticmethod
    def stored(store: Store, row: DayRow, revision: Mapping[str, str], days: Mapping[str, "Day"]) -> "Day":
        """`revision` has the `root_id` and `tables_of` of a corrected day, and is empty for any other."""

        def load() -> Instance:
            if (text := store.instance(row.id)) is None:
                raise StoreError(f"The day {row.title} has been deleted.")
            try:
                if not revision:
                    return from_text(Instance, text)
                record = from_text(RevisionRecord, text)
                return record.with_tables_of(days[record.tables_of].instance) if record.tables_of else record.corrected
            except Misfit as misfit:
                raise StoreError(f"The saved day {row.title} cannot be read: {misfit}.") from None

        added, size = _moment(row.added), (row.orders, row.vehicles)
        return Day(row.id, row.title, load, row.parent_id, row.change, row.note, added, size, **revision)


@dataclass(eq=False)
class Run:
    """`number` counts the runs of its day and of that day's other revisions, from 1."""

    day: Day
    number: int
    job: Job
    name: str = ""
    note: str = ""

    @property
    def id(self) -> str:
        return self.job.id

    @property
    def title(self) -> str:
        return self.name or f"Run {self.number}"

    def row(self) -> RunRow:
        job = self.job
        described = self.id, self.day.id, self.number, self.name, self.note, job.submitted.isoformat()
        return RunRow(
            *described, to_text(job.settings), job.state, job.error, to_text(s) if (s := job.summary) else None
        )


class ImportedDay(NamedTuple):
    """A day and then its revisions, all their runs, and their documents by kind and key."""

    days: list[Day]
    runs: list[Run]
    documents: dict[tuple[str, str], Any]


class StoredJob(Job):
    """A job that this server did not run. It follows its row while another server runs it."""

    def __init__(self, store: Store, day: Day, row: RunRow) -> None:
        self._store, self._day, self._row = store, day, row
        self.id, self.submitted = row.id, _moment(row.submitted)
        self.progress, self.ended = Progress(), Event()
        self.progress.stage(ELSEWHERE)
        self.state = "queued"
        self.follow(row)

    def follow(self, row: RunRow) -> None:
        if self.is_active:
            self._row, self.error, self.state = row, row.error, row.state
            if not self.is_active:
                self.ended.set()

    def stop(self) -> None:
        self.progress.cancel.set()
        with suppress(StoreError):  # The library reports a failing store.
            self._store.ask_to_stop(self.id)

    @property
    def instance(self) -> Instance:  # type: ignore[override]
        return self._day.instance

    @cached_property
    def settings(self) -> Settings:  # type: ignore[override]
        try:
            return from_text(Settings, self._row.settings)
        except (Misfit, RoutewrightError):
            return Settings(origin="unknown")

    @property
    def summary(self) -> Summary | None:
        if self._row.summary and self.state != "failed":
            with suppress(Misfit):
                return from_text(Summary, self._row.summary)
        return None

    @property
    def outcome(self) -> Outcome | None:  # type: ignore[override]
        return None if self.is_active or not self._row.summary else self._outcome

    @cached_property
    def _outcome(self) -> Outcome | None:
        try:
            outcome = from_text(OutcomeRecord, self._store.outcome(self.id) or "").outcome(self.instance)
        except (Misfit, RoutewrightError) as error:
            self.state, self.error = "failed", f"Its saved plan cannot be read: {str(error).rstrip('.')}."
            return None
        if self.state == "interrupted":
            return replace(outcome, plan=explain_unserved(outcome.instance, outcome.plan))
        return outcome


def _moment(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        return datetime(1970, 1, 1)
