"""Where the reading of an upload goes: into a new day, or into the open one as a correction."""

from dataclasses import dataclass, replace

import streamlit as st

from engine.analysis.day_changes import change_text, is_much_the_same
from engine.clustering.zones import form_zones, most_zones
from engine.dispatch.history import History
from engine.model import Instance, RoutewrightError
from engine.views.text import markdown_text
from engine.whatif.corrections import as_read_again, correct_from_file
from pages.components.data.correcting import note_correction
from pages.components.data.zoning import open_with_zones
from pages.components.shell import current
from pages.components.shell.workspace import Day, workspace


@dataclass
class Destination:
    """`day` is the one that readings go to, and `was_open` the one that was open when the files came.

    `is_own` says that `day` was made from these files. While `asks` or `refusal` holds, `reading` is in no day yet.
    """

    was_open: Day | None = None
    day: Day | None = None
    is_own: bool = False
    reading: Instance | None = None
    lacks_zones: bool = False
    asks: bool = False
    refusal: str = ""

    @property
    def is_settled(self) -> bool:
        return not (self.asks or self.refusal)

    @property
    def is_provisional(self) -> bool:
        """Whether its day is only an earlier reading of the same files, which the next one can replace."""
        if not (self.day and self.is_own):
            return False
        is_copied = any(other.parent_id == self.day.id for other in workspace().days())
        is_corrected = len(workspace().revisions(self.day)) > 1
        return not (workspace().runs(self.day) or self.day.note or is_copied or is_corrected)

    def for_other_files(self) -> "Destination":
        if self.is_provisional:
            return Destination(self.was_open, self.day, is_own=True)
        return Destination(current.day())

    def take(self, reading: Instance, lacks_zones: bool) -> None:
        """Raises `InputError` or `SettingsError` if zones cannot be formed."""
        is_first, self.reading, self.lacks_zones = self.reading is None, reading, lacks_zones
        if is_first and self.day and not is_much_the_same(self.day.instance, reading):
            self.day = None
        if is_first and not self.day and self.was_open and is_much_the_same(self.was_open.instance, reading):
            self.day, self.is_own, self.asks = self.was_open, False, True
        if self.asks:
            return
        if self.day and not self.is_provisional and workspace().day(self.day.id):
            self.correct()
        else:
            self.make_new_day()

    def ask_before_correcting(self) -> None:
        """For a reading that the planner did not bring about."""
        self.asks = bool(self.day) and not self.is_provisional

    def make_new_day(self) -> None:
        assert self.reading
        earlier = self.day if self.is_provisional else None
        if self.lacks_zones:
            open_with_zones(self.reading)
        else:
            current.open_here(workspace().add_day(self.reading))
        self.day, self.is_own, self.asks, self.refusal = current.day(), True, False, ""
        if earlier:
            workspace().delete(earlier)

    def correct(self) -> None:
        assert self.day
        self.asks, self.refusal = False, ""
        try:
            if correct_from_file(workspace(), self.day, self._with_zones()):
                note_correction(self.day)
        except RoutewrightError as error:
            self.refusal = str(error)

    def correct_what_was_open(self) -> None:
        earlier = self.day if self.is_provisional else None
        self.day, self.is_own = self.was_open, False
        assert self.day
        current.open_here(self.day)
        if earlier:
            workspace().delete(earlier)
        self.correct()

    def preview(self) -> str:
        """What correcting would change, or why it cannot."""
        assert self.day
        history = History(workspace(), self.day)
        try:
            return change_text(history.day.instance, as_read_again(history, self._with_zones()))
        except RoutewrightError as error:
            return str(error)

    def _with_zones(self) -> Instance:
        assert self.day and self.reading
        if not self.lacks_zones:
            return self.reading
        count = min(len(self.day.instance.orders), most_zones(self.reading))
        return replace(form_zones(self.reading, count), name=self.day.instance.name)


def destination_step(destination: Destination) -> None:
    """Says which day the files go to, or asks."""
    if not (destination.day and destination.reading):
        return
    title = f"**{markdown_text(destination.day.title)}**"
    if not destination.is_settled:
        with st.container(border=True, key="destination"):
            _question(destination, title)
    elif not destination.is_provisional:
        st.caption(f"What you change in these steps corrects {title} itself. Changes made on the board are kept.")
    elif destination.was_open and workspace().day(destination.was_open.id):
        other = markdown_text(destination.was_open.title)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(f"This is a new day. **{other}** stays as it is.", width="content")
            st.button("Correct that day with this file instead", on_click=destination.correct_what_was_open)


def _question(destination: Destination, title: str) -> None:
    if destination.refusal:
        st.error(f"{title} is not corrected. {markdown_text(destination.refusal)}")
    else:
        st.markdown(f"This file looks like {title}. Does it correct that day, or is it a new one?")
        words = destination.preview()
        st.caption(f"As a correction: {markdown_text(words)}" if words else "As a correction, it changes nothing.")
    with st.container(horizontal=True):
        st.button(
            "Try again" if destination.refusal else "Correct this day", type="primary", on_click=destination.correct
        )
        st.button("Make a new day", on_click=destination.make_new_day)
