"""A day's orders, for the board's list, search and panel. All text is plain."""

import math
from collections.abc import Iterator

from engine.maps.shapes import points_of
from engine.model import Instance, Location, Order, Stop, format_amount
from engine.views.maps.zones import slot_lines
from engine.views.text import duration, load_text, period, stop_lines


def point(location: Location) -> tuple[float, float] | None:
    """In Leaflet's order."""
    return next(((y, x) for x, y in points_of(location)), None)


def board_orders(instance: Instance) -> list[dict[str, object]]:
    """With those whose rows could not be read, which have no stops."""
    rejected: list[dict[str, object]] = [{"id": name, "stops": [], "lines": []} for name in instance.rejections]
    return [_order(instance, order) for order in instance.orders] + rejected


def _order(instance: Instance, order: Order) -> dict[str, object]:
    stops = [_stop(instance, order, stop, "pickup") for stop in order.pickups]
    stops += [_stop(instance, order, stop, "delivery") for stop in order.deliveries]
    return {"id": order.id, "stops": stops, "lines": list(_order_lines(instance, order))}


def _order_lines(instance: Instance, order: Order) -> Iterator[str]:
    if any(order.load):
        yield f"Load: {load_text(instance, order.load)}"
    if order.skills:
        yield f"Needs: {', '.join(sorted(order.skills))}"
    if order.max_ride < math.inf:
        yield f"Longest ride: {duration(order.max_ride)}"
    if order.skip_cost is not None:
        yield f"Cost if skipped: {format_amount(order.skip_cost)}"


def _stop(instance: Instance, order: Order, stop: Stop, action: str) -> dict[str, object]:
    lines = stop_lines(instance, stop, order)[bool(stop.location.place) :] + slot_lines(stop)
    lines += [f"Takes: {duration(stop.service)}"] if stop.service else []
    lines += [f"Stop: {stop.id}"] if len(order.stops) > 1 else []
    return {
        "id": stop.id,
        "action": action,
        "place": stop.location.place,
        "point": point(stop.location),
        "window": period(instance, stop.earliest, stop.latest),
        "span": (stop.earliest, stop.latest if stop.latest < math.inf else None),
        "own": [cell for _, cell in stop.notes if cell and cell not in stop.location.place],
        "lines": lines,
    }
