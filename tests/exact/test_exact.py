"""The exact method against brute force and known answers. ROUTEWRIGHT_EXACT_SEEDS widens the random checks."""

import csv
import os
from dataclasses import replace
from random import Random

import numpy as np
import pytest

import engine
from engine.exact.branch_and_cut.solve import branch_and_cut, infeasible_sets
from engine.exact.branch_and_cut.subtours import violated_sets
from engine.exact.enumeration import order_sets, partitioning
from engine.exact.enumeration.encode import encode_day
from engine.exact.enumeration.order_sets import Examiner, list_routes
from engine.exact.proof import Proof
from engine.exact.prove import prove
from engine.exact.scope import objections
from engine.model import Declined, RunContext, evaluate
from engine.model.context import Unobserved
from tests.support import (
    RULES,
    SHARED,
    brute_force,
    day,
    delivery,
    needs_shared,
    random_instance,
    referee,
    route,
    shipment,
    stop,
    van,
)

SEEDS = range(int(os.environ.get("ROUTEWRIGHT_EXACT_SEEDS", "24")))
PAPER_RULES = sorted(set(RULES) - {"options", "paid_hours", "mixed_fleet", "skip_cost"})


class Bounds(Unobserved):
    def __init__(self):
        self.heard = []

    def bound(self, value):
        self.heard.append(value)


def from_nothing(instance, objective="cost"):
    """A proof with no help from the search, so that it has to find the best plan itself."""
    context = RunContext(objective=objective, observer=Bounds())
    return Proof(instance, context, evaluate(instance, {})), Examiner(encode_day(instance))


def by_listing(instance, objective="cost"):
    proof, examiner = from_nothing(instance, objective)
    partitioning.partition(proof, examiner, list_routes(examiner, proof.context))
    return proof


def by_paper(instance):
    proof, examiner = from_nothing(instance)
    branch_and_cut(proof, examiner, 3, 0.3)
    return proof


def assert_proves(proof, best):
    objective = proof.context.objective
    assert proof.plan.rank(objective) == pytest.approx(best.rank(objective), abs=1e-3)
    assert proof.optimal
    assert max(proof.context.observer.heard) <= best.cost + 1e-3


def scattered(seed, orders, capacity=10):
    draw = Random(seed).randint
    return day(
        [delivery(f"o{n}", draw(-50, 50), draw(-50, 50), load=draw(2, 4)) for n in range(orders)],
        [van(f"v{n}", capacity=capacity) for n in range(orders)],
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_listing_equals_brute_force(seed):
    objective = "vehicles" if seed % 3 == 0 else "cost"
    instance = random_instance(seed, RULES if seed % 4 == 0 else None, orders=4, vehicles=1 + seed % 5 // 2)
    assert_proves(by_listing(instance, objective), brute_force(instance, objective))


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_dominance_keeps_the_route_that_waits_least(seed):
    instance = random_instance(seed, ["fees"], orders=6, vehicles=1)
    draw = Random(seed).randint
    windows = [{"earliest": (opens := draw(0, 150)), "latest": opens + draw(20, 150)} for _ in instance.orders]
    orders = [
        replace(order, deliveries=(replace(order.deliveries[0], **window),))
        for order, window in zip(instance.orders, windows, strict=True)
    ]
    instance = day(orders, [van(cost_per_hour=120)])
    assert_proves(by_listing(instance), brute_force(instance))


# 111 and 259 need several subtour cuts in one round. On 306 and 389 the root solution misleads if it is kept.
@pytest.mark.parametrize("seed", sorted({*SEEDS, 111, 259, 306, 389}))
def test_the_paper_equals_brute_force(seed):
    random = Random(seed)
    instance = random_instance(seed, [rule for rule in PAPER_RULES if random.random() < 0.4], orders=3 + seed % 2)
    instance = replace(instance, vehicles=tuple(replace(instance.vehicles[0], id=f"v{n}") for n in range(2 + seed % 2)))
    proof, best = by_paper(instance), brute_force(instance)
    if best.unserved:
        assert (proof.bound, proof.context.observer.heard) == (None, [])
        assert "No plan serves every order" in proof.notes[0]
    else:
        assert_proves(proof, best)


@pytest.mark.parametrize("seed", SEEDS[::4])
def test_cuts_and_short_lists_lose_no_plan(seed, monkeypatch):
    instance = scattered(seed, 12)
    plain = by_listing(instance)
    monkeypatch.setattr(partitioning, "CUT_FOR_COLUMNS", range(10**6))
    monkeypatch.setattr(partitioning, "FIRST_MIP_COLUMNS", 2)
    assert_proves(by_listing(instance), plain.plan)


@pytest.mark.parametrize("seed", SEEDS[::4])
def test_a_route_too_hard_to_sequence_leaves_a_valid_bound(seed, monkeypatch):
    instance = random_instance(seed, ["pairs", "several_pickups"])
    best = by_listing(instance).plan
    monkeypatch.setattr(order_sets, "MOST_LABELS", 8)
    proof = prove(instance, RunContext(iterations=50), formulation="routes")
    assert 0 < proof.bound <= best.cost + 1e-3
    assert not proof.optimal or proof.plan.cost == pytest.approx(best.cost)


@pytest.mark.parametrize("formulation", [by_listing, by_paper])
def test_an_order_is_not_split_between_vehicles(formulation):
    """Swapping deliveries would be far shorter, and the paper's coupling rows as printed allow it."""
    east = shipment("east", [stop("p1", 10, latest=10)], [stop("d1", -10)])
    west = shipment("west", [stop("p2", -10, latest=10)], [stop("d2", 10)])
    assert formulation(day([east, west], [van("a"), van("b")])).bound == pytest.approx(80)


@pytest.mark.parametrize("formulation", [by_listing, by_paper])
def test_stops_at_one_address_form_no_loop(formulation):
    orders = [shipment(name, [stop(f"p{name}", 7)], [stop(f"d{name}", 7)]) for name in "ab"]
    proof = formulation(day([*orders, *(delivery(name, -3) for name in "xyz")]))
    assert (proof.bound, proof.plan.unserved) == (pytest.approx(20), ())


def test_the_bound_is_for_plans_with_the_fewest_vehicles():
    orders = [delivery("a", 10, latest=10), delivery("b", -10, earliest=30, latest=30), delivery("c", 10, earliest=50)]
    instance = day(orders, [van("one"), van("two")])
    assert [by_listing(instance, aim).bound for aim in ("cost", "vehicles")] == pytest.approx([40, 60])


def test_infeasible_sets_are_the_smallest_ones():
    instance = day([delivery(f"o{n}", n, load=load) for n, load in enumerate((4, 4, 4, 7))], [van(capacity=10)])
    found = infeasible_sets(Examiner(encode_day(instance)), 3, RunContext())
    assert found == [(0, 3), (1, 3), (2, 3), (0, 1, 2)]


def test_a_subtour_is_found_above_the_threshold_only():
    flow = np.zeros((4, 4))
    flow[[0, 1, 2], [1, 2, 0]] = 0.8
    assert violated_sets(flow, np.zeros((4, 1)), 0.3) == {(0, 1, 2): 2}
    assert violated_sets(flow, np.zeros((4, 1)), 0.9) == {}


def test_too_many_routes_fall_back_on_the_paper(monkeypatch):
    instance = scattered(1, 7)
    monkeypatch.setattr(order_sets, "MOST_SETS", 10)
    proof = prove(instance, RunContext(iterations=0))
    assert "two-index" in proof.notes[1]
    assert proof.bound == pytest.approx(brute_force(instance).cost)


def test_stop_returns_the_given_plan_without_a_claim():
    instance, context = day([delivery("near", 1), delivery("far", 5)]), RunContext()
    context.cancel.set()
    proof = prove(instance, context, {"van": route(instance, "far", "near")})
    assert (proof.plan.cost, proof.plan.unserved, proof.optimal) == (10, (), False)


def test_stop_during_the_proof_keeps_the_bound_so_far():
    class StopAtFirstBound(Unobserved):
        def bound(self, value):
            if value > 0:
                context.cancel.set()

    instance, context = scattered(3, 14), RunContext(iterations=0, observer=StopAtFirstBound())
    proof = prove(instance, context, formulation="routes")
    assert not proof.optimal and not proof.plan.unserved
    assert 0 < proof.bound <= by_listing(instance).plan.cost


def test_it_declines_in_plain_words():
    small = day([delivery("a", 1, skip_cost=5)], [van(cost_per_hour=20)])
    assert objections(small) == []
    assert "paid hours; orders that may be skipped" in objections(small, "paper")[0]
    assert "too large" in objections(scattered(0, 350, capacity=40))[0]
    with pytest.raises(Declined, match="hubs"):
        engine.solve(replace(small, hubs=(stop("hub", 2),)), "exact")


@needs_shared
@pytest.mark.parametrize("formulation", ["routes", "paper"])
@pytest.mark.parametrize("case", ["two-restaurants", "food-goes-cold", "one-minute-late", "one-way-streets"])
def test_the_expected_answer_is_proven(case, formulation):
    rows = csv.DictReader((SHARED / "cases" / "expected.csv").read_text().splitlines())
    cost = float(next(row["cost"] for row in rows if row["case"] == case))
    instance = engine.read_instance(SHARED / "cases" / case)
    plan = engine.solve(instance, "exact", iterations=10, parameters={"formulation": formulation})
    assert (plan.status, plan.cost, plan.lower_bound) == ("optimal", pytest.approx(cost), pytest.approx(cost))
    assert referee(SHARED / "cases" / case, plan).faults == []
