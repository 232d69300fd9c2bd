"""Judging routes whose locked stops, breaks and departures keep their times."""

from dataclasses import replace

from engine.dispatch.locks import Locks
from engine.model import Instance, Plan, Routes, Timing, Vehicle, evaluate
from engine.model.evaluation.itinerary import Itinerary, Position, Ride, Ties, find_ties, resolve
from engine.model.scheduling.schedule import schedule


def judge(instance: Instance, routes: Routes, locks: Locks) -> Plan:
    """For routes that begin with their locked parts. What follows is timed as a route of its own, at least cost."""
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
    return evaluate(instance, routes, timings)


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
