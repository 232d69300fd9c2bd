"""Where a stop is, as a form gives it: by its address, by its position, or as one of the day's places."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from engine.formats.addresses import Address
from engine.formats.cells.numbers import BadCell, parse_number
from engine.formats.problems import quoted
from engine.formats.recognition.guesses import guesses_for
from engine.formats.tables.columns import is_address, plain_name
from engine.formats.tables.headers import meaning_of
from engine.maps.addresses.lookup import locator
from engine.maps.addresses.server import configured_geocoder
from engine.maps.files.library import Map, map_for
from engine.maps.places import all_locations, all_points
from engine.model import Instance, Location, Notes, Stop

Way = Literal["address", "position", "known"]
FARTHEST = 1e9


class PlaceCells(NamedTuple):
    """Only the cells of its `way` count."""

    way: Way
    address: str = ""
    name: str = ""
    x: str = ""
    y: str = ""
    known: str = ""

    @property
    def given(self) -> tuple[str, ...]:
        cells = {"address": [self.address], "position": [self.name, self.x, self.y], "known": [self.known]}
        return tuple(cell.strip() for cell in cells[self.way])


class Found(NamedTuple):
    """`notes` are the address columns that go with the place. A `doubt` is for the planner to accept."""

    location: Location
    notes: Notes = ()
    doubt: str = ""


@dataclass(frozen=True)
class Places:
    day: Instance

    @cached_property
    def ways(self) -> list[Way]:
        if self.day.table and not self.day.is_on_roads:
            return ["known"]
        has_addresses = self.day.geographic and (self._map or configured_geocoder())
        return ["address", "position", "known"] if has_addresses else ["position", "known"]

    @cached_property
    def known(self) -> dict[str, Location]:
        """By a label, which has the position too where the name alone is not enough."""
        named: dict[str, list[Location]] = {}
        for location in all_locations(self.day):
            named.setdefault(location.place, []).append(location)
        labelled = {
            name if name and len(own) == 1 else f"{name} ({self._position(at)})".lstrip(): at
            for name, own in named.items()
            for at in own
        }
        unused = self.day.table.places if self.day.table and not self.day.is_on_roads else ()
        return dict(sorted(({name: Location(place=name) for name in unused if name not in named} | labelled).items()))

    @cached_property
    def address_headers(self) -> dict[str, str]:
        """The planner's own columns that the address field stands for, each with the part that it holds."""
        headers = dict.fromkeys(header for stop in self.day.stops() for header, _ in stop.notes)
        parts = {header: _address_part(header) for header in headers if "address" in self.ways}
        return {header: part for header, part in parts.items() if part}

    def cells(self, stop: Stop | None) -> PlaceCells:
        if stop is None:
            return PlaceCells("address" if self.address_headers else "position" if len(self.ways) > 1 else "known")
        at, parts = stop.location, {self.address_headers.get(header): cell for header, cell in stop.notes}
        street = f"{parts.get('address', '')} {parts.get('house_number', '')}".strip()
        address = Address(street, parts.get("postcode", ""), parts.get("city", "")).text if street else ""
        x, y = (repr(float(value)).removesuffix(".0") if at.has_position else "" for value in (at.x, at.y))
        label = next((label for label, own in self.known.items() if own == at), "")
        way: Way = "address" if address else "position" if "position" in self.ways else "known"
        return PlaceCells(way, address, at.place, x, y, label)

    def find(self, cells: PlaceCells) -> Found:
        """Raises `BadCell`, or what looking an address up raises."""
        if cells.way == "address":
            return self._by_address(" ".join(cells.address.split()))
        if cells.way == "position":
            words = ("longitude", "latitude") if self.day.geographic else ("x", "y")
            limits = (180.0, 90.0) if self.day.geographic else (FARTHEST, FARTHEST)
            x, y = map(_coordinate, (cells.x, cells.y), words, limits)
            return Found(Location(x, y, " ".join(cells.name.split())))
        if (location := self.known.get(cells.known)) is None:
            raise BadCell("Choose one of the day's places.")
        notes = next((stop.notes for stop in self.day.stops() if stop.location == location), ())
        return Found(location, tuple(note for note in notes if note[0] in self.address_headers))

    @cached_property
    def _map(self) -> Map | None:
        return map_for(all_points(self.day))

    def _position(self, at: Location) -> str:
        return f"{at.y}, {at.x}" if self.day.geographic else f"{at.x}, {at.y}"

    def _by_address(self, text: str) -> Found:
        if not text or (locate := locator(self._map)) is None:
            raise BadCell("Give the address, with its street and number.")
        match = locate([Address(text)])[0]
        if match.location is None:
            advice = "Correct it, or give its position."
            if match.candidates:
                advice = f"Did you mean {match.candidates[0].label}?"
            raise BadCell(" ".join(filter(None, (f"{quoted(text)} was not found.", match.why, advice))))
        header = next((header for header, part in self.address_headers.items() if part == "address"), "address")
        doubt = f"{quoted(text)}: {match.why}" if match.status == "look" else ""
        return Found(replace(match.location, place=text.partition(",")[0]), ((header, text),), doubt)


def _address_part(header: str) -> str:
    names = [plain_name(header), meaning_of(header, "orders").name, *(g.name for g in guesses_for(header, "orders"))]
    name = next((name for name in names if name and is_address(name)), "")
    return next((part for part in ("address", "house_number", "postcode", "city") if name.endswith(part)), "")


def _coordinate(cell: str, word: str, limit: float) -> float:
    if not cell.strip():
        raise BadCell(f"Its {word} is missing.")
    if abs(value := parse_number(cell.strip().replace(",", "."))) > limit:
        raise BadCell(f"Its {word} must be between -{limit:,.0f} and {limit:,.0f}.")
    return value
