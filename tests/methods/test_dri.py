from collections import Counter
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from engine.methods.dri import METHOD
from engine.methods.dri.decompose import decompose
from engine.methods.dri.parameters import DriParameters
from engine.methods.dri.sharing import share_fleet, share_workers
from engine.model import RunContext, evaluate
from engine.runs import Settings, execute
from tests.support import (
    RULES,
    brute_force,
    day,
    delivery,
    random_instance,
    shipment,
    stop,
    van,
    with_hubs,
    with_speeds,
)


def solved(instance, iterations=600, seed=0, workers=1, objective="cost", **parameters):
    """`execute` raises if the plan breaks a rule."""
    return execute(instance, Settings("dri", parameters, None, iterations, seed, workers, objective))


def town(orders=60, vehicles=12):
    points = np.random.default_rng(0).uniform(-50, 50, (orders, 2))
    fleet = [van(f"van-{n}", capacity=8) for n in range(vehicles)]
    return day([delivery(str(n), *point, load=1) for n, point in enumerate(points)], fleet)


def village(name, x, orders, **fields):
    return [delivery(f"{name}{n}", x, n, **{"load": 1} | fields) for n in range(orders)]


def fleets_by_village(instance):
    """For each cluster, by the first letter of its orders, how many vehicles it gets with each first letter."""
    decomposition = decompose(instance, DriParameters(q=2), 0)
    pairs = zip(decomposition.clusters, share_fleet(instance, decomposition), strict=True)
    return {cluster.medoid[0]: Counter(vehicle.id[0] for vehicle in fleet) for cluster, fleet in pairs}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(50))
def test_any_mix_of_rules_and_settings_gives_a_valid_plan(seed):
    random = Random(seed)
    instance = random_instance(seed, RULES if seed < 5 else None, orders=24, vehicles=random.randint(1, 10))
    instance = with_speeds(instance, seed) if seed % 3 == 0 else instance
    instance = with_hubs(instance, seed) if seed % 4 == 0 else instance
    choices = {p.name: random.choice(list(p.choices)) for p in DriParameters.describe() if p.choices}
    outcome = solved(instance, 200, seed, 1 + seed % 2, random.choice(("cost", "vehicles")), q=seed % 5, **choices)
    clusters, phases = outcome.result.clusters, outcome.result.phases
    assert sorted(order for cluster in clusters for order in cluster.order_ids) == sorted(instance.order_by_id)
    assert all({cluster.medoid, *cluster.border} <= set(cluster.order_ids) for cluster in clusters)
    vehicles = [vehicle for cluster in clusters for vehicle in cluster.vehicle_ids]
    assert len(vehicles) == len(set(vehicles)) and set(outcome.plan.visits()) <= set(vehicles)
    assert (phases[-1].cost, phases[-1].unserved) == (pytest.approx(outcome.plan.cost), len(outcome.plan.unserved))


@pytest.mark.parametrize("seed", range(40))
def test_no_order_is_lost_that_the_whole_fleet_could_serve(seed):
    instance = random_instance(seed, orders=3)
    assert solved(instance, q=2).plan.required_unserved == brute_force(instance).required_unserved


def test_orders_cross_the_border_where_the_fleet_is_exactly_full():
    fleet = [van(name, capacity=10) for name in "ab"]
    outcome = solved(day(village("w", -50, 3, load=4) + village("e", 50, 4, load=2), fleet), q=2)
    assert outcome.result.phases[1].unserved == 1
    assert not outcome.plan.unserved


def test_a_cluster_that_is_short_of_vehicles_borrows_idle_ones():
    at_once = village("w", -50, 4, earliest=60, latest=60, service=30)
    outcome = solved(day(at_once + village("e", 50, 8), [van(str(n), capacity=9) for n in range(6)]), q=2)
    assert outcome.result.phases[0].unserved == 0
    assert sorted(len(cluster.vehicle_ids) for cluster in outcome.result.clusters) == [1, 4]
    assert "lent" in outcome.result.notes[0]


def test_the_fleet_is_shared_by_demand_with_a_fair_mix_of_sizes():
    fleet = [van(f"{size}{n}", capacity=capacity) for size, capacity in (("s", 10), ("l", 20)) for n in range(8)]
    fleets = fleets_by_village(day(village("w", -50, 5, load=6) + village("e", 50, 5, load=2), fleet))
    assert fleets == {"w": {"s": 6, "l": 6}, "e": {"s": 2, "l": 2}}


def test_vehicles_go_where_their_skills_are_needed():
    fleet = [van(f"c{n}", capacity=9, skills=["cold"]) for n in range(2)] + [van(f"p{n}", capacity=9) for n in range(2)]
    fleets = fleets_by_village(day(village("w", -50, 5, skills=["cold"]) + village("e", 50, 5), fleet))
    assert fleets == {"w": {"c": 2}, "e": {"p": 2}}


def test_vehicles_go_to_the_cluster_at_their_depot():
    fleet = [van(f"{name}{n}", x, n, capacity=9) for n in range(3) for name, x in (("w", -45), ("e", 45))]
    assert fleets_by_village(day(village("w", -50, 5) + village("e", 50, 5), fleet)) == {"w": {"w": 3}, "e": {"e": 3}}


def test_workers_get_about_as_many_orders_each():
    assert share_workers([10, 50, 20, 25], 2) == [[1], [3, 2, 0]]
    assert share_workers([10], 4) == [[0]]


@pytest.mark.parametrize(
    ("parameters", "count"),
    [({}, 1), ({"q": 1}, 1), ({"q": 5}, 5), ({"cluster_size": 16}, 4), ({"q_rule": "fleet"}, 8), ({"q": 30}, 12)],
)
def test_the_number_of_clusters_follows_its_rule_up_to_the_fleet(parameters, count):
    assert len(METHOD.cluster(town(), DriParameters(**parameters), 0)) == count


def test_a_small_day_is_routed_whole_and_the_run_says_so():
    assert "routed whole" in solved(town(), 20).result.notes[0]
    assert solved(town(), 20, q=1).result.notes == tuple(METHOD.cautions(town(), DriParameters(q=1)))
    assert len(METHOD.cluster(town(501), DriParameters(), 0)) == 2


def test_the_clusters_shown_beforehand_are_those_that_are_routed():
    result = solved(town(), seed=3, q=4, algorithm="fuzzy", rho=0.6).result
    shown = METHOD.cluster(town(), DriParameters(q=4, algorithm="fuzzy", rho=0.6), 3)
    assert tuple(replace(cluster, vehicle_ids=(), cost=None) for cluster in result.clusters) == shown
    assert 0 < sum(len(cluster.border) for cluster in shown) < 60
    assert sum(cluster.cost for cluster in result.clusters) == pytest.approx(result.phases[-2].cost)


def test_a_run_by_steps_is_the_same_on_any_number_of_workers():
    one, two, reseeded = (solved(town(), 100, seed, workers, q=3).plan for seed, workers in ((1, 1), (1, 2), (2, 1)))
    assert one == two != reseeded


def test_polishing_is_a_phase_of_its_own():
    plain, polished = (solved(town(), q=8, polish=polish).result.phases for polish in (False, True))
    assert [phase.label for phase in polished] == [*(phase.label for phase in plain), "Polished"]
    assert polished[-1].cost < polished[-2].cost


def test_hubs_are_left_out_with_a_note():
    instance = day([shipment("a", [stop("1", 5)], [stop("2", 9)])], hubs=(stop("hub", 7),))
    outcome = solved(instance)
    assert [visit.action for visit in outcome.plan.visits()["van"]] == ["pickup", "delivery"]
    assert "hubs" in outcome.result.notes[0]


def test_every_order_is_served_even_with_no_time():
    assert not evaluate(town(), METHOD.run(town(), DriParameters(q=4), RunContext(seconds=0)).routes).unserved


def test_stopping_after_the_first_routes_gives_them_whole():
    class StopsAtFirstPlan:
        def stage(self, text): ...

        def offer(self, routes):
            context.cancel.set()

    context = RunContext(seconds=600, observer=StopsAtFirstPlan())
    result = METHOD.run(town(), DriParameters(q=4), context)
    assert len(result.phases) == 1
    assert not evaluate(town(), result.routes).unserved


def test_a_day_without_orders_or_vehicles_has_no_routes():
    assert solved(town(0, 2)).plan.routes == METHOD.cluster(town(0, 2), DriParameters(), 0) == ()
    assert len(solved(town(3, 0)).plan.unserved) == len(METHOD.cluster(town(3, 0), DriParameters(), 0)[0].order_ids)
