"""Making a change from a button or a dialog, and saying why if it is refused."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine.dispatch.history import History
from engine.formats import InputError
from engine.formats.cells.numbers import BadCell
from engine.model import RoutewrightError
from engine.views.text import markdown_text
from pages.components.shell import current
from pages.components.shell.workspace import workspace

REFUSAL = "board-actions-refusal"


def as_seen(history: History) -> History:
    """For a dialog. It refuses a change if another window has made one since the dialog was opened."""
    return History(workspace(), history.root, history.current.number)


def attempt(history: History, change: Callable[[], None]) -> None:
    """A button's callback. The board's notices show a refusal."""
    try:
        change()
    except RoutewrightError as refusal:
        st.session_state[REFUSAL] = str(refusal)
    else:
        _show_current_plan(history)


@contextmanager
def closing_dialog(history: History, slot: DeltaGenerator | None = None) -> Iterator[None]:
    """If the change inside is refused, the dialog stays open with all that was typed, and says why.

    A long form gives a `slot` above its button, since what is below that may be out of sight.
    """
    try:
        yield
    except (RoutewrightError, BadCell) as refusal:
        lines = refusal.problems if isinstance(refusal, InputError) else [refusal]
        (slot or st).error("  \n".join(markdown_text(str(line)) for line in lines), icon=":material/block:")
    else:
        _show_current_plan(history)
        st.rerun()


def _show_current_plan(history: History) -> None:
    st.query_params.pop("run", None)
    st.query_params.update(current.address_of(history.root))
