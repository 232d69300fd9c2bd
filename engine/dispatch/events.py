"""What can happen during the day. Each event locks all before it, and leaves the rest to be planned again."""

import math
from collections.abc import Container
from dataclasses import replace
from itertools import pairwise, takewhile
from typing import Literal

from engine.dispatch.draft import Draft
from engine.dispatch.fetching import Source, first_leg, to_be_fetched
from engine.dispatch.locks import Locks, Refused
from engine.formats.problems import some
from engine.model import (
    Activity,
    Instance,
    Location,
    PlannedRoute,
    Routes,
    Timing,
    Vehicle,
    evaluate,
    format_amount,
)
from engine.model.evaluation.rules import TIME_TOLERANCE
from engine.model.words import counted

Goods = Literal["fetch", "brought back", "depot"]
"""Others fetch a vehicle's goods from where it stands, or it brings them to its depot, or that has the same again."""

# For a hard window that a delay has made impossible. The customer is served late rather than not at all.
LATE_COST = 1.0
LIMITS = {
    "shift_end": "overrun its shift",
    "max_duration": "overrun its time on duty",
    "break_after": "overrun its longest stretch without a break",
}


def vehicle_out(draft: Draft, vehicle_id: str, at: float, goods: Goods = "fetch") -> Draft:
    """It breaks down or its driver leaves. It makes the stops that it has begun by then, and no more."""
    draft = _at(draft, at, vehicle_id)
    when, route = draft.instance.format_time(at), _route_of(draft, vehicle_id)
    if route and route.finish <= at:
        raise Refused(f"{vehicle_id} has finished by {when}, so nothing changes.")
    done = _done(route, at) if route else []
    later = route.visited[len(done) :] if route else ()
    if any(own.kind.is_at_hub for own in later) or _has_parcel_from_hub(done, later):
        raise Refused(f"{vehicle_id} still has hand-overs at hubs after {when}, and an event cannot undo those.")
    orders, routes = dict(draft.day.order_by_id), draft.plan.visits()
    routes[vehicle_id] = routes.get(vehicle_id, [])[: len(done)]
    reasons = {own.order.id: f"{vehicle_id} is out from {when}." for own in later if own.order}
    next_stops = {own.order.id: own.stop for own in reversed(later) if own.order}
    for name, picked in (_aboard(route, done, at) if route and route.depart < at else {}).items():
        assert route
        source, order = _source(draft.instance, route, at, goods, is_picked_up=bool(picked)), orders[name]
        orders[name] = to_be_fetched(order, picked, source, next_stops[name])
        reasons[name] = f"Its goods must be fetched {source.words}."
        if picked:  # The stops that were made stay on the plan, as an order of their own.
            leg = first_leg(order, picked, orders)
            orders[leg.id] = leg
            routes[vehicle_id] = [v._replace(order_id=leg.id) if v.order_id == name else v for v in routes[vehicle_id]]
    vehicle = draft.day.vehicle_by_id[vehicle_id]
    ends = max([at, *(own.end for own in done)])
    stopped = replace(vehicle, end=None, shift_start=min(vehicle.shift_start, at), shift_end=ends)
    day = _with_vehicle(replace(draft.day, orders=tuple(orders.values())), stopped)
    timings = {own.vehicle.id: own.timing for own in draft.plan.routes}
    if route:
        breaks = [pause.start for pause in route.breaks if done and pause.start < done[-1].start]
        timings[vehicle_id] = Timing(route.depart, [own.start for own in done], breaks)
    locks = replace(draft.locks, out=draft.locks.out | {vehicle_id}, pins=draft.locks.pins - reasons.keys())
    words = f"{vehicle_id} is out from {when}, with {counted(len(reasons), 'order')} still to serve."
    if collected := _collected(done, reasons):
        words += f" It keeps what it has collected for {some('order', collected)}, which is not fetched from it."
    return _timed(replace(draft, locks=locks), day, routes, timings, vehicle_id, len(done)).after(
        words, routes, reasons
    )


def running_late(draft: Draft, vehicle_id: str, at: float, minutes: float) -> Draft:
    """It reaches its next stop so much later than planned. What the delay makes impossible is eased, and said so."""
    if not 0 < minutes < math.inf:
        raise Refused("The delay must be a number of minutes above 0.")
    draft = _at(draft, at, vehicle_id)
    when, route = draft.instance.format_time(at), _route_of(draft, vehicle_id)
    done = _done(route, at, to_the_last_stop=False) if route else []
    if route is None or len(done) == len(route.visited):
        raise Refused(f"{vehicle_id} has no stop left after {when}, so nothing changes.")
    if any(own.kind.is_at_hub for own in route.visited[len(done) :]):
        raise Refused(f"{vehicle_id} still has hand-overs at hubs after {when}, and an event cannot put those off.")
    words = f"{vehicle_id} is {format_amount(minutes)} min late at {when}."
    draft = replace(draft.locked(draft.locks.vehicles - {vehicle_id}, at), steps=draft.steps)
    if route.depart >= at and vehicle_id not in draft.locks.parts:
        vehicle, leaves = draft.day.vehicle_by_id[vehicle_id], route.depart + minutes
        delayed = replace(vehicle, shift_start=leaves, shift_end=max(vehicle.shift_end, leaves))
        return draft.on_day(_with_vehicle(draft.day, delayed), words)
    timings, routes = {own.vehicle.id: own.timing for own in draft.plan.routes}, draft.plan.visits()
    following, (depart, starts, breaks) = route.visited[len(done)], route.timing
    # A vehicle that was to wait leaves its last stop no sooner than now.
    arrives = max(following.arrive, min(at, following.start)) + minutes
    starts = [*starts[: len(done)], max(following.start, arrives), *starts[len(done) + 1 :]]
    timings[vehicle_id] = Timing(depart, starts, [pause for pause in breaks if pause < following.start])
    held = replace(draft, locks=replace(draft.locks, held={**draft.locks.held, vehicle_id: len(done) + 1}))
    late = _timed(held, draft.day, routes, timings, vehicle_id, len(done) + 1).after(words, routes)
    late, eased = replace(late, steps=draft.steps), list[str]()
    for ease in (_with_later_break, _with_wider_limits):
        day, more = ease(late, _route_of(late, vehicle_id) or route)
        late, eased = replace(late.on_day(day, ""), steps=draft.steps), [*eased, *more]
    return replace(late, steps=(*draft.steps, " ".join([words, *eased])))


def urgent_order(draft: Draft, day: Instance, order_id: str, at: float) -> Draft:
    """`day` has the new order. It comes before those that are not under way, and a vehicle may come back for it."""
    draft, order = _at(draft, at), day.order_by_id[order_id]
    highest = max(own.priority for own in draft.day.orders)
    order = replace(order, skip_cost=None, priority=max(order.priority, highest + 1))
    if draft.locks.parts and not order.pickups:
        door = order.deliveries[0]
        able = [own for own in day.vehicles if order.skills <= own.skills and order.allows(own)]
        nearest = min(able or day.vehicles, key=lambda own: day.leg(own, _depot(own), door.location)[1])
        order = to_be_fetched(order, set(), Source(_depot(nearest), max(at, order.release), "from the depot"), door)
    day = replace(day, orders=tuple((day.order_by_id | {order_id: order}).values()))
    return draft.on_day(day, f"Urgent order {order_id} came in at {draft.instance.format_time(at)}.")


def _at(draft: Draft, at: float, vehicle_id: str | None = None) -> Draft:
    locks = draft.locks
    if vehicle_id is not None and vehicle_id not in draft.day.vehicle_by_id:
        raise Refused(f"There is no vehicle {vehicle_id}.")
    if vehicle_id in locks.out:
        raise Refused(f"{vehicle_id} is out already.")
    if not locks.now <= at < math.inf:
        time = draft.instance.format_time(locks.now)
        raise Refused(f"Everything before {time} is locked, so an event cannot be earlier than that.")
    return replace(draft, locks=replace(draft.locked(locks.vehicles, at).locks, last_event=at))


def _timed(
    draft: Draft, day: Instance, routes: Routes, timings: dict[str, Timing], vehicle_id: str, count: int
) -> Draft:
    """With so many visits of one vehicle locked at these times, whatever was locked of it before."""
    instance, record = draft.plan.window_rules.apply(day), draft.locks.record()
    parts = {**record.parts, vehicle_id: (count, vehicle_id in record.out)}
    record = replace(record, parts=parts, homing=record.homing - {vehicle_id})
    return replace(draft, day=day, instance=instance, locks=Locks.of(record, evaluate(instance, routes, timings)))


def _route_of(draft: Draft, vehicle_id: str) -> PlannedRoute | None:
    return next((route for route in draft.plan.routes if route.vehicle.id == vehicle_id), None)


def _done(route: PlannedRoute, at: float, to_the_last_stop: bool = True) -> list[Activity]:
    """The visits that have begun. A route cannot end with a reload."""
    done = list(takewhile(lambda own: own.start < at, route.visited))
    return done[:-1] if to_the_last_stop and done and done[-1].order is None else done


def _collected(done: list[Activity], unfinished: Container[str]) -> list[str]:
    """The orders whose returns or pickups it was taking to the depot."""
    trip = takewhile(lambda own: own.order, reversed(done))
    orders = (own.order for own in trip if own.order and (any(own.stop.returned) or not own.order.deliveries))
    return sorted({order.id for order in orders if order.id not in unfinished})


def _has_parcel_from_hub(done: list[Activity], later: tuple[Activity, ...]) -> bool:
    collected = {own.order.id for own in done if own.order and own.kind.is_at_hub}
    return any(own.order and own.order.id in collected for own in later)


def _aboard(route: PlannedRoute, done: list[Activity], at: float) -> dict[str, set[str]]:
    """The orders that it carries and has not finished, each with the ids of the pickups that it has made."""
    later = route.visited[len(done) :]
    has_reloaded = bool(later) and later[0].order is None and later[0].end <= at
    trip = takewhile(lambda own: own.order, later[has_reloaded:])
    aboard: dict[str, set[str]] = {own.order.id: set() for own in trip if own.order and not own.order.pickups}
    unfinished = {own.order.id for own in later if own.order}
    for own in done:
        if own.order and own.order.id in unfinished:
            aboard.setdefault(own.order.id, set()).add(own.stop.id)
    return aboard


def _source(instance: Instance, route: PlannedRoute, at: float, goods: Goods, is_picked_up: bool) -> Source:
    """Between two stops, the vehicle is taken to stand at the one that is nearer in time."""
    vehicle, depot = route.vehicle, _depot(route.vehicle)
    is_out = f"{vehicle.id}, which is out from {instance.format_time(at)}"
    if goods == "depot" and not is_picked_up:
        return Source(depot, at, f"from the depot, in place of those on {is_out}")
    places = [own for own in route.activities if own.action != "break"]
    left, ahead = next((left, ahead) for left, ahead in pairwise(places) if at < ahead.start or ahead is places[-1])
    stands = (left if at - left.end <= ahead.arrive - at else ahead).location
    if goods == "brought back":
        back = instance.arrival(max(at, left.end), instance.leg(vehicle, stands, depot)[1])
        return Source(depot, back, f"from the depot, where they are brought by {is_out}")
    return Source(stands, at, f"from {is_out}")


def _depot(vehicle: Vehicle) -> Location:
    return vehicle.reload_at or vehicle.start


def _with_later_break(draft: Draft, route: PlannedRoute) -> tuple[Instance, list[str]]:
    """If the window for its break closes before the delayed stop is over, it stays open until then."""
    vehicle, free = draft.day.vehicle_by_id[route.vehicle.id], draft.locks.parts[route.vehicle.id].free_from(0.0)
    opens, closes = vehicle.break_earliest - TIME_TOLERANCE, vehicle.break_latest + TIME_TOLERANCE
    if not route.depart < vehicle.break_latest < free or any(opens <= own.start <= closes for own in route.breaks):
        return draft.day, []
    later = replace(vehicle, break_latest=float(math.ceil(free)))
    return _with_vehicle(draft.day, later), [
        f"Its break may begin as late as {draft.day.format_time(later.break_latest)}."
    ]


def _with_wider_limits(draft: Draft, route: PlannedRoute) -> tuple[Instance, list[str]]:
    """With the windows and limits that a delayed route breaks made wide enough for it, and the words for that."""
    day, as_solved = draft.day, draft.instance
    late = {at.visit for at in route.stops if at.start > at.stop.hard_latest + TIME_TOLERANCE}
    orders, words = dict(day.order_by_id), []
    for action, name, stop_id in sorted(late):
        side = "pickups" if action == "pickup" else "deliveries"
        stops = (replace(s, late_cost=LATE_COST) if s.id == stop_id else s for s in getattr(orders[name], side))
        orders[name] = replace(orders[name], **{side: tuple(stops)})  # type: ignore[arg-type]
    if late:
        names = some("order", sorted({visit.order_id for visit in late}))
        words.append(f"That would miss the windows of {names}, which may now be late at {LATE_COST:g} a minute.")
    picked = {at.order_id: at.end for at in reversed(route.stops) if at.action == "pickup"}
    rides = {
        at.order_id: at.start - picked[at.order_id]
        for at in route.stops
        if at.action == "delivery" and at.order_id in picked
    }
    if long := {
        name: ride for name, ride in rides.items() if ride > as_solved.order_by_id[name].max_ride + TIME_TOLERANCE
    }:
        orders |= {name: replace(orders[name], max_ride=math.ceil(ride)) for name, ride in long.items()}
        words.append(f"The longest ride was raised for {some('order', sorted(long))}.")
    vehicle = day.vehicle_by_id[route.vehicle.id]
    pauses = [route.activities[0], *route.breaks, route.activities[-1]]
    needs = {"shift_end": route.finish, "max_duration": route.duty}
    needs["break_after"] = max(then.start - at.end for at, then in pairwise(pauses))
    for field, need in needs.items():
        if need > getattr(vehicle, field) + TIME_TOLERANCE:
            words.append(f"It may {LIMITS[field]} by {math.ceil(need - getattr(vehicle, field)):,} min.")
            vehicle = replace(vehicle, **{field: float(math.ceil(need))})  # type: ignore[arg-type]
    return _with_vehicle(replace(day, orders=tuple(orders.values())), vehicle), words


def _with_vehicle(day: Instance, vehicle: Vehicle) -> Instance:
    return replace(day, vehicles=tuple((day.vehicle_by_id | {vehicle.id: vehicle}).values()))
