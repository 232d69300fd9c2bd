"""What the board in the browser asks of the server."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from engine.dispatch.draft import Draft
from engine.dispatch.history import History
from engine.dispatch.locks import Refused
from pages.components.board.moving import dropped
from pages.components.shell import current
from pages.components.shell.workspace import Day, workspace

OF_AN_ORDER: dict[str, Callable[[Draft, str], Draft]] = {
    "pin": Draft.pinned,
    "unpin": Draft.unpinned,
    "take off": Draft.taken_off,
    "cancel": Draft.cancelled,
}
DIALOGS = "edit", "remedies"


@dataclass
class Exchange:
    """One browser's dealings with the board: the parts that it `holds`, and the outcome of its last request."""

    holds: set[str] = field(default_factory=set)
    answered: str = ""
    refusal: str = ""
    dialog: tuple[str, str] | None = None


def exchange() -> Exchange:
    own: Exchange = st.session_state.setdefault("board-exchange", Exchange())
    return own


def answer(day: Day, request: Mapping[str, Any]) -> None:
    """Call this from a callback, so that the whole page is drawn with what it changes."""
    own, what = exchange(), request["do"]
    own.answered = request["id"]
    if what == "resend":
        own.holds = set()
    elif what == "select":
        current.select(request["vehicles"])
    elif what in DIALOGS:
        own.dialog = what, request["order"]
    else:
        try:
            _change(History(workspace(), day, request["seen"]), request)
        except Refused as refusal:
            own.refusal = str(refusal)


def _change(history: History, request: Mapping[str, Any]) -> None:
    what = request["do"]
    if what == "undo":
        history.undo()
    elif what == "redo":
        history.redo()
    elif what == "move":
        where = {name: request.get(name) for name in ("gap", "stop", "last", "option")}
        is_own_trip = bool(request.get("isOwnTrip"))
        history.change(
            lambda draft: dropped(draft, request["order"], request["vehicle"], is_own_trip=is_own_trip, **where)
        )
    else:
        history.change(lambda draft: OF_AN_ORDER[what](draft, request["order"]))
