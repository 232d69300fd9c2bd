"""The buttons in the board's title bar."""

from collections.abc import Callable

import streamlit as st

from engine.dispatch.history import History
from engine.views.text import markdown_text
from pages.components.board.forms.changing import as_seen, attempt
from pages.components.board.forms.event_form import report_event
from pages.components.board.forms.replan_form import plan_again
from pages.components.board.forms.versions import show_versions
from pages.components.board.order_form import edit_order


def board_actions(history: History) -> None:
    draft, is_busy = history.draft(), history.pending is not None
    last = history.to_undo.words if history.to_undo else None
    undone = "Planning again, which is under way." if is_busy else last
    redone = history.to_redo.words if history.to_redo and not is_busy else None
    is_waiting = is_busy or draft is None
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", width="content"):
        _step_button(history, "Undo", undone, history.undo)
        _step_button(history, "Redo", redone, history.redo)
        adds = st.button("Add order", "add-order", icon=":material/add:", disabled=is_busy)
        help = "A vehicle is out or late, or an urgent order came in."
        reports = st.button("Something happened", "event", help, icon=":material/bolt:", disabled=is_waiting)
        help = "Lock what is done, and look for a better plan for the rest."
        replans = st.button("Plan again", "replan", help, icon=":material/autorenew:", disabled=is_waiting)
        help = "Earlier versions of this plan, and what it saves on the routes you drive today."
        looks_back = st.button("Versions", "versions", help, icon=":material/history:", disabled=is_busy)
    if adds:
        edit_order(history, None)
    elif reports and draft:
        report_event(as_seen(history), draft)
    elif replans and draft:
        plan_again(as_seen(history), draft)
    elif looks_back:
        show_versions(as_seen(history))


def _step_button(history: History, label: str, words: str | None, step: Callable[[], None]) -> None:
    name = label.lower()
    help = f"{label}: {markdown_text(words)}" if words else f"There is nothing to {name}."
    st.button(label, name, help, attempt, (history, step), icon=f":material/{name}:", disabled=not words)
