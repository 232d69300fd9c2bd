"""`beam` as a whole: valid plans under any rules, hand-overs in the right order, and an honest report."""

from dataclasses import replace

import pytest

from engine.formats import read_instance
from engine.methods import METHODS
from engine.methods.beam.parameters import BeamParameters
from engine.methods.beam.repair import by_insertion_alone
from engine.methods.beam.ways.offers import Ways, direct_offer
from engine.methods.beam.ways.timetable import common_moments
from engine.model import Declined, RunContext
from engine.runs import Progress, Settings, execute
from engine.samples.relay import relay_day
from tests.support import (
    RULES,
    SHARED,
    day,
    delivery,
    needs_shared,
    random_instance,
    referee,
    shipment,
    stop,
    van,
    with_hubs,
    with_speeds,
)


def beam(instance, progress=None, rounds=3, limits=None, **parameters):
    """`execute` raises if the plan breaks a rule."""
    return execute(instance, Settings("beam", parameters, iterations=rounds, **(limits or {})), progress)


def parcel(name, origin, destination, **fields):
    return shipment(name, [stop(f"{name}-from", origin, load=1)], [stop(f"{name}-to", destination)], **fields)


def two_towns(parcels):
    """No van can reach the other town, so every parcel has to change van at the hub."""
    orders = [parcel(f"p{n}", *((n % 5, 60 - n % 3) if n % 2 else (60 - n % 5, n % 3))) for n in range(parcels)]
    vans = [
        van(f"{x}-{n}", x, shift_start=40 * (n % 2), shift_end=75 + 40 * (n % 2)) for x in (0, 60) for n in range(4)
    ]
    return day(orders, vans, hubs=(stop("hub", 30, service=0.25),))


@pytest.mark.parametrize("seed", range(30))
def test_any_mix_of_rules_gives_a_valid_plan(seed):
    instance = random_instance(seed, RULES if seed % 3 == 0 else None, orders=7, vehicles=3)
    instance = with_hubs(instance, seed) if seed % 4 else instance
    instance = with_speeds(instance, seed) if seed % 5 < 2 else instance
    parameters = {"ranking": "counts" if seed % 7 == 0 else "reward", "look_ahead": seed % 11 > 0, "zeta2": 10}
    limits = {"objective": "vehicles" if seed % 6 == 1 else "cost"}
    plan = beam(instance, rounds=2, limits=limits, alpha=60 if seed % 2 else 4, **parameters).plan
    assert (plan.faults, plan.lower_bound, plan.status) == ((), None, "feasible")
    greedy = by_insertion_alone(direct_offer(instance).legs, RunContext())
    assert plan.routes
    assert plan.required_unserved <= greedy.required_unserved


def test_a_ride_limit_in_changing_traffic_is_kept_by_the_evaluators_times():
    instance = with_speeds(with_hubs(random_instance(294, RULES, orders=5, vehicles=1), 294), 294)
    plan = beam(instance, rounds=1, ranking="counts", beam_width=30).plan
    assert plan.routes
    assert plan.faults == ()


def test_a_parcel_passes_two_hubs_with_no_minute_to_spare():
    vans = (
        van("west", 0, shift_end=40),
        van("middle", 20, shift_start=20, shift_end=60),
        van("east", 40, shift_start=40, shift_end=80),
    )
    instance = day([parcel("p", 0, 60)], vans[::-1], hubs=(stop("one", 20), stop("two", 40)))
    for alpha in (60, 1):
        plan = beam(instance, alpha=alpha).plan
        assert (plan.cost, plan.unserved) == (pytest.approx(120), ())
    assert len(beam(instance, most_hubs=1).plan.unserved) == 1


def test_pieces_from_different_clusters_keep_each_drop_before_its_collection():
    outcome = beam(two_towns(12), alpha=6)
    visits = {(made.action, made.order_id): made for route in outcome.plan.routes for made in route.stops}
    assert outcome.plan.unserved == ()
    assert all(visits["drop", f"p{n}"].end <= visits["collect", f"p{n}"].start for n in range(12))
    assert outcome.result.figures["Orders inserted greedily"] == 0
    assert sum("p0" in cluster.order_ids for cluster in outcome.result.clusters) > 1


def test_one_van_does_the_work_of_several_clusters_in_turn():
    orders = [delivery(f"{x}-{n}", x + n, earliest=x, latest=x + 5) for x in (10, 50, 90) for n in range(2)]
    outcome = beam(day(orders, [van(f"van{n}") for n in range(3)]), alpha=2)
    assert (len(outcome.result.clusters), len(outcome.plan.routes), outcome.plan.cost) == (3, 1, 182)
    assert outcome.result.figures["Orders inserted greedily"] == 0


def test_a_chain_that_is_too_heavy_is_cut():
    orders = [delivery(f"d{n}", 10 + n, load=1, earliest=20 * n, latest=20 * n + 15) for n in range(4)]
    outcome = beam(day(orders, [van(f"van{n}", capacity=2) for n in range(2)]), alpha=1)
    assert [len(route.stops) for route in outcome.plan.routes] == [2, 2]
    assert outcome.result.figures["Orders inserted greedily"] == 0


def test_counts_rank_by_service_and_reward_by_cost():
    """The cheapest round trip takes the lone stop between the two groups. Serving most orders early leaves it last."""
    places = [(10, 0), (10, 1), (10, 2), (10, 12), (10, 13), (10, 14), (25, 7)]
    instance = day([delivery(f"d{n}", *place) for n, place in enumerate(places)], [van("van")])
    weights = {"riding_weight": 1, "waiting_weight": 1, "vehicle_weight": 0}
    by_reward, by_counts = (
        beam(instance, rounds=1, ranking=name, beam_width=3, **weights).plan for name in ("reward", "counts")
    )
    waits = [sum(made.start for made in plan.routes[0].stops) for plan in (by_reward, by_counts)]
    assert by_reward.unserved == by_counts.unserved == ()
    assert by_reward.cost < by_counts.cost
    assert waits[1] < waits[0]


@pytest.mark.parametrize("seed", [1, 2])
def test_hubs_save_on_a_relay_day(seed):
    instance = relay_day(seed=seed)
    outcome, without = beam(instance, rounds=1), beam(replace(instance, hubs=()), rounds=4)
    assert outcome.plan.unserved == ()
    assert outcome.plan.cost < 0.85 * without.plan.cost


def test_hubs_that_are_of_no_use_leave_the_plan_as_it_is_without_them():
    instance = random_instance(3, {"pairs"}, orders=10, vehicles=3)
    outcome = beam(replace(instance, hubs=(stop("dear", 5, 5, fee=500),)), rounds=2)
    assert outcome.plan.visits() == beam(instance, rounds=2).plan.visits()
    assert "every order goes direct" in outcome.result.notes[0]


def test_the_hub_that_all_can_share_is_offered_before_those_on_the_shortest_way():
    corners = [(0, 0), (80, 0), (80, 80), (0, 80)]
    pairs = [(here, there) for here in corners for there in corners if here != there] * 2
    orders = [shipment(f"p{n}", [stop(f"a{n}", *a, load=1)], [stop(f"b{n}", *b)]) for n, (a, b) in enumerate(pairs)]
    hubs = (*(stop(f"corner{n}", *place) for n, place in enumerate(corners)), stop("centre", 40, 40))
    ways = Ways(day(orders, [van("van", capacity=50)], hubs=hubs), BeamParameters())
    first = next(ways.offers()).legs
    assert {first.ways[way].hubs for way in first.way[first.offered]} == {hubs[-1:]}
    assert sum(way.hubs == hubs[-1:] for way in ways.several().legs.ways) == len(orders)


def test_hand_overs_share_a_moment_where_their_times_allow():
    def moments(ready):
        orders = [
            shipment(f"p{n}", [stop(f"a{n}", 0, earliest=at)], [stop(f"b{n}", 20, latest=at + 120)])
            for n, at in enumerate(ready)
        ]
        return list(
            common_moments(Ways(day(orders, hubs=(stop("hub", 10),)), BeamParameters()).several().legs).values()
        )

    assert moments([0, 10, 20, 300, 320]) == pytest.approx([70, 70, 70, 370, 370])


def test_a_note_says_how_far_the_clusters_costs_are_from_the_plans():
    orders = [delivery(f"{x}", x, earliest=x, latest=x + 5) for x in (10, 50)]
    assert "add up to 120.00, which is 20.00 more" in beam(day(orders), alpha=1).result.notes[0]
    assert "add up" not in " ".join(beam(day(orders)).result.notes)


def test_it_says_before_the_run_what_it_leaves_aside():
    method, relay, plain = METHODS["beam"], relay_day(), replace(relay_day(), hubs=())
    assert method.cautions(relay, BeamParameters()) == []
    assert "no hubs" in method.cautions(plain, BeamParameters())[0]
    assert "hubs aside" in method.cautions(relay, BeamParameters(ways=1))[0]
    assert {"beta1", "beta2", "ways", "riding_weight"} <= method.idle(plain, BeamParameters()).keys()
    assert "beta1" not in method.idle(plain, BeamParameters(alpha=31))
    assert not {"beta1", "ways", "rho"} & method.idle(relay, BeamParameters()).keys()
    assert "rho" in method.idle(relay, BeamParameters(ranking="counts"))


def test_the_rounds_are_reported_and_the_best_is_kept():
    instance = random_instance(5, {"pairs"}, orders=20, vehicles=4)
    outcome = beam(instance, rounds=4, alpha=12)
    series, result = outcome.result.series, outcome.result
    assert [number for number, _ in series["Lagrangian estimate"]] == [1, 2, 3, 4]
    assert len({estimate for _, estimate in series["Lagrangian estimate"]}) > 1
    assert min(cost for _, cost in series["Plan cost"]) == outcome.plan.cost == result.phases[-1].cost
    preview = METHODS["beam"].cluster(instance, BeamParameters(alpha=12), 0)
    assert [cluster.order_ids for cluster in preview] == [cluster.order_ids for cluster in result.clusters]
    assert beam(instance, rounds=4, limits={"workers": 2}, alpha=12).plan == outcome.plan


def test_polishing_shows_both_costs():
    result = beam(random_instance(1, {"pairs"}, orders=20, vehicles=4), rounds=300, beam_width=1, polish=True).result
    assert result.phases[-1].label == "Polished"
    assert result.phases[-1].cost < result.phases[-2].cost


@pytest.mark.parametrize("stage", ["Finding", "Round 1: routing", "Round 1: chaining", "Round 2: routing"])
def test_stop_leaves_a_whole_plan(stage):
    class Stopping(Progress):
        def stage(self, text):
            if text.startswith(stage):
                self.cancel.set()

    outcome = beam(random_instance(2, {"pairs"}, orders=30, vehicles=9), Stopping(), alpha=12)
    assert (outcome.stopped, outcome.plan.unserved) == (True, ())
    assert any("greedy insertion" in note for note in outcome.result.notes) == ("2" not in stage)


def test_a_large_day_has_a_plan_ready_before_its_first_round(monkeypatch):
    monkeypatch.setattr("engine.methods.beam.outline.MOST_TRIPS_WITHOUT_STANDBY", 10)
    progress = Progress()
    progress.cancel.set()
    instance = random_instance(2, {"pairs"}, orders=30, vehicles=9)
    outcome = beam(instance, progress, alpha=12)
    assert outcome.plan.unserved == ()
    assert "greedy insertion alone" in " ".join(outcome.result.notes)
    assert not any("greedy" in note for note in beam(instance, alpha=12).result.notes)


def test_fewest_vehicles_come_before_cost():
    instance = day([delivery("a", 1), delivery("b", 99)], [van("west", 0), van("east", 100)])
    assert len(beam(instance).plan.routes) == 2
    assert len(beam(instance, limits={"objective": "vehicles"}).plan.routes) == 1


def test_a_cluster_with_too_many_stops_is_declined():
    order = shipment("many", [stop("from", 1)], [stop(f"to{n}", n) for n in range(4000)])
    with pytest.raises(Declined, match="4,001 stops"):
        beam(day([order]))


@needs_shared
def test_the_hand_over_case():
    case = SHARED / "cases" / "hand-over"
    plan = beam(read_instance(case)).plan
    assert (plan.cost, plan.unserved, referee(case, plan).faults) == (pytest.approx(80), (), [])
