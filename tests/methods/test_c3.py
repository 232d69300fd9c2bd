"""`c3` serves what can be served, claims only what it proves, and says what it did."""

from dataclasses import replace

import pytest

from engine.methods import METHODS
from engine.methods.c3 import _routed
from engine.methods.c3.parameters import C3Parameters
from engine.model import Declined, RunContext, SettingsError, Speeds, evaluate
from engine.runs import Progress, Settings, execute
from engine.samples.parcels import parcel_day
from engine.samples.restaurants import Evening, restaurant_day
from tests.support import RULES, brute_force, day, delivery, random_instance, shipment, stop, van

QUICK = {"starts": 2, "exchanges": 1}
AS_IN_THE_PAPER = {"starts": 1, "exchanges": 0, "bands": 1, "repair_lateness": False}
SMALL_EVENING = restaurant_day(Evening(orders=8, seed=1))


def costs_by_step(outcome):
    return {phase.label: phase.cost for phase in outcome.result.phases}


def c3(instance, progress=None, iterations=500, **parameters):
    return execute(instance, Settings("c3", QUICK | parameters, iterations=iterations), progress)


@pytest.mark.parametrize("seed", range(16))
def test_any_mix_of_rules_is_served_as_far_as_it_can_be(seed):
    instance = random_instance(seed, RULES if seed % 3 == 0 else None, orders=3)
    outcome = c3(instance, mip_gap=0)
    assert outcome.plan.required_unserved == brute_force(instance).required_unserved
    assert (outcome.plan.lower_bound, outcome.plan.status) == (None, "feasible")
    for cluster in outcome.result.clusters:
        orders = tuple(replace(instance.order_by_id[name], skip_cost=None) for name in cluster.order_ids)
        alone = replace(instance, orders=orders, vehicles=(instance.vehicle_by_id[cluster.vehicle_ids[0]],))
        best = brute_force(alone).cost
        assert cluster.cost == pytest.approx(best, abs=0.05)
        assert best - 0.1 <= cluster.bound <= best + 1e-4


def test_orders_that_are_not_on_board_together_may_exceed_the_capacity():
    orders = [shipment(str(x), [stop(f"p{x}", x, load=4)], [stop(f"d{x}", x + 1)]) for x in (1, 3, 5)]
    plan = c3(day(orders, [van(capacity=4)])).plan
    assert (plan.unserved, plan.cost) == ((), 12)


def test_an_order_that_does_not_fit_its_cluster_is_placed_elsewhere():
    due_at_once = [delivery(name, 10, latest=12, service=15) for name in "ab"]
    outcome = c3(day(due_at_once, [van("near", 9), van("far")]), starts=1, sigma=0)
    assert not outcome.plan.unserved
    assert "placed where they fit: 1" in outcome.result.notes[0]


def test_rho_is_the_runs_window_penalty():
    too_far = day([delivery("a", 10, latest=7)])
    assert c3(too_far).plan.unserved
    assert [c3(too_far, rho=rho).plan.cost for rho in (0, 2)] == [20, 26]
    with pytest.raises(SettingsError, match="given twice"):
        Settings("c3", {"rho": 1}, window_penalty=2)
    with pytest.raises(SettingsError, match="rho must be 0 or more"):
        Settings("c3", {"rho": -0.5})


def test_exchanges_lower_the_cost_and_the_run_repeats():
    first, second = (c3(SMALL_EVENING, iterations=20, starts=1) for _ in range(2))
    costs = costs_by_step(first)
    assert costs["Clustered"] > costs["Orders moved"] >= costs["Orders exchanged"] >= first.plan.cost
    assert first.plan == second.plan


def test_late_orders_go_to_another_vehicle():
    due_at_once = [delivery(name, 10, latest=12, service=15) for name in "ab"]
    instance, paper = day(due_at_once, [van("near", 9), van("far")]), AS_IN_THE_PAPER | {"sigma": 0, "rho": 10}
    assert c3(instance, **paper).plan.cost == 42
    costs = costs_by_step(c3(instance, **paper | {"repair_lateness": True}))
    assert (costs["Clustered"], costs["Lateness repaired"]) == (42, 22)


def test_capacity_holds_in_each_band_of_time():
    waves = [(0, 1), (0, 2), (300, 19), (300, 18)]
    orders = [delivery(str(x), x, load=1, earliest=time, latest=time + 60) for time, x in waves]
    instance = day(orders, [van("west", 0, capacity=1), van("east", 20, capacity=1)])

    def groups(**parameters):
        clusters = METHODS["c3"].cluster(instance, C3Parameters(**parameters), 0)
        return [set(cluster.order_ids) for cluster in clusters]

    assert groups(bands=1) == [{"1", "2"}, {"18", "19"}]
    assert [len(group & {"1", "2"}) for group in groups()] == [1, 1]


def test_the_mip_is_credited_only_with_its_own_gain(monkeypatch):
    instance = day([delivery("a", 0, 9), delivery("b", 9, 9), delivery("c", 9, 0)])
    a, b, c = sorted(c3(instance).plan.visits()["van"], key=lambda visit: visit.order_id)
    crossed, context = {"van": [a, c, b]}, RunContext(iterations=100)
    searched = _routed(instance, crossed, C3Parameters(), context)
    assert searched.figures["Routes improved by MIP"] == 0
    monkeypatch.setattr("engine.search.solve", lambda _day, _context, start: start)
    solved = _routed(instance, crossed, C3Parameters(), context)
    assert [phase.cost for phase in solved.phases] == pytest.approx([evaluate(instance, crossed).cost, 36])
    assert "improved 1 of 1" in solved.notes[0]


def test_the_routing_keeps_to_the_step_limit():
    context = RunContext(iterations=10)
    result = METHODS["c3"].run(SMALL_EVENING, C3Parameters(**AS_IN_THE_PAPER), context)
    assert context.steps.total < 200
    assert result.figures["Routes solved by MIP"] == 0 and "steps" in result.notes[-1]


def test_a_busy_evening_comes_near_the_fast_search():
    instance = restaurant_day(Evening(orders=24, riders=4, hours=2, seed=2))
    auto = execute(instance, Settings(iterations=2000)).plan
    assert c3(instance, iterations=100, starts=4).plan.cost < 1.15 * auto.cost


def test_the_preview_is_the_papers_clustering():
    parameters = METHODS["c3"].parameters(starts=1, exchanges=0, mip_seconds=0.1)
    preview = METHODS["c3"].cluster(SMALL_EVENING, parameters, 0)
    routes = c3(SMALL_EVENING, iterations=10, exchanges=0, repair_lateness=False).plan.visits()
    assert {(name, cluster.vehicle_ids[0]) for cluster in preview for name in cluster.order_ids} == {
        (visit.order_id, vehicle) for vehicle, visits in routes.items() for visit in visits
    }


def test_a_long_route_goes_to_the_search_and_the_result_says_so():
    result = c3(day([delivery(str(x), x) for x in range(1, 21)]), mip_seconds=0.1).result
    assert [(cluster.cost, cluster.bound) for cluster in result.clusters] == [(40, None)]
    assert "1 of 1 routes were too large" in result.notes[0]


def test_the_baseline_proves_a_small_day():
    instance = random_instance(1, ["pairs", "mixed_fleet"], orders=3)
    outcome = c3(instance, baseline=True, mip_gap=0)
    assert outcome.plan.status == "optimal"
    assert outcome.plan.lower_bound == pytest.approx(brute_force(instance).cost)
    assert outcome.result.figures["MIP gap, %"] == pytest.approx(0, abs=1e-4)


def test_the_baseline_gives_no_bound_with_an_order_left_out():
    plan = c3(day([delivery("a", 1), delivery("piano", 2, load=9)], [van(capacity=5)]), baseline=True).plan
    assert (plan.cost, plan.lower_bound, plan.status) == (2, None, "feasible")


def test_it_declines_hubs_and_a_baseline_too_large():
    with pytest.raises(Declined, match="hubs"):
        c3(day([delivery("a", 1)], hubs=(stop("hub", 2),)))
    with pytest.raises(Declined, match="too large for one MIP"):
        c3(parcel_day(300), baseline=True)


def test_with_changing_speeds_nothing_is_bounded():
    instance = day([delivery("a", 10)], speeds=Speeds((0.0, 100.0), (0.5, 1.0)))
    result = c3(instance).result
    assert result.clusters[0].bound is None and "rules that the MIP lacks" in result.notes[0]
    with pytest.raises(Declined, match="speeds"):
        c3(instance, baseline=True)


def test_polishing_shows_both_costs():
    phases = c3(SMALL_EVENING, iterations=50, **AS_IN_THE_PAPER, polish=True).result.phases
    assert phases[-1].label == "Polished" and phases[-1].cost < phases[-2].cost


def test_stop_keeps_a_valid_plan():
    class StopsAtRouting(Progress):
        def stage(self, text):
            if text.startswith("Solving"):
                self.cancel.set()

    instance = restaurant_day(Evening(orders=24, hours=1))
    outcome = c3(instance, StopsAtRouting(), mip_seconds=3600, mip_gap=0)
    assert outcome.stopped and not evaluate(instance, outcome.result.routes).unserved
