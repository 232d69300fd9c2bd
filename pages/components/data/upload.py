"""The first step: the drop box, the templates, and the cells of the files."""

import streamlit as st

from engine.formats import templates
from engine.model.words import counted
from engine.views.text import markdown_text
from pages.components.data.cell_editor import cell_editor
from pages.components.data.draft import FILES, Draft, start_draft
from pages.components.data.steps import is_unfolded, step_heading

LABEL = "Orders, and vehicles if you have a list of them: an Excel workbook, CSV files, a zip or a research file"

AHEAD = {
    "2. Columns": "You confirm or change what we take each column for. Each order needs an address or a position.",
    "3. Fleet": "If the file has no vehicles, you describe them and say where the depot is.",
    "4. Plan": "You get the routes. Tomorrow, your columns, fleet and depot are already filled in.",
}
OUR_COLUMNS = """
| File | One row for each | Needs | May also have |
| --- | --- | --- | --- |
| `orders.csv` | stop | `order_id`, and `address`, or `lat`, `lon` or `x`, `y` | \
`postcode`, `city`, `type`, `place`, `earliest`, `latest`, \
`service`, `quantity`, `skills`, `priority`, `release`, `allowed_vehicles`, and columns of your own |
| `vehicles.csv` | kind of vehicle | `vehicle_id`, and `start_address` or `start_lat`, `start_lon` | \
`count`, `profile`, `capacity`, `shift_start`, \
`shift_end`, `speed`, `fixed_cost`, `cost_per_km`, `cost_per_hour`, `max_duration`, `max_km`, `break_duration`, \
`break_latest`, `reload_duration` |
| `hubs.csv`, if orders may change vehicle | hub | `hub_id`, and a position | `earliest`, `latest`, `service` |
| `travel.csv`, for your own distances | pair of places | `from`, `to`, `km`, `minutes` | or be a square table |
| `speeds.csv`, for rush hours | period | `period_start`, `factor` | `period_end` |

For mobile lockers, list each parking place and time slot with the
`type` option, its `fee` and no `order_id`, and zones are formed for you.
"""


def file_step(draft: Draft | None, is_day_open: bool) -> None:
    with st.container(border=True, gap="xsmall"):
        if draft:
            bar = step_heading("1. File", _summary(draft), bool(draft.found.day or not draft.found.problems))
        else:
            summary = "A new day, or a corrected file for the open one." if is_day_open else f"{LABEL}."
            step_heading("Upload" if is_day_open else "1. File", summary, None if is_day_open else False)
        st.file_uploader(LABEL, accept_multiple_files=True, key=FILES, on_change=_take, label_visibility="collapsed")
        if draft is None:
            _template_downloads()
            return
        if draft.source.corrections:
            bar.button("Undo my corrections", type="tertiary", icon=":material/undo:", on_click=_undo, args=(draft,))
        if draft.found.tables and is_unfolded(draft, bar, "cells", False, "See or correct the cells"):
            st.caption("Double-click a cell to correct it. Your file itself is not changed.")
            for table in draft.found.tables:
                cell_editor(draft, table, "all")


def steps_ahead() -> None:
    for title, summary in AHEAD.items():
        with st.container(border=True):
            step_heading(title, f":gray[{summary}]", None)
    with st.expander("What the files can hold"):
        st.markdown(OUR_COLUMNS)


def _take() -> None:
    # Of two files with one name, the later is the corrected one.
    start_draft({upload.name: upload.getvalue() for upload in st.session_state[FILES]})


def _undo(draft: Draft) -> None:
    draft.read_with(corrections={}, skip_bad_rows=False)
    draft.edition += 1


def _summary(draft: Draft) -> str:
    parts = [f"{table.file}: {counted(len(table.rows), 'row')} of {table.kind}" for table in draft.found.tables]
    corrected = [f"{counted(len(draft.source.corrections), 'cell')} corrected"] if draft.source.corrections else []
    return markdown_text(" · ".join([*(parts or draft.source.files), *corrected]))


def _template_downloads() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Your own spreadsheet will do as it is. Or fill in a template:", width="content")
        for name, text in templates().items():
            icon = ":material/download:"
            st.download_button(name, text, name, "text/csv", type="tertiary", icon=icon, on_click="ignore")
