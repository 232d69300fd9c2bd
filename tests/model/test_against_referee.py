"""The evaluator and an independent referee agree on random routes, valid or not."""

import pytest

from engine.formats import instance_to_tables
from engine.model import evaluate
from tests.support import brute_force, needs_shared, random_instance, random_routes, referee


@needs_shared
def test_same_cost_and_same_verdict(tmp_path):
    verdicts = set()
    for seed in range(80):
        instance = random_instance(seed, orders=3)
        folder = tmp_path / str(seed)
        folder.mkdir()
        for name, text in instance_to_tables(instance).items():
            (folder / name).write_text(text)
        for plan in [brute_force(instance), *(evaluate(instance, random_routes(instance, n)) for n in range(3))]:
            verdict = referee(folder, plan)
            assert verdict.cost == pytest.approx(plan.cost), seed
            assert bool(verdict.faults) == bool(plan.faults), (seed, verdict.faults, plan.faults)
            verdicts.add(bool(plan.faults))
    assert verdicts == {True, False}
