"""What is locked in a plan."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace

from engine.dispatch.locked_part import LockedPart
from engine.model import RELOAD, Instance, Plan, PlannedRoute, RoutewrightError
from engine.model.evaluation.itinerary import Ties, find_ties, resolve
from engine.model.evaluation.rules import TIME_TOLERANCE, order_faults
from engine.store.versions import LockRecord

# A vehicle that is planned to leave at the time of a lock has not left, although its time may be rounded down.
ROUNDING = 1e-9


class Refused(RoutewrightError):
    """A change that cannot be made, and why."""


@dataclass(frozen=True)
class Locks:
    """`vehicles` and `before` are what the planner asked for, and `parts` what that locks, by vehicle.

    An order in `pins` stays on its vehicle, or off the plan. The last three come from events: the vehicles that are
    `out`, how many visits of a late one are `held` at their new times, and the time before which nothing is unlocked.
    """

    vehicles: frozenset[str] = frozenset()
    before: float | None = None
    parts: Mapping[str, LockedPart] = field(default_factory=dict)
    pins: frozenset[str] = frozenset()
    out: frozenset[str] = frozenset()
    held: Mapping[str, int] = field(default_factory=dict)
    last_event: float | None = None

    def __bool__(self) -> bool:
        """Whether any time is fixed. Pins fix none."""
        return bool(self.vehicles) or self.before is not None

    @property
    def now(self) -> float:
        """No vehicle sets out for a stop that is not locked before this."""
        return self.before or 0.0

    @property
    def stop_count(self) -> int:
        return sum(len(part.stops) for part in self.parts.values())

    def count(self, vehicle_id: str) -> int:
        """Its locked visits, which are stops and reloads."""
        return len(self.parts[vehicle_id].visited) if vehicle_id in self.parts else 0

    def is_closed(self, vehicle_id: str) -> bool:
        return vehicle_id in self.out or (vehicle_id in self.parts and self.parts[vehicle_id].is_closed)

    def begun_orders(self) -> set[str]:
        return {stop.order_id for part in self.parts.values() for stop in part.stops}

    def record(self) -> LockRecord:
        parts = self.parts.items()
        return LockRecord(
            self.vehicles,
            self.before,
            {name: (len(part.visited), part.is_closed) for name, part in parts},
            frozenset(name for name, part in parts if part.homing),
            {name: part.on_board for name, part in parts},
            self.pins,
            self.out,
            self.held,
            self.last_event,
        )

    @staticmethod
    def of(record: LockRecord, plan: Plan) -> "Locks":
        """For a plan that was made under these locks."""
        parts = {}
        for route in plan.routes:
            count, is_closed = record.parts.get(name := route.vehicle.id, (0, False))
            if count:
                part = LockedPart.of(route, count, record.before or 0.0, is_closed, name in record.homing)
                to_deliver = {at.order.id for at in route.visited[count:] if at.order and not at.order.pickups}
                parts[name] = replace(
                    part, on_board=part.on_board | to_deliver.intersection(record.on_board.get(name, ()))
                )
        return Locks(record.vehicles, record.before, parts, record.pins, record.out, record.held, record.last_event)


def lock(instance: Instance, plan: Plan, old: Locks, vehicles: Collection[str], before: float | None) -> Locks:
    """Lock whole routes, and every stop that a vehicle sets out for before a time. Pins and events stay as in `old`.

    A vehicle that has set out for home by then is finished, unless it may reload there.
    """
    now, wholes = before or 0.0, old.out.union(vehicles)
    if old.last_event is not None and (before is None or before < old.last_event):
        time = instance.format_time(old.last_event)
        raise Refused(f"What was done before the event at {time} stays locked. Undo the event to change it.")
    counts = [
        len(r.visited) if r.vehicle.id in wholes else max(_set_out_for(r, now), old.held.get(r.vehicle.id, 0))
        for r in plan.routes
    ]
    ties = find_ties(instance, resolve(instance, plan.visits())[0])
    if ties.drop_of:
        _follow_hand_overs(plan, ties, counts)
    parts = {
        route.vehicle.id: _part(route, count, now, route.vehicle.id in wholes)
        for route, count in zip(plan.routes, counts, strict=True)
        if count
    }
    locks = replace(old, vehicles=frozenset(vehicles) & parts.keys(), before=before, parts=parts)
    if broken := locks.begun_orders() & broken_orders(instance, plan):
        raise Refused(f"Order {min(broken)} is not served whole, so it cannot be locked. Move it or take it off first.")
    return locks


def lock_text(instance: Instance, locks: Locks) -> str:
    routes, stops = len(locks.vehicles), locks.stop_count
    asked = [f"{routes:,} whole route{'s' * (routes > 1)}"] if routes else []
    asked += [] if locks.before is None else [f"everything before {instance.format_time(locks.before)}"]
    return f"{stops:,} {'stop is' if stops == 1 else 'stops are'} locked: {' and '.join(asked)}."


def broken_orders(instance: Instance, plan: Plan) -> set[str]:
    """Those whose visits make no whole journey, as in routes that were typed in."""
    if not plan.faults:
        return set()
    ties, routes = find_ties(instance, resolve(instance, plan.visits())[0]), list(plan.routes)
    positions = ties.positions.items()
    return {name for name, places in positions if any(order_faults(instance.order_by_id[name], places, routes, ties))}


def _part(route: PlannedRoute, count: int, now: float, is_whole: bool) -> LockedPart:
    vehicle, last = route.vehicle, route.visited[count - 1]
    if is_whole or vehicle.end is None:
        return LockedPart.of(route, count, now, is_closed=is_whole)
    ends_at_depot = vehicle.end.site == (vehicle.reload_at or vehicle.start).site
    if max(_departures(route)) < now:
        may_go_on = ends_at_depot and route.trips <= vehicle.most_reloads
        return LockedPart.of(route, count, now, is_closed=not may_go_on, is_homing=may_go_on)
    if ends_at_depot and last.action == "reload" and last.start >= now and count > 1:
        before, after = ({visit.order_id for visit in own} for own in (route.visits[:count], route.visits[count:]))
        if before & after <= {RELOAD.order_id}:  # It carries nothing on, so the next trip is still open.
            return LockedPart.of(route, count - 1, now, is_closed=False, is_homing=True)
    return LockedPart.of(route, count, now, is_closed=False)


def _departures(route: PlannedRoute) -> Iterator[float]:
    """When it sets out on each leg. A break that is taken straight after a visit puts that off."""
    leaves, has_visited = route.depart, False
    for at in route.on_the_way:
        if at.action != "break":
            yield leaves
            leaves, has_visited = at.end, True
        elif has_visited and at.start <= leaves + TIME_TOLERANCE:
            leaves = at.end
    yield leaves


def _set_out_for(route: PlannedRoute, before: float) -> int:
    return min(sum(leaves < before - ROUNDING for leaves in _departures(route)), len(route.visited))


def _follow_hand_overs(plan: Plan, ties: Ties, counts: list[int]) -> None:
    """A locked collection locks the drop that it waits for, and a parcel that is bound for a hub still goes there."""
    needs = list(ties.drop_of.items())
    for places in ties.positions.values():
        for loading, unloading in zip(places[::2], places[1::2], strict=False):
            if plan.routes[unloading.route].visited[unloading.step].action == "drop":
                needs.append((loading, unloading))
    while due := [
        then for given, then in needs if given.step < counts[given.route] and then.step >= counts[then.route]
    ]:
        for route, step in due:
            counts[route] = max(counts[route], step + 1)
