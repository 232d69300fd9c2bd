"""A small map of each route, for the driver's sheet. It reads as well in black and white."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

import numpy as np
from markupsafe import Markup

from engine.exports.legs import route_legs
from engine.exports.plain_picture import PlainPicture
from engine.exports.street_picture import StreetPicture, line, path_of, spaced
from engine.maps.files.area import Point
from engine.maps.shapes import points_of
from engine.maps.streets.background import background_for
from engine.maps.streets.shapes import Shapes
from engine.model import Instance, PlannedRoute

MARGIN = 18
INK, ROUTE = "#1b2733", "#0f6b72"
# Points of streets, so that the file of a large fleet still opens.
MOST_PER_PICTURE, MOST_IN_ALL = 14_000, 400_000
ARROWS_APART = 60
LABEL = "Map of the route"

Picture = StreetPicture | PlainPicture


def route_pictures(instance: Instance, routes: Sequence[PlannedRoute], width: int, height: int) -> dict[str, Markup]:
    """By vehicle, for the routes whose places all have positions. Streets are drawn where a kept map covers them."""
    placed = [route for route in routes if all(place.has_position for place in route.path)]
    places = points_of(*(place for route in placed for place in route.path)) if instance.geographic else []
    background, pictures = background_for(places), {}
    for route in placed:
        way = [point for leg in route_legs(instance, route) for point in leg.points]
        if background and background.shapes:
            most_points = min(MOST_PER_PICTURE, MOST_IN_ALL // len(placed))
            drawn = _on_streets(route, way, StreetPicture(way, width, height, MARGIN), background.shapes, most_points)
        else:
            plain = PlainPicture(way, width, height, MARGIN, instance.geographic)
            drawn = plain.svg(_route(route, plain, plain.pixels(way))[0], LABEL)
        pictures[route.vehicle.id] = Markup(drawn)
    return pictures


def _on_streets(route: PlannedRoute, way: list[Point], picture: StreetPicture, shapes: Shapes, most_points: int) -> str:
    drawn, covered = _route(route, picture, picture.pixels(way))
    for x, y in covered:
        picture.keep_clear(x, y)
    return picture.svg(shapes, most_points, drawn, LABEL)


def _route(route: PlannedRoute, picture: Picture, pixels: np.ndarray) -> tuple[str, list[Point]]:
    """Its markup, and the pixels that this covers."""
    parts = [line(path_of(pixels), ROUTE, 2.2)]
    marks = spaced(pixels, ARROWS_APART / 20).tolist()
    for (x, y), (next_x, next_y) in zip(marks[10::20], marks[11::20], strict=False):
        turn = f"translate({x:.1f} {y:.1f})rotate({math.degrees(math.atan2(next_y - y, next_x - x)):.0f})"
        parts.append(f'<path d="M5 0-4 4.5-4-4.5z" fill="{ROUTE}" transform="{turn}"/>')
    for x, y in picture.pixels(points_of(route.path[0], route.vehicle.end or route.path[0])).tolist():
        parts.append(f'<rect x="{x - 7:.1f}" y="{y - 7:.1f}" width="14" height="14" fill="{INK}" stroke="#fff"/>')
    for (x, y), numbers in _badges(picture, route).items():
        text, half = _text(numbers), _half_width(numbers)
        for right in range(-round(half), round(half) + 1, 4):
            marks += [(x + right, y - 7), (x + right, y + 7)]
        parts.append(
            f'<rect x="{x - half:.1f}" y="{y - 8:.1f}" width="{2 * half:.1f}" height="16" rx="8" fill="#fff" '
            f'stroke="{INK}" stroke-width="1.3"/><text class="stop" x="{x:.1f}" y="{y + 3.6:.1f}" fill="{INK}" '
            f'text-anchor="middle" font-size="10" font-weight="700">{text}</text>'
        )
    return "".join(parts), marks


def _badges(picture: Picture, route: PlannedRoute) -> dict[tuple[float, float], list[int]]:
    """The stops' numbers. Those that would cover each other share a badge."""
    badges: dict[tuple[float, float], list[int]] = defaultdict(list)
    for stop in route.stops:
        x, y = picture.pixels(points_of(stop.location))[0].tolist()
        covered = (
            at for at, numbers in badges.items() if abs(at[1] - y) < 13 and abs(at[0] - x) < _half_width(numbers) + 6
        )
        badges[next(covered, (x, y))].append(stop.number)
    return badges


def _text(numbers: list[int]) -> str:
    """Such as "3–6, 12"."""
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    parts = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return ", ".join(parts if len(parts) <= 3 else [*parts[:2], "…"])


def _half_width(numbers: list[int]) -> float:
    return max(8, 3 + 2.8 * len(_text(numbers)))
