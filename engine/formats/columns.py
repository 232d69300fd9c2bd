"""The columns of each table, and how headers and tables are recognised."""

import re
from collections.abc import Collection, Iterable
from difflib import get_close_matches
from pathlib import PurePosixPath
from typing import Literal

from engine.formats.numbers import narrow

Kind = Literal["orders", "vehicles", "hubs", "travel"]

SIDES = ("pickup", "delivery")
POSITION = ("lat", "lon", "x", "y", "place")
VISIT = ("earliest", "latest", "early_cost", "late_cost", "service", "fee")
ORDER_RULES = ("skills", "max_ride", "skip_cost")
LOCKER_COST = "locker_cost_per_km"
VEHICLE_COSTS = ("fixed_cost", "cost_per_km", "cost_per_hour")

_ON_EITHER_SIDE = (*POSITION, *VISIT, "quantity", *ORDER_RULES)
COLUMNS: dict[Kind, frozenset[str]] = {
    "orders": frozenset(
        ["order_id", "type", "stop_id", LOCKER_COST, *_ON_EITHER_SIDE]
        + [f"{end}_{name}" for end in ("leaving", "returning") for name in POSITION]
        + [f"{side}_{name}" for side in SIDES for name in _ON_EITHER_SIDE]
    ),
    "vehicles": frozenset(
        ["vehicle_id", "count", "returns", "shift_start", "shift_end", "capacity", "skills", "speed", *VEHICLE_COSTS]
        + [f"{end}_{name}" for end in ("start", "end") for name in POSITION]
    ),
    "hubs": frozenset(["hub_id", "lat", "lon", "x", "y", *VISIT]),
    "travel": frozenset(["from", "to", "km", "minutes"]),
}

_LOAD = re.compile(r"((?:pickup_|delivery_)?quantity|capacity)_.+")
_WORDS_OF_RULES = re.compile(
    r"(^|_)(weight|kg|demand|load|volume|qty|pallets|window|tw|time|duration|due|deadline|priority|break|max"
    r"|earliest|latest|capacity|quantity|skills?|shift|speed)(_|$)"
)


def plain_name(header: str) -> str:
    """A header without its letter case, spacing and punctuation: "Order ID" gives "order_id"."""
    return re.sub(r"[\W_]+", "_", narrow(header).casefold()).strip("_")


def column_name(header: str, kind: Kind) -> str | None:
    """What a header means in a table of this kind. None for one of the user's own columns."""
    name = plain_name(header)
    load = _LOAD.fullmatch(name)
    return name if (load[1] if load else name) in COLUMNS[kind] else None


def count_known(row: Iterable[str]) -> int:
    """How many cells name a column of any table. The header is the row with the most."""
    return sum(any(column_name(cell, kind) for kind in COLUMNS) for cell in row if 0 < len(cell) < 80)


def looks_like_a_rule(header: str, kind: Kind) -> bool:
    """Whether the user may expect one of their own columns to be planned with."""
    name = plain_name(header)
    return bool(_WORDS_OF_RULES.search(name) or get_close_matches(name, COLUMNS[kind], n=1, cutoff=0.85))


def kind_by_name(title: str) -> Kind | None:
    """The table that a file or sheet is named as, exactly."""
    name = plain_name(PurePosixPath(title).stem)
    return next((kind for kind in COLUMNS if name == kind), None)


def kind_by_content(title: str, headers: Collection[str]) -> Kind | None:
    """The table that these headers belong to or, failing that, that a word of the title suggests."""
    names = set(map(plain_name, headers))
    if {"from", "to"} <= names and names & {"km", "minutes"}:
        return "travel"
    if "order_id" in names:
        return "orders"
    if names & {"vehicle_id", "start_lat", "start_x", "start_place"}:
        return "vehicles"
    if "hub_id" in names:
        return "hubs"
    words = plain_name(PurePosixPath(title).stem).split("_")
    if named := [kind for kind in COLUMNS if kind in words]:
        return named[0]
    return "orders" if names & {side + name for side in ("", "pickup_", "delivery_") for name in ("lat", "x")} else None
