"""A page for each driver's phone. It is one file, and asks nothing of the internet until a link is tapped."""

import hashlib
import io
import re
import zipfile
from collections.abc import Collection, Iterator
from functools import partial
from urllib.parse import urlencode

from engine.exports.contacts import phones_in
from engine.exports.driver_sheets import Line, date_text, driver_sheets
from engine.exports.markup import templates
from engine.exports.route_pictures import route_pictures
from engine.exports.summary import warning
from engine.model import Instance, Plan

MAP_SIZE = 360, 260
DIRECTIONS = "https://www.google.com/maps/dir/?"
TRAVEL_MODES = {"bicycle": "bicycling", "foot": "walking"}


def plan_to_driver_pages(instance: Instance, plan: Plan, title: str, only: Collection[str] = ()) -> bytes:
    """A zip file of the pages of all vehicles that go out, or of `only` these."""
    packed, names = io.BytesIO(), page_names(plan)
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for vehicle_id, page in _pages(instance, plan, title, only):
            archive.writestr(names[vehicle_id], page)
    return packed.getvalue()


def driver_page(instance: Instance, plan: Plan, title: str, vehicle_id: str) -> str:
    return dict(_pages(instance, plan, title, [vehicle_id]))[vehicle_id]


def page_names(plan: Plan) -> dict[str, str]:
    """A file name for each vehicle, unlike all others in any letter case."""
    names, used = {}, set()
    for route in plan.routes:
        stem = name = re.sub(r"\W+", "-", f"route {route.vehicle.id}")[:60].strip("-")
        copy = 1
        while name.casefold() in used:
            copy += 1
            name = f"{stem} ({copy})"
        used.add(name.casefold())
        names[route.vehicle.id] = f"{name}.html"
    return names


def _pages(instance: Instance, plan: Plan, title: str, only: Collection[str]) -> Iterator[tuple[str, str]]:
    template, sheets = templates().get_template("driver_page.html"), driver_sheets(instance, plan, only)
    pictures, date = route_pictures(instance, [sheet.route for sheet in sheets], *MAP_SIZE), date_text(instance, "Made")
    for sheet in sheets:
        vehicle = sheet.route.vehicle
        page = template.render(
            title=title,
            date=date,
            plan=plan,
            warning=warning(plan),
            sheet=sheet,
            picture=pictures.get(vehicle.id, ""),
            # Without the title, so that ticks outlast a new version of the same day.
            day_key=hashlib.sha256(repr((instance.name, date, vehicle.id)).encode()).hexdigest()[:16],
            phones_in=phones_in,
            links=partial(_links, instance.geographic, vehicle.profile),
        )
        yield vehicle.id, page


def _links(geographic: bool, profile: str, line: Line) -> list[tuple[str, str]]:
    """Labels and addresses. The position comes first, as that is where the plan has the stop."""
    if line.activity.action in ("start", "break"):
        return []
    at = line.activity.location
    point = f"{at.y:.6f},{at.x:.6f}" if geographic and at.has_position else ""
    if not (point or line.contact.street):
        return []
    query = {"api": 1, "destination": point or line.contact.address, "travelmode": TRAVEL_MODES.get(profile, "driving")}
    return [("Navigate", DIRECTIONS + urlencode(query)), *([("Other app", f"geo:{point}?q={point}")] if point else [])]
