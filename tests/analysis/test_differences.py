from dataclasses import replace
from types import SimpleNamespace

import pytest

from engine.analysis.differences import (
    Solved,
    is_fair_saving,
    order_changes,
    priority_edge,
    sum_up,
    worth_of,
)
from engine.analysis.spread import Measures, Point, findings
from engine.model import RELOAD, evaluate
from engine.model.window_rules import WindowRules
from engine.runs import Settings
from engine.whatif.scenarios import scale_capacity
from pages.components.board.driven import saving_text
from pages.components.tuning.gap_cards import standing_text
from tests.support import day, delivery, route, van

ORDERS = [delivery(name, x, load=1) for name, x in zip("abcde", (1, 2, 3, 10, 11), strict=True)]
DAY = day(ORDERS, [van("u", capacity=4), van("v", capacity=4), van("lorry", capacity=9)])


def solved(instance=DAY, **routes):
    return Solved(instance, evaluate(instance, {name: route(instance, *stops) for name, stops in routes.items()}))


BASE = solved(u="abc", v="de")  # It costs 28.


def fates(other):
    return {change.order_id: change.fate for change in order_changes(BASE, other)}


@pytest.mark.parametrize("instance", [DAY, scale_capacity(DAY, 2)])
def test_like_vehicles_that_swap_routes_change_their_drivers_orders(instance):
    assert fates(solved(instance, v="ab", u="cde")) == dict.fromkeys("abde", "changed vehicle")


def test_a_route_on_another_kind_of_vehicle_has_changed():
    assert fates(solved(u="abc", lorry="de")) == dict.fromkeys("de", "changed vehicle")


def test_lost_cancelled_and_new_orders_are_told_apart():
    other = solved(replace(DAY, orders=(*ORDERS[1:], delivery("f", 5))), u="bcf", v="d")
    assert list(fates(other).items()) == [("e", "no longer served"), ("a", "not in the day"), ("f", "new in the day")]
    assert {change.fate for change in order_changes(solved(), BASE)} == {"now served"}


def test_a_real_saving_is_called_one():
    assert sum_up(BASE.plan, solved(lorry="abcde").plan) == (
        "It serves every order, saves 6.00 (21.4%) and uses 1 vehicle fewer."
    )
    assert sum_up(BASE.plan, BASE.plan) == "It serves every order and costs the same."


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        (solved(u="abc").plan, "serves 2 orders fewer, leaves 2 orders unserved, costs 22.00 (78.6%) less"),
        (solved(replace(DAY, orders=tuple(ORDERS[:3])), u="abc").plan, "less of the work is done"),
        (solved(u="abcde").plan, "It breaks 1 rule"),
        (replace(solved(lorry="abcde").plan, window_rules=WindowRules(0)), "costs do not mean the same"),
    ],
)
def test_a_cheaper_plan_that_does_less_saves_nothing(plan, words):
    assert plan.cost < BASE.plan.cost
    assert words in sum_up(BASE.plan, plan)
    assert "saves" not in sum_up(BASE.plan, plan)


def test_what_the_hubs_are_worth():
    cheap, partial = solved(lorry="abcde").plan, solved(u="abc").plan
    assert worth_of("hubs", cheap, BASE.plan).startswith("The hubs save 6.00 (21.4%)")
    assert worth_of("hubs", BASE.plan, partial) == "Without the hubs, 2 orders would be left unserved."
    for having, lacking in ((BASE.plan, cheap), (partial, BASE.plan)):
        assert worth_of("hubs", having, lacking).startswith("No saving")


def test_trips_and_overtime_are_mentioned():
    instance = day(ORDERS, [van("u", capacity=4, reload_duration=0, overtime_after=25), van("v")])
    twice = evaluate(instance, {"u": [*route(instance, *"abc"), RELOAD, *route(instance, *"de")]})
    assert sum_up(solved(instance, v="abcde").plan, twice).endswith("makes 1 trip more and has 3 min more overtime.")


def test_one_order_of_a_higher_priority_outweighs_several_of_a_lower():
    instance = replace(DAY, orders=(replace(ORDERS[0], priority=1), *ORDERS[1:]))
    few, many, level = (solved(instance, u=stops).plan for stops in ("a", "bcde", "b"))
    assert (priority_edge(many, few), priority_edge(few, many), priority_edge(BASE.plan, few)) == (1, -1, 0)
    assert "serves orders of a higher priority" in sum_up(many, few) and "less of the work" not in sum_up(many, few)
    assert worth_of("hubs", few, many) == "Without the hubs, orders of a higher priority would be left unserved."
    assert not is_fair_saving(replace(few, costs=many.costs), level)
    points = [Point(name, {name: Measures.of(plan, 1)}) for name, plan in (("many", many), ("few", few))]
    best, other = findings(points)
    assert best.startswith("Best on average: few") and other.startswith("With orders of a higher priority unserved")
    assert "serves orders of a higher priority" in saving_text(many, few)
    assert standing_text(few, many, SimpleNamespace(job=SimpleNamespace(settings=Settings()))) == "Ahead on priority"
