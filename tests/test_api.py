"""Read, solve, write and check from Python."""

import pytest

import engine
from engine.samples import SAMPLES
from tests.support import day, delivery


def test_a_plan_is_the_same_each_time_and_survives_the_disk(tmp_path):
    instance = engine.read_instance(SAMPLES[0].path)
    plan, again = (engine.solve(instance, iterations=300, seed=7, workers=2) for _ in range(2))
    assert plan == again
    engine.write_plan(plan, tmp_path / "plan.json")
    read = engine.read_plan(instance, tmp_path / "plan.json")
    assert (read.faults, read.visits(), read.cost) == ((), plan.visits(), pytest.approx(plan.cost))


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"method": "magic"}, "no method"), ({"time_limit": 0}, "above 0"), ({"parameters": {"x": 1}}, "no parameter")],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(engine.RoutewrightError, match=message):
        engine.solve(day([delivery("a", 1)]), **settings)
