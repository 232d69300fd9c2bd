"""Between drafts and the store's runs, each of which has its locks beside it."""

from dataclasses import replace

from engine.dispatch.draft import Draft
from engine.dispatch.locks import Locks
from engine.dispatch.replanning.replan import replan
from engine.model import Routes
from engine.runs.settings import Origin, Settings
from engine.store.entries import Day, Run
from engine.store.library import Library


def draft_of(library: Library, run: Run) -> Draft | None:
    """None if the run has no plan."""
    if (outcome := run.job.outcome) is None:
        return None
    return Draft(run.day.instance, outcome.instance, outcome.plan, Locks.of(library.locks(run), outcome.plan))


def start_replanning(
    library: Library,
    day: Day,
    draft: Draft,
    settings: Settings,
    name: str = "",
    move_cost: float | None = None,
    like: Routes | None = None,
    holds_version: bool = False,
) -> Run:
    """`day` is the draft's. `move_cost` and `like` are those of `replan`."""
    run = library.start(
        day, settings, name, lambda _, own, progress: replan(draft, own, progress, move_cost=move_cost, like=like)
    )
    library.keep_locks(run, draft.locks.record(), holds_version)
    return run


def settings_like(run: Run | None, origin: Origin = "") -> Settings:
    """For our own search, with a run's limits and under its rules, so that the costs mean the same."""
    if run is None:
        return Settings(origin=origin)
    own = run.job.settings
    rules = run.job.outcome.plan.window_rules if run.job.outcome else own.window_rules()
    search = replace(own, method=Settings().method, parameters={}, seed=0)
    return replace(search, window_penalty=rules.penalty, late_at_end=rules.late_at_end, origin=origin)
