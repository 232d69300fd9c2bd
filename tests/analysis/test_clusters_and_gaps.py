from dataclasses import replace

import pytest

from engine.analysis import clusters
from engine.analysis.clusters import membership, moved_orders, share_of_edges_cut, silhouettes
from engine.analysis.flows import flows_of_groups
from engine.analysis.gaps import bound_gap_text, differ_only_in_cost, gap, gap_text
from engine.model import evaluate
from tests.support import day, delivery, route, shipment, stop, van

DAY = day([delivery(name, x) for name, x in zip("abcd", (1, 2, 11, 12), strict=True)], [van("u"), van("v")])
PLAN = evaluate(DAY, {"u": route(DAY, "a", "b", "c"), "v": route(DAY, "d")})


def test_the_silhouette_rewards_clusters_that_are_apart():
    by_place, by_time = silhouettes(DAY, membership(["ab", "cd"]))
    assert by_place == pytest.approx((1 - 1 / 10.5 + 1 - 1 / 9.5) / 2)
    assert by_time is None
    assert silhouettes(DAY, membership(["ac", "bd"]))[0] < 0
    assert silhouettes(DAY, membership(["abcd"])) == silhouettes(DAY, membership("abcd")) == (None, None)


def test_clusters_that_overlap_in_place_can_be_apart_in_time_and_a_large_day_is_sampled(monkeypatch):
    monkeypatch.setattr(clusters, "SILHOUETTE_SAMPLE", 20)
    orders = [delivery(str(n), n // 2, earliest=n % 2 * 300, latest=n % 2 * 300 + 60) for n in range(60)]
    members = membership([[order.id for order in orders[first::2]] for first in (0, 1)])
    by_place, by_time = silhouettes(day(orders), members)
    assert by_place < 0.1 and by_time == pytest.approx(1)


def test_an_edge_is_cut_when_its_orders_share_no_cluster():
    assert share_of_edges_cut(PLAN, membership(["ab", "cd"])) == 0.5
    assert share_of_edges_cut(PLAN, membership(["ab", "bcd"])) == 0
    alone = day([shipment("s", [stop("p", 1)], [stop("q", 2)])])
    assert share_of_edges_cut(evaluate(alone, {"van": route(alone, "p", "q")}), membership(["s"])) is None


def test_an_order_has_moved_when_none_of_its_clusters_has_its_vehicle():
    assert moved_orders(PLAN, membership(["ab", "cd"]), ["u", "v"]) == {"c": ["u"]}
    assert moved_orders(PLAN, membership(["abc", "cd"]), ["u", "v"]) == {}
    assert moved_orders(PLAN, membership(["ab", "cd"]), ["", ""]) == {}


def test_a_cluster_flows_with_its_own_orders_on_whichever_vehicles_carry_them():
    near, far, none = flows_of_groups(DAY, PLAN, ["ab", "cd", ""])
    assert (near.delivered.times, near.back.times) == ((1, 2), (22,))
    assert (far.delivered.times, far.back.times) == ((11, 12), (22, 24))
    assert none.orders == 0


def test_every_gap_is_a_share_of_the_cost_of_the_plan_that_is_judged():
    assert (gap(100, 80), gap(100, 125), gap(0, 0)) == (0.2, -0.25, 0)
    assert [gap_text(100, other) for other in (80, 125, 100.001)] == ["20.00% behind", "25.00% ahead", "Level"]
    assert gap_text(0, 5) == "5.00 ahead"


def test_a_loose_bound_and_one_above_the_cost_give_no_figure():
    texts = [bound_gap_text(100, bound) for bound in (79, 80, 100.0001, 100.01)]
    assert texts == ["No useful bound", "20.00%", "0.00%", "Faulty bound"]


def test_costs_are_compared_only_where_nothing_that_comes_first_differs():
    one_van = evaluate(DAY, {"u": route(DAY, *"abcd")})
    assert differ_only_in_cost(PLAN, one_van, "cost")
    assert not differ_only_in_cost(PLAN, one_van, "vehicles")
    assert not differ_only_in_cost(PLAN, replace(PLAN, required_unserved=1), "cost")
