"""The locked beginning of one route, and what it leaves of the vehicle's working day."""

import math
from dataclasses import dataclass, replace
from itertools import takewhile

from engine.model import RELOAD, Activity, Load, PlannedRoute, PlannedStop, Stop, Timing, Vehicle, Visit
from engine.model.evaluation.rules import TIME_TOLERANCE


@dataclass(frozen=True)
class LockedPart:
    """`activities` begin with the start. If it `is_closed`, the vehicle does nothing after them.

    `on_board` names the depot goods that it has loaded and not yet delivered. A vehicle that is on its way back to
    the depot has that arrival as `homing`. There it finishes or reloads, and what it takes on is still open.
    """

    vehicle: Vehicle
    activities: tuple[Activity, ...]
    is_closed: bool
    on_board: frozenset[str]
    homing: Activity | None

    @staticmethod
    def of(route: PlannedRoute, count: int, now: float, is_closed: bool, is_homing: bool = False) -> "LockedPart":
        """The first `count` visits, with the breaks before them and those that are begun after them."""
        steps = [step for step, at in enumerate(route.activities) if at.action != "break"]
        last, following = steps[count], steps[count + 1]
        pauses = route.activities[last + 1 : following]
        begun = sum(is_closed or is_homing or pause.start < now for pause in pauses)
        trip = takewhile(lambda at: at.action != "reload", route.visited[count:])
        on_board = frozenset(at.order.id for at in trip if at.order and not at.order.pickups)
        homing = route.activities[following] if is_homing else None
        return LockedPart(route.vehicle, route.activities[: last + 1 + begun], is_closed, on_board, homing)

    @property
    def visited(self) -> list[Activity]:
        return [at for at in self.activities[1:] if at.action != "break"]

    @property
    def visits(self) -> list[Visit]:
        return [at.visit if isinstance(at, PlannedStop) else RELOAD for at in self.visited]

    @property
    def stops(self) -> list[PlannedStop]:
        return [at for at in self.activities if isinstance(at, PlannedStop)]

    @property
    def timing(self) -> Timing:
        breaks = [at.start for at in self.activities if at.action == "break"]
        return Timing(self.activities[0].start, [at.start for at in self.visited], breaks)

    @property
    def this_trip(self) -> list[Activity]:
        """What it has done since it last left the depot, the latest first."""
        return list(takewhile(lambda at: at.action != "reload", reversed(self.visited)))

    @property
    def returns(self) -> Load:
        """What it has taken on at this trip's deliveries; empty for nothing."""
        taken = (at.stop.returned for at in self.this_trip if at.action == "delivery" and at.stop.returned)
        return tuple(map(sum, zip(*taken, strict=True)))

    @property
    def may_reload(self) -> bool:
        return self.visits.count(RELOAD) < self.vehicle.most_reloads

    def free_from(self, now: float) -> float:
        return max(self.activities[-1].end, self.homing.arrive if self.homing else 0.0, now)

    def going_on(self, free_from: float) -> tuple[Vehicle, Stop]:
        """The vehicle for the rest of the day, and the stand-in stop with which its route must begin.

        If it takes breaks, its shift starts when the last one ended, and the stand-in lasts from then until it is
        free. So the work since that break counts, and no new break falls in the past.
        """
        vehicle, (depart, _, breaks) = self.vehicle, self.timing
        rested = breaks[-1] + vehicle.break_duration if breaks else depart
        begins = min(rested, free_from) if vehicle.takes_breaks else free_from
        driven = (*self.activities, *filter(None, [self.homing]))
        opens, closes = vehicle.break_earliest - TIME_TOLERANCE, vehicle.break_latest + TIME_TOLERANCE
        if any(opens <= start <= closes for start in breaks) or depart + TIME_TOLERANCE >= vehicle.break_latest:
            vehicle = replace(vehicle, break_earliest=0.0, break_latest=math.inf)
        if self.may_reload:
            trips_left = vehicle.max_trips - self.visits.count(RELOAD)
            vehicle = replace(vehicle, max_trips=trips_left, reload_at=vehicle.reload_at or vehicle.start)
        else:
            vehicle = replace(vehicle, reload_duration=None, max_trips=math.inf, reload_at=None)
        vehicle = replace(
            vehicle,
            start=driven[-1].location,
            shift_start=begins,
            fixed_cost=0.0,
            max_stops=max(vehicle.max_stops - len(self.stops), 0),
            max_km=max(vehicle.max_km - sum(at.km for at in driven), 0.0),
            max_duration=max(vehicle.max_duration - (begins - depart), 0.0),
            overtime_after=max(vehicle.overtime_after - (begins - depart), 0.0),
        )
        phase = next((at.stop.phase for at in reversed(self.stops) if at.stop.phase is not None), None)
        nothing = (0.0,) * len(vehicle.capacity)
        return vehicle, Stop("", vehicle.start, begins, begins, free_from - begins, nothing, phase=phase)
