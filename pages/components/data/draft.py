"""The files that this browser is bringing in, with the planner's answers so far, and the day that they make."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from engine.formats import InputError
from engine.formats.addresses import Address, Match
from engine.formats.intake.address_answers import AddressAnswers, Answers
from engine.formats.intake.answers import Allowances, FleetAnswers, suggested_fleet
from engine.formats.intake.survey import Source, Survey, completed, survey
from engine.formats.tables.reading import ColumnUse, Corrections
from engine.maps import configured_server
from engine.maps.day_work import Lookup, find_typed, has_roads, look_up, put_on_roads
from engine.maps.files.jobs import Job
from engine.maps.files.library import Map, Stopped
from engine.maps.sources import KeptTables
from engine.model import Instance, Location, RoutewrightError, SettingsError
from engine.store.remembered import Remembered
from pages.components.data.destination import Destination
from pages.components.shell import current
from pages.components.shell.workspace import map_jobs, workspace

DRAFT, FILES = "draft-of-day", "uploaded-files"
# Work that takes longer is shown with a bar, and the page goes on without it.
PATIENCE_SECONDS = 1.5


def remembered() -> Remembered:
    return Remembered(workspace())


@dataclass
class Draft:
    """Widgets change the answers in their callbacks, and `catch_up` then makes the day anew.

    `fleet_trouble` and `day_trouble` say why there is no day although the files are sound.
    `edition` goes up when cells change other than in an editor, which must then start afresh.
    `looking` and `roads` are the work that it waits for. `off_roads` says why a day is not on the roads of its map.
    """

    source: Source
    found: Survey
    allowances: Allowances
    destination: Destination
    fleet: FleetAnswers = FleetAnswers()
    depot: Location | None = None
    is_fleet_known: bool = False
    skip_off_roads: bool = False
    straight_lines: bool = False
    fleet_trouble: InputError | None = None
    day_trouble: RoutewrightError | None = None
    maps: tuple[str, ...] = ()
    chosen_map: Map | None = None
    looking: Job[Lookup] | None = None
    lookup: Lookup = Lookup()
    lookup_trouble: RoutewrightError | None = None
    roads: Job[Instance] | None = None
    off_roads: str = ""
    open_steps: dict[str, bool] = field(default_factory=dict)
    edition: int = 0
    key: str = field(default_factory=lambda: secrets.token_hex(4))
    address: str = ""
    _ground: str = ""
    _made_from: object = None
    _looked_up: object = None
    _tables: KeptTables = field(default_factory=dict)

    @property
    def is_ready(self) -> bool:
        is_held_up = self.fleet_trouble or self.day_trouble or self.roads
        return bool(self.found.day and not is_held_up and self.destination.is_settled)

    @property
    def has_missed_a_map(self) -> bool:
        """Whether one was added or deleted since it last caught up."""
        return self.maps != _map_ids()

    def read_with(self, **changes: Any) -> None:
        self.source = replace(self.source, **changes)

    def correct(self, corrections: Corrections) -> None:
        self.read_with(corrections={**self.source.corrections, **corrections})

    def choose(self, use: ColumnUse, name: str, unit: str = "") -> None:
        remembered().choose(use, name, unit)
        # Other rows may be bad now, and nobody has agreed to go on without those.
        self.read_with(choices=remembered().choices(), skip_bad_rows=False)

    def set_fleet(self, fleet: FleetAnswers) -> None:
        self.fleet = fleet
        remembered().keep_fleet(self._ground, fleet)

    def set_depot(self, depot: Location) -> None:
        self.depot = depot
        remembered().keep_depot(self._ground, depot)

    def answer(self, answers: Answers) -> None:
        remembered().keep_addresses(answers)
        self.read_with(addresses=self.source.addresses.with_answers(answers))

    def forget_answer(self, address: Address) -> None:
        remembered().forget_address(address)
        self.read_with(addresses=self.source.addresses.without_answer(address))

    def find(self, text: str) -> Match:
        stops = self.found.day.stops() if self.found.day else ()
        return find_typed(text, self.lookup.map, [(stop.location.x, stop.location.y) for stop in stops])

    def allow(self, name: str, value: float) -> None:
        self.allowances = replace(self.allowances, **{name: value})
        remembered().keep_allowances(self.allowances)

    def accept(self) -> None:
        """Planning the day says that the guesses and the suggested fleet are right."""
        remembered().confirm(self.found.columns)
        if self.found.lacking == "fleet":
            self.set_fleet(self.fleet)

    def try_again(self) -> None:
        self._made_from, self.straight_lines, self.off_roads = None, False, ""
        if self.lookup_trouble:
            self._looked_up = None

    def stop(self) -> None:
        for job in (self.looking, self.roads):
            if job:
                job.stop()

    def catch_up(self) -> None:
        if self.has_missed_a_map:
            self.maps, self.chosen_map = _map_ids(), None
            if self.destination.reading:
                self.destination.ask_before_correcting()
            self.try_again()
        self._read()
        self._look_up()
        self._read()
        if self.found.day and self._ground != self.found.ground:
            self._ground = self.found.ground
            known = remembered().fleet(self._ground)
            self.fleet, self.is_fleet_known = known or suggested_fleet(self.found.day), bool(known)
            self.depot = self.found.own_depot or remembered().depot(self._ground)
        # Work on roads is left to end, as what it prepares serves the changed day too.
        self._take_roads()
        if self.found.day and not self.roads and self._answers() != self._made_from:
            self._make_day()
        self.address = _open_day_id()

    def _answers(self) -> object:
        return self.source, self.fleet, self.depot, self.allowances, self.skip_off_roads, self.straight_lines, self.maps

    def _read(self) -> None:
        if self.found.source != self.source:
            earlier, self.found = self.found, survey(self.source)
            if self.found.own_depot not in (None, earlier.own_depot):
                self.depot = self.found.own_depot

    def _look_up(self) -> None:
        question = frozenset(self.found.addresses), self.maps, self.chosen_map
        if self.found.addresses and question != self._looked_up:
            if self.looking:
                self.looking.stop()
            work = partial(look_up, self.found.addresses, map=self.chosen_map)
            self.looking, self._looked_up = Job("Addresses", work), question
            self.looking.ended.wait(PATIENCE_SECONDS)
        if self.looking and not self.looking.is_active:
            self.lookup, self.lookup_trouble, self.looking = self.looking.result or Lookup(), self.looking.error, None
            self.read_with(addresses=replace(self.source.addresses, matches=self.lookup.matches))
            self.open_steps.pop("addresses", None)

    def _make_day(self) -> None:
        self.fleet_trouble = self.day_trouble = None
        self._made_from = self._answers()
        try:
            instance = completed(self.found, self.fleet, self.depot, self.allowances)
        except InputError as error:
            self.fleet_trouble, self.day_trouble = (error, None) if self.found.lacking else (None, error)
            return
        if self.straight_lines or self.found.lacks_zones or not has_roads(instance):
            self._open(instance)
            return
        self.roads = Job("Roads", partial(put_on_roads, instance, self.skip_off_roads, self._tables))
        self.roads.ended.wait(PATIENCE_SECONDS)
        self._take_roads()

    def _take_roads(self) -> None:
        if self.roads is None or self.roads.is_active:
            return
        instance, error, self.roads = self.roads.result, self.roads.error, None
        if isinstance(error, Stopped) or (error and not (isinstance(error, InputError) or configured_server())):
            self.straight_lines = True
            self.off_roads = "You stopped the work on the roads." if isinstance(error, Stopped) else str(error)
            if self.found.day:
                self._make_day()
        elif self._answers() != self._made_from:
            self._made_from = None
        elif instance:
            self._open(instance)
        else:
            self.day_trouble = error

    def _open(self, instance: Instance) -> None:
        try:
            self.destination.take(instance, self.found.lacks_zones)
        except (InputError, SettingsError) as error:
            self.day_trouble = error


def start_draft(files: Mapping[str, bytes]) -> None:
    earlier: Draft | None = st.session_state.get(DRAFT)
    destination = earlier.destination.for_other_files() if earlier else Destination(current.day())
    _drop_draft()
    if files:
        source = Source(files, remembered().choices(), addresses=AddressAnswers(answers=remembered().addresses()))
        st.session_state[DRAFT] = Draft(source, survey(source), remembered().allowances(), destination)


def open_draft() -> Draft | None:
    """It outlasts a visit to another page, unless another day was opened there."""
    draft: Draft | None = st.session_state.get(DRAFT)
    if draft and not st.session_state.get(FILES) and draft.address != _open_day_id():
        _drop_draft()
        return None
    if draft:
        draft.catch_up()
    return draft


def _drop_draft() -> None:
    if draft := st.session_state.pop(DRAFT, None):
        draft.stop()


def _map_ids() -> tuple[str, ...]:
    return tuple(map.id for map in map_jobs().ready_maps())


def _open_day_id() -> str:
    day = current.day()
    return day.root_id if day else ""
