"""Asking a what-if: the run that it starts from, and the way to its comparison with the answer."""

from collections.abc import Sequence

import streamlit as st

from engine.dispatch.history import History
from engine.dispatch.locks import Refused
from engine.views.text import markdown_text
from engine.whatif.answers import answer
from engine.whatif.corrections import plan_under_way
from engine.whatif.scenarios import Scenario
from pages.components.shell.frame import COMPARE
from pages.components.shell.workspace import Day, Run, workspace


def starting_run(history: History) -> Run | None:
    """That of the current plan, or the one that will give the day its first."""
    return history.run or plan_under_way(history)


def ask(day: Day, base: Run | None, scenario: Scenario, title: str = "", move_cost: float | None = None) -> None:
    """Starts the answer and opens the comparison, or says why not."""
    try:
        runs = answer(workspace(), day, base, scenario, title, move_cost)
    except Refused as refusal:
        st.error(markdown_text(str(refusal)))
    else:
        go_compare(runs)


def comparison_address(run_ids: Sequence[str]) -> dict[str, str | list[str]]:
    return {"run": run_ids[0], "with": list(run_ids[1:])}


def go_compare(runs: Sequence[Run]) -> None:
    st.switch_page(COMPARE.script, query_params=comparison_address([run.id for run in runs]))
