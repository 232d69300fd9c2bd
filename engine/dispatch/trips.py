"""Putting visits into a route that may have several trips."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.model import RELOAD, Visit


class Place(NamedTuple):
    """An order's last visit goes after `last` of a route's other visits, and those before it after `first` of them."""

    first: int
    last: int
    is_own_trip: bool = False


def inserted(others: Sequence[Visit], visits: Sequence[Visit], place: Place) -> list[Visit]:
    first, last, is_own_trip = place
    if not is_own_trip:
        return [*others[:first], *visits[:-1], *others[first:last], visits[-1], *others[last:]]
    return without_empty_trips([*others[:first], RELOAD, *visits, RELOAD, *others[first:]], first)


def without_empty_trips(visits: Sequence[Visit], locked: int) -> list[Visit]:
    """The first `locked` visits stay as they are."""
    kept = list(visits[:locked])
    for visit in visits[locked:]:
        if visit != RELOAD or (kept and kept[-1] != RELOAD):
            kept.append(visit)
    return kept[:-1] if len(kept) > locked and kept[-1] == RELOAD else kept
