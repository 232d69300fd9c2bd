"""Whether the board shows the day's current plan, and what it says when it does not."""

import streamlit as st

from engine.dispatch.adoption import asked_of
from engine.dispatch.history import History
from engine.views.text import markdown_text
from pages.components.shell import current
from pages.components.shell.frame import BOARD, link
from pages.components.shell.workspace import Run, workspace
from pages.components.whatif.adopting import adopt_button


def follow_current_plan() -> None:
    """An address that names the current plan is made to name its day, so that it follows each change."""
    named, history = current.named_run(), current.history()
    if named and history and history.current.run_id == named.id:
        st.query_params["day"] = history.root.id
        del st.query_params["run"]


def standing_banner(history: History, run: Run, is_current: bool) -> None:
    real = asked_of(workspace(), history.root)
    if real is not history.root:
        words = f"**This is a what-if** of {markdown_text(real.title)}: {markdown_text(history.root.title)}."
    elif not is_current:
        words = f"**{markdown_text(run.title)} is not the current plan**, so it cannot be changed here."
    else:
        return
    with st.container(horizontal=True, vertical_alignment="center", key="board-banner"):
        st.markdown(f":orange[:material/info:] {words}", width="stretch")
        adopt_button(run, "board", is_primary=True)
        link(BOARD, "Back to the current plan", real)
