"""Runs that did too little work to be trusted."""

from dataclasses import replace

import pytest

from engine.dispatch.draft import Draft
from engine.dispatch.replanning.replan import replan
from engine.methods import METHODS, Result
from engine.model import RunContext, evaluate
from engine.runs import Progress, Settings, execute
from engine.runs.shortfall import shortfall
from engine.store.library import Library
from tests.support import day, delivery, shipment, stop, van

FLEET = [van(f"van-{n}", capacity=8) for n in range(5)]
DAY = day([delivery(f"o{n}", n * 7 % 23, n * 5 % 17, load=1) for n in range(30)], FLEET)
NO_TIME = 1e-9
PATIENCE = 240


def test_too_few_steps_are_counted_against_the_size_of_the_day():
    assert execute(DAY, Settings(iterations=0)).result.shortfall == (
        "The search made 0 steps, and a day of this size needs at least 300. A much better plan may exist. "
        "Run it again with a higher step limit, or none."
    )
    pairs = day([shipment(f"o{n}", [stop(f"p{n}", n)], [stop(f"d{n}", -n)]) for n in range(15)])
    assert "needs at least 600." in execute(pairs, Settings(iterations=400)).result.shortfall


@pytest.mark.parametrize("method", METHODS)
def test_every_method_owns_up_to_a_run_that_had_no_time(method):
    outcome = execute(DAY, Settings(method, time_limit=NO_TIME))
    assert outcome.is_starved and outcome.result.shortfall.endswith("when the computer is less busy.")


@pytest.mark.parametrize(
    ("method", "parameters"),
    [("auto", {}), ("dri", {}), ("c3", {"mip_seconds": 0.1}), ("beam", {"rounds": 1}), ("annealing", {})],
)
@pytest.mark.parametrize("workers", [1, 2])
def test_a_run_with_enough_work_is_trusted(method, parameters, workers):
    assert execute(DAY, Settings(method, parameters, iterations=400, workers=workers)).result.shortfall == ""


def test_a_tiny_day_and_a_proven_plan_need_no_steps():
    assert not execute(replace(DAY, orders=DAY.orders[:10]), Settings(iterations=0)).is_starved
    for proof, is_starved in (({"optimal": True}, False), ({"lower_bound": 99.5}, False), ({"lower_bound": 90}, True)):
        assert bool(shortfall(DAY, Result({}, **proof), 100, RunContext())) == is_starved


def test_polishing_makes_up_for_a_starved_method():
    polished = RunContext()
    polished.steps.add(300)
    assert shortfall(DAY, Result({}, shortfall="No round."), 100, RunContext()).startswith("No round. ")
    assert shortfall(DAY, Result({}, shortfall="No round."), 100, polished) == ""


def test_a_run_that_is_stopped_at_once_is_told_to_go_on_for_longer():
    progress = Progress()
    progress.cancel.set()
    assert execute(DAY, Settings(), progress).result.shortfall.endswith("let it run for longer.")


def test_re_optimising_is_judged_too():
    draft = Draft(DAY, DAY, evaluate(DAY, {}))
    assert [replan(draft, Settings(iterations=steps)).is_starved for steps in (0, 400)] == [True, False]


def test_the_verdict_is_kept_in_the_store(tmp_path):
    library = Library(tmp_path)
    run = library.start(library.add_day(DAY), Settings(iterations=0))
    assert run.job.ended.wait(PATIENCE)
    library.close()
    library = Library(tmp_path)
    stored = library.run(run.id).job
    assert stored.summary.is_starved and stored.outcome.result.shortfall == run.job.outcome.result.shortfall
    library.close()
