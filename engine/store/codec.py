"""Dataclasses to JSON values and back, exactly, led by their type annotations.

Fields go by name, or by the `stored_as` of their metadata if they were renamed.
One that is missing takes its default, so a later release may add fields that have one.
One that is unknown is refused, because it may be a rule that this release would not keep.
A field of a new column is left out while it is blank, so that a day which does without it is stored as it always was.
"""

import base64
import math
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import MISSING, fields, is_dataclass
from datetime import date
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

from engine.formats.declarations import DECLARED

T = TypeVar("T")

# Always the one `math.nan`, since two locations without a position are equal only if they share it.
_NOT_FINITE = {"inf": math.inf, "-inf": -math.inf, "nan": math.nan}
LARGEST_INTEGER = 2**63


class Misfit(ValueError):
    """A JSON value is not what its place calls for. `path` leads to it."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.path: list[str] = []

    def __str__(self) -> str:
        return f"{''.join(self.path).lstrip('.') or 'it'} {self.args[0]}"


class _Codec(NamedTuple):
    write: Callable[[Any], Any]
    read: Callable[[Any], Any]


def encode(value: Any) -> Any:
    return _codec(type(value)).write(value)  # type: ignore[arg-type]


def decode(kind: type[T], data: Any) -> T:
    """Raises `Misfit`."""
    value: T = _codec(kind).read(data)  # type: ignore[arg-type]
    return value


@cache
def _codec(kind: Any) -> _Codec:
    origin, parts = get_origin(kind), get_args(kind)
    if kind in _PLAIN:
        return _PLAIN[kind]
    if is_dataclass(kind):
        return _record(kind)
    if origin is Literal:
        return _Codec(str, lambda data: _checked(data, data in parts, f"one of {', '.join(map(repr, parts))}"))
    if origin in (Union, UnionType) and parts[1:] == (NoneType,):
        write, read = _codec(parts[0])
        return _Codec(lambda v: None if v is None else write(v), lambda data: None if data is None else read(data))
    if origin is tuple and parts[-1] is ...:
        return _collection(parts[0], tuple, list)
    if origin is frozenset:
        return _collection(parts[0], frozenset, sorted)
    if origin is tuple:
        return _row(parts, tuple)
    if isinstance(kind, type) and issubclass(kind, tuple):
        return _row(tuple(get_type_hints(kind).values()), kind._make)  # type: ignore[attr-defined]
    if origin is Mapping and parts[0] is str:
        return _mapping(parts[1])
    if kind == NDArray[np.float64]:
        return _Codec(_write_array, _read_array)
    if origin is Sequence:
        return _collection(parts[0], list, list)
    raise TypeError(f"The store cannot carry a {kind}.")


def _checked(data: Any, holds: bool, what: str) -> Any:
    if not holds:
        raise Misfit(f"must be {what}")
    return data


def _within(step: str | int, read: Callable[[Any], Any], data: Any) -> Any:
    try:
        return read(data)
    except Misfit as misfit:
        misfit.path.insert(0, f"[{step}]" if isinstance(step, int) else f".{step}")
        raise


def _record(kind: Any) -> _Codec:
    hints = get_type_hints(kind)
    stored = {field.metadata.get("stored_as", field.name): field for field in fields(kind)}
    names = {key: field.name for key, field in stored.items()}
    codecs = {key: _codec(hints[name]) for key, name in names.items()}
    needed = {key for key, field in stored.items() if field.default is MISSING and field.default_factory is MISSING}

    def read(data: Any) -> Any:
        _checked(data, type(data) is dict, "an object")
        if unknown := data.keys() - codecs.keys():
            raise Misfit(f"has the field {min(unknown)!r}, which may be from a newer Routewright")
        if lacking := needed - data.keys():
            raise Misfit(f"lacks the field {min(lacking)!r}")
        return kind(**{names[key]: _within(key, codecs[key].read, part) for key, part in data.items()})

    new = {
        "reload_at",
        "profile_tables",
        "date",
        *(declared.field for declared in DECLARED.get(kind, {}).values() if declared.is_new),
    }
    unwritten = {key: field.default for key, field in stored.items() if field.name in new}

    def write(value: Any) -> Any:
        data = {key: codec.write(getattr(value, names[key])) for key, codec in codecs.items()}
        for key, default in unwritten.items():
            if getattr(value, names[key]) == default:
                del data[key]
        return data

    return _Codec(write, read)


def _collection(item: Any, make: Callable[[Any], Any], arrange: Callable[[Any], Any]) -> _Codec:
    write, read = _codec(item)
    return _Codec(
        lambda value: arrange(map(write, value)),
        lambda data: make(
            [_within(at, read, part) for at, part in enumerate(_checked(data, type(data) is list, "a list"))]
        ),
    )


def _row(items: tuple[Any, ...], make: Callable[[Any], Any]) -> _Codec:
    codecs = [_codec(item) for item in items]

    def read(data: Any) -> Any:
        _checked(data, type(data) is list and len(data) == len(codecs), f"a list of {len(codecs)}")
        return make([_within(at, codecs[at].read, part) for at, part in enumerate(data)])

    return _Codec(lambda value: [codec.write(part) for codec, part in zip(codecs, value, strict=True)], read)


def _mapping(item: Any) -> _Codec:
    write, read = _codec(item)
    return _Codec(
        lambda value: {key: write(part) for key, part in value.items()},
        lambda data: {
            key: _within(key, read, part) for key, part in _checked(data, type(data) is dict, "an object").items()
        },
    )


def _write_number(value: Any) -> float | str:
    if type(value) is int:
        return value
    return float(value) if math.isfinite(value) else str(float(value))


def _read_number(data: Any) -> Any:
    if type(data) is str and data in _NOT_FINITE:
        return _NOT_FINITE[data]
    return _checked(data, type(data) is float or (type(data) is int and abs(data) < LARGEST_INTEGER), "a number")


def _read_text(data: Any) -> Any:
    _checked(data, type(data) is str, "text")
    return _checked(data, data.isascii() or not any("\ud800" <= letter <= "\udfff" for letter in data), "Unicode text")


def _read_date(data: Any) -> date:
    try:
        return date.fromisoformat(data)
    except (TypeError, ValueError):
        raise Misfit("must be a date such as 2025-03-14") from None


def _write_setting(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return {"number": _write_number(value)} if isinstance(value, float) and not math.isfinite(value) else value


def _read_setting(data: Any) -> Any:
    if type(data) is dict:
        return _read_number(data.get("number"))
    return _checked(data, type(data) is not list, "a single value")


def _write_array(array: Any) -> Any:
    packed = zlib.compress(np.ascontiguousarray(array, "<f8").tobytes(), 1)
    return {"shape": list(array.shape), "float64": base64.b64encode(packed).decode()}


def _read_array(data: Any) -> Any:
    try:
        return np.frombuffer(zlib.decompress(base64.b64decode(data["float64"])), "<f8").reshape(data["shape"]).copy()
    except (KeyError, TypeError, ValueError, zlib.error):
        raise Misfit("must be a table of numbers") from None


_PLAIN: dict[Any, _Codec] = {
    float: _Codec(_write_number, _read_number),
    int: _Codec(int, lambda data: _checked(data, type(data) is int, "a whole number")),
    bool: _Codec(bool, lambda data: _checked(data, type(data) is bool, "true or false")),
    str: _Codec(str, _read_text),
    date: _Codec(date.isoformat, _read_date),
    Any: _Codec(_write_setting, _read_setting),
}
