"""The frame of every page: the menu, and the day and run that are open."""

from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components import current
from pages.components.text import counted, markdown_text
from pages.components.workspace import Day, Run


class Page(NamedTuple):
    script: str
    title: str
    icon: str


HOME = Page("app.py", "Home", ":material/home:")
DATA = Page("pages/data.py", "Data", ":material/table:")
SOLVE = Page("pages/solve.py", "Solve", ":material/play_circle:")
ROUTES = Page("pages/routes.py", "Routes", ":material/route:")
FLOWS = Page("pages/flows.py", "Flows", ":material/stacked_line_chart:")
CLUSTERS = Page("pages/clusters.py", "Clusters", ":material/bubble_chart:")
GAPS = Page("pages/gaps.py", "Gaps", ":material/align_vertical_bottom:")
WHAT_IF = Page("pages/what_if.py", "What if", ":material/help:")
SWEEPS = Page("pages/sweeps.py", "Sweeps", ":material/tune:")
COMPARE = Page("pages/compare.py", "Compare", ":material/compare_arrows:")
ADJUST = Page("pages/adjust.py", "Adjust", ":material/edit_road:")
REPLAY = Page("pages/replay.py", "Replay", ":material/movie:")
SAVED = Page("pages/saved.py", "Saved", ":material/folder_open:")
GENERATOR = Page("pages/generator.py", "Generator", ":material/casino:")

MENU = {
    "Plan": (HOME, DATA, GENERATOR, SOLVE, SAVED),
    "Look": (ROUTES, REPLAY, FLOWS, CLUSTERS, GAPS),
    "Change": (WHAT_IF, ADJUST, SWEEPS, COMPARE),
}
PAGES = tuple(page for group in MENU.values() for page in group)


def shell(page: Page) -> None:
    """Every page calls this first. `st.navigation` is not used: a deep link to a fresh server would skip it."""
    st.set_page_config(f"{page.title} · Routewright", "🚚", layout="wide", initial_sidebar_state=220)
    with st.sidebar:
        st.header("Routewright", anchor=False)
        for heading, group in MENU.items():
            with st.container(gap=None):
                st.caption(heading)
                for listed in group:
                    link(listed)
        if day := current.day():
            st.divider()
            st.markdown(f"**{markdown_text(day.title)}**")
            size = f"{counted(len(day.instance.orders), 'order')}, {counted(len(day.instance.vehicles), 'vehicle')}"
            run = current.run()
            st.caption(f"{size}  \n{run.title}" if run else size)
    if current.is_lost():
        st.warning("This link names a day or run that is not here. Uploads and runs last until Routewright is closed.")


def title_bar(title: str) -> DeltaGenerator:
    """What the page puts in the returned container stands to the right of the title."""
    bar = st.container(horizontal=True, vertical_alignment="center")
    bar.title(title, anchor=False)
    return bar


def link(page: Page, label: str = "", target: Day | Run | None = None) -> None:
    query = current.address_of(target) if target else current.address()
    st.page_link(page.script, label=label or page.title, icon=page.icon, query_params=query)


def go(page: Page, target: Day | Run | None = None) -> None:
    st.switch_page(page.script, query_params=current.address_of(target) if target else current.address())


def require_day() -> Day:
    """The open day. With none, the page ends here and says how to get one."""
    day = current.day()
    if day is None:
        with st.container(border=True):
            st.subheader("No day is open yet", anchor=False)
            st.write("Bring your own orders and vehicles, or start from a sample.")
            link(DATA, "Upload orders")
            link(HOME, "Try a sample")
        st.stop()
    return day
