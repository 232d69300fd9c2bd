"""Which drivers need a new sheet and which customers a call: in one line, and in full in a dialog."""

from collections.abc import Sequence

import streamlit as st

from engine.analysis.news import NOTICEABLE, TimeChange
from engine.dispatch.draft import Draft
from engine.dispatch.history import History
from engine.exports.contacts import contact_at, phones_in
from engine.formats.cells.writing import csv_text
from engine.formats.plans.plan_csv import as_text
from engine.model import Instance, PlannedStop
from engine.model.words import counted
from engine.views.text import file_stem, markdown_text
from pages.components.board.forms.changing import as_seen, attempt, closing_dialog

MOST_DRIVERS, MOST_CUSTOMERS = 4, 2
TOLD, TOLD_HELP = "All are told", "Later changes are then measured against this plan."


def news_line(history: History) -> None:
    if (draft := history.draft()) is None:
        return
    news = history.news()
    drivers = [name for name in news.drivers if name not in draft.locks.out]
    if not (drivers or news.customers):
        return
    parts = _driver_lines(draft, drivers, MOST_DRIVERS)
    if news.customers:
        names = list({at.order_id: _customer(at) or at.order_id for at, _, _ in news.customers}.values())
        parts.append(f"**{counted(len(names), 'customer')} to tell:** {_some(names, MOST_CUSTOMERS)}.")
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(f":orange[:material/campaign:] {' '.join(parts)}", width="stretch")
        is_asked = st.button("Who to tell", "who-to-tell", icon=":material/call:")
        st.button(TOLD, "told", TOLD_HELP, attempt, (history, history.mark_told), icon=":material/done_all:")
    if is_asked:
        _details(as_seen(history), draft, drivers, news.customers)


@st.dialog("Who to tell", width="large")
def _details(history: History, draft: Draft, drivers: list[str], changes: list[TimeChange]) -> None:
    for line in _driver_lines(draft, drivers, len(drivers)) or ["No driver needs a new sheet."]:
        st.markdown(line)
    if drivers:
        st.caption("The new sheets are under Download.")
    rows = customer_rows(draft.instance, changes)
    if rows:
        st.markdown(f"**Customers whose time changed by {NOTICEABLE:g} minutes or more**, the soonest first:")
        st.dataframe(rows, hide_index=True)
    with st.container(horizontal=True):
        is_told = st.button(TOLD, "told-all", TOLD_HELP, type="primary", icon=":material/done_all:")
        if rows:
            text = csv_text([list(rows[0]), *([as_text(cell) for cell in row.values()] for row in rows)])
            data, name = text.encode("utf-8-sig"), f"{file_stem(history.root.title)}-customers-to-tell.csv"
            st.download_button("The list as CSV", data, name, "text/csv", on_click="ignore", icon=":material/download:")
    if is_told:
        with closing_dialog(history):
            history.mark_told()


def customer_rows(day: Instance, changes: Sequence[TimeChange]) -> list[dict[str, str]]:
    """Without the columns that are blank all the way down."""
    rows = [
        {
            "Order": at.order_id + " (pickup)" * (at.action == "pickup"),
            "Customer": _customer(at),
            "Phone": ", ".join(phone.written for note in at.stop.notes for phone in phones_in(*note)),
            "Place": at.location.place,
            "Old time": "Not planned" if before is None else day.format_time(before),
            "New time": "Not served" if after is None else day.format_time(after),
        }
        for at, before, after in changes
    ]
    filled = {name for row in rows for name, cell in row.items() if cell}
    return [{name: cell for name, cell in row.items() if name in filled} for row in rows]


def _customer(at: PlannedStop) -> str:
    return contact_at(at, at.stop.notes).name


def _driver_lines(draft: Draft, drivers: list[str], most: int) -> list[str]:
    going = {route.vehicle.id for route in draft.plan.routes}
    groups = {
        "New sheet for": [name for name in drivers if name in going],
        "No route any more for": [name for name in drivers if name not in going],
    }
    return [f"**{words}** {_some(names, most)}." for words, names in groups.items() if names]


def _some(names: Sequence[str], most: int) -> str:
    return markdown_text(", ".join(names[:most])) + (f" and {len(names) - most:,} more" if len(names) > most else "")
