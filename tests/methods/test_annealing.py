"""`annealing`: its prices against the evaluator, and its plans against brute force."""

import math
from dataclasses import replace

import pytest

from engine.methods.annealing import BEST_COST, FITNESS, METHOD, TEMPERATURE
from engine.methods.annealing.annealer import Annealer
from engine.methods.annealing.parameters import AnnealingParameters
from engine.model import Declined, RunContext, evaluate
from engine.runs import Settings, execute
from engine.samples.lockers import locker_day
from tests.support import RULES, brute_force, day, delivery, random_instance, van, with_hubs, with_speeds

WITHOUT_PICKUPS = set(RULES) - {"pairs", "pickup_only", "several_pickups", "max_ride"}


def annealed(instance, iterations=2000, seed=0, **parameters):
    return execute(instance, Settings("annealing", parameters, iterations=iterations, seed=seed))


@pytest.mark.parametrize("seed", range(20))
def test_it_finds_tiny_optima(seed):
    instance = random_instance(seed, WITHOUT_PICKUPS - {"soft_early"})
    plan, best = annealed(instance).plan, brute_force(instance)
    assert plan.required_unserved == best.required_unserved
    assert plan.required_unserved or plan.cost == pytest.approx(best.cost)


def test_any_day_gets_a_valid_plan_or_a_reason():
    for seed in range(40):
        instance = random_instance(seed, WITHOUT_PICKUPS if seed % 2 else None, orders=6)
        instance = with_hubs(with_speeds(instance, seed) if seed % 3 else instance, seed)
        if any(order.pickups for order in instance.orders):
            with pytest.raises(Declined, match="pickups"):
                annealed(instance)
        else:
            assert evaluate(instance, annealed(instance, 200).result.routes).faults == ()
    assert "number of vehicles" in Settings("annealing", objective="vehicles").objections(locker_day())[0]


def test_pricing_only_the_changed_tours_agrees_with_the_evaluator():
    instance = locker_day()
    annealer = Annealer(instance, AnnealingParameters(inner_iterations=500), 0)
    for _ in range(20):
        annealer.cool(1, RunContext())
        plan = evaluate(instance, annealer.routes(annealer.state.row))
        late = [stop.late for route in plan.routes for stop in route.stops]
        late += [max(route.finish - route.vehicle.shift_end, 0) for route in plan.routes]
        overload = sum(max(route.start_load[0] - route.vehicle.capacity[0], 0) for route in plan.routes)
        tours = annealer.state.tours
        priced = annealer.tally["cost"], tours["lateness"].sum(), tours["overload"].sum()
        assert (len(plan.unserved), *priced) == pytest.approx((0, plan.cost, sum(late), overload), abs=1e-4)


def test_a_plan_that_breaks_a_rule_is_repaired():
    instance = day(
        [delivery(name, 50, load=1) for name in "ab"], [van(name, capacity=1, fixed_cost=99) for name in "xy"]
    )
    outcomes = [annealed(instance, 50, seed, t0=1e-6, inner_iterations=1, adapt=False) for seed in range(12)]
    assert {(outcome.plan.cost, outcome.plan.unserved) for outcome in outcomes} == {(398, ())}
    assert any("rebuilt" in note for outcome in outcomes for note in outcome.result.notes)
    assert len(annealed(replace(instance, vehicles=instance.vehicles[:1])).plan.unserved) == 1


def test_the_papers_cooling_is_kept_and_traced():
    result = annealed(locker_day(), 9999, t0=50, cooling=0.99, outer_iterations=1000, fit=False).result
    assert (result.figures["Moves tried"], result.figures["Coolings"]) == (50_000, 1)
    assert all(value == pytest.approx(50 * 0.99 ** (moves / 50)) for moves, value in result.series[TEMPERATURE])
    best = [cost for _, cost in result.series[BEST_COST]]
    assert best == sorted(best, reverse=True) and best[-1] == pytest.approx(result.phases[0].cost)
    assert result.series[FITNESS][0][1] > best[-1]


def test_a_fitted_cooling_ends_as_cold_and_repeats():
    first, again = (annealed(locker_day(), 1000).result for _ in range(2))
    assert first.series[TEMPERATURE][-1] == pytest.approx((50_000, 100 * math.pow(0.9999, 150_000)))
    assert first.routes == again.routes


def test_shaking_every_zone_at_once_does_worse():
    assert annealed(locker_day()).plan.cost < annealed(locker_day(), shake="all").plan.cost


def test_zones_are_the_clusters_and_polish_shows_both_costs():
    instance = locker_day()
    result = annealed(instance, 300, polish=True).result
    assert [cluster.order_ids for cluster in result.clusters] == [(zone.id,) for zone in instance.orders]
    assert METHOD.cluster(instance, AnnealingParameters(), 0) == result.clusters
    assert result.phases[1].label == "Polished" and result.phases[1].cost < result.phases[0].cost


def test_a_run_that_is_stopped_at_once_still_gives_a_valid_plan():
    instance, context = locker_day(), RunContext(seconds=60)
    context.cancel.set()
    result = METHOD.run(instance, AnnealingParameters(), context)
    plan = evaluate(instance, result.routes)
    assert (plan.faults, result.figures["Moves tried"]) == ((), 0) and plan.routes
