"""One vehicle's day, for the board's timeline and map. All text is plain."""

import math

from engine.analysis.figures import fullest, is_early, is_late, overtime
from engine.dispatch.draft import Draft
from engine.maps.shapes import leg_shapes, points_of
from engine.model import Instance, PlannedRoute, Vehicle
from engine.model.evaluation.rules import route_faults
from engine.model.evaluation.stages import Stage, stages
from engine.model.words import counted
from engine.views.board.orders import point
from engine.views.text import duration, load_text, period, punctuality

DECIMALS = 2


def vehicle_row(draft: Draft, vehicle: Vehicle, route: PlannedRoute | None, colour: str) -> dict[str, object]:
    """`visits` are the route's stops and reloads, of which the first `locked` cannot move."""
    instance, locks, name = draft.instance, draft.locks, vehicle.id
    way = stages(route)[1:] if route else []
    steps = [_step(stage) for stage in way]
    return {
        "id": name,
        "colour": colour,
        "shift": (vehicle.shift_start, vehicle.shift_end if vehicle.shift_end < math.inf else None),
        "duty": route and (route.depart, route.finish),
        "overtime": overtime(route) if route else 0,
        "visits": [step for step in steps if step["action"] not in ("break", "end")],
        "breaks": [step for step in steps if step["action"] == "break"],
        "locked": locks.count(name),
        "closed": "out" if name in locks.out else "locked" if locks.is_closed(name) else "",
        "mayReload": (route.trips if route else 1) <= vehicle.most_reloads,
        "faults": list(route_faults(instance, route)) if route and draft.plan.faults else [],
        "summary": f"{counted(len(route.stops), 'stop')}, {route.km:,.0f} km" if route else "Not used",
        "fullest": fullest(route) if route else None,
        "lines": _lines(instance, vehicle, route),
    }


def route_line(instance: Instance, route: PlannedRoute) -> list[tuple[float, float]]:
    """Along the streets where the day is on roads, in Leaflet's order."""
    legs = leg_shapes(instance, route.path, route.vehicle.profile) if instance.is_on_roads else [points_of(*route.path)]
    return [(y, x) for leg in legs for x, y in leg]


def _step(stage: Stage) -> dict[str, object]:
    at = stage.activity
    step: dict[str, object] = {
        "action": at.action,
        "start": round(at.start, DECIMALS),
        "end": round(at.end, DECIMALS),
        "wait": round(at.wait, DECIMALS),
        "point": point(at.location),
    }
    if at.order:
        step |= {"order": at.order.id, "stop": at.stop.id, "number": at.number, "what": at.what}
        if is_late(at) or is_early(at):
            step |= {"off": punctuality(at), "isLate": is_late(at)}
    return step


def _lines(instance: Instance, vehicle: Vehicle, route: PlannedRoute | None) -> list[str]:
    lines = []
    if route:
        lines += [f"On duty: {period(instance, route.depart, route.finish)} ({duration(route.duty)})"]
        lines += [f"Overtime: {duration(minutes)}"] if (minutes := overtime(route)) else []
        lines += [f"Distance: {route.km:,.1f} km", f"Cost: {route.costs.total:,.2f}"]
        lines += [f"Trips: {route.trips}"] if route.trips > 1 else []
    lines += [f"Shift: {period(instance, vehicle.shift_start, vehicle.shift_end)}"]
    lines += [f"Holds: {load_text(instance, vehicle.capacity)}"]
    lines += [f"Has: {', '.join(sorted(vehicle.skills))}"] if vehicle.skills else []
    return lines + [f"{header}: {cell}" for header, cell in vehicle.notes if cell]
