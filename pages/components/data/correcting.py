"""Correcting the open day in place, and saying so."""

from collections.abc import Mapping

import streamlit as st

from engine.dispatch.history import History
from engine.dispatch.locks import Refused
from engine.formats import InputError
from engine.maps import RoadError
from engine.model import Instance
from engine.views.text import markdown_text
from engine.whatif.corrections import correct
from engine.whatif.scenario_tables import Sheet, edited_day
from pages.components.shell import current
from pages.components.shell.frame import BOARD, go, link
from pages.components.shell.workspace import Day, workspace
from pages.components.widgets.sheet_editors import sheet_editors, sheet_problems

CORRECTED = "corrected-to"


def note_correction(day: Day) -> None:
    """The address drops any run that it named, so that every page follows the corrected plan."""
    current.open_here(day)
    st.session_state[CORRECTED] = day.root_id, History(workspace(), day).current.number


def correction_notice() -> None:
    history = current.history()
    if history and st.session_state.get(CORRECTED) == (history.root.id, history.current.number):
        follows = " The plan follows, and you can undo this on the board." * bool(history.run)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.success(f"**The day is corrected.** {markdown_text(history.current.words)}{follows}")
            if history.run:
                link(BOARD, "See the corrected plan", history.root)


def apply_correction(day: Day, changed: Instance, opens_board: bool = False) -> None:
    try:
        with st.spinner("Correcting the day"):
            words = correct(workspace(), day, changed)
    except (Refused, RoadError) as refusal:
        st.error(f"**The day is not corrected.** {markdown_text(str(refusal))}")
        return
    if not words:
        st.info("Nothing is changed yet.")
        return
    note_correction(day)
    if opens_board and current.run():
        go(BOARD, day)
    st.rerun()


def correction_form(day: Day) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        is_saved = st.button("Save the corrections", type="primary", icon=":material/check:")
        st.caption("They change this day itself. Its plan is kept, and is mended where it no longer fits.")
    answer, sheets = st.container(), sheet_editors(day)
    if is_saved:
        with answer:
            _save(day, sheets)


def _save(day: Day, sheets: Mapping[str, Sheet]) -> None:
    try:
        changed = edited_day(day.instance, sheets).instance
    except InputError as error:
        sheet_problems(error)
    except RoadError as error:
        st.error(markdown_text(str(error)))
    else:
        apply_correction(day, changed, opens_board=True)
