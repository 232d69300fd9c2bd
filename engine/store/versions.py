"""What is kept of a day's history: its versions, its corrected copies, and what is locked in a run's plan."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from engine.model import Instance

# Kinds of document. The first two are keyed by a day, and the last by a run.
HISTORY, REVISION, LOCKS = "history", "revision", "adjusted"


@dataclass(frozen=True)
class Version:
    """The day as it then was, and its plan if it had one. `parent` is the version that Undo goes back to, or 0."""

    number: int
    day_id: str
    run_id: str
    words: str
    made: str
    parent: int = 0


@dataclass(frozen=True)
class HistoryRecord:
    """`undone` are the versions that Redo goes through, the next one last. `told` is the one that the drivers have.

    `pending` is a re-planning run that is still going. If it `completes` the current version, it takes that one's
    place, so that a change and its re-planning are undone together. `trouble` says why the last one came to nothing.
    """

    versions: tuple[Version, ...]
    current: int = 1
    undone: tuple[int, ...] = ()
    told: int = 0
    pending: str = ""
    completes: bool = False
    trouble: str = ""
    move_cost: float | None = None


@dataclass(frozen=True)
class LockRecord:
    """`parts` gives the number of a vehicle's locked visits, and whether it does nothing after them."""

    vehicles: frozenset[str] = frozenset()
    before: float | None = None
    parts: Mapping[str, tuple[int, bool]] = field(default_factory=dict)
    homing: frozenset[str] = frozenset()
    on_board: Mapping[str, frozenset[str]] = field(default_factory=dict)
    pins: frozenset[str] = frozenset()
    out: frozenset[str] = frozenset()
    held: Mapping[str, int] = field(default_factory=dict)
    last_event: float | None = None


@dataclass(frozen=True)
class RevisionRecord:
    """A corrected day. Travel tables are large and seldom change, so it may name the day that holds them."""

    corrected: Instance
    tables_of: str = ""

    @staticmethod
    def of(instance: Instance, tables_of: str) -> "RevisionRecord":
        return RevisionRecord(replace(instance, table=None, profile_tables=()) if tables_of else instance, tables_of)

    def with_tables_of(self, holder: Instance) -> Instance:
        return replace(self.corrected, table=holder.table, profile_tables=holder.profile_tables)
