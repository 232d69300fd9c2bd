"""A plan that is being changed by hand. Each change gives a new draft, so undoing is going back to the one before."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from engine.dispatch.carrying import altered_locked_orders, fitted, refuse_changed_past, with_orders_as_they_were
from engine.dispatch.judging import judge
from engine.dispatch.locks import Locks, Refused, lock, lock_text
from engine.dispatch.trips import Place, inserted, without_empty_trips
from engine.formats.problems import some
from engine.methods import Result
from engine.model import RELOAD, Instance, Order, Plan, Routes, Unserved, Visit
from engine.model.window_rules import WindowRules
from engine.runs.execute import Outcome
from engine.runs.progress import TracePoint

TAKEN_OFF = "It was taken off the plan by hand."
NOT_PLACED = "It is new or has changed, and is on no route yet."


@dataclass(frozen=True, eq=False)
class Draft:
    """`day` is as it was read, and `instance` has the plan's window rules applied. `steps` tell each change."""

    day: Instance
    instance: Instance
    plan: Plan
    locks: Locks = Locks()
    steps: tuple[str, ...] = ()

    def locked(self, vehicles: Collection[str], before: float | None) -> "Draft":
        if (frozenset(vehicles), before) == (self.locks.vehicles, self.locks.before):
            return self
        locks = lock(self.instance, self.plan, self.locks, vehicles, before)
        words = lock_text(self.instance, locks) if locks else "Nothing is locked."
        return replace(self, locks=locks, steps=(*self.steps, words))

    def pinned(self, order_id: str) -> "Draft":
        """Re-planning leaves it on its vehicle, or if it has none, off the plan."""
        if order_id in self.locks.pins:
            return self
        if order_id not in self.day.order_by_id:
            raise Refused(f"There is no order {order_id}.")
        visits = [(name, v) for name, own in self.plan.visits().items() for v in own if v.order_id == order_id]
        if any(visit.action == "drop" for _, visit in visits):
            raise Refused(f"Order {order_id} is handed over at a hub, so it has no one vehicle to be pinned to.")
        words = f"Pinned order {order_id} to {visits[0][0]}." if visits else f"Order {order_id} stays off the plan."
        return replace(self._with_pins(self.locks.pins | {order_id}), steps=(*self.steps, words))

    def unpinned(self, order_id: str) -> "Draft":
        if order_id not in self.locks.pins:
            return self
        return replace(
            self._with_pins(self.locks.pins - {order_id}), steps=(*self.steps, f"Unpinned order {order_id}.")
        )

    def carrier(self, order_id: str) -> str | None:
        """The vehicle that has it on board, in the locked part of the day, and so must deliver it."""
        has_pickups, visits = bool(self.instance.order_by_id[order_id].pickups), self.plan.visits()
        for name, part in self.locks.parts.items():
            is_loaded = has_pickups or order_id in part.on_board
            if is_loaded and any(v.order_id == order_id for v in (part.visits if has_pickups else visits[name])):
                return name
        return None

    def movable(self, order_id: str, option: str | None = None) -> list[Visit]:
        """The visits that moving it places: its pickups that are not locked, and then its delivery."""
        if (order := self.instance.order_by_id.get(order_id)) is None:
            raise Refused(f"There is no order {order_id}.")
        done = {stop.visit for part in self.locks.parts.values() for stop in part.stops if stop.order_id == order_id}
        planned = [s.visit for route in self.plan.routes for s in route.stops if s.order_id == order_id]
        pickups = [visit for visit in planned if visit.action == "pickup"]
        pickups += [Visit("pickup", order_id, stop.id) for stop in order.pickups]
        choices = [Visit("delivery", order_id, option)] if option else []
        choices += [visit for visit in planned if visit.action == "delivery"]
        choices += [Visit("delivery", order_id, stop.id) for stop in order.deliveries]
        left = [visit for visit in dict.fromkeys(pickups + choices[:1]) if visit not in done]
        if done and (not left or any(visit.action != "pickup" for visit in done)):
            raise Refused(f"Order {order_id} is locked. Unlock it to move it.")
        return left

    def others_on(self, vehicle_id: str, order_id: str) -> list[Visit]:
        """A vehicle's route without the visits of this order that can move. Positions count these."""
        return list(self._without(order_id).get(vehicle_id, ()))

    def places(self, order_id: str, vehicle_id: str) -> list[Place]:
        """Where on a route its first visit can go: within a trip, and then on a trip of its own."""
        others, part = self.others_on(vehicle_id, order_id), self.locks.parts.get(vehicle_id)
        first, last = self.locks.count(vehicle_id), len(others)
        trip_ends = [at for at in range(first, last) if others[at] == RELOAD] + [last]
        is_carried = self.carrier(order_id) is not None
        if part and not self.instance.order_by_id[order_id].pickups:
            first, last = (first, trip_ends[0]) if is_carried else (trip_ends[0] + 1, last)
        elif part and part.homing:
            first += 1
        places = [Place(at, at) for at in range(first, last + 1)]
        if others and not is_carried and others.count(RELOAD) < self.instance.vehicle_by_id[vehicle_id].most_reloads:
            places += [Place(at, at, is_own_trip=True) for at in ([] if part else [0]) + trip_ends]
        return places

    def check_target(self, order_id: str, vehicle_id: str) -> None:
        carrier = self.carrier(order_id)
        if vehicle_id not in self.instance.vehicle_by_id:
            raise Refused(f"There is no vehicle {vehicle_id}.")
        if vehicle_id in self.locks.out:
            raise Refused(f"{vehicle_id} is out, so it takes nothing more.")
        if self.locks.is_closed(vehicle_id):
            why = "is locked" if vehicle_id in self.locks.vehicles else "is on its way home by the time of the lock"
            raise Refused(f"{vehicle_id} {why}, so it takes nothing more.")
        if carrier not in (None, vehicle_id):
            raise Refused(f"Order {order_id} is already on board {carrier}, so it can move only within that route.")
        if not self.places(order_id, vehicle_id):
            raise Refused(f"{vehicle_id} has left, and order {order_id} is still at the depot.")

    def moved(
        self,
        order_id: str,
        vehicle_id: str,
        first: int,
        last: int | None = None,
        is_own_trip: bool = False,
        option: str | None = None,
    ) -> "Draft":
        """To the `Place` with these fields."""
        visits, others = self.movable(order_id, option), self.others_on(vehicle_id, order_id)
        self.check_target(order_id, vehicle_id)
        last = first if last is None or len(visits) == 1 else last
        if first < self.locks.count(vehicle_id):
            raise Refused("Nothing can go before a locked stop.")
        if last < first:
            raise Refused("The delivery must come after the pickup.")
        first = min(first, len(others))
        if Place(first, first, is_own_trip) not in self.places(order_id, vehicle_id):
            if is_own_trip:
                raise Refused(f"{vehicle_id} cannot make another trip there.")
            if self.carrier(order_id):
                raise Refused(f"Order {order_id} is already on board {vehicle_id}, so it stays on this trip.")
            raise Refused(f"{vehicle_id} must reload before it can take order {order_id}.")
        routes = {**self._without(order_id), vehicle_id: inserted(others, visits, Place(first, last, is_own_trip))}
        number = first - others[:first].count(RELOAD) + 1
        final = last - others[:last].count(RELOAD) + len(visits)
        stops = f"stops {number} {'and' if len(visits) == 2 else 'to'} {final}" if len(visits) > 1 else f"stop {number}"
        trip = ", on a trip of its own" * is_own_trip
        is_served = any(entry.order_id == order_id for route in self.plan.routes for entry in route.stops)
        draft = self if is_served else self._with_pins(self.locks.pins - {order_id})
        return draft.after(f"Moved order {order_id} to {vehicle_id}, {stops}{trip}.", routes)

    def taken_off(self, order_id: str) -> "Draft":
        """It is pinned there, so that re-planning does not put it back."""
        self.movable(order_id)
        if carrier := self.carrier(order_id):
            raise Refused(f"Order {order_id} is already on board {carrier}, so it cannot be taken off the plan.")
        draft = self._with_pins(self.locks.pins | {order_id})
        return draft.after(f"Took order {order_id} off the plan.", self._without(order_id), {order_id: TAKEN_OFF})

    def cancelled(self, order_id: str) -> "Draft":
        if order_id in self.locks.begun_orders():
            raise Refused(f"Order {order_id} has a locked stop, so it cannot be cancelled.")
        if order_id not in self.day.order_by_id:
            raise Refused(f"There is no order {order_id}.")
        if len(self.day.orders) == 1:
            raise Refused("A day needs at least one order.")
        orders = tuple(order for order in self.day.orders if order.id != order_id)
        return self.on_day(replace(self.day, orders=orders), f"Cancelled order {order_id}.")

    def added(self, order: Order) -> "Draft":
        if order.id in self.day.order_by_id:
            raise Refused(f"There is an order {order.id} already.")
        return self.on_day(replace(self.day, orders=(*self.day.orders, order)), f"Added order {order.id}.")

    def on_day(self, day: Instance, words: str, keeps_past: bool = False) -> "Draft":
        """The same routes on a day that has changed in any way, without the orders that they no longer fit.

        A change to a locked stop is refused. With `keeps_past` its order stays as it was, and the step says so.
        """
        if altered := altered_locked_orders(self.day, day, self.locks):
            names = some("order", sorted(altered))
            if not keeps_past:
                raise Refused(f"That would change locked stops, of {names}.")
            day = with_orders_as_they_were(self.day, day, altered)
            words += f" The change leaves out {names}, whose stops are locked."
        instance = self.plan.window_rules.apply(day)
        routes = fitted(instance, self.plan.visits(), self.locks)
        refuse_changed_past(self.instance, instance, routes, self.locks)
        parts = {name: replace(part, vehicle=instance.vehicle_by_id[name]) for name, part in self.locks.parts.items()}
        served = [{v.order_id for visits in own.values() for v in visits} for own in (self.plan.visits(), routes)]
        pins = self.locks.pins.intersection(day.order_by_id) - (served[0] - served[1])
        locks = replace(self.locks, parts=parts, pins=pins)
        return replace(self, day=day, instance=instance, locks=locks).after(words, routes)

    def under(self, rules: WindowRules) -> "Draft":
        """Its plan is still to be judged under them, as `on_day` does."""
        return replace(self, plan=replace(self.plan, window_rules=rules))

    def after(self, step: str, routes: Routes, reasons: Mapping[str, str] | None = None) -> "Draft":
        """With other routes, which begin with the locked parts. `reasons` are for the orders that they leave out."""
        plan = self.judged(routes)
        known = {**{entry.order_id: entry.reason for entry in self.plan.unserved}, **(reasons or {})}
        known |= self.instance.rejections
        unserved = tuple(Unserved(entry.order_id, known.get(entry.order_id, NOT_PLACED)) for entry in plan.unserved)
        locks = Locks.of(self.locks.record(), plan)
        return replace(self, plan=replace(plan, unserved=unserved), locks=locks, steps=(*self.steps, step))

    def outcome(self) -> Outcome:
        """The plan as it stands, as a run that took no time."""
        return unsolved_outcome(self.instance, replace(self.plan, method="hand"))

    def judged(self, routes: Routes) -> Plan:
        return replace(judge(self.instance, routes, self.locks, self.plan), window_rules=self.plan.window_rules)

    def _without(self, order_id: str) -> Routes:
        routes = self.plan.visits()
        for name, visits in routes.items():
            locked = self.locks.count(name)
            kept = [visit for step, visit in enumerate(visits) if visit.order_id != order_id or step < locked]
            routes[name] = without_empty_trips(kept, locked) if len(kept) < len(visits) else visits
        return routes

    def _with_pins(self, pins: frozenset[str]) -> "Draft":
        return replace(self, locks=replace(self.locks, pins=pins))


def unsolved_outcome(instance: Instance, plan: Plan, notes: Sequence[str] = ()) -> Outcome:
    """For a plan that no method made, of which nothing is proven."""
    plan = replace(plan, status="feasible", lower_bound=None)
    point = TracePoint(0.0, plan.cost, len(plan.unserved), len(plan.routes))
    return Outcome(plan, Result(plan.visits(), notes=tuple(notes)), (point,), 0.0, False, instance)
