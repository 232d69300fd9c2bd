"""Orders whose goods are not where the day had them, and must be fetched by whichever vehicle serves them."""

import math
from collections.abc import Container
from dataclasses import replace
from typing import NamedTuple

from engine.model import Location, Order, Stop

MINUTES_TO_LOAD = 2.0
# The heading of the note on such a pickup, which sheets and tooltips show.
FETCH = "Fetch the goods"


class Source(NamedTuple):
    """`words` go on from "fetch the goods"."""

    location: Location
    ready: float
    words: str


def to_be_fetched(order: Order, picked: set[str], source: Source, door: Stop) -> Order:
    """With one pickup in the place of the pickups that are made, or of the depot, where it was loaded for `door`."""
    loads = [stop.load for stop in order.pickups if stop.id in picked] or [door.load]
    name = _free_id(f"{door.id}-fetch", {stop.id for stop in order.stops})
    load, notes = tuple(map(sum, zip(*loads, strict=True))), ((FETCH, source.words),)
    fetch = Stop(name, source.location, source.ready, service=MINUTES_TO_LOAD, load=load, notes=notes)
    deliveries = order.deliveries if picked else tuple(own for own in order.deliveries if own.load == door.load)
    pickups = (fetch, *(stop for stop in order.pickups if stop.id not in picked))
    ride = order.max_ride if picked else math.inf
    return replace(order, pickups=pickups, deliveries=deliveries, release=0.0, max_ride=ride)


def first_leg(order: Order, picked: set[str], taken: Container[str]) -> Order:
    """The pickups that were made, as an order that is done."""
    return Order(_free_id(f"{order.id} (first leg)", taken), tuple(own for own in order.pickups if own.id in picked))


def fetched_from(order: Order | None) -> str:
    """The words of its `Source`, if it has one."""
    return next((dict(stop.notes)[FETCH] for stop in (order.pickups if order else ()) if FETCH in dict(stop.notes)), "")


def _free_id(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "+"
    return name
