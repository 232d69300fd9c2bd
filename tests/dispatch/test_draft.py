from dataclasses import replace
from random import Random

import pytest

from engine.dispatch.draft import Draft
from engine.dispatch.locks import Refused
from engine.dispatch.placing import good_place
from engine.dispatch.replanning.explaining import ALL_LEFT
from engine.dispatch.replanning.replan import replan
from engine.model import Timing, Visit, evaluate
from engine.model.window_rules import WindowRules
from engine.runs import Progress
from tests.support import (
    RULES,
    day,
    delivery,
    random_instance,
    random_routes,
    route,
    shipment,
    stop,
    van,
    with_hubs,
    with_speeds,
)
from tests.support.drafts import STEPS, draft_of, rest_searched, sequences
from tests.support.searching import solved

LINE = day([delivery(name, x, load=1) for name, x in zip("abcd", (10, 20, 30, -10), strict=True)], [van("u"), van("v")])


def test_a_move_shows_its_cost_and_its_broken_rule_and_leaves_the_draft_before_it():
    before = draft_of(replace(LINE, vehicles=(van("u", capacity=3), van("v"))), u="abc", v="d")
    after = before.moved("d", "u", 1)
    assert (sequences(after.plan), after.plan.cost, before.plan.cost) == ({"u": "adbc"}, 100, 80)
    assert after.plan.faults == ("u sets out with 4 units on board, but holds 3.",)
    off = after.taken_off("d")
    assert (off.plan.faults, off.plan.unserved[0].reason) == ((), "It was taken off the plan by hand.")
    assert off.moved("d", "v", 0).plan == before.plan


def test_a_pickup_and_its_delivery_move_together_to_a_good_place():
    instance = day([*LINE.orders[:3], shipment("s", [stop("p", 5)], [stop("q", 25)])], [van("u", returns=False), van()])
    draft = draft_of(instance, u="abc", van="pq")
    assert sequences(draft.moved("s", "u", *good_place(draft, "s", "u")).plan) == {"u": "pabqc"}
    with pytest.raises(Refused, match="after the pickup"):
        draft.moved("s", "u", 2, 1)


def test_an_added_order_is_under_the_plan_s_window_rules_and_a_cancelled_one_is_gone():
    draft = draft_of(LINE, u="abc", v="d")
    draft = replace(draft, plan=replace(draft.plan, window_rules=WindowRules(2.0)))
    draft = draft.cancelled("d").added(delivery("e", 40, latest=30)).moved("e", "u", 3)
    assert (draft.plan.faults, draft.plan.cost, draft.plan.unserved) == ((), 80 + 2 * 10, ())
    assert [(order.id, order.deliveries[0].late_cost) for order in draft.day.orders] == [(n, None) for n in "abce"]
    with pytest.raises(Refused, match="already"):
        draft.added(delivery("a", 1))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda draft: draft.moved("b", "u", 2), "b is locked"),
        (lambda draft: draft.moved("c", "u", 1), "before a locked stop"),
        (lambda draft: draft.moved("c", "v", 0), "on board u"),
        (lambda draft: draft.taken_off("c"), "on board u"),
        (lambda draft: draft.moved("d", "u", 3), "still at the depot"),
        (lambda draft: draft.cancelled("a"), "locked stop"),
        (lambda draft: draft.locked(["u"], None).moved("d", "u", 3), "u is locked"),
        (lambda draft: draft.locked([], 31).moved("d", "u", 3), "on its way home"),
    ],
)
def test_what_has_happened_cannot_be_changed(change, words):
    with pytest.raises(Refused, match=words):
        change(draft_of(LINE, u="abc").locked([], 15))


def test_goods_on_board_stay_there_and_new_depot_goods_need_a_vehicle_that_has_not_left():
    instance = replace(LINE, orders=(*LINE.orders[:3], delivery("d", 40), delivery("e", 35)))
    draft = draft_of(replace(instance, vehicles=(van("u", returns=False), van("v"))), u="adbc").locked([], 5)
    plan = replan(draft, STEPS).plan
    assert (sequences(plan), plan.routes[1].depart) == ({"u": "abcd", "v": "e"}, 5)
    alone = draft_of(replace(instance, vehicles=(van("u"),)), u="adbc").locked([], 5)
    assert replan(alone, STEPS).plan.unserved[0].reason == ALL_LEFT


def test_a_vehicle_that_must_drive_home_anyway_takes_a_pickup_on_its_way():
    orders = [delivery("a", 100, service=10), shipment("s", [stop("p", 20)], [stop("q", 10)])]
    draft = draft_of(day(orders, [van("u"), van("v")]), u="a").locked([], 105)
    assert sequences(replan(draft, STEPS).plan) == {"u": "apq"}


def test_an_idle_vehicle_does_not_set_out_in_the_past():
    instance = day([delivery("a", 10), shipment("s", [stop("p", 20)], [stop("q", 30)])], [van(returns=False)])
    plan = replan(draft_of(instance, van="a").locked([], 50), STEPS).plan
    assert [planned.start for planned in plan.routes[0].stops] == [10, 60, 70]


def test_a_locked_collection_locks_its_drop_and_a_parcel_at_a_hub_is_collected_by_the_best_vehicle():
    order = shipment("s", [stop("p", 10)], [stop("q", 60)], max_ride=200)
    instance = day([order], [van("u"), van("far", 120), van("near", 60)], hubs=(stop("hub", 30),))
    (pickup, handed), drop = route(instance, "p", "q"), Visit("drop", "s", "hub")
    draft = draft_of(instance, u=[pickup, drop], far=[drop._replace(action="collect"), handed])
    assert draft.locked(["far"], None).locks.count("u") == 2
    assert sequences(replan(draft.locked(["u"], None), STEPS).plan) == {"u": "phub", "near": "hubq"}


def test_a_locked_route_that_is_late_stays_so_and_the_others_still_improve():
    instance = replace(LINE, orders=(*LINE.orders[:3], delivery("d", -10, latest=5)))
    draft = draft_of(instance, u="bac", v="d")
    plan = replan(draft.locked(["v"], None), STEPS).plan
    assert (plan.cost, plan.faults) == (80, draft.plan.faults)
    stuck = replan(draft_of(instance, u="ad").locked([], 5), STEPS)
    assert "order d, which is under way" in stuck.result.notes[-1]
    assert (sequences(stuck.plan)["u"], stuck.plan.unserved) == ("ad", ())


def test_routes_that_are_not_whole_cannot_be_locked_but_can_be_mended():
    draft = draft_of(day([shipment("s", [stop("p", 5)], [stop("q", 25)])]), van="qp")
    with pytest.raises(Refused, match="not served whole"):
        draft.locked(["van"], None)
    assert sequences(replan(draft, STEPS).plan) == {"van": "pq"}


def mixed_day(seed):
    instance = random_instance(seed, RULES if seed % 4 == 0 else None, orders=9, vehicles=3)
    if seed % 3 == 0:
        rules = {"pairs", "mixed_fleet", *Random(seed).sample(RULES, 4)}
        instance = with_hubs(random_instance(seed, rules, orders=9, vehicles=4), seed, 3)
    return with_speeds(instance, seed) if seed % 5 == 0 else instance


def locked_draft(seed):
    """A good plan for most of a day, locked at random, with the other orders added afterwards."""
    random, instance = Random(seed), mixed_day(seed)
    morning = replace(instance, orders=instance.orders[:-2])
    draft = Draft(morning, morning, solved(morning, 200))
    vehicles = [planned.vehicle.id for planned in draft.plan.routes if random.random() < 0.2]
    draft = draft.locked(vehicles, random.choice((None, *random.sample(range(5, 70), 4))))
    return draft.added(instance.orders[-2]).added(instance.orders[-1])


def assert_locks_hold(draft, plan):
    locks, before = draft.locks, {planned.vehicle.id: planned for planned in draft.plan.routes}
    after = {planned.vehicle.id: planned for planned in plan.routes}
    timings = {name: Timing(r.depart, [s.start for s in r.stops]) for name, r in after.items()}
    assert evaluate(draft.instance, plan.visits(), timings).faults == ()
    for name, old in before.items():
        fixed = [(s.visit, s.start) for s in old.stops if name in locks.vehicles or s.start < locks.now]
        if fixed or old.depart < locks.now:
            assert [(s.visit, s.start) for s in after[name].stops[: len(fixed)]] == fixed
            assert (after[name].depart, after[name].start_load) == (old.depart, pytest.approx(old.start_load))
            assert name not in locks.vehicles or len(after[name].stops) == len(fixed)
    for name, new in after.items():
        place = new.stops[locks.count(name) - 1].stop.location if locks.count(name) else new.vehicle.start
        for free in new.stops[locks.count(name) :][:1]:
            minutes = draft.instance.travel(place, free.stop.location, new.vehicle.speed)[1]
            assert free.start >= draft.instance.arrival(locks.now, minutes) - 1e-3


@pytest.mark.parametrize("seed", range(60))
def test_locked_stops_keep_vehicle_order_and_time_under_any_mix_of_rules(seed):
    draft = locked_draft(seed)
    if found := rest_searched(draft):
        assert_locks_hold(draft, found)
    progress = Progress()
    plan = replan(draft, STEPS, progress).plan
    assert_locks_hold(draft, plan)
    assert_locks_hold(draft, progress.best)
    assert plan.rank() <= draft.plan.rank()


@pytest.mark.parametrize("seed", range(10))
def test_any_routes_are_mended_when_nothing_is_locked(seed):
    instance = mixed_day(seed)
    draft = Draft(instance, instance, evaluate(instance, random_routes(instance, seed)))
    assert replan(draft, STEPS).plan.faults == ()
