"""Correcting a day from its tables or its file, without undoing what was changed on the board meanwhile."""

from dataclasses import replace

from engine.analysis.day_changes import change_text
from engine.dispatch.history import History
from engine.dispatch.locks import Refused
from engine.dispatch.merging import merged
from engine.model import Instance
from engine.store.entries import Day, Run
from engine.store.library import Library
from engine.whatif.scenario_tables import as_given, back_on_roads

READING = "file-reading"
PATIENCE_SECONDS = 15.0
BEING_PLANNED = "The day is still being planned. Wait for that, or stop it."


def plan_under_way(history: History) -> Run | None:
    """The run whose plan will become the current one."""
    if history.run:
        return history.pending
    return next((run for run in reversed(history.library.runs(history.day)) if run.job.is_active), None)


def correct(library: Library, day: Day, instance: Instance) -> str:
    """`instance` was made from the revision `day`. Says what changed, if anything did. Raises `Refused`."""
    history = _at_rest(library, day)
    return _correct(history, _carried_over(day.instance, instance, history.day.instance))


def as_read_again(history: History, reading: Instance) -> Instance:
    """The day with what differs between this reading of its file and the last. Raises `Refused`."""
    library = history.library
    last = (library.day(library.get(READING, history.root.id) or "") or history.root).instance
    return _carried_over(last, replace(reading, name=last.name), history.day.instance)


def correct_from_file(library: Library, day: Day, reading: Instance) -> str:
    """As `correct`. The reading is kept as a revision, since the next one must be set against it."""
    history = _at_rest(library, day)
    words = _correct(history, as_read_again(history, reading))
    reading = replace(reading, name=history.day.instance.name)
    kept = history.day if history.day.instance == reading else library.add_revision(history.day, reading)
    library.put(READING, history.root.id, kept.id)
    return words


def _at_rest(library: Library, day: Day) -> History:
    """One correction often follows another, while the plan is still being mended after the first."""
    if (run := plan_under_way(History(library, day))) and not run.job.ended.wait(PATIENCE_SECONDS):
        raise Refused(BEING_PLANNED)
    return History(library, day)


def _correct(history: History, instance: Instance) -> str:
    if words := change_text(history.day.instance, instance):
        history.correct(instance, words)
    return words


def _carried_over(base: Instance, changed: Instance, current: Instance) -> Instance:
    try:
        return merged(base, changed, current)
    except Refused:
        if not (changed.is_on_roads or current.is_on_roads):
            raise
    # Each has a place that the other's table of distances lacks.
    day = merged(as_given(base), as_given(changed), as_given(current))
    return back_on_roads(day, changed if changed.is_on_roads else current)
