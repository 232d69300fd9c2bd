"""The plan for navigation devices, in GPX 1.1: a waypoint for each stop, and a route for each vehicle."""

import re
from itertools import groupby
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from engine.exports.driver_sheets import Line, driver_sheets
from engine.exports.legs import route_legs
from engine.exports.summary import NO_LATITUDES, warning
from engine.model import Instance, Plan, RoutewrightError
from engine.model.words import counted

NAMESPACE = "http://www.topografix.com/GPX/1/1"
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def plan_to_gpx(instance: Instance, plan: Plan, title: str) -> bytes:
    """A day on roads also has a track for each vehicle, along the roads that were planned with."""
    if not instance.geographic:
        raise RoutewrightError(NO_LATITUDES)
    root, sheets = Element("gpx", version="1.1", creator="Routewright", xmlns=NAMESPACE), driver_sheets(instance, plan)
    _describe(SubElement(root, "metadata"), title, str(instance.date or ""), warning(plan))
    # The schema wants all waypoints, then all routes, then all tracks.
    for sheet in sheets:
        for line in sheet.lines:
            if line.number and line.activity.location.has_position:
                _add_stop(root, "wpt", line, f"{sheet.route.vehicle.id}: ")
    for sheet in sheets:
        lines = [line for line in sheet.lines if not line.is_break]
        placed = [line for line in lines if line.activity.location.has_position]
        lacking = len(lines) - len(placed)
        left_out = f"Left out for lack of a position: {counted(lacking, 'place')}" if lacking else ""
        route = _describe(SubElement(root, "rte"), sheet.heading, sheet.summary, left_out, warning(plan))
        for line in placed:
            _add_stop(route, "rtept", line)
    for sheet in sheets if instance.is_on_roads else ():
        segment = SubElement(_describe(SubElement(root, "trk"), sheet.heading), "trkseg")
        for point, _ in groupby(point for leg in route_legs(instance, sheet.route) for point in leg.points):
            _add_point(segment, "trkpt", *point)
    indent(root)
    document: bytes = tostring(root, encoding="UTF-8", xml_declaration=True)
    return document + b"\n"


def _add_stop(parent: Element, tag: str, line: Line, prefix: str = "") -> None:
    at, contact = line.activity.location, line.contact
    name = f"{line.number}. {line.where or line.task}" if line.number else f"{line.task} {line.where}".strip()
    notes = (f"{header}: {cell}" for header, cell in contact.notes)
    about = (line.time, line.task, line.quantity, line.window, *line.details, contact.name, contact.town, *notes)
    _describe(_add_point(parent, tag, at.x, at.y), prefix + name, *about)


def _add_point(parent: Element, tag: str, lon: float, lat: float) -> Element:
    lon = round(lon, 6)
    return SubElement(parent, tag, lat=f"{lat:.6f}", lon=f"{-180 if lon == 180 else lon:.6f}")  # 180 is not allowed.


def _describe(element: Element, name: str, *about: str) -> Element:
    for tag, text in (("name", name), ("desc", "; ".join(filter(None, about)))):
        if text:
            SubElement(element, tag).text = _NOT_IN_XML.sub(" ", text)
    return element
