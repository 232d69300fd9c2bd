"""Uploading a day: the drop box, the templates, what is wrong with the files, and the fleet if it is missing."""

from dataclasses import dataclass
from pathlib import PurePath

import streamlit as st

from engine.formats import Fleet, InputError, MissingFleet, MissingZones, Problem, read_files, templates
from engine.model import SettingsError
from pages.components import current
from pages.components.fleet_form import fleet_form
from pages.components.paging import paged
from pages.components.text import counted, markdown_text
from pages.components.workspace import workspace
from pages.components.zoning import open_with_zones

FILES, ATTEMPT = "uploaded-files", "upload-attempt"
PROBLEMS_PER_PAGE = 25


@dataclass
class Attempt:
    """How reading the uploaded files went."""

    is_read: bool = False
    problems: tuple[Problem, ...] = ()
    missing_fleet: MissingFleet | None = None


def upload_box() -> None:
    st.file_uploader(
        "Orders and vehicles, as CSV files, an Excel workbook or a zip",
        accept_multiple_files=True,
        key=FILES,
        on_change=_read,
        help="Solomon, Gehring & Homberger and Li & Lim research files are read too.",
    )


def template_downloads() -> None:
    st.caption("Templates to fill in")
    with st.container(horizontal=True, gap="xsmall"):
        for name, text in templates().items():
            st.download_button(name, text, name, "text/csv", icon=":material/download:", on_click="ignore")


def upload_trouble() -> bool:
    """Shows what the uploaded files still need. True if they have not become a day."""
    if not st.session_state.get(FILES) or ATTEMPT not in st.session_state:
        return False
    attempt: Attempt = st.session_state[ATTEMPT]
    if attempt.problems:
        _problem_table(attempt.problems)
    if missing := attempt.missing_fleet:
        if not attempt.is_read:
            st.info(
                "The orders are fine, but there are no vehicles yet. Add vehicles.csv above, or describe the fleet."
            )
        with st.expander("The fleet", expanded=not attempt.is_read):
            if fleet := fleet_form(missing.geographic, missing.centre):
                _read(fleet)
                st.rerun()
    return not attempt.is_read


def _read(fleet: Fleet | None = None) -> None:
    # Of two files with one name, the later is the corrected one.
    files = {upload.name: upload.getvalue() for upload in st.session_state[FILES]}
    attempt = Attempt(missing_fleet=st.session_state[ATTEMPT].missing_fleet if fleet else None)
    st.session_state[ATTEMPT] = attempt
    if not files:
        return
    stems = [PurePath(name).stem for name in files]
    title = next((stem for stem in stems if "order" in stem.lower()), stems[0])
    try:
        instance = read_files(files, fleet, "Your orders" if title.lower() == "orders" else title)
    except MissingFleet as error:
        attempt.missing_fleet = error
    except MissingZones as error:
        try:
            open_with_zones(error.candidates)
            attempt.is_read = True
        except SettingsError as objection:
            attempt.problems = (Problem(error.problems[0].file, None, "", str(objection)),)
    except InputError as error:
        attempt.problems = error.problems
    else:
        attempt.is_read = True
        current.open_here(workspace().add_day(instance))


def _problem_table(problems: tuple[Problem, ...]) -> None:
    advice = " A corrected file with the same name replaces the earlier one." if problems[0].file else ""
    st.error(f"**{counted(len(problems), 'problem')} to fix** before this day can be planned.{advice}")
    page = paged(problems, PROBLEMS_PER_PAGE, "Problems", "problem-page")
    columns = {
        "File": [markdown_text(problem.file) for problem in page],
        "Row": [str(problem.row or "") for problem in page],
        "Column": [markdown_text(problem.column) for problem in page],
        "What is wrong": [markdown_text(problem.message) for problem in page],
    }
    st.table(columns, border="horizontal", hide_index=True)
