"""The travel table, with one row for each pair of places."""

from collections.abc import Iterable, Sequence
from itertools import chain, islice, product

import numpy as np

from engine.formats.stops import read_durations
from engine.formats.table import Table
from engine.model import Stop, TravelTable, Vehicle

MISSING_PAIRS_NAMED = 50

Legs = dict[tuple[str, str], tuple[float, float]]
"""Kilometres and minutes, by the places that they lie between."""


def read_travel(table: Table, legs: Legs, stops: Iterable[Stop], vehicles: Sequence[Vehicle]) -> TravelTable | None:
    """The legs between the places that the day uses. None if one that a route could drive is missing."""
    if not {"from", "to"} <= table.columns.keys():
        return None
    visited = sorted({stop.location.place for stop in stops} - {""})
    starts = sorted({vehicle.start.place for vehicle in vehicles} - {""})
    ends = sorted({vehicle.end.place for vehicle in vehicles if vehicle.end} - {""})
    places = sorted({*visited, *starts, *ends})

    listed = set(chain.from_iterable(legs))
    if len(places) > 1 and (unknown := [place for place in places if place not in listed]):
        for place in unknown:
            table.problem(None, "", f"The place {place} is not in the table.")
        return None
    needed = chain(product(starts, visited), product(visited, visited), product(visited, ends))
    lacking = (pair for pair in needed if pair[0] != pair[1] and pair not in legs)
    if missing := list(islice(lacking, MISSING_PAIRS_NAMED + 1)):
        for origin, destination in missing[:MISSING_PAIRS_NAMED]:
            table.problem(None, "", f"There is no row from {origin} to {destination}.")
        if len(missing) > MISSING_PAIRS_NAMED:
            table.problem(None, "", "More pairs are missing. Each direction needs its own row.")
        return None

    # Legs that no route can drive, such as from one depot to another, may be left out, and stay 0.
    index = {place: number for number, place in enumerate(places)}
    km, minutes = np.zeros((2, len(places), len(places)))
    for (origin, destination), leg in legs.items():
        if origin != destination and origin in index and destination in index:
            pair = index[origin], index[destination]
            km[pair], minutes[pair] = leg
    return TravelTable(tuple(places), km, minutes)


def read_legs(table: Table) -> Legs:
    origins, destinations, _, _ = map(table.required, ("from", "to", "km", "minutes"))
    rows = zip(origins, destinations, table.amounts("km", 0.0), read_durations(table, "minutes", 0.0), strict=True)
    legs: Legs = {}
    in_place = []
    for index, (origin, destination, km, minutes) in enumerate(rows):
        if origin and destination and legs.setdefault((origin, destination), (km, minutes)) != (km, minutes):
            table.problem(index, "", f"An earlier row has other figures from {origin} to {destination}.")
        if origin == destination and (km or minutes):
            in_place.append(index)
    table.notice(in_place, "travel from a place to itself was taken as 0.")
    return legs
