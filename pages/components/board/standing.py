"""Whether the board shows the day's current plan, and what it says when it does not."""

import streamlit as st

from engine.dispatch.adoption import asked_of
from engine.dispatch.history import History
from engine.views.text import markdown_text
from pages.components.shell import current
from pages.components.shell.frame import BOARD, link
from pages.components.shell.workspace import Run, workspace
from pages.components.whatif.adopting import adopt_button

NAMED_PLAN, LAST_ADDRESS = "named-current-plan", "last-board-address"


def repeat_address() -> None:
    """A link from the board to the board leaves the browser's address as it was, so the next click would go back."""
    query = {name: st.query_params.get_all(name) for name in st.query_params}
    if st.session_state.get(LAST_ADDRESS, query) != query:
        st.query_params.from_dict(query)
    st.session_state[LAST_ADDRESS] = query


def follow_current_plan() -> None:
    """An address that names the current plan by its run names only the day from the first change on."""
    named, history, was_current = current.named_run(), current.history(), st.session_state.pop(NAMED_PLAN, None)
    if not (named and history):
        return
    if history.current.run_id == named.id and not history.pending:
        st.session_state[NAMED_PLAN] = named.id
    elif named.id in (was_current, history.current.run_id):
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
