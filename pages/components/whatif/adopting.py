"""The button that makes a try or a what-if the day's current plan."""

from typing import Literal

import streamlit as st

from engine.dispatch.adoption import adopt
from engine.dispatch.history import History
from engine.dispatch.locks import Refused
from engine.views.text import markdown_text
from engine.whatif.family import has_same_plan
from pages.components.shell.frame import BOARD, COMPARE, go
from pages.components.shell.workspace import Run, workspace
from pages.components.whatif.asking import go_compare

HELP = "It becomes the day's current plan, on the board. What is locked stays, and you can undo it."


def plan_actions(run: Run, history: History, key: str) -> None:
    """For a row of a list: a mark if it has the current plan, and otherwise Compare and Adopt."""
    if run.job.is_active or run.job.summary is None:
        return
    if run is history.run:
        st.markdown(":green-badge[Current plan]", width="content")
    elif has_same_plan(run, history.run):
        st.markdown(":gray-badge[Same as the current plan]", width="content")
    else:
        if history.run and st.button("Compare", f"compare-{key}-{run.id}", icon=COMPARE.icon):
            go_compare([history.run, run])
        adopt_button(run, key)


def adopt_button(run: Run, key: str, label: str = "Adopt", is_primary: bool = False) -> None:
    kind: Literal["primary", "secondary"] = "primary" if is_primary else "secondary"
    if st.button(label, f"adopt-{key}-{run.id}", HELP, type=kind, icon=":material/check:"):
        try:
            history = adopt(workspace(), run)
        except Refused as refusal:
            st.toast(markdown_text(str(refusal)), icon=":material/block:", duration="long")
        else:
            go(BOARD, history.root)
