"""Making another run's plan the current one: a try of the same day, or the answer to a what-if."""

from dataclasses import replace

from engine.dispatch.carrying import fitted
from engine.dispatch.draft import Draft
from engine.dispatch.history import History, needs_mending
from engine.dispatch.keeping import lock_breaches
from engine.dispatch.locks import Refused
from engine.dispatch.merging import merged
from engine.model import evaluate
from engine.runs.like_vehicles import on_usual_vehicles
from engine.store.entries import Day, Run
from engine.store.library import Library

AROUND_LOCKS = (
    "It did not keep what is locked or pinned, so the rest of the day was planned to be as like it as can be."
)


def asked_of(library: Library, day: Day) -> Day:
    """The revision of a real day that a what-if goes back to, through other what-ifs. For any other, itself."""
    parent = library.day(library.root(day).parent_id or "")
    return asked_of(library, parent) if parent else day


def what_ifs(library: Library, day: Day) -> list[Day]:
    """Those asked of any revision of the day, the newest first."""
    return [own for own in library.days() if own.parent_id and asked_of(library, own).root_id == day.root_id != own.id]


def adopt(library: Library, run: Run, seen: int | None = None) -> History:
    """The history of the day that now has this plan. Raises `Refused`.

    Corrections that were made to the day since the run began are kept, and so are its locks and pins.
    """
    if (outcome := run.job.outcome) is None:
        raise Refused(f"{run.title} has no plan to adopt.")
    base = asked_of(library, run.day)
    history, theirs = History(library, base, seen), outcome.plan
    day = merged(base.instance, run.day.instance, history.day.instance)
    ours = history.draft() or Draft(day, day, evaluate(day, {}))
    is_what_if = base is not run.day
    words = f"Adopted the what-if “{run.day.title}”." if is_what_if else f"Adopted {run.title}."
    draft = ours.under(theirs.window_rules).on_day(day, words, keeps_past=True)
    routes = fitted(draft.day, theirs.visits())
    if not (draft.locks or draft.locks.pins):
        routes = on_usual_vehicles(draft.instance, routes, ours.plan.visits())
    if any(lock_breaches(draft, routes)):
        history.add(replace(draft, steps=(*draft.steps, AROUND_LOCKS)), replans=True, like=routes)
    elif draft.day == run.day.instance and routes == theirs.visits() and not draft.locks:
        history.add(replace(draft, plan=theirs), replans=False, made=(run.job.settings, outcome))
    else:
        reasons = {entry.order_id: entry.reason for entry in theirs.unserved}
        draft = replace(draft.after("", routes, reasons), steps=draft.steps)
        history.add(draft, needs_mending(theirs, draft.plan))
    return history
