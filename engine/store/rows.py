"""Reading and writing the store's rows. Any thread may call, and each call is one transaction."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import RLock
from typing import Any, NamedTuple

from engine.runs.pool import State
from engine.store.database import FILE_NAME, connect
from engine.store.presence import Presence
from engine.store.records import StoreError

ACTIVE = "state IN ('queued', 'running')"


class DayRow(NamedTuple):
    id: str
    title: str
    note: str
    parent_id: str | None
    change: str
    added: str
    orders: int
    vehicles: int


class RunRow(NamedTuple):
    """`settings` and `summary` are JSON. `stop_asked` is how one server asks another to stop its run."""

    id: str
    day_id: str
    number: int
    name: str
    note: str
    submitted: str
    settings: str
    state: State
    error: str
    summary: str | None
    stop_asked: bool = False


class Store:
    """With no folder it is in memory. Every method raises `StoreError` if the file fails."""

    def __init__(self, folder: Path | None) -> None:
        self.file = folder.absolute() / FILE_NAME if folder else None
        self._connection, self._lock = connect(self.file), RLock()
        self._seen: object = None
        try:
            self._presence = Presence(self.file.parent / "servers") if self.file else None
        except (OSError, sqlite3.Error) as error:
            raise StoreError(f"The folder {folder} cannot be written to: {error}.") from None
        self._server = self._presence.id if self._presence else ""

    def close(self) -> None:
        with self._lock:
            self._connection.close()
            if self._presence:
                self._presence.close()

    @contextmanager
    def transaction(self, mode: str = "IMMEDIATE") -> Iterator[None]:
        """Makes one transaction of all the calls inside it."""
        with self._lock:
            if self._in_transaction():
                yield
                return
            self._ask(f"BEGIN {mode}")
            try:
                yield
                self._ask("COMMIT")
            finally:
                if self._in_transaction():
                    self._ask("ROLLBACK")

    def has_changed(self) -> bool:
        """Whether another server has written since this was last asked."""
        with self._lock:
            before, self._seen = self._seen, self._ask("PRAGMA data_version")
            return before != self._seen

    def listing(self) -> tuple[list[DayRow], list[RunRow]]:
        """The oldest first."""
        with self.transaction("DEFERRED"):
            days = self._ask(f"SELECT {', '.join(DayRow._fields)} FROM days ORDER BY rowid")
            runs = self._ask(f"SELECT {', '.join(RunRow._fields)} FROM runs ORDER BY rowid")
        return list(map(DayRow._make, days)), list(map(RunRow._make, runs))

    def has_day(self, day_id: str | None) -> bool:
        return bool(self._ask("SELECT 1 FROM days WHERE id = ?", day_id))

    def add_day(self, row: DayRow, instance: str) -> None:
        with self.transaction():
            if not self.has_day(row.id):
                row = row if self.has_day(row.parent_id) else row._replace(parent_id=None)
                self._insert("days", row._asdict())
                self._insert("instances", {"day_id": row.id, "body": instance})

    def add_run(self, row: RunRow, outcome: str | None, root_id: str) -> int:
        """Gives its number: the next of the day `root_id`, unless the row has one. No number is used twice."""
        with self.transaction():
            last = self._ask("SELECT max(last_number) FROM days WHERE id = ?", root_id)[0][0] or 0
            number = row.number or last + 1
            self._ask("UPDATE days SET last_number = ? WHERE id = ?", max(number, last), root_id)
            self._insert("runs", row._asdict() | {"number": number, "server": self._server})
            if outcome:
                self._insert("outcomes", {"run_id": row.id, "body": outcome})
        return number

    def advance_run(self, run_id: str, state: State, error: str, summary: str | None, outcome: str | None) -> None:
        """A run that has ended or been deleted stays as it is."""
        with self.transaction():
            if self._ask(f"SELECT 1 FROM runs WHERE id = ? AND {ACTIVE}", run_id):
                self._ask(
                    "UPDATE runs SET state = ?, error = ?, summary = ? WHERE id = ?", state, error, summary, run_id
                )
                self._ask("DELETE FROM outcomes WHERE run_id = ?", run_id)
                if outcome:
                    self._insert("outcomes", {"run_id": run_id, "body": outcome})

    def ask_to_stop(self, run_id: str) -> None:
        self._ask("UPDATE runs SET stop_asked = 1 WHERE id = ?", run_id)

    def mark_interrupted(self) -> bool:
        """Marks the unfinished runs of servers that are gone, and says whether there were any."""
        others = self._ask(f"SELECT DISTINCT server FROM runs WHERE {ACTIVE} AND server != ?", self._server)
        gone = [server for (server,) in others if not (self._presence and self._presence.is_alive(server))]
        for server in gone:
            self._ask(f"UPDATE runs SET state = 'interrupted' WHERE {ACTIVE} AND server = ?", server)
        return bool(gone)

    def describe_day(self, day_id: str, title: str, note: str) -> None:
        self._ask("UPDATE days SET title = ?, note = ? WHERE id = ?", title, note, day_id)

    def describe_run(self, run_id: str, name: str, note: str) -> None:
        self._ask("UPDATE runs SET name = ?, note = ? WHERE id = ?", name, note, run_id)

    def delete_day(self, day_id: str) -> None:
        """Here and for a run, a document whose key is the deleted id goes too."""
        with self.transaction():
            self._ask(
                "DELETE FROM documents WHERE key = ? OR key IN (SELECT id FROM runs WHERE day_id = ?)", day_id, day_id
            )
            self._ask("DELETE FROM days WHERE id = ?", day_id)

    def delete_run(self, run_id: str) -> None:
        with self.transaction():
            self._ask("DELETE FROM documents WHERE key = ?", run_id)
            self._ask("DELETE FROM runs WHERE id = ?", run_id)

    def instance(self, day_id: str) -> str | None:
        return self._text("SELECT body FROM instances WHERE day_id = ?", day_id)

    def outcome(self, run_id: str) -> str | None:
        return self._text("SELECT body FROM outcomes WHERE run_id = ?", run_id)

    def document(self, kind: str, key: str) -> str | None:
        return self._text("SELECT body FROM documents WHERE kind = ? AND key = ?", kind, key)

    def documents(self, kind: str) -> dict[str, str]:
        return dict(self._ask("SELECT key, body FROM documents WHERE kind = ? ORDER BY rowid", kind))

    def put_document(self, kind: str, key: str, body: str) -> None:
        change = "ON CONFLICT (kind, key) DO UPDATE SET body = excluded.body WHERE body != excluded.body"
        self._ask(f"INSERT INTO documents VALUES (?, ?, ?) {change}", kind, key, body)

    def drop_document(self, kind: str, key: str) -> None:
        self._ask("DELETE FROM documents WHERE kind = ? AND key = ?", kind, key)

    def _insert(self, table: str, cells: dict[str, Any]) -> None:
        self._ask(f"INSERT INTO {table} ({', '.join(cells)}) VALUES ({', '.join('?' * len(cells))})", *cells.values())

    def _text(self, query: str, *values: str) -> str | None:
        return next((text for (text,) in self._ask(query, *values)), None)

    def _ask(self, query: str, *values: object) -> list[Any]:
        with self._access():
            return self._connection.execute(query, values).fetchall()

    def _in_transaction(self) -> bool:
        with self._access():
            return self._connection.in_transaction

    @contextmanager
    def _access(self) -> Iterator[None]:
        try:
            with self._lock:
                yield
        except sqlite3.Error as error:
            raise StoreError(f"The store {self.file} could not be read or written: {error}.") from None
