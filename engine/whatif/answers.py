"""Answering a what-if: the changed day is kept under its day, and is planned afresh or from the day's plan."""

from engine.dispatch.saved_drafts import draft_of, settings_like, start_replanning
from engine.model import Plan, Routes
from engine.runs.settings import DEFAULT_SECONDS, Settings
from engine.store.entries import Day, Run
from engine.store.library import Library
from engine.whatif.scenarios import Scenario
from engine.whatif.sweeps import with_method

LONGEST_CHANGE_IN_TITLE = 60


def plan_of(run: Run | None) -> Plan | None:
    return run.job.outcome.plan if run and run.job.outcome else None


def routes_of(run: Run | None) -> Routes | None:
    return plan.visits() if (plan := plan_of(run)) else None


def settings_of(run: Run | None) -> Settings:
    return run.job.settings if run else Settings(time_limit=DEFAULT_SECONDS)


def keep_scenario(library: Library, day: Day, scenario: Scenario, title: str = "") -> Day:
    """It is listed under its day, so its title need only say what was changed."""
    change = scenario.change
    short = change if len(change) <= LONGEST_CHANGE_IN_TITLE else f"{change[:LONGEST_CHANGE_IN_TITLE].rstrip()}…"
    return library.add_day(scenario.instance, title.strip() or short[:1].upper() + short[1:], day, change)


def answer(
    library: Library, day: Day, base: Run | None, scenario: Scenario, title: str = "", move_cost: float | None = None
) -> list[Run]:
    """The runs to compare. Raises `Refused` if the change does not agree with what is locked in the base's plan.

    With a `move_cost`, or where anything is locked or pinned, the base's plan is carried over and planned again.
    Otherwise the changed day is planned afresh with its settings, or by the default method if its own declines.
    """
    draft = draft_of(library, base) if base else None
    if draft and (move_cost is not None or draft.locks or draft.locks.pins):
        draft = draft.on_day(scenario.instance, "", keeps_past=True)
        changed = keep_scenario(library, day, scenario._replace(instance=draft.day), title)
        library.describe(changed, "", draft.steps[-1])
        assert base
        return [base, start_replanning(library, changed, draft, settings_like(base, "rest"), move_cost=move_cost)]
    settings = settings_of(base)
    base = base or library.start(day, settings)
    if settings.objections(scenario.instance):
        settings = with_method(settings, Settings().method)
    changed = keep_scenario(library, day, scenario, title)
    return [base, library.start(changed, settings, earlier=routes_of(base))]
