"""Who must be told of a change of plan: the drivers whose sheets differ, and the customers whose times do."""

from dataclasses import replace
from typing import NamedTuple

from engine.model import Activity, Plan, PlannedRoute, PlannedStop

# A time that changes by fewer minutes is not worth a call or a new sheet.
NOTICEABLE = 5.0


class TimeChange(NamedTuple):
    """`stop` is as it is planned now, or else as it was. A time is None where the order is not served."""

    stop: PlannedStop
    before: float | None
    after: float | None


class News(NamedTuple):
    drivers: list[str]
    customers: list[TimeChange]


def news(told: Plan, plan: Plan) -> News:
    """An order that was cancelled is no news to its customer."""
    old, new = ({route.vehicle.id: route for route in own.routes} for own in (told, plan))
    drivers = [name for name in new | old if not _is_same_sheet(old.get(name), new.get(name))]
    before, after = _stops(told), _stops(plan)
    changes = [
        TimeChange(stop, before[key].start, stop.start)
        for key, stop in after.items()
        if key in before and abs(stop.start - before[key].start) >= NOTICEABLE
    ]
    was_served, is_served = ({stop.order_id: stop for stop in own.values()} for own in (before, after))
    lost = (was_served[entry.order_id] for entry in plan.unserved if entry.order_id in was_served)
    changes += [TimeChange(stop, stop.start, None) for stop in lost]
    done_before = {(stop.stop.id, stop.start) for stop in before.values()}
    changes += [
        TimeChange(stop, None, stop.start)
        for name, stop in is_served.items()
        if name not in was_served and (stop.stop.id, stop.start) not in done_before
    ]
    return News(drivers, sorted(changes, key=lambda change: min(t for t in change[1:] if t is not None)))


def _stops(plan: Plan) -> dict[tuple[object, ...], PlannedStop]:
    """An order has one delivery, wherever that is."""
    stops = (stop for route in plan.routes for stop in route.stops if not stop.kind.is_at_hub)
    return {(s.order_id, s.location.site if s.action == "pickup" else None): s for s in stops}


def _is_same_sheet(old: PlannedRoute | None, new: PlannedRoute | None) -> bool:
    if old is None or new is None or len(old.activities) != len(new.activities):
        return False
    pairs = zip(old.activities, new.activities, strict=True)
    return all(_line(then) == _line(now) and abs(then.start - now.start) < NOTICEABLE for then, now in pairs)


def _line(at: Activity) -> tuple[object, ...]:
    """What a sheet says of an activity, apart from its time."""
    shown = replace(at.stop, id="", early_cost=None, late_cost=None, fee=0.0) if at.order else None
    return at.action, at.order and at.order.id, at.location.site, shown
