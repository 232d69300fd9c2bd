"""What a map shows: layers of points, lines and areas."""

import json
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from engine.model import Location
from engine.views.colours import INK
from engine.views.text import map_text


class Style(NamedTuple):
    """Leaflet's path options, in its spelling."""

    color: str
    fillColor: str = "#ffffff"
    weight: float = 1.0
    radius: float = 5.0
    opacity: float = 1.0
    fillOpacity: float = 1.0
    dashArray: str = ""


class _Shape(NamedTuple):
    kind: str
    coordinates: object
    style: Style
    tip: Sequence[str]
    pick: int | None
    number: int | None = None
    hides: int = 0
    label: Sequence[str] = ()


class Layer:
    """Shapes that are drawn as one GeoJSON, later ones on top. Locations with no position are left out.

    `tip` is plain text, a title and further lines. A click on a shape hands its `pick` to the map's `on_pick`.
    `legend` maps words to the style that they explain; it is our own text, never a user's.
    """

    def __init__(self, legend: dict[str, Style] | None = None, frames_view: bool = True) -> None:
        self.legend = legend or {}
        self.frames_view = frames_view
        self.has_labels = False
        self.locations: list[Location] = []
        self._shapes: dict[object, _Shape] = {}

    def point(
        self, location: Location, style: Style, tip: Sequence[str], pick: int | None = None, number: int | None = None
    ) -> None:
        """A `number` is written in the point. That is slow, so keep it to a few hundred.

        A point that this one would hide is not drawn but counted in its tip, which spares a large day most pickups.
        """
        if location.has_position:
            spot = location.x, location.y, style.radius, number
            if (under := self._shapes.pop(spot, None)) is None:
                self.locations.append(location)
            hides = under.hides + 1 if under else 0
            self._shapes[spot] = _Shape("Point", _coordinates(location), style, tip, pick, number, hides)

    def line(self, path: Iterable[Location], style: Style, tip: Sequence[str], pick: int | None = None) -> None:
        placed = [location for location in path if location.has_position]
        if len(placed) > 1:
            self.locations += placed
            self._add("LineString", [_coordinates(location) for location in placed], style, tip, pick)

    def area(self, corners: Sequence[Location], style: Style, tip: Sequence[str]) -> None:
        """`corners` have positions, and go round the area. Two of them give a line."""
        if len(corners) > 1:
            self.locations += corners
            self._add("Polygon", [[_coordinates(corner) for corner in (*corners, corners[0])]], style, tip)

    def label(self, location: Location, lines: Sequence[str], colour: str = INK) -> None:
        """Plain text that stands above a point, unless it would cover an earlier label. Keep it to a few hundred."""
        if location.has_position:
            self.has_labels = True
            self._shapes[object()] = _Shape("Point", _coordinates(location), Style(colour), [""], None, label=lines)

    def _add(self, kind: str, coordinates: object, style: Style, tip: Sequence[str], pick: int | None = None) -> None:
        self._shapes[object()] = _Shape(kind, coordinates, style, tip, pick)

    def plain_shapes(self) -> list[dict[str, object]]:
        """With their text as it is, for a script that never reads it as markup."""
        return [shape._asdict() | {"style": shape.style._asdict()} for shape in self._shapes.values()]

    def to_json(self) -> str:
        features = []
        styles: dict[Style, int] = {}
        for kind, coordinates, style, tip, pick, number, hides, label in self._shapes.values():
            lines = [*tip, f"And {hides:,} more here"] if hides else tip
            properties = {"style": styles.setdefault(style, len(styles)), "tip": map_text(*lines)}
            properties |= {name: value for name, value in (("pick", pick), ("number", number)) if value is not None}
            properties |= {"label": map_text(*label)} if label else {}
            geometry = {"type": kind, "coordinates": coordinates}
            features.append({"type": "Feature", "geometry": geometry, "properties": properties})
        listed = [style._asdict() for style in styles]
        return json.dumps({"features": features, "styles": listed}, separators=(",", ":"))


def _coordinates(location: Location) -> tuple[float, float]:
    return round(location.x, 6), round(location.y, 6)
