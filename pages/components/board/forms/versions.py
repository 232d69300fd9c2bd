"""The dialog with a day's versions, and with the routes that are driven today."""

from datetime import datetime

import streamlit as st

from engine.dispatch.history import History
from engine.store.versions import Version
from engine.views.text import markdown_text
from pages.components.board.driven import driven_routes
from pages.components.board.forms.changing import closing_dialog
from pages.components.shell.frame import BOARD, COMPARE, link
from pages.components.shell.workspace import workspace
from pages.components.tuning.run_panel import result_text, when_text
from pages.components.widgets.paging import paged

PER_PAGE = 8
TOLD_HELP = "From then on, the board says which drivers and customers must hear of a change."


@st.dialog("Versions", width="large")
def show_versions(history: History) -> None:
    versions, driven = st.tabs(["Versions of this plan", "Routes you drive today"])
    with versions:
        for version in paged(history.versions, PER_PAGE, "Versions", "versions-page"):
            _version(history, version)
        is_told = history.told == history.current
        if history.run and not is_told and st.button("The drivers have the current plan", help=TOLD_HELP):
            with closing_dialog(history):
                history.mark_told()
    with driven:
        driven_routes(history.day)


def _version(history: History, version: Version) -> None:
    run, is_current = workspace().run(version.run_id), version == history.current
    badges = " :blue-badge[Current]" * is_current + " :gray-badge[The drivers have this]" * (version == history.told)
    facts = f"{when_text(datetime.fromisoformat(version.made))} · {result_text(run) if run else 'No plan'}"
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        words = f"**Version {version.number}** · {markdown_text(version.words)}{badges}"
        st.markdown(f"{words}  \n:gray[{markdown_text(facts)}]", width="stretch")
        if is_current or run is None:
            return
        link(BOARD, "Look at", run)
        if history.run:
            both = {"run": run.id, "with": history.run.id}
            st.page_link(COMPARE.script, label="Compare", icon=COMPARE.icon, query_params=both)
        help = "Its orders, routes and locks become the current ones. You can undo that."
        goes_back = st.button("Go back to it", f"restore-{version.number}", help, icon=":material/history:")
    if goes_back:
        with closing_dialog(history):
            history.restore(version.number)
