"""The search for good settings, on a made-up method whose cost depends on one known parameter."""

import math
import random
import sys
from contextlib import closing
from dataclasses import dataclass, replace
from threading import Event
from types import SimpleNamespace

import pytest

from engine.dispatch.history import History
from engine.methods import METHODS, Method, Parameters, Result
from engine.methods.parameters import parameter
from engine.model import BASIC_RULES, SettingsError, Visit
from engine.runs import Settings
from engine.store.library import Library
from engine.store.records import to_text
from engine.whatif.tuning.effects import effects, noise, verdict
from engine.whatif.tuning.ranges import drawn
from engine.whatif.tuning.search import BEST, KIND, latest_search, search_going, start_search
from engine.whatif.tuning.trials import best_of, next_trials, to_vary, without_idle
from engine.whatif.tuning.tries import YARDSTICK
from tests.support import day, delivery, van

# The van that is so many km further from the order costs twice as many more.
DAY = day([delivery("a", 100)], [van(str(km), -km) for km in range(40)])


@dataclass(frozen=True)
class MadeUp(Parameters):
    key: float = parameter(1.0, label="Key", help="", low=0.0, high=10.0)
    decoy: int = parameter(10, label="Decoy", help="", low=1, high=100)
    switch: bool = parameter(False, label="Switch", help="")
    asleep: float = parameter(0.5, label="Asleep", help="", low=0.0, high=1.0)


def detour(key):
    return round(10 * abs(math.log(key / 4)))


@pytest.fixture
def method(monkeypatch):
    """`calls` has the limits of each run. Those after the first `free` wait to be stopped."""
    own = SimpleNamespace(calls=[], free=math.inf, waiting=Event())

    def run(_, parameters, context):
        own.calls.append((context.seconds, context.iterations, context.workers))
        if len(own.calls) > own.free:
            own.waiting.set()
            context.cancel.wait()
        return Result({str(detour(parameters.key) + context.seed % 2): [Visit("delivery", "a", "a")]})

    def idle(_, parameters):
        return {"asleep": "It sleeps."} | ({} if parameters.switch else {"decoy": "The switch is off."})

    own.METHOD = Method("made_up", "Made up", "", MadeUp, run, lambda _: None, BASIC_RULES, idle=idle)
    monkeypatch.setitem(sys.modules, "engine.methods.made_up", own)
    monkeypatch.setattr(METHODS, "_names", (*METHODS, "made_up"))
    return own


@pytest.fixture
def history(tmp_path):
    with closing(Library(tmp_path)) as library:
        yield History(library, library.add_day(DAY))


def searched(rank, count=40, seed=0):
    """The varied parameters and so many trials, with no clock."""
    settings, done = Settings("made_up", seed=seed), []
    varied = to_vary(DAY, settings)[0]
    for trial in next_trials(settings, varied, done, lambda: count - len(done)):
        done.append(replace(trial, rank=rank(trial)))
    return varied, done


def verdicts(varied, trials):
    return {effect.parameter.name: effect.verdict for effect in effects(varied, trials)}


def test_it_finds_the_parameter_that_matters_and_lists_only_its_best_plan(method, history):
    search = start_search(history, Settings("made_up", {"key": 2}, iterations=5), budget=3600)
    assert search.ended.wait(240)
    record, library = latest_search(history.library, history.day), history.library
    assert (record.state, record.error, record.idle) == ("finished", "", {"asleep": "It sleeps."})
    assert [(trial.role, trial.values["key"]) for trial in record.trials[:2]] == [("defaults", 1), ("yours", 2)]
    assert {trial.values["asleep"] for trial in record.trials} == {0.5}
    assert len(set(method.calls)) == 1
    assert verdicts(record.varied, record.trials) == {
        "key": "mattered",
        "decoy": "no clear effect",
        "switch": "no clear effect",
    }
    assert noise(record.trials) == pytest.approx(2 / 202)
    assert "beat the method's defaults" in record.verdict
    assert "better than the defaults" in replace(record, best=Settings("made_up")).verdict
    assert {run.title for run in library.runs(history.day)} == {BEST, YARDSTICK}
    best = library.run(record.run_id).job
    assert (best.outcome.plan.cost, detour(best.settings.parameters["key"])) == (200, 0)


def test_a_search_that_is_stopped_keeps_its_whole_trials(method, history):
    method.free, settings = 2, Settings("made_up", iterations=5)
    search = start_search(history, settings, budget=3600)
    assert method.waiting.wait(240)
    assert search_going(history.library, history.day) is search
    with pytest.raises(SettingsError, match="already going"):
        start_search(history, settings, budget=10)
    search.stop()
    assert search.ended.wait(60)
    record = latest_search(history.library, history.day)
    assert (record.state, len(record.trials)) == ("stopped", 2)
    assert set(verdicts(record.varied, record.trials).values()) == {"too few trials"}
    history.library.put(KIND, history.day.root_id, to_text(replace(record, state="running")))
    assert latest_search(history.library, history.day).state == "interrupted"


def test_the_budget_ends_a_trial_that_overruns(method, history):
    method.free = 0
    search = start_search(history, Settings("made_up", iterations=5), budget=0.2)
    assert search.ended.wait(60)
    assert (search.record.state, verdict(search.record.trials)) == ("finished", "No trial gave a plan.")


def test_the_best_settings_name_no_value_that_did_nothing(method):
    values = without_idle(DAY, Settings("made_up", {"key": 3, "decoy": 50, "asleep": 0.1})).method_parameters()
    assert values == MadeUp(key=3)
    # At its default this one would no longer be idle, and the plan would change.
    two_orders = day([delivery("a", 1), delivery("b", -1)], DAY.vehicles)
    assert without_idle(two_orders, Settings("dri", {"q": 2, "rho": 0.1})).parameters["rho"] == 0.1


def test_luck_is_seldom_taken_for_an_effect_or_for_a_gain(method):
    luck = random.Random(1)
    searches = [searched(lambda _: (0, 0, 0, luck.gauss(100, 3)), seed=seed) for seed in range(40)]
    assert sum("mattered" in verdicts(*search).values() for search in searches) <= 3
    assert sum("with every seed" in verdict(trials) for _, trials in searches) <= 3


def test_an_effect_that_is_smaller_than_the_seeds_is_not_clear(method):
    search = searched(lambda trial: (0, 0, 0, 100 + trial.values["key"] + 20 * trial.seed))
    assert verdicts(*search)["key"] == "no clear effect"


def test_served_orders_come_before_cost(method):
    varied, trials = searched(lambda trial: (0, 0, 0, 100) if trial.values["switch"] else (0, 2, 0, 50))
    assert len(trials) <= 40
    assert best_of(trials).values["switch"]
    assert effects(varied, trials)[0].detail == "More orders were served at yes than at no."
    assert "serve more orders" in verdict(trials)


@pytest.mark.parametrize("name", METHODS)
def test_every_value_that_is_drawn_is_allowed(name):
    for own in METHODS[name].parameters.offered():
        values = {drawn(own, step / 20) for step in range(21)}
        assert len(values) > 1
        assert {own.parse(value) for value in values} == values
