"""With an unlimited beam and one cluster, the dynamic program alone equals brute force. Its parts do their jobs."""

from dataclasses import replace
from itertools import product
from random import Random

import numpy as np
import pytest

from engine.methods.beam.multipliers import Multipliers
from engine.methods.beam.parameters import BeamParameters
from engine.methods.beam.repair import choose_ways
from engine.methods.beam.rounds import Day
from engine.methods.beam.ways.offers import Ways
from engine.model import RunContext, Visit, evaluate
from tests.support import brute_force, day, random_instance, shipment, stop, van, with_speeds

ALWAYS = {"pairs", "pickup_only", "several_pickups", "options", "fees", "windows", "skills", "dimensions"}
ALWAYS |= {"mixed_fleet", "open_routes", "skip_cost"}
# The program is exact with any one of the rules that make start times matter.
TIMING = ({"table"}, {"soft_late"}, {"paid_hours"}, {"max_ride"}, {"soft_late", "table"}, set())


def by_program(instance, width=5000, **values):
    """The program's own routes, before any repair, and whether the beam had to cut."""
    parameters, context = BeamParameters(**values), RunContext()
    legs = Ways(instance, parameters).several().legs
    whole = Day(legs, [np.arange(len(legs.trips))], parameters, context)
    [routed] = whole.route_clusters(width, context, False)
    return evaluate(instance, legs.encoded.routes(whole.on_real_vehicles(routed))), routed.was_cut


@pytest.mark.parametrize("seed", range(72))
def test_it_equals_brute_force(seed):
    random, timing = Random(seed), TIMING[seed % len(TIMING)]
    instance = random_instance(seed, timing | {rule for rule in sorted(ALWAYS) if random.random() < 0.5})
    if not timing:
        instance = replace(with_speeds(instance, seed), circuity=1.3)
    (plan, was_cut), best = by_program(instance, ranking=random.choice(["reward", "counts"])), brute_force(instance)
    assert not was_cut
    assert plan.rank() == pytest.approx(best.rank())


def crossing_day(seed):
    """Two vans at opposite ends, and parcels that cross in both directions, so that each may wait for the other."""
    draw, orders = Random(seed).randint, []
    for name, (origin, destination) in zip("ab", ((0, 40), (40, 0)), strict=True):
        pickup = stop(f"{name}1", origin + draw(-6, 6), draw(-6, 6), load=1, earliest=draw(0, 15), service=draw(0, 2))
        unloading = stop(f"{name}2", destination + draw(-6, 6), draw(-6, 6), latest=draw(55, 90))
        orders.append(shipment(name, [pickup], [unloading], max_ride=draw(42, 60) if seed % 2 else np.inf))
    vans = [van(f"at{x}", x, shift_start=draw(0, 10), shift_end=draw(65, 105), capacity=draw(1, 2)) for x in (0, 40)]
    return day(orders, vans, hubs=(stop("hub", draw(15, 25), draw(-4, 4), service=draw(0, 1)),))


def brute_force_with_hub(instance):
    def journeys(order):
        pickup, unloading = (
            Visit("pickup", order.id, order.pickups[0].id),
            Visit("delivery", order.id, order.deliveries[0].id),
        )
        relayed = [(pickup, Visit("drop", order.id, "hub")), (Visit("collect", order.id, "hub"), unloading)]
        return [], [(pickup, unloading)], relayed

    def merges(runs):
        if not any(runs):
            yield ()
        for at, run in enumerate(runs):
            if run:
                yield from ((run[0], *rest) for rest in merges([*runs[:at], run[1:], *runs[at + 1 :]]))

    def routes_for(legs):
        """An order's legs on one van follow each other."""
        return merges([sum((leg for leg in legs if leg[0].order_id == order.id), ()) for order in instance.orders])

    plans = []
    for chosen in product(*map(journeys, instance.orders)):
        legs = [leg for journey in chosen for leg in journey]
        for owners in product(instance.vehicles, repeat=len(legs)):
            shares = {
                one.id: [leg for leg, owner in zip(legs, owners, strict=True) if owner is one]
                for one in instance.vehicles
            }
            for routes in product(*map(routes_for, shares.values())):
                plans.append(evaluate(instance, dict(zip(shares, routes, strict=True))))
    return min(plans, key=lambda plan: plan.rank())


def test_it_equals_brute_force_with_hand_overs():
    swaps = 0
    for seed in range(12):
        instance = crossing_day(seed)
        (plan, was_cut), best = by_program(instance), brute_force_with_hub(instance)
        assert not was_cut
        assert plan.rank() == pytest.approx(best.rank()), seed
        swaps += sum(made.action == "collect" for route in plan.routes for made in route.stops) == 2
    assert swaps >= 4


def test_a_wider_beam_finds_a_cheaper_plan():
    instance = random_instance(3, {"pairs"}, orders=12, vehicles=4)
    (narrow, was_cut), (wide, _) = by_program(instance, 1), by_program(instance, 300)
    assert was_cut
    assert wide.rank() < narrow.rank()


def one_order_with_two_ways():
    """Leg 0 is direct, and legs 1 and 2 pass the hub."""
    instance = day([shipment("a", [stop("from", 0)], [stop("to", 20)])], hubs=(stop("hub", 10),))
    return Ways(instance, BeamParameters()).several().legs


@pytest.mark.parametrize(
    ("selected", "signs"),
    [((1, 0, 0), (0, 0, 0)), ((0, 1, 1), (0, 0, 0)), ((1, 1, 1), (-1, -1, 0)), ((0, 1, 0), (0, -1, 1))]
    + [((0, 0, 1), (0, 1, -1)), ((0, 0, 0), (1, 1, 1))],
)
def test_rewards_move_against_what_is_broken(selected, signs):
    multipliers = Multipliers(one_order_with_two_ways(), np.array([40.0, 20.0, 40.0]), False)
    before = multipliers.prices()[0]
    assert multipliers.update(np.array(selected, bool)) == any(signs)
    assert tuple(np.sign(multipliers.prices()[0] - before)) == signs


@pytest.mark.parametrize(("selected", "way"), [((0, 0, 0), 0), ((0, 1, 0), 1), ((1, 1, 0), 0), ((1, 1, 1), 1)])
def test_the_repair_keeps_the_most_finished_way_and_then_the_cheapest(selected, way):
    assert choose_ways(one_order_with_two_ways(), np.array(selected, bool), np.array([9.0, 3.0, 3.0])) == [way]
