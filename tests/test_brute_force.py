"""The oracle, against trying everything with no pruning."""

from itertools import permutations, product

import pytest

from engine.model import evaluate
from tests.support import brute_force, day, delivery, random_instance, route, van


def every_plan(instance):
    vehicles = [vehicle.id for vehicle in instance.vehicles]
    ways = [
        [(None, ())]
        + [(name, order.pickups + end) for name in vehicles for end in [(s,) for s in order.deliveries] or [()]]
        for order in instance.orders
    ]
    for choice in product(*ways):
        stops = [[stop.id for owner, own in choice if owner == name for stop in own] for name in vehicles]
        for sequences in product(*map(permutations, stops)):
            yield evaluate(
                instance, {name: route(instance, *ids) for name, ids in zip(vehicles, sequences, strict=True)}
            )


@pytest.mark.parametrize("seed", range(16))
def test_pruning_loses_nothing(seed):
    instance = random_instance(seed, orders=2)
    plans = list(every_plan(instance))
    for objective in ("cost", "vehicles"):
        best = min(plan.rank(objective) for plan in plans)
        assert brute_force(instance, objective).rank(objective) == pytest.approx(best, abs=1e-4)


def test_the_objective_decides_between_one_vehicle_and_two():
    instance = day([delivery("a", 1), delivery("b", 99)], [van("west"), van("east", 100)])
    assert brute_force(instance).cost == 4
    assert brute_force(instance, "vehicles").cost == 198
