"""Every bound here is the raw one, before anything could hold it down to a plan's cost."""

from dataclasses import replace
from random import Random

import pytest

from engine.exact.column_generation import bound as bounding
from engine.exact.column_generation import memory, pricing
from engine.exact.column_generation.bound import route_bound
from engine.exact.column_generation.network import networks_of
from engine.exact.plan_bound import ContradictedBound, checked
from engine.exact.proof import Proof
from engine.exact.prove import prove
from engine.model import RunContext, evaluate
from tests.support import (
    RULES,
    WORKING_DAY,
    brute_force,
    day,
    delivery,
    random_instance,
    route,
    shipment,
    stop,
    van,
    with_hubs,
    with_working_day,
)
from tests.support.searching import solved

NO_CHEAPER = sorted(set(WORKING_DAY) - {"reloads", "priority"})


def bounds(instance, plan):
    heard = []
    route_bound(instance, plan, RunContext(), heard.append)
    return heard


def worse_than(best):
    """A plan for the same orders that is seldom the best, since the bound ends once it has reached the plan's cost."""
    return replace(best, costs=replace(best.costs, skipped=best.costs.skipped + 50))


@pytest.mark.parametrize("splits_pairs", (False, True))
def test_it_is_never_above_the_optimum_and_seldom_far_below(splits_pairs, monkeypatch):
    monkeypatch.setattr(bounding, "MOST_PAIRS", 0 if splits_pairs else 128)
    shares = []
    for seed in range(40 if splits_pairs else 100):
        monkeypatch.setattr(memory, "FIRST_NEIGHBOURS", 1 + seed % 3)
        instance = random_instance(seed, RULES if seed % 10 == 0 else None, orders=3)
        instance = with_working_day(instance, seed, Random(seed).sample(NO_CHEAPER, 3)) if seed % 4 == 1 else instance
        if (best := brute_force(instance)).routes:
            highest = max(bounds(instance, worse_than(best)), default=0.0)
            assert highest <= best.cost + 1e-6, seed
            shares.append(highest / best.cost)
    assert sum(shares) / len(shares) > (0.55 if splits_pairs else 0.75)


def windowed(seed, pay=0):
    draw = Random(seed).randint
    opens = [draw(0, 150) for _ in range(14)]
    orders = [
        delivery(
            f"o{n}", draw(-30, 30), draw(-30, 30), load=draw(1, 4), service=5, earliest=at, latest=at + draw(30, 150)
        )
        for n, at in enumerate(opens)
    ]
    return day(orders, [van(f"v{n}", capacity=11, shift_end=400, cost_per_hour=pay) for n in range(6)])


@pytest.mark.parametrize("seed", range(8))
def test_with_cuts_and_both_directions_it_comes_close_to_what_listing_proves(seed):
    instance = windowed(seed, pay=seed % 2 * 40)
    optimum = prove(instance, RunContext(iterations=500), formulation="routes")
    assert optimum.optimal
    assert 0.98 * optimum.bound <= bounds(instance, worse_than(optimum.plan))[-1] <= optimum.bound + 1e-6


@pytest.mark.parametrize("seed", range(3))
def test_it_holds_when_loads_take_the_place_of_time(seed, monkeypatch):
    monkeypatch.setattr(bounding, "networks_of", lambda instance, nodes, _: networks_of(instance, nodes, by_load=True))
    instance = windowed(seed, pay=40)
    plan = solved(instance, 2000)
    assert 0.7 * plan.cost < bounds(instance, worse_than(plan))[-1] <= plan.cost


def test_paid_waiting_counts():
    instance = day([delivery("a", 10, latest=10), delivery("b", 20, earliest=100)], [van(cost_per_hour=60)])
    assert bounds(instance, evaluate(instance, {"van": route(instance, "a", "b")}))[-1] == pytest.approx(160, abs=0.01)


def test_a_pair_stays_on_one_vehicle():
    instance = day([shipment("s", [stop("p", 1)], [stop("q", 99)])], [van("west"), van("east", 100)])
    assert bounds(instance, solved(instance, 50))[-1] == pytest.approx(198)


def test_with_no_room_for_its_labels_or_with_hubs_it_claims_nothing(monkeypatch):
    instance = windowed(0)
    assert bounds(with_hubs(instance, 0), plan := solved(instance, 100)) == []
    monkeypatch.setattr(pricing, "MOST_LABELS", 30)
    assert bounds(instance, plan) == []


def test_a_bound_above_a_valid_plan_is_an_error_unless_it_is_rounding():
    instance = day([delivery("a", 10)])
    plan = evaluate(instance, {"van": route(instance, "a")})
    assert checked(20.0001, plan) == 20
    with pytest.raises(ContradictedBound):
        Proof(instance, RunContext(), plan).raise_bound(20.01)


def test_exact_bounds_a_day_that_it_cannot_list():
    draw = Random(1).randint
    orders = [
        delivery(f"o{n}", draw(-9, 9), draw(-9, 9), service=9, earliest=n * 4, latest=n * 4 + 30) for n in range(70)
    ]
    context = RunContext(iterations=3000)
    proof = prove(day(orders, [van(f"v{n}", cost_per_hour=1) for n in range(9)]), context)
    assert 0.9 * proof.plan.cost < proof.bound and "By column generation" in proof.notes[0]
