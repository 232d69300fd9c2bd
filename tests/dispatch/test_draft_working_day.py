"""Changes by hand and re-optimising, on routes with reloads, breaks and limits."""

from dataclasses import replace
from random import Random

import pytest

from engine.dispatch.draft import Draft
from engine.dispatch.locks import Locks, Refused
from engine.dispatch.placing import good_place
from engine.dispatch.replanning.explaining import ALL_LEFT
from engine.dispatch.replanning.replan import replan
from engine.dispatch.trips import without_empty_trips
from engine.model import RELOAD, evaluate
from engine.runs import Settings
from engine.store.codec import decode
from engine.store.versions import LockRecord
from tests.support import (
    WORKING_DAY,
    day,
    delivery,
    random_instance,
    route,
    shipment,
    stop,
    van,
    with_hubs,
    with_speeds,
    with_working_day,
)
from tests.support.drafts import rest_searched
from tests.support.searching import solved

STEPS = Settings(iterations=300)
FULL_LOADS = [delivery(name, 10, load=1) for name in "abc"]
SHUTTLE = van(capacity=1, reload_duration=5)


def draft_of(instance, **stops):
    """A slash is a reload."""
    routes = {name: [RELOAD if s == "/" else route(instance, s)[0] for s in ids] for name, ids in stops.items()}
    draft = Draft(instance, instance, evaluate(instance, routes))
    assert draft.plan.faults == ()
    return draft


def sequences(plan):
    return {name: "".join(visit.stop_id or "/" for visit in visits) for name, visits in plan.visits().items()}


def placed(draft, order_id, vehicle_id="van"):
    return draft.moved(order_id, vehicle_id, *good_place(draft, order_id, vehicle_id))


def pickup(name, x, **fields):
    return shipment(name, [stop(name, x, **fields)], [])


@pytest.mark.parametrize(("order_id", "left"), [("a", "b/c"), ("b", "a/c"), ("c", "a/b")])
def test_no_empty_trip_is_left_behind(order_id, left):
    draft = draft_of(day(FULL_LOADS, [SHUTTLE]), van="a/b/c")
    assert sequences(draft.taken_off(order_id).plan) == sequences(draft.cancelled(order_id).plan) == {"van": left}


def test_a_good_place_opens_a_trip_only_where_one_is_needed_and_allowed():
    def trips(vehicle):
        plan = placed(draft_of(day(FULL_LOADS, [vehicle]), van="a"), "b").plan
        return plan.routes[0].trips, len(plan.faults)

    assert trips(SHUTTLE) == (2, 0)
    assert trips(replace(SHUTTLE, capacity=(2,))) == (1, 0)
    assert trips(replace(SHUTTLE, max_trips=1)) == (1, 1)


def test_goods_of_a_later_trip_are_free_and_those_on_board_are_not():
    orders = [*FULL_LOADS, delivery("d", 12)]
    draft = draft_of(day(orders, [SHUTTLE, van("v")]), van="ad/b").locked([], 5)
    assert sequences(draft.moved("b", "v", 0).plan) == {"van": "ad", "v": "b"}
    with pytest.raises(Refused, match="stays on this trip"):
        draft.moved("d", "van", 3)
    with pytest.raises(Refused, match="must reload before"):
        draft.moved("c", "van", 1)


@pytest.mark.parametrize(("now", "reload_starts"), [(15, 20), (50, 50)])
def test_a_van_that_is_homing_or_home_reloads_for_a_new_order(now, reload_starts):
    draft = draft_of(day(FULL_LOADS[:2], [SHUTTLE]), van="a").locked([], now)
    for plan in (placed(draft, "b").plan, replan(draft, STEPS).plan):
        assert plan.routes[0].timing == (0, [10, reload_starts, reload_starts + 15], [])
    assert placed(draft, "b").taken_off("b").plan.routes == draft.plan.routes
    one_trip = draft_of(day(FULL_LOADS[:2], [replace(SHUTTLE, max_trips=2)]), van="a/b").locked([], 30)
    assert replan(one_trip.added(FULL_LOADS[2]), STEPS).plan.unserved[0].reason == ALL_LEFT


def test_a_trip_is_open_until_its_reload_begins():
    urgent = replace(FULL_LOADS[2], priority=1)
    draft = draft_of(day([*FULL_LOADS[:2], urgent], [replace(SHUTTLE, max_trips=2)]), van="a/b")
    assert sequences(replan(draft.locked([], 19), STEPS).plan) == {"van": "a/c"}
    assert sequences(replan(draft.locked([], 21), STEPS).plan) == {"van": "a/b"}


@pytest.mark.parametrize(
    ("rules", "first", "tight", "loose"),
    [
        ({}, {}, {"max_km": 79}, {"max_km": 80}),
        ({}, {}, {"max_duration": 89}, {"max_duration": 90}),
        ({"shift_end": 95, "break_duration": 10}, {}, {"break_after": 85}, {"break_after": 90}),
        ({}, {"returned": (3,)}, {"capacity": 3}, {"capacity": 4}),
    ],
    ids=["km", "hours", "work since the break", "returns"],
)
def test_what_is_used_up_counts(rules, first, tight, loose):
    """On u the pickup adds 20 km, and on v it takes 80."""
    orders = [delivery("a", 30, service=10, **first), pickup("p", 40, load=1)]
    for limit, carrier in ((tight, "v"), (loose, "u")):
        draft = draft_of(day(orders, [van("u", **rules, **limit), van("v")]), u="a").locked([], 35)
        plan = replan(draft, STEPS).plan
        assert (sequences(plan)[carrier][-1], plan.faults) == ("p", ())


def test_the_phase_reached_counts():
    instance = day([delivery("a", 30, phase=2), pickup("p", 31, phase=1)], [van("u"), van("v")])
    assert sequences(replan(draft_of(instance, u="a").locked([], 5), STEPS).plan) == {"u": "a", "v": "p"}


def test_a_break_that_is_taken_stays_and_one_that_is_not_cannot_fall_in_the_past():
    lunch = van(returns=False, break_duration=30, break_earliest=10, break_latest=60)
    instance = day([delivery("a", 10, latest=10), delivery("b", 80), pickup("p", 90)], [lunch])
    taken = replan(draft_of(instance, van="ab").locked([], 70), STEPS).plan
    assert taken.routes[0].timing == (0, [10, 110, 120], [10])
    idle = draft_of(replace(instance, orders=instance.orders[::2]), van="a")
    assert replan(idle.locked([], 50), STEPS).plan.routes[0].timing == (0, [10, 160], [50])
    assert sequences(replan(idle.locked([], 61), STEPS).plan) == {"van": "a"}


def test_goods_that_stay_on_board_through_a_reload_take_room_and_are_pointed_out():
    orders = [delivery("a", 10, load=1), delivery("b", 100, load=1), delivery("c", 5, load=1, latest=40)]
    draft = draft_of(day(orders, [replace(SHUTTLE, capacity=(2,))]), van="ab").locked([], 5)
    outcome = replan(draft, STEPS)
    assert sequences(outcome.plan) == {"van": "a/cb"}
    assert "van keeps order b on board while it reloads" in outcome.result.notes[-1]
    assert Locks.of(draft.locks.record(), outcome.plan).parts["van"].on_board == {"b"}


def test_locks_of_the_release_open():
    draft = draft_of(day(FULL_LOADS, [van()]), van="abc")
    stored = {"vehicles": [], "before": 5.0, "parts": {"van": [1, False]}}
    assert Locks.of(decode(LockRecord, stored), draft.plan) == draft.locked([], 5).locks


def locked_draft(seed):
    """A good plan for most of a day, locked at random, with the other orders added afterwards."""
    random = Random(seed)
    instance = random_instance(seed, {"pairs", "mixed_fleet"} if seed % 7 == 0 else None, orders=9, vehicles=3)
    rules = None if seed % 2 else {"reloads", "lunch", "break_after", *random.sample(WORKING_DAY, 3)}
    instance = with_working_day(with_hubs(instance, seed) if seed % 7 == 0 else instance, seed, rules)
    instance = with_speeds(instance, seed) if seed % 5 == 0 else instance
    morning = replace(instance, orders=instance.orders[:-2])
    draft = Draft(morning, morning, solved(morning, 200))
    vehicles = [planned.vehicle.id for planned in draft.plan.routes if random.random() < 0.15]
    locked = draft.locked(vehicles, random.randrange(5, 80))
    assert Locks.of(locked.locks.record(), draft.plan) == locked.locks
    return draft.plan, locked.added(instance.orders[-2]).added(instance.orders[-1])


def assert_the_past_stays(old, locks, new):
    def past(plan):
        activities = ((own.vehicle.id, at) for own in plan.routes for at in own.activities[:-1])
        return [(name, at.action, at.stop.id, at.start) for name, at in activities if at.start < locks.now - 1e-3]

    assert new.faults == ()
    assert [at for at in past(new) if at[1] != "break" or at in past(old) or takes_time(old, at[0])] == past(old)
    for own in new.routes:
        assert without_empty_trips(own.visits, locks.count(own.vehicle.id)) == own.visits
        if part := locks.parts.get(own.vehicle.id):
            assert part.on_board <= {planned.order_id for planned in own.stops}


def takes_time(plan, vehicle_id):
    return next(own.vehicle.break_duration for own in plan.routes if own.vehicle.id == vehicle_id)


@pytest.mark.parametrize("seed", range(60))
def test_the_past_stays_under_any_mix_of_rules(seed):
    morning, draft = locked_draft(seed)
    assert_the_past_stays(morning, draft.locks, draft.plan)
    if found := rest_searched(draft):
        assert_the_past_stays(morning, draft.locks, found)
    assert_the_past_stays(morning, draft.locks, replan(draft, STEPS).plan)
