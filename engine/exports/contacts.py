"""The address, the name and the phone numbers of a stop, picked out of the planner's own columns."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from engine.formats.recognition.address_columns import address_meaning
from engine.formats.recognition.words import concepts_in, words_of
from engine.formats.tables.columns import ADDRESS, plain_name
from engine.model import Activity, Notes

_PHONE_HEADER = re.compile(
    r"phone|t[eé]l[eé]fo|telefoon|rufnummer|whatsapp|телефон|τηλ|电话|電話|手机|전화|هاتف|טלפון"
    r"|(?:^|_)(?:t[eé]l|ph|mobile?|cell|handy|gsm|portable|m[oó]vil|cell?ulare?|contact|kontakt)(?:_|\d|n[ro]|nummer|$)"
)
_NUMBER = re.compile(r"\(?\+?\(?\d[\d ()./\-–]*\d")
_INTERNATIONAL = re.compile(r"\+\d[\d ()/\-]{8,}")
FEWEST_DIGITS, MOST_DIGITS = 6, 15
_NAME_HEADERS = {"company", "company_name", "firma", "business", "contact_name", "full_name"}


class Phone(NamedTuple):
    written: str
    dialled: str


class Contact(NamedTuple):
    """`street` is blank where no column has an address. `notes` are the cells that the other fields do not show."""

    street: str = ""
    town: str = ""
    name: str = ""
    notes: Notes = ()

    @property
    def address(self) -> str:
        return ", ".join(filter(None, (self.street, self.town)))


def contact_at(activity: Activity, notes: Notes) -> Contact:
    place, parts = activity.location.place, _address_parts(activity, notes)
    cells = {part: cell for part, (_, cell) in parts.items()}
    street = " ".join(cells[part] for part in ("address", "house_number") if part in cells)
    if street and place.startswith(street):
        street = place
    town = " ".join(cells[part] for part in ("postcode", "city") if part in cells)
    rest = [note for note in notes if note not in parts.values() and note[1] != place]
    # Where goods are fetched for a customer, that name is not the one on the door.
    is_at_customer = activity.order and (activity.action == "delivery" or not activity.order.deliveries)
    named = next((note for note in rest if is_at_customer and is_name(note[0])), None)
    names = [place if street and place != street else "", named[1] if named else ""]
    return Contact(street, town, ", ".join(filter(None, names)), tuple(note for note in rest if note != named))


def phones_in(header: str, cell: str) -> list[Phone]:
    """Under any other header, only a number with a country code is taken for one."""
    cell = unicodedata.normalize("NFKC", cell)
    if not (is_phone(header) or _INTERNATIONAL.fullmatch(cell)):
        return []
    phones = []
    for run in _NUMBER.findall(cell):
        # A slash stands after an area code, or between two numbers.
        halves = run.split("/")
        are_several = all(len(_digits(half)) > FEWEST_DIGITS for half in halves) or len(_digits(run)) > MOST_DIGITS
        for written in map(str.strip, re.split(" / " if " / " in run else "/", run) if are_several else [run]):
            plus = "+" * ("+" in written)
            digits = _digits(written.replace("(0)", "") if plus else written)
            if FEWEST_DIGITS <= len(digits) <= MOST_DIGITS:
                phones.append(Phone(written, plus + digits))
    return phones


def is_phone(header: str) -> bool:
    return bool(_PHONE_HEADER.search(plain_name(header)))


def _digits(text: str) -> str:
    return "".join(str(int(letter)) for letter in text if letter.isdecimal())


def _address_parts(activity: Activity, notes: Notes) -> dict[str, tuple[str, str]]:
    """A row may hold the addresses of both ends of an order. Only this end's are taken."""
    by_end: dict[str, dict[str, tuple[str, str]]] = {}
    for header, cell in notes:
        end, part = _address_column(header, activity.order is None)
        if part:
            is_number = part == "address" and len(cell) < 6 and cell[:1].isdigit() and " " not in cell
            by_end.setdefault(end, {}).setdefault("house_number" if is_number else part, (header, cell))
    own, bare = by_end.get(f"{activity.action}_", {}), by_end.get("", {})
    has_other_street = any("address" in parts for parts in by_end.values() if parts is not own)
    return own if "address" in own and has_other_street else bare | own


@lru_cache(maxsize=1000)
def _address_column(header: str, of_vehicle: bool) -> tuple[str, str]:
    """Such as ("pickup_", "postcode"). A vehicle's bare "Address" may be its driver's home."""
    if of_vehicle and not concepts_in(header) & {"from", "to", "depot", "reload"}:
        return "", ""
    name = address_meaning(header, "vehicles" if of_vehicle else "orders").name
    return next(((name.removesuffix(part), part) for part in ADDRESS if name.endswith(part)), ("", ""))


@lru_cache(maxsize=1000)
def is_name(header: str) -> bool:
    is_plain = all(word & {"customer", "name", "delivery"} for word in words_of(header))
    return plain_name(header) in _NAME_HEADERS or is_plain and bool(concepts_in(header) & {"customer", "name"})
