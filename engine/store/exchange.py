"""A scenario file: one day with its runs and its history, as JSON, to open on another computer."""

import json
import math
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal

from engine.formats.cells.text import decode as decode_text
from engine.formats.problems import Report, refusal
from engine.formats.validate import validate
from engine.model import Instance, SettingsError
from engine.runs.pool import Job
from engine.runs.settings import Settings
from engine.store.catalogue import Catalogue
from engine.store.codec import Misfit, decode, encode
from engine.store.entries import Day, ImportedDay, Run
from engine.store.records import FORMAT_VERSION, OutcomeRecord
from engine.store.versions import HISTORY, LOCKS, HistoryRecord, LockRecord, RevisionRecord

KIND = "routewright-scenario"
HIGHEST_NUMBER = 10**9


@dataclass(frozen=True)
class FiledRun:
    number: int
    name: str
    note: str
    submitted: str
    settings: Settings
    state: Literal["finished", "stopped", "interrupted"]
    outcome: OutcomeRecord


@dataclass(frozen=True)
class FiledRevision:
    record: RevisionRecord
    runs: tuple[FiledRun, ...]


@dataclass(frozen=True)
class FiledLocks:
    locks: LockRecord
    holds_version: bool


@dataclass(frozen=True)
class FiledHistory:
    """In place of ids, a revision goes by its position, with "0" for the day itself, and a run by its number."""

    record: HistoryRecord
    revisions: tuple[FiledRevision, ...]
    locks: Mapping[str, FiledLocks]


@dataclass(frozen=True)
class FiledDay:
    title: str
    note: str
    change: str
    instance: Instance
    runs: tuple[FiledRun, ...]
    history: FiledHistory | None = None


def scenario_to_json(catalogue: Catalogue, day: Day) -> str:
    """With its history, and those of its runs that have a plan."""
    root, *revisions = days = catalogue.revisions(day)
    names = {own.id: str(at) for at, own in enumerate(days)}
    runs = [run for run in catalogue.runs_of_all_revisions(day) if run.job.outcome and not run.job.is_active]
    names |= {run.id: str(run.number) for run in runs}
    filed = FiledDay(root.title, root.note, root.change, root.instance, _filed(runs, root))
    # Without a history, the latest run becomes the current plan.
    latest = runs[0].id if runs else ""
    if (record := catalogue.history(day)) and [own.run_id for own in record.versions] != [latest]:
        later = (
            FiledRevision(RevisionRecord.of(own.instance, names.get(own.tables_of, "")), _filed(runs, own))
            for own in revisions
        )
        locks = {names[run.id]: FiledLocks(catalogue.locks(run), catalogue.holds_version(run)) for run in runs}
        filed = replace(filed, history=FiledHistory(_renamed(record, names, names), tuple(later), locks))
    body = {name: part for name, part in encode(filed).items() if part is not None}
    return json.dumps({"format": KIND, "format_version": FORMAT_VERSION, **body}, separators=(",", ":")) + "\n"


def _filed(runs: Sequence[Run], day: Day) -> tuple[FiledRun, ...]:
    filed = []
    for run in sorted((run for run in runs if run.day.id == day.id), key=lambda run: run.number):
        job = run.job
        if job.outcome and job.state in ("finished", "stopped", "interrupted"):
            described = run.number, run.name, run.note, job.submitted.isoformat()
            filed.append(FiledRun(*described, job.settings, job.state, OutcomeRecord.of(job.outcome)))
    return tuple(filed)


def _renamed(record: HistoryRecord, days: Mapping[str, str], runs: Mapping[str, str]) -> HistoryRecord:
    versions = (replace(own, day_id=days[own.day_id], run_id=runs.get(own.run_id, "")) for own in record.versions)
    return replace(record, versions=tuple(versions), pending="")


def scenario_from_json(file: str, data: bytes) -> ImportedDay:
    """Under new ids, with every plan judged again. Raises `InputError`."""
    try:
        document = json.loads(decode_text(file, data, Report()))
    except (ValueError, RecursionError):
        raise refusal(file, "This is not a scenario file, or it is cut short. Export it again from Saved.") from None
    if not isinstance(document, dict) or document.pop("format", None) != KIND:
        raise refusal(file, "This is not a scenario file. Those are made by Export, on the Saved page.")
    version = document.pop("format_version", None)
    if type(version) is not int or version < 1:
        raise refusal(file, "The file is damaged: its format_version must be a whole number from 1.")
    if version > FORMAT_VERSION:
        raise refusal(file, f"It was made by a newer Routewright (format {version}). Upgrade Routewright to open it.")
    try:
        filed = decode(FiledDay, document)
        validate(filed.instance, file)
        day = Day(secrets.token_hex(6), filed.title, filed.instance, None, filed.change, filed.note)
        imported = ImportedDay([day], [_run(day, index, run) for index, run in enumerate(filed.runs)], {})
        if filed.history:
            _add_history(imported, filed.history, file)
        return imported
    except (Misfit, SettingsError) as error:
        raise refusal(file, f"The file cannot be used: {str(error).rstrip('.')}.") from None


def _add_history(imported: ImportedDay, filed: FiledHistory, file: str) -> None:
    root, days = imported.days[0], {"0": imported.days[0]}
    for revision in filed.revisions:
        holder = days.get(revision.record.tables_of)
        instance = revision.record.with_tables_of(holder.instance) if holder else revision.record.corrected
        validate(instance, file)
        day = Day(secrets.token_hex(6), root.title, instance, note=root.note, root_id=root.id)
        day.tables_of, days[str(len(days))] = holder.id if holder else "", day
        imported.days.append(day)
        imported.runs.extend(_run(day, index, run) for index, run in enumerate(revision.runs))
    record, runs = filed.record, {str(run.number): run for run in imported.runs}
    numbers = range(1, len(record.versions) + 1)
    is_sound = all(
        own.number == number and own.day_id in days and 0 <= own.parent < number
        for number, own in zip(numbers, record.versions, strict=True)
    )
    if not is_sound or not {record.current, record.told or 1, *record.undone} <= set(numbers):
        raise Misfit("has a history whose versions do not fit together")
    ids = ({name: own.id for name, own in named.items()} for named in (days, runs))
    imported.documents[HISTORY, root.id] = encode(_renamed(record, *ids))
    for name, run in runs.items():
        if (locks := filed.locks.get(name)) and run.job.outcome:
            visits = run.job.outcome.plan.visits()
            if any(not 0 <= count <= len(visits.get(own, ())) for own, (count, _) in locks.locks.parts.items()):
                raise Misfit("has a plan with more stops locked than it makes")
            imported.documents[LOCKS, run.id] = encode(locks)


def _run(day: Day, index: int, filed: FiledRun) -> Run:
    try:
        if not 0 < filed.number < HIGHEST_NUMBER:
            raise Misfit("must have a number from 1")
        if not all(math.isfinite(t) for route in filed.outcome.plan.routes for t in (route.depart, *route.starts)):
            raise Misfit("must have finite times")
        outcome = filed.outcome.outcome(day.instance)
        if any(set(cluster.order_ids) - day.instance.order_by_id.keys() for cluster in outcome.result.clusters):
            raise Misfit("has a cluster with an order that the day lacks")
        submitted = datetime.fromisoformat(filed.submitted)
    except ValueError as error:
        misfit = error if isinstance(error, Misfit) else Misfit("must have a date and time as `submitted`")
        misfit.path.insert(0, f"runs[{index}]")
        raise misfit from None
    job = Job(day.instance, filed.settings, submitted=submitted, state=filed.state, outcome=outcome)
    job.ended.set()
    return Run(day, filed.number, job, filed.name, filed.note)
