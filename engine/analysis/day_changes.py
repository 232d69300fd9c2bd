"""How a corrected day differs from what it was, in words for its history."""

from collections.abc import Iterator, Mapping
from dataclasses import fields

from engine.model import Instance, Order, Stop, Vehicle, format_amount
from engine.model.words import counted

MOST_NAMED = 3
PARTS = {
    "earliest": "window",
    "latest": "window",
    "location": "place",
    "load": "load",
    "service": "minutes at the stop",
    "start": "depot",
    "end": "depot",
    "shift_start": "shift",
    "shift_end": "shift",
    "capacity": "capacity",
    "speed": "speed",
}
Item = Order | Vehicle | Stop


def change_text(old: Instance, new: Instance) -> str:
    """Such as "Changed the window of order A. Added order B." It is empty only if the days are equal."""
    sentences = [
        *_changes("order", old.order_by_id, new.order_by_id),
        *_changes("vehicle", old.vehicle_by_id, new.vehicle_by_id),
        *_changes("hub", {hub.id: hub for hub in old.hubs}, {hub.id: hub for hub in new.hubs}),
    ]
    if old.is_on_roads != new.is_on_roads:
        # Roads name every place anew, which is no change that the planner made.
        sentences = [sentence for sentence in sentences if not sentence.startswith("Changed")]
        sentences.append("Put the day on real roads." if new.is_on_roads else "Took the day off the roads.")
    elif old.circuity != new.circuity:
        sentences.append(f"Set the detour factor to {format_amount(new.circuity)}.")
    elif not sentences and (old.table, old.speeds) != (new.table, new.speeds):
        sentences.append("Changed the distances or driving times.")
    return " ".join(sentences) or ("" if old == new else "Read the day's file again.")


def is_much_the_same(old: Instance, new: Instance) -> bool:
    """Whether most orders have the same name and place in both. Names alone may be row numbers, the same every day."""
    before, after = (
        {(order.id, *((stop.location.x, stop.location.y) for stop in order.stops)) for order in own.orders}
        for own in (old, new)
    )
    return 2 * len(before & after) > max(len(before), len(after))


def _changes(noun: str, old: Mapping[str, Item], new: Mapping[str, Item]) -> Iterator[str]:
    if changed := [name for name in new if name in old and old[name] != new[name]]:
        parts = {part for name in changed for part in _parts(old[name], new[name])}
        what = "" if "" in parts or len(parts) > 2 else f"the {' and '.join(sorted(parts))} of "
        yield f"Changed {what}{_named(noun, changed)}."
    if added := [name for name in new if name not in old]:
        yield f"Added {_named(noun, added)}."
    if removed := [name for name in old if name not in new]:
        yield f"Removed {_named(noun, removed)}."


def _parts(old: Item, new: Item) -> Iterator[str]:
    """An empty word stands for a part that has no short name."""
    for name in (field.name for field in fields(old)):
        before, after = getattr(old, name), getattr(new, name)
        if name in ("pickups", "deliveries") and len(before) == len(after):
            for pair in zip(before, after, strict=True):
                yield from _parts(*pair)
        elif before != after:
            yield PARTS.get(name, "")


def _named(noun: str, names: list[str]) -> str:
    return (
        counted(len(names), noun) if len(names) > MOST_NAMED else f"{noun}{'s' * (len(names) > 1)} {', '.join(names)}"
    )
