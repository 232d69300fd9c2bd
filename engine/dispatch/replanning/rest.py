"""What is left of a day once its locked stops are made, as a day of its own that any search can plan."""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

from engine.dispatch.locks import Locks
from engine.dispatch.trips import without_empty_trips
from engine.model import Instance, Order, PlannedStop, Routes, Stop, Vehicle, Visit, evaluate

# The skill that goods at the depot need. It can show in the reason why an order is not served.
AT_DEPOT = "“has not left the depot”"
# The kind of load that keeps new goods off a trip that is under way. It too can show in a reason.
NEW_WORK = "“new order”"
# No reader lets this character through, so an id that begins with it is none of the user's.
OURS = "\0"
# Room for the rounding in a plan's times, far inside the evaluator's tolerance.
SLACK = 1e-6


class Rest:
    """In `instance`, a vehicle that has left starts from its last locked stop, and must reload for depot goods.

    What it has on board is tied to it by a skill of its own. A parcel that lies at a hub is picked up there.
    `keep` names the orders that must be served: those, the pinned ones, and a stand-in for each such vehicle. The
    stand-in makes the search count the vehicle as out, so that its way home and its waiting are always paid.
    """

    def __init__(self, whole: Instance, routes: Routes, locks: Locks) -> None:
        self._whole, self._locks = whole, locks
        self._collections: dict[Visit, Visit] = {}
        self._heads: dict[str, list[Visit]] = defaultdict(list)
        self._vehicles: dict[str, Vehicle] = {}
        self._stand_ins: dict[str, Stop] = {}
        for vehicle in (own for own in whole.vehicles if own.id not in locks.out):
            self._add(vehicle, has_work=len(routes.get(vehicle.id, ())) > locks.count(vehicle.id))
        done: dict[str, list[tuple[str, PlannedStop]]] = defaultdict(list)
        for vehicle_id, part in locks.parts.items():
            for stop in part.stops:
                done[stop.order_id].append((vehicle_id, stop))
        loaded = {
            visit.order_id: (name, visit)
            for name, part in locks.parts.items()
            for visit in routes[name]
            if visit.order_id in part.on_board
        }
        bound = list(map(self._stand_in, self._stand_ins))
        free, vehicle_of = [], {visit.order_id: name for name, visits in routes.items() for visit in visits}
        for order in whole.orders:
            if order.id in done:
                bound += filter(None, [self._begun(order, done[order.id])])
            elif order.id in loaded:
                bound.append(self._loaded_at_depot(order, *loaded[order.id]))
            else:
                waiting = (
                    order if order.pickups or not locks.parts else replace(order, skills=order.skills | {AT_DEPOT})
                )
                if order.id not in locks.pins:
                    free.append(waiting)
                elif order.id in vehicle_of:
                    bound.append(replace(waiting, allowed_vehicles=frozenset({vehicle_of[order.id]})))
        self.keep = frozenset(order.id for order in bound)
        orders = (*(replace(order, skip_cost=None) for order in bound), *free)
        self.instance = replace(
            whole, orders=orders, vehicles=tuple(map(self._with_stops_left, self._vehicles)), rejected=()
        )
        if reloading := {name for name in self._stand_ins if locks.parts[name].may_reload}:
            self.instance = self._with_trips_under_way_full(reloading)

    def part_of(self, routes: Routes, without: Collection[str] = ()) -> Routes:
        """Routes for the whole day, as routes for the rest."""
        as_pickup = {collection: pickup for pickup, collection in self._collections.items()}
        parts = {}
        for name in self._vehicles:
            free = [visit for visit in routes.get(name, ())[self._locks.count(name) :] if visit.order_id not in without]
            parts[name] = self._heads[name] + [as_pickup.get(visit, visit) for visit in free]
        return parts

    def whole_of(self, routes: Routes) -> Routes:
        """Routes for the rest, as routes for the whole day."""
        whole = {name: part.visits for name, part in self._locks.parts.items()}
        for name, visits in routes.items():
            real = [self._collections.get(visit, visit) for visit in visits if not visit.stop_id.startswith(OURS)]
            whole[name] = without_empty_trips([*whole.get(name, ()), *real], self._locks.count(name))
        return whole

    def _add(self, vehicle: Vehicle, has_work: bool) -> None:
        """Unless it can do nothing more."""
        part, now = self._locks.parts.get(vehicle.id), self._locks.now
        if part is None:
            skills = vehicle.skills | {AT_DEPOT} if self._locks.parts else vehicle.skills
            if max(vehicle.shift_start, now) <= vehicle.shift_end:
                self._vehicles[vehicle.id] = replace(vehicle, shift_start=max(vehicle.shift_start, now), skills=skills)
        elif not part.is_closed:
            left, stand_in = part.going_on(max(part.free_from(now) - SLACK, 0.0))
            skills = left.skills | {OURS + vehicle.id} | ({AT_DEPOT} if part.may_reload else set())
            left = replace(left, skills=skills, break_after=left.break_after + 2 * SLACK)
            if has_work or part.free_from(0.0) >= now or self._is_still_on_duty(left, stand_in):
                self._vehicles[vehicle.id], self._stand_ins[vehicle.id] = left, replace(stand_in, id=OURS)

    def _is_still_on_duty(self, vehicle: Vehicle, stand_in: Stop) -> bool:
        """Whether a vehicle that has run out of work can have waited until now, within its hours and its breaks."""
        waiting = replace(self._whole, orders=(Order(OURS, (), (stand_in,)),), vehicles=(vehicle,), rejected=())
        return not evaluate(waiting, {vehicle.id: [Visit("delivery", OURS, stand_in.id)]}).faults

    def _with_trips_under_way_full(self, reloading: set[str]) -> Instance:
        """Every stop gets one more kind of load, and the stand-ins of these vehicles take all the room for it.

        So depot goods fit only after a reload. A vehicle that is homing takes the stand-in's load back on, so that it
        can pick nothing up before a reload either. A release time would hold back the vehicles that have not left too.
        """
        instance, room = self.instance, float(sum(len(order.stops) for order in self.instance.orders))
        nothing = (0.0,) * len(instance.dimensions)

        def weighed(stop: Stop, load: float, returned: float = 0.0) -> Stop:
            back = (*(stop.returned or nothing), returned) if stop.returned or returned else ()
            return replace(stop, load=(*stop.load, load), returned=back)

        orders = []
        for order in instance.orders:
            if order.id.startswith(OURS):
                load = room * ((name := order.id.removeprefix(OURS)) in reloading)
                returned = load * bool(self._locks.parts[name].homing)
            else:
                load, returned = 1.0, 0.0
            pickups = tuple(weighed(stop, load) for stop in order.pickups)
            deliveries = tuple(weighed(stop, load, returned) for stop in order.deliveries)
            orders.append(replace(order, pickups=pickups, deliveries=deliveries))
        return replace(
            instance,
            orders=tuple(orders),
            vehicles=tuple(replace(own, capacity=(*own.capacity, room)) for own in instance.vehicles),
            hubs=tuple(weighed(hub, 0.0) for hub in instance.hubs),
            dimensions=(*instance.dimensions, NEW_WORK),
        )

    def _with_stops_left(self, vehicle_id: str) -> Vehicle:
        """The stand-in stops at the head of its route do not count."""
        vehicle = self._vehicles[vehicle_id]
        return replace(vehicle, max_stops=vehicle.max_stops + len(self._heads[vehicle_id]))

    def _on_board(self, vehicle_id: str, order: Order, stop: Stop) -> Stop:
        """A pickup of the load of `stop`, which only this vehicle's first free moment suits."""
        stand_in = self._stand_ins[vehicle_id]
        free_from = stand_in.earliest + stand_in.service
        self._heads[vehicle_id].append(Visit("pickup", order.id, OURS + stop.id))
        return Stop(OURS + stop.id, stand_in.location, free_from, free_from, load=stop.load)

    def _stand_in(self, vehicle_id: str) -> Order:
        name, stop = OURS + vehicle_id, self._stand_ins[vehicle_id]
        self._heads[vehicle_id].append(Visit("delivery", name, stop.id))
        return Order(name, (), (replace(stop, returned=self._locks.parts[vehicle_id].returns),), frozenset({name}))

    def _loaded_at_depot(self, order: Order, vehicle_id: str, visit: Visit) -> Order:
        """On a vehicle that may reload it counts as picked up, so that it takes room until it is delivered."""
        chosen = next(stop for stop in order.deliveries if stop.id == visit.stop_id)
        return replace(
            order,
            pickups=(self._on_board(vehicle_id, order, chosen),) if self._locks.parts[vehicle_id].may_reload else (),
            deliveries=tuple(stop for stop in order.deliveries if stop.load == chosen.load),
            skills=order.skills | {OURS + vehicle_id},
            max_ride=math.inf,
            release=0.0,
        )

    def _begun(self, order: Order, done: list[tuple[str, PlannedStop]]) -> Order | None:
        """None if nothing is left to do, and it takes no room on a vehicle that goes on."""
        actions = [stop.action for _, stop in done]
        if "delivery" in actions:
            return None
        picked = [stop for _, stop in done if stop.action == "pickup"]
        due = picked[0].end + order.max_ride
        if actions.count("drop") > actions.count("collect"):
            return self._at_hub(order, max((s for _, s in done if s.action == "drop"), key=lambda s: s.start), due)
        last_on = {vehicle_id: stop.action for vehicle_id, stop in done}
        vehicle_id = next(name for name, action in last_on.items() if action != "drop")
        if vehicle_id not in self._vehicles:
            return None
        part, made = self._locks.parts[vehicle_id], {planned.stop.id for planned in picked}
        if not order.deliveries:  # A reload has taken off what was picked up before it, or is about to.
            picked = [] if part.homing else [planned for planned in picked if planned in part.this_trip]
        on_board = [self._on_board(vehicle_id, order, planned.stop) for planned in picked]
        if not (pickups := (*on_board, *(stop for stop in order.pickups if stop.id not in made))):
            return None
        ride = max(due - on_board[0].earliest, 0.0) if order.deliveries else math.inf
        return replace(order, pickups=pickups, skills=order.skills | {OURS + vehicle_id}, max_ride=ride)

    def _at_hub(self, order: Order, drop: PlannedStop, due: float) -> Order:
        hub = drop.stop
        ready = max(hub.earliest, drop.end - SLACK)
        pickup = replace(hub, id=order.pickups[0].id, earliest=ready, early_cost=None, load=order.load)
        self._collections[Visit("pickup", order.id, pickup.id)] = Visit("collect", order.id, hub.id)
        # The ride began before the hub, so its limit becomes a closing time.
        deliveries = tuple(
            replace(stop, latest=due, late_cost=None) if due < stop.hard_latest else stop for stop in order.deliveries
        )
        return replace(order, pickups=(pickup,), deliveries=deliveries, max_ride=math.inf)
