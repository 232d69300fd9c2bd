"""The button that makes a try or a what-if the day's current plan."""

from typing import Literal

import streamlit as st

from engine.dispatch.adoption import adopt
from engine.dispatch.locks import Refused
from engine.views.text import markdown_text
from pages.components.shell.frame import BOARD, go
from pages.components.shell.workspace import Run, workspace

HELP = "It becomes the day's current plan, on the board. What is locked stays, and you can undo it."


def adopt_button(run: Run, key: str, label: str = "Adopt", is_primary: bool = False) -> None:
    kind: Literal["primary", "secondary"] = "primary" if is_primary else "secondary"
    if st.button(label, f"adopt-{key}-{run.id}", HELP, type=kind, icon=":material/check:"):
        try:
            history = adopt(workspace(), run)
        except Refused as refusal:
            st.toast(markdown_text(str(refusal)), icon=":material/block:", duration="long")
        else:
            go(BOARD, history.root)
