"""Start times that cost least for given routes. Where none keeps every rule, the earliest, so that faults show."""

from dataclasses import replace

from engine.model.itinerary import Itinerary, Position, Ties
from engine.model.plan import Timing

EPSILON = 1e-7


def schedule(itineraries: list[Itinerary], ties: Ties) -> list[Timing]:
    starts, _ = earliest_starts(itineraries, ties)
    if itineraries and itineraries[0].speeds:
        return _schedule_in_traffic(itineraries, ties, starts)
    tied = {place.route for pair in ties.drop_of.items() for place in pair} | {ride.pickup.route for ride in ties.rides}
    timings, with_choices = [], set()
    for route, itinerary in enumerate(itineraries):
        is_paid = itinerary.vehicle.cost_per_hour > 0
        if is_paid and route not in tied:
            starts[route] = _leave_later(itinerary, starts[route])
        may_gain_by_lateness = is_paid and any(stop.late_cost is not None for stop in itinerary.stops)
        if (
            any(stop.early_cost and starts[route][step] < stop.earliest for step, stop in enumerate(itinerary.stops))
            or (may_gain_by_lateness and _waiting(itinerary, starts[route]) > EPSILON)
            or (is_paid and route in tied)
        ):
            with_choices.add(route)
        timings.append(Timing(starts[route][0] - itinerary.minutes[0], starts[route]))
    if with_choices & tied:
        with_choices |= tied
    if with_choices:
        # Imported here because SciPy's optimiser is slow to load, and most days never need it.
        from engine.model.schedule_program import cheapest_timings

        for route, timing in cheapest_timings(itineraries, ties, sorted(with_choices)).items():
            timings[route] = timing
    return timings


def _schedule_in_traffic(itineraries: list[Itinerary], ties: Ties, earliest: list[list[float]]) -> list[Timing]:
    """With speeds by time of day the cost is not convex, and these times are good but may not be the cheapest.

    They are the cheapest if each leg took as long as in the earliest schedule, brought forward where it takes longer.
    """
    wishes = schedule([_at_steady_speed(*pair) for pair in zip(itineraries, earliest, strict=True)], ties)
    floors = [_brought_forward(itinerary, wish) for itinerary, wish in zip(itineraries, wishes, strict=True)]
    starts, _ = earliest_starts(itineraries, ties, floors)
    late = {route for route, itinerary in enumerate(itineraries) if not _is_in_time(itinerary, starts[route])}
    for pickup, delivery, limit in ties.rides:
        if starts[delivery.route][delivery.step] - starts[pickup.route][pickup.step] > limit + 2 * EPSILON:
            late.add(pickup.route)
    for route in range(len(itineraries)) if late and ties.drop_of else late:
        starts[route] = earliest[route]
    return [Timing(itinerary.departure(0, own[0]), own) for itinerary, own in zip(itineraries, starts, strict=True)]


def _at_steady_speed(itinerary: Itinerary, starts: list[float]) -> Itinerary:
    leaves = [itinerary.departure(0, starts[0])]
    leaves += [start + stop.service for stop, start in zip(itinerary.stops, starts, strict=True)]
    minutes = [itinerary.arrival(step, leave) - leave for step, leave in enumerate(leaves)]
    return replace(itinerary, minutes=minutes, speeds=None)


def _brought_forward(itinerary: Itinerary, wish: Timing) -> list[float]:
    starts, following = list(wish.starts), itinerary.vehicle.shift_end
    for step, stop in reversed(list(enumerate(itinerary.stops))):
        following = min(starts[step], itinerary.departure(step + 1, following) - stop.service)
        starts[step] = max(following, stop.hard_earliest)
    return starts


def _is_in_time(itinerary: Itinerary, starts: list[float]) -> bool:
    finish = itinerary.arrival(-1, starts[-1] + itinerary.stops[-1].service)
    return finish <= itinerary.vehicle.shift_end + EPSILON and all(
        start <= stop.hard_latest + EPSILON for stop, start in zip(itinerary.stops, starts, strict=True)
    )


def earliest_starts(
    itineraries: list[Itinerary], ties: Ties, floors: list[list[float]] | None = None
) -> tuple[list[list[float]], list[Position]]:
    """The earliest start of every visit, and the collections at which vehicles wait for each other in a circle."""
    floors = floors or [[stop.hard_earliest for stop in itinerary.stops] for itinerary in itineraries]
    unrestrained = None
    # A ride limit holds its pickup back, which can lengthen another ride. If they can all be kept, this settles.
    rounds = len(ties.rides) + 1
    if ties.rides and itineraries[0].speeds:
        rounds += max(map(len, floors))  # Here it may also lengthen its own.
    for _ in range(rounds):
        starts, deadlocks = _drive(itineraries, ties, floors)
        unrestrained = unrestrained or (starts, deadlocks)
        settled = True
        for pickup, delivery, limit in ties.rides:
            needed = starts[delivery.route][delivery.step] - limit
            if needed > starts[pickup.route][pickup.step] + EPSILON:
                floors[pickup.route][pickup.step] = needed
                settled = False
        if settled:
            return starts, deadlocks
    assert unrestrained is not None
    return unrestrained


def _drive(
    itineraries: list[Itinerary], ties: Ties, floors: list[list[float]]
) -> tuple[list[list[float]], list[Position]]:
    starts: list[list[float]] = [[] for _ in itineraries]
    deadlocks: list[Position] = []

    def advance(route: int) -> bool:
        """Drive on until the route ends, or comes to a parcel that has not been dropped yet."""
        itinerary, times = itineraries[route], starts[route]
        first = len(times)
        for step in range(first, len(itinerary.stops)):
            free = times[-1] + itinerary.stops[step - 1].service if step else itinerary.vehicle.shift_start
            start = max(itinerary.arrival(step, free), floors[route][step])
            if ties.drop_of and (drop := ties.drop_of.get(Position(route, step))) and (route, step) not in deadlocks:
                if drop.step >= len(starts[drop.route]):
                    break
                start = max(start, starts[drop.route][drop.step] + itinerary.stops[step].service)
            times.append(start)
        return len(times) > first

    on_the_road = list(range(len(itineraries)))
    while on_the_road:
        if not sum(advance(route) for route in on_the_road):
            deadlocks.append(Position(on_the_road[0], len(starts[on_the_road[0]])))
        on_the_road = [route for route in on_the_road if len(starts[route]) < len(itineraries[route].stops)]
    return starts, deadlocks


def _leave_later(itinerary: Itinerary, starts: list[float]) -> list[float]:
    """Squeeze out waiting by a later departure that neither delays the finish nor makes any stop later than due."""
    stops, minutes = itinerary.stops, itinerary.minutes
    first = starts[-1]
    for step in range(len(stops) - 2, -1, -1):
        first = min(first - minutes[step + 1] - stops[step].service, max(stops[step].latest, starts[step]))
    delayed = [max(first, starts[0])]
    for step in range(1, len(stops)):
        delayed.append(max(delayed[-1] + stops[step - 1].service + minutes[step], starts[step]))
    return delayed


def _waiting(itinerary: Itinerary, starts: list[float]) -> float:
    busy = sum(stop.service for stop in itinerary.stops[:-1]) + sum(itinerary.minutes[1:-1])
    return starts[-1] - starts[0] - busy
