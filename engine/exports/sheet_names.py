"""Names that Excel accepts for sheets."""

import re
from collections.abc import Iterable

LONGEST = 31
_FORBIDDEN = re.compile(r"[\[\]:*?/\\\x00-\x1f\ufffe\uffff]")


def sheet_names(wanted: Iterable[str], taken: Iterable[str] = ()) -> dict[str, str]:
    """Each as near to the wanted name as may be, and unlike all others in any letter case."""
    used = {name.casefold() for name in (*taken, "History")}  # Excel keeps that one for itself.
    names = {}
    for original in wanted:
        plain, copy = _FORBIDDEN.sub("_", original), 1
        name = _cut(plain, LONGEST)
        while name.casefold() in used:
            copy += 1
            name = f"{_cut(plain, LONGEST - len(f' ({copy})'))} ({copy})"
        used.add(name.casefold())
        names[original] = name
    return names


def _cut(name: str, length: int) -> str:
    """Excel counts in UTF-16, where an emoji takes two, and allows no apostrophe at either end."""
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").strip("' ") or "Vehicle"
