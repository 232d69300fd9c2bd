"""All that the board shows of a plan. Whatever is large goes as a named part, which is sent only once."""

import hashlib
import json
from collections.abc import Callable, Collection
from functools import partial

from engine.analysis.lockers import has_zones
from engine.dispatch.draft import Draft
from engine.maps.shapes import points_of
from engine.maps.streets.background import Background
from engine.model import Plan
from engine.runs.pool import Summary
from engine.views.board.assets import map_library
from engine.views.board.orders import board_orders
from engine.views.board.rows import route_line, vehicle_row
from engine.views.colours import vehicle_colours
from engine.views.maps.routes import depot_layer, stop_radius
from engine.views.maps.streets import streets_json
from engine.views.maps.tiles import configured_tiles
from engine.views.maps.zones import meeting_layers


class Parts:
    """`named` are those in use, and `fresh` the ones among them that the browser does not hold."""

    def __init__(self, held: Collection[str] = ()) -> None:
        self._held = held
        self.named: set[str] = set()
        self.fresh: dict[str, object] = {}

    def lazy(self, identity: object, make: Callable[[], object]) -> str:
        """The part's name. It is made only if it must be sent."""
        name = hashlib.blake2b(json.dumps(identity).encode(), digest_size=8).hexdigest()
        if name not in self._held and name not in self.named:
            self.fresh[name] = make()
        self.named.add(name)
        return name

    def of(self, value: object) -> str:
        return self.lazy(value, lambda: value)


def board_payload(
    draft: Draft, day_id: str, background: Background | None, before: Summary | None, parts: Parts
) -> dict[str, object]:
    """`day_id` names the draft's day as it stands, and `before` is the plan of the version before."""
    instance, plan, locks = draft.instance, draft.plan, draft.locks
    routes, colours = {route.vehicle.id: route for route in plan.routes}, vehicle_colours(instance)
    rows = []
    for vehicle in instance.vehicles:
        route, line = routes.get(vehicle.id), None
        if route:
            identity = "line", instance.is_on_roads, vehicle.profile, points_of(*route.path)
            line = parts.lazy(identity, partial(route_line, instance, route))
        rows.append((parts.of(vehicle_row(draft, vehicle, route, colours[vehicle.id])), line))
    streets = background and (str(background.map.folder), background.area, bool(background.shapes))
    return {
        "library": parts.lazy("library", map_library),
        "ground": parts.lazy(
            ("ground", instance.geographic, streets), partial(_ground, instance.geographic, background)
        ),
        "orders": parts.lazy(("orders", day_id), partial(board_orders, instance)),
        "scenery": parts.of(_scenery(draft)),
        "rows": rows,
        "clockTimes": instance.clock_times,
        "radius": stop_radius(instance),
        "unserved": [(entry.order_id, entry.reason) for entry in plan.unserved],
        "pins": sorted(locks.pins),
        "onBoard": sorted(name for part in locks.parts.values() for name in part.on_board),
        "lockTime": locks.before,
        "faults": plan.faults,
        "figures": _figures(plan, instance.order_count, len(instance.vehicles)),
        "costChange": _cost_change(plan, before),
    }


def _ground(geographic: bool, background: Background | None) -> dict[str, object]:
    tiles = configured_tiles() if geographic and not background else None
    return {"geographic": geographic, "streets": streets_json(background), "tiles": tiles}


def _scenery(draft: Draft) -> dict[str, object]:
    """What is on the map beside the routes and stops: depots, hubs and zones."""
    instance, routes = draft.instance, draft.plan.routes
    layers = [*meeting_layers(instance, routes, stop_radius(instance))] if has_zones(instance) else []
    layers.append(depot_layer(instance, instance.vehicles, routes))
    return {
        "shapes": [shape for layer in layers for shape in layer.plain_shapes()],
        "legend": [(words, style._asdict()) for layer in layers for words, style in layer.legend.items()],
    }


def _figures(plan: Plan, orders: int, vehicles: int) -> dict[str, str]:
    return {
        "Cost": f"{plan.cost:,.2f}",
        "Served": f"{orders - len(plan.unserved):,} of {orders:,}",
        "Vehicles": f"{len(plan.routes):,} of {vehicles:,}",
        "Distance": f"{sum(route.km for route in plan.routes):,.1f} km",
        "Broken rules": f"{len(plan.faults):,}",
    }


def _cost_change(plan: Plan, before: Summary | None) -> str:
    change = round(plan.cost - before.cost, 2) if before else 0
    return f"{change:+,.2f}".replace("-", "−") if change else ""
