"""This browser's changes to a run's plan, and the runs that they become."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from engine.dispatch.draft import Draft
from engine.dispatch.locks import Locks
from engine.dispatch.replan import replan
from engine.model import RoutewrightError
from engine.model.words import counted
from engine.runs import Outcome, Settings
from engine.runs.settings import Origin
from pages.components.shell import current
from pages.components.shell.workspace import Day, Run, workspace

REFUSAL, DOCUMENT = "draft-refusal", "adjusted"
MOST_UNDOS = 100


class Drafting:
    """Call the methods that change something from a widget's callback. `source` is the run that this one came from."""

    def __init__(self, run: Run, outcome: Outcome) -> None:
        self.run, key = run, f"drafts-{run.id}"
        made_from = workspace().get(DOCUMENT, run.id)
        self.source = workspace().run(made_from.get("run", "")) if made_from else None
        if key not in st.session_state:
            locks = Locks.of(workspace().locks(run), outcome.plan)
            st.session_state[key] = [Draft(run.day.instance, outcome.instance, outcome.plan, locks)]
        self.history: list[Draft] = st.session_state[key]

    @property
    def draft(self) -> Draft:
        return self.history[-1]

    def change(self, make: Callable[[Draft], Draft]) -> None:
        try:
            self.history.append(make(self.draft))
        except RoutewrightError as error:
            st.session_state[REFUSAL] = str(error)
        del self.history[1:-MOST_UNDOS]

    @property
    def has_refusal(self) -> bool:
        return REFUSAL in st.session_state

    def take_refusal(self) -> str:
        return str(st.session_state.pop(REFUSAL, ""))

    def undo(self) -> None:
        del self.history[max(len(self.history) - 1, 1) :]

    def start_again(self) -> None:
        del self.history[1:]

    def save(self) -> None:
        if self.draft.steps:
            self._open(workspace().add_plan(self._day(), settings_like(self.run, "hand"), self.draft.outcome()))

    def replan(self, seconds: float) -> None:
        draft, settings = self.draft, replace(settings_like(self.run, "rest"), time_limit=seconds, iterations=None)
        self._open(workspace().start(self._day(), settings, runner=lambda _, *rest: replan(draft, *rest)))

    def _open(self, made: Run) -> None:
        workspace().keep_locks(made, self.draft.locks.record())
        current.open_here(made)

    def _day(self) -> Day:
        """With orders added or cancelled it is a day of its own, so that the first one's runs stay true to it."""
        day, changed = self.run.day, self.draft.day
        before, after = set(day.instance.orders), set(changed.orders)
        counts = {"added": len(after - before), "cancelled": len(before - after)}
        change = " and ".join(f"{counted(count, 'order')} {verb}" for verb, count in counts.items() if count)
        return workspace().add_day(changed, f"{day.title}, {change}", day, change) if change else day


def settings_like(run: Run | None, origin: Origin = "") -> Settings:
    """For our own search, with a run's limits and under its rules, so that the costs mean the same."""
    if run is None:
        return Settings(origin=origin)
    own = run.job.settings
    rules = run.job.outcome.plan.window_rules if run.job.outcome else own.window_rules()
    search = replace(own, method=Settings().method, parameters={}, seed=0)
    return replace(search, window_penalty=rules.penalty, late_at_end=rules.late_at_end, origin=origin)
