"""Of plans that cost the same: fewer km, then fewer vehicles, then less time on duty, and then the sooner finish."""

from random import Random

import pytest

from tests.support import day, delivery, van
from tests.support.searching import solved

SEEDS = range(5)


@pytest.mark.parametrize("seed", SEEDS)
def test_free_km_are_not_wasted(seed):
    places = Random(seed).sample(range(1, 61), 60)
    plan = solved(day([delivery(f"o{x}", x) for x in places], [van(fixed_cost=90, cost_per_km=0)]), seed=seed)
    assert (plan.cost, plan.routes[0].km) == (90, 120)


@pytest.mark.parametrize("seed", SEEDS)
def test_paid_waiting_is_not_filled_with_detours(seed):
    orders = [delivery("first", 1, latest=1), delivery("last", 12, earliest=500)]
    orders += [delivery(f"o{x}", x) for x in Random(seed).sample(range(2, 12), 10)]
    plan = solved(day(orders, [van(cost_per_km=0, cost_per_hour=60, returns=False)]), seed=seed)
    assert (plan.cost, plan.routes[0].km) == pytest.approx((500, 12))


def test_flat_rate_vans_are_filled():
    random = Random(0)
    orders = [delivery(f"o{n}", random.uniform(-20, 20), random.uniform(-20, 20), load=2 + n % 4) for n in range(80)]
    vans = [van(f"van-{n}", capacity=35, fixed_cost=90, cost_per_km=0) for n in range(12)]
    assert solved(day(orders, vans), 20_000).cost == 8 * 90


@pytest.mark.parametrize("seed", SEEDS)
def test_no_van_goes_out_for_nothing(seed):
    orders = [delivery(f"o{n}", x) for n, x in enumerate((0, 0, 0, 0, 7, -7))]
    plan = solved(day(orders, [van(f"van-{n}") for n in range(6)]), seed=seed)
    assert (plan.cost, len(plan.routes)) == (28, 1)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_round_is_driven_in_the_direction_with_less_waiting(seed):
    """Either way round is 40 km. With `free` between the two windows, there is 20 minutes less to wait."""
    orders = [delivery("early", 10, latest=30), delivery("free", 10, service=20), delivery("late", 20, earliest=200)]
    (route,) = solved(day(orders), seed=seed).routes
    assert ([stop.order_id for stop in route.stops], route.finish - route.depart) == (["early", "free", "late"], 200)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_round_is_driven_in_the_direction_that_ends_sooner(seed):
    corners = [delivery("timed", 10, earliest=300), delivery("far", 10, 10), delivery("near", 0, 10)]
    (route,) = solved(day(corners), seed=seed).routes
    assert (route.km, route.depart, route.finish) == (40, 270, 310)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_earlier_shift_takes_the_route(seed):
    vans = [van("late", shift_start=600), van("early", shift_start=60)]
    assert list(solved(day([delivery("a", 5), delivery("b", 9)], vans), seed=seed).visits()) == ["early"]
