"""What would make any plan of a day useless, found before the run."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from engine.analysis.solo_trips import locate
from engine.model import Instance, Order, Stop, Vehicle
from engine.model.words import counted

MOST_NAMED = 8
SLACK_MINUTES = 1e-6
NO_TIME = "Stops take no time in this day, so a plan will be quicker than anyone can drive it."


def stops_take_no_time(instance: Instance) -> bool:
    return bool(instance.orders) and not any(stop.service or stop.setup for stop in instance.stops())


def forewarnings(instance: Instance) -> list[str]:
    return list(filter(None, [_idle_profiles_text(instance), unreachable_text(instance)]))


def _idle_profiles_text(instance: Instance) -> str:
    profiles = sorted({vehicle.profile for vehicle in instance.vehicles} - {"car"})
    if instance.is_on_roads or instance.profile_tables or not profiles:
        return ""
    instead = "All vehicles go by the travel table" if instance.table else "Each vehicle goes at its own speed"
    return f"The day is not on a map's roads, so the profile {' or '.join(profiles)} has no effect. {instead}."


def unreachable_text(instance: Instance) -> str:
    """Names the orders whose windows no shift can reach. Empty if there are none."""
    if not (missed := unreachable_orders(instance)):
        return ""
    named = ", ".join(f"{order.id} ({_window(instance, stop)})" for order, stop in missed[:MOST_NAMED])
    more = f" and {len(missed) - MOST_NAMED:,} more" if len(missed) > MOST_NAMED else ""
    return (
        f"No shift can reach the window of {counted(len(missed), 'order')}, even driving straight there: {named}{more}."
    )


def unreachable_orders(instance: Instance) -> list[tuple[Order, Stop]]:
    """Each with a stop that it needs, whose window no vehicle can meet and still finish its shift."""
    stops = [stop for stop in instance.stops() if stop.hard_earliest > 0 or stop.hard_latest < math.inf]
    missed = {id(stops[at]) for at in _out_of_reach(instance, stops)} if stops and instance.vehicles else set()
    found = []
    for order in instance.orders if missed else ():
        lost = [stop for stop in order.pickups if id(stop) in missed]
        if all(id(stop) in missed for stop in order.deliveries):
            lost += order.deliveries
        found += [(order, stop) for stop in lost[:1]]
    return found


def _out_of_reach(instance: Instance, stops: Sequence[Stop]) -> NDArray[np.intp]:
    """Each shift is tried on the stops that are left, so the first usually does all the work."""
    places = locate(instance, [stop.location for stop in stops])
    opens, closes, service = np.array([(stop.hard_earliest, stop.hard_latest, stop.service) for stop in stops]).T
    left = np.arange(len(stops))
    shifts = {(v.start, v.end, v.shift_start, v.shift_end, v.speed, v.profile): v for v in instance.vehicles}
    for (start, end, begins, ends, *_), vehicle in shifts.items():
        served = np.maximum(begins + _minutes(instance, vehicle, locate(instance, [start]), places[left]), opens[left])
        home = _minutes(instance, vehicle, places[left], locate(instance, [end])) if end else 0.0
        left = left[(served > closes[left] + SLACK_MINUTES) | (served + service[left] + home > ends + SLACK_MINUTES)]
        if not left.size:
            break
    return left


def _minutes(instance: Instance, vehicle: Vehicle, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    """A floor, so that nothing is flagged wrongly: chords on the globe, at the day's best speed."""
    best_traffic = max(1.0, *instance.speeds.factors) if instance.speeds else 1.0
    if table := instance.table_for(vehicle.profile):
        return np.asarray(table.minutes[origins, destinations] / best_traffic)
    km = np.linalg.norm(origins - destinations, axis=1) * instance.circuity
    return np.asarray(60 * km / vehicle.speed / best_traffic)


def _window(instance: Instance, stop: Stop) -> str:
    opens, closes = instance.format_time(stop.earliest), instance.format_time(stop.latest)
    if stop.latest == math.inf:
        return f"from {opens}"
    return f"{opens} to {closes}" if stop.earliest else f"by {closes}"
