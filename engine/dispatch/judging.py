"""Judging routes whose locked stops, breaks and departures keep their times."""

from dataclasses import replace

from engine.dispatch.locks import Locks
from engine.model import Instance, Plan, PlannedRoute, Routes, Timing, Vehicle, evaluate
from engine.model.evaluation.itinerary import Itinerary, Position, Ride, Ties, find_ties, resolve
from engine.model.evaluation.rules import TIME_TOLERANCE
from engine.model.scheduling.schedule import schedule


def judge(instance: Instance, routes: Routes, locks: Locks, earlier: Plan | None = None) -> Plan:
    """For routes that begin with their locked parts. What follows is timed as a route of its own, at least cost.

    A route that is as in `earlier` keeps its times where that costs no more, so that nobody need be told of new ones.
    """
    if not locks:
        return evaluate(instance, routes)
    wholes = resolve(instance, routes)[0]
    rests = [_rest_of(whole, locks) for whole in wholes]
    ties = _tie(rests, wholes, find_ties(instance, wholes), locks)
    timings = {}
    for whole, timing in zip(wholes, schedule(rests, ties), strict=True):
        if part := locks.parts.get(whole.vehicle.id):
            depart, starts, breaks = part.timing
            timing = Timing(depart, [*starts, *timing.starts[1:]], [*breaks, *timing.breaks])
        timings[whole.vehicle.id] = timing
    plan = evaluate(instance, routes, timings)
    same = (own for own in (earlier.routes if earlier else ()) if own.visits == list(routes.get(own.vehicle.id, ())))
    if kept := {own.vehicle.id: own.timing for own in same if _could_keep(own, timings[own.vehicle.id], locks)}:
        steady = evaluate(instance, routes, timings | kept)
        return steady if set(steady.faults) <= set(plan.faults) and steady.cost <= plan.cost + 1e-6 else plan
    return plan


def _could_keep(route: PlannedRoute, new: Timing, locks: Locks) -> bool:
    count, old = locks.count(route.vehicle.id), route.timing
    is_in_time = old.starts[:count] == new.starts[:count] if count else old.depart >= locks.now - TIME_TOLERANCE
    return is_in_time and old != new


def _rest_of(whole: Itinerary, locks: Locks) -> Itinerary:
    """One stand-in stop takes the place of all that is locked."""
    vehicle = whole.vehicle
    if (part := locks.parts.get(vehicle.id)) is None:
        return replace(whole, vehicle=replace(vehicle, shift_start=max(vehicle.shift_start, locks.now)))
    count = len(part.visited)
    goes_on = count < len(whole.stops)
    vehicle, stand_in = part.going_on(part.free_from(locks.now if goes_on else 0.0))
    if part.is_closed or (part.homing and not goes_on):  # Its breaks are all locked, so nothing is left to time.
        vehicle = Vehicle(vehicle.id, vehicle.start, None)
    minutes = [0.0, 0.0 if part.homing else whole.minutes[count], *whole.minutes[count + 1 :]]
    return Itinerary(vehicle, [], [stand_in, *whole.stops[count:]], [], minutes, whole.speeds)


def _tie(rests: list[Itinerary], wholes: list[Itinerary], ties: Ties, locks: Locks) -> Ties:
    """The ties between the rests. A locked drop opens its collection, and a begun ride counts from the stand-in."""
    locked = [part.visited if (part := locks.parts.get(whole.vehicle.id)) else [] for whole in wholes]

    def is_locked(place: Position) -> bool:
        return place.step < len(locked[place.route])

    def moved(place: Position) -> Position:
        return Position(place.route, max(place.step - max(len(locked[place.route]) - 1, 0), 0))

    left = Ties({})
    for collection, drop in ties.drop_of.items():
        if not is_locked(drop):
            left.drop_of[moved(collection)] = moved(drop)
        elif not is_locked(collection):
            stops, step = rests[collection.route].stops, moved(collection).step
            opens = max(stops[step].earliest, locked[drop.route][drop.step].end)
            stops[step] = replace(stops[step], earliest=opens, early_cost=None)
    for pickup, delivery, limit in ties.rides:
        if is_locked(pickup):
            limit -= rests[pickup.route].stops[0].earliest - locked[pickup.route][pickup.step].start
        if not is_locked(delivery):
            left.rides.append(Ride(moved(pickup), moved(delivery), limit))
    return left
