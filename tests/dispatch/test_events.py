from dataclasses import replace

import pytest

from engine.analysis.news import news
from engine.dispatch.draft import Draft
from engine.dispatch.events import running_late, urgent_order, vehicle_out
from engine.dispatch.locks import Refused
from engine.dispatch.replanning.replan import replan
from engine.samples.drinks import drinks_day
from engine.whatif.remedying import open_remedies, remedied
from tests.support import day, delivery, shipment, stop, van
from tests.support.drafts import STEPS, draft_of, sequences, starts
from tests.support.searching import solved

EAST = [delivery(name, x, load=1) for name, x in zip("abc", (10, 20, 30), strict=True)]
DAY = day([*EAST, delivery("d", -10, load=1, service=60)], [van("u"), van("v")])
DRAFT = draft_of(DAY, u="abc", v="d")


@pytest.mark.parametrize(("goods", "x", "ready"), [("fetch", 10, 12), ("brought back", 0, 22), ("depot", 0, 12)])
def test_the_goods_of_a_vehicle_that_is_out_are_fetched_from_where_they_are(goods, x, ready):
    out = vehicle_out(DRAFT, "u", 12, goods)
    assert [entry.order_id for entry in out.plan.unserved] == ["b", "c"]
    assert {(own.pickups[0].location.x, own.pickups[0].earliest) for own in out.day.orders[1:3]} == {(x, ready)}
    plan = replan(out, STEPS).plan
    assert (plan.faults, plan.unserved, starts(plan)["u"], starts(plan)["v"][0]) == ((), (), [10], 10)
    assert starts(plan)["v"][1] == 70 + 10 + x


def test_goods_that_nobody_can_fetch_are_listed_with_that_reason():
    plan = replan(vehicle_out(draft_of(day(EAST, [van("u")]), u="abc"), "u", 12), STEPS).plan
    assert [entry.order_id for entry in plan.unserved] == ["b", "c"]
    assert plan.unserved[0].reason.startswith("Its goods must be fetched from u, which is out from minute 12.")


def test_goods_that_it_has_collected_for_the_depot_are_named():
    orders = [shipment("s", [stop("p", 5, load=1)], []), delivery("r", 8, returned=(2,)), *EAST]
    out = vehicle_out(draft_of(day(orders, [van("u")]), u="prabc"), "u", 12)
    assert "collected for orders r, s," in out.steps[0]


def test_a_pickup_that_was_made_stays_on_the_plan():
    instance = day([shipment("s", [stop("p", 10, load=2)], [stop("q", 50)])], [van("u"), van("v")])
    plan = replan(vehicle_out(draft_of(instance, u="pq"), "u", 15, "depot"), STEPS).plan
    assert (starts(plan), plan.faults) == ({"u": [10], "v": [25, 67]}, ())
    assert plan.routes[1].stops[0].quantity == (2,)


def test_a_vehicle_that_is_out_before_it_leaves_gives_up_its_route_and_takes_no_other():
    out = vehicle_out(DRAFT, "u", 0)
    assert not any(order.pickups for order in out.day.orders)
    assert list(replan(out, STEPS).plan.visits()) == ["v"]
    with pytest.raises(Refused, match="u is out"):
        out.moved("a", "u", 0)


def test_a_delay_puts_off_the_next_stop_and_stays_when_more_is_locked():
    late = running_late(DRAFT, "u", 12, 30)
    assert starts(late.plan) == {"u": [10, 50, 60], "v": [10]}
    assert starts(replan(late.locked(["v"], 13), STEPS).plan) == starts(late.plan)
    told = news(DRAFT.plan, late.plan)
    assert told.drivers == ["u"]
    assert [(own.stop.order_id, own.before, own.after) for own in told.customers] == [("b", 20, 50), ("c", 30, 60)]


def test_a_delay_that_breaks_a_window_and_a_shift_says_so_and_the_goods_are_still_delivered():
    instance = day([*EAST[:2], delivery("c", 30, latest=35)], [van("u", shift_end=70)])
    late = running_late(draft_of(instance, u="abc"), "u", 12, 30)
    assert (late.plan.faults, late.plan.costs.late) == ((), 25)
    assert "order c, which may now be late" in late.steps[0] and "overrun its shift by 20 min" in late.steps[0]


def test_a_delay_past_the_window_of_a_break_puts_the_break_off():
    instance = day(
        [delivery("a", 10, latest=10), *EAST[1:]], [van("u", break_duration=5, break_earliest=25, break_latest=35)]
    )
    late = running_late(draft_of(instance, u="abc"), "u", 12, 30)
    assert (late.plan.faults, late.plan.routes[0].breaks[0].start) == ((), 50) and "as late as" in late.steps[0]


def test_a_vehicle_that_is_late_before_it_leaves_starts_later():
    assert starts(running_late(DRAFT, "u", 0, 7).plan)["u"] == [17, 27, 37]


def test_a_vehicle_comes_back_for_an_urgent_order():
    larger = replace(DAY, orders=(*DAY.orders, delivery("e", -5, load=1, latest=100)))
    plan = replan(urgent_order(DRAFT, larger, "e", 12), STEPS).plan
    assert (plan.faults, plan.unserved, sequences(plan)["u"][:2]) == ((), (), "ab")
    fetched, handed = (at for route in plan.routes for at in route.stops if at.order_id == "e")
    assert (fetched.action, fetched.location.x, handed.action) == ("pickup", 0, "delivery") and fetched.start >= 12


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda draft: vehicle_out(draft, "u", 20), "out already"),
        (lambda draft: vehicle_out(draft, "v", 5), "cannot be earlier"),
        (lambda draft: vehicle_out(draft, "v", 500), "has finished"),
        (lambda draft: running_late(draft, "v", 20, 5), "no stop left"),
        (lambda draft: draft.locked([], None), "Undo the event"),
        (lambda draft: draft.on_day(replace(draft.day, vehicles=draft.day.vehicles[:1]), ""), "v has locked stops"),
        (lambda draft: draft.on_day(draft.day.with_stops(lambda s: replace(s, service=1)), ""), "orders a, d"),
        (lambda draft: draft.on_day(draft.day.with_stops(lambda s: replace(s, latest=5)), ""), "does not agree"),
    ],
)
def test_what_would_rewrite_the_past_is_refused(change, words):
    with pytest.raises(Refused, match=words):
        change(vehicle_out(DRAFT, "u", 12))


def test_a_remedy_uses_the_vehicle_that_it_names_and_none_that_has_left():
    draft = draft_of(replace(DAY, vehicles=(*DAY.vehicles, van("w", fixed_cost=99))), u="abc", v="d")
    draft = draft.locked([], 12).added(delivery("e", 25))
    (remedy,) = open_remedies(draft, "e")
    plan = remedied(draft, remedy).plan
    assert (remedy.words, starts(plan)) == ("a place on w", {**starts(draft.plan), "w": [37]})

    draft = DRAFT.locked([], 12).added(delivery("e", 25, latest=30))
    assert open_remedies(draft, "e")
    for remedy in open_remedies(draft, "e"):
        made = remedied(draft, remedy).plan
        assert "later" in remedy.words and (made.faults, made.unserved) == ((), ())
        assert all(starts(made)[name][: len(times)] == times for name, times in starts(draft.plan).items())


def test_locking_and_judging_the_same_routes_changes_no_time():
    instance = drinks_day()
    draft = Draft(instance, instance, solved(instance, 3000))
    for minute in range(9 * 60, 13 * 60, 30):
        locked = draft.locked([], minute)
        assert news(draft.plan, locked.after("", draft.plan.visits()).plan) == ([], [])
