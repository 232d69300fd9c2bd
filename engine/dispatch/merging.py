"""Making a what-if's change on a day that has itself been corrected since the what-if was asked."""

from dataclasses import fields, is_dataclass, replace
from typing import Any

from engine.dispatch.locks import Refused
from engine.formats.problems import InputError
from engine.formats.validate import validate
from engine.model import Instance, Location, TravelTable


def merged(base: Instance, what_if: Instance, current: Instance) -> Instance:
    """Both were made from `base`. Where both changed the same cell, the what-if has its way. Raises `Refused`."""
    if current is base or current == base:
        return what_if
    day: Instance = _merged(base, what_if, current)
    try:
        validate(day)
    except InputError as error:
        raise Refused(f"The day has changed too much since this was planned. Ask it again. {error}") from None
    return day


def _merged(base: Any, theirs: Any, ours: Any) -> Any:
    if theirs == base:
        return ours
    if ours == base:
        return theirs
    if all(map(is_dataclass, (base, theirs, ours))) and not isinstance(base, Location | TravelTable):
        cells = {f.name: _merged(*(getattr(own, f.name) for own in (base, theirs, ours))) for f in fields(base)}
        return replace(base, **cells)
    if isinstance(base, tuple) and all(hasattr(item, "id") for item in (*base, *theirs, *ours)):
        old, their, our = ({item.id: item for item in items} for items in (base, theirs, ours))
        kept = (name for name in our | their if name not in old or (name in their and name in our))
        return tuple(
            _merged(old[name], their[name], our[name]) if name in old else our.get(name) or their[name] for name in kept
        )
    return theirs
