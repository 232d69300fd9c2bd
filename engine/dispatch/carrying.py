"""Carrying a plan over to a day that has changed."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from engine.dispatch.locked_part import LockedPart
from engine.dispatch.locks import Locks, Refused
from engine.dispatch.trips import without_empty_trips
from engine.model import RELOAD, Instance, Order, Routes, Stop, Visit, evaluate
from engine.model.evaluation.rules import route_faults


def fitted(instance: Instance, routes: Routes, locks: Locks | None = None) -> Routes:
    """Without the vehicles and orders that the day lacks, and without orders that now have other kinds of stops.

    A stop's id is often its row, which changes when rows are added. So a stop is also known by its place in its order.
    """
    visits: dict[str, list[Visit]] = defaultdict(list)
    for own in routes.values():
        for visit in own:
            visits[visit.order_id].append(visit)
    stranded = {visit.order_id for name in routes.keys() - instance.vehicle_by_id.keys() for visit in routes[name]}
    renamed, hubs = {RELOAD: RELOAD}, {hub.id for hub in instance.hubs}
    for order in instance.orders:
        if order.id in visits and order.id not in stranded:
            renamed |= _renamed(order, visits[order.id], hubs)
    return {
        name: without_empty_trips(
            [renamed[visit] for visit in own if visit in renamed], locks.count(name) if locks else 0
        )
        for name, own in routes.items()
        if name in instance.vehicle_by_id
    }


def _renamed(order: Order, visits: list[Visit], hubs: set[str]) -> dict[Visit, Visit]:
    """Empty if the visits cannot serve the order as it is now."""
    pickups, deliveries = ([v for v in visits if v.action == action] for action in ("pickup", "delivery"))
    at_hubs = [visit for visit in visits if visit.action in ("drop", "collect")]
    if (len(pickups), len(deliveries)) != (len(order.pickups), min(len(order.deliveries), 1)):
        return {}
    if at_hubs and not (order.may_pass_hubs and hubs.issuperset(visit.stop_id for visit in at_hubs)):
        return {}
    renamed = {visit: visit for visit in at_hubs}
    for own, stops in ((pickups, order.pickups), (deliveries, order.deliveries)):
        if {visit.stop_id for visit in own} <= {stop.id for stop in stops}:
            renamed |= {visit: visit for visit in own}
        else:
            by_row = sorted(own, key=lambda visit: (len(visit.stop_id), visit.stop_id))
            renamed |= {visit: visit._replace(stop_id=stop.id) for visit, stop in zip(by_row, stops, strict=False)}
    return renamed


def altered_locked_orders(old: Instance, new: Instance, locks: Locks) -> set[str]:
    """Those with a locked stop that the new day lacks, or has at another place or with another length or load."""
    altered = set()
    for stop in (stop for part in locks.parts.values() for stop in part.stops):
        before, after = old.order_by_id[stop.order_id], new.order_by_id.get(stop.order_id)
        if after is None or (len(before.pickups), len(before.deliveries)) != (
            len(after.pickups),
            len(after.deliveries),
        ):
            altered.add(stop.order_id)
        elif not stop.kind.is_at_hub:
            at = [own.id for own in before.stops].index(stop.stop.id, len(before.pickups) * (stop.action != "pickup"))
            if _as_done(before.stops[at]) != _as_done(after.stops[at]):
                altered.add(stop.order_id)
    return altered


def _as_done(stop: Stop) -> tuple[object, ...]:
    return stop.location.site, stop.service, stop.setup, stop.load, stop.returned


def with_orders_as_they_were(old: Instance, new: Instance, names: set[str]) -> Instance:
    kept = {name: old.order_by_id[name] for name in old.order_by_id if name in names}
    return replace(new, orders=tuple((new.order_by_id | kept).values()))


def refuse_changed_past(old: Instance, new: Instance, routes: Routes, locks: Locks) -> None:
    """Raises `Refused` unless what is locked can have been driven on the new day, at the same times."""
    for name, part in locks.parts.items():
        if name not in new.vehicle_by_id:
            raise Refused(f"{name} has locked stops, so it cannot be taken away. Report that it is out instead.")
        visits = routes[name][: len(part.visited)]
        if [visit[:2] for visit in visits] != [visit[:2] for visit in part.visits]:
            raise Refused(f"That would change the locked stops of {name}.")
        known = list(_faults(old, part, part.visits))
        if len(faults := list(_faults(new, part, list(visits)))) > len(known):
            fault = next(fault for fault in faults if fault not in known)
            raise Refused(f"That does not agree with the stops that are locked: {fault}")


def _faults(instance: Instance, part: LockedPart, visits: list[Visit]) -> Iterator[str]:
    name = part.vehicle.id
    orders = (instance.order_by_id[name] for name in {visit.order_id for visit in visits if visit != RELOAD})
    vehicle = instance.vehicle_by_id[name]
    vehicle = vehicle if part.is_closed else replace(vehicle, end=None)
    alone = replace(instance, orders=tuple(orders), vehicles=(vehicle,), rejected=())
    for route in evaluate(alone, {name: visits}, {name: part.timing}).routes:
        yield from route_faults(alone, route)
