"""What `c3`, `dri` and `annealing` say before a run."""

from dataclasses import replace

import pytest

from engine.methods import METHODS
from engine.runs import Settings, execute
from engine.samples.lockers import locker_day
from engine.samples.restaurants import Evening, restaurant_day
from tests.support import day, delivery, stop, van

EVENING = restaurant_day(Evening())
LOCKERS = locker_day()
PLAIN = day([delivery(str(x), x, x * x % 11, load=1) for x in range(12)], [van(name, capacity=4) for name in "abcd"])
LARGE = day([delivery(str(x), x) for x in range(501)], PLAIN.vehicles)


def said(hook, name, instance, values):
    return getattr(METHODS[name], hook)(instance, METHODS[name].parameters.from_values(values))


@pytest.mark.parametrize(("name", "instance"), [("c3", EVENING), ("dri", LARGE), ("annealing", LOCKERS)])
def test_a_method_has_no_caution_on_its_own_kind_of_day(name, instance):
    assert said("cautions", name, instance, {}) == []


@pytest.mark.parametrize(
    ("name", "instance", "values", "words"),
    [
        ("dri", PLAIN, {}, "routed whole"),
        ("dri", PLAIN, {"q": 3}, "into 3 clusters"),
        ("dri", replace(LARGE, hubs=(stop("hub", 1),)), {}, "hubs"),
        ("c3", PLAIN, {}, "restaurant orders"),
        ("c3", LARGE, {}, "short routes"),
        ("c3", day([delivery("a", 1, latest=9)]), {}, "are hard"),
        ("annealing", PLAIN, {}, "no meeting points"),
    ],
)
def test_another_kind_of_day_gets_a_caution(name, instance, values, words):
    assert words in " ".join(said("cautions", name, instance, values))


@pytest.mark.parametrize(
    ("name", "instance", "values", "idle", "live"),
    [
        ("dri", PLAIN, {}, "lambda rho kappa linkage near_orders alpha", "q cluster_size"),
        ("dri", PLAIN, {"q": 2, "rho": 0.5}, "rho descent cluster_size", "lambda kappa"),
        ("dri", PLAIN, {"q": 3, "rho": 0.5}, "linkage", "rho"),
        ("dri", PLAIN, {"q": 2, "near_clusters": 0, "dissimilarity": "distance"}, "rho lambda", "near_clusters"),
        ("c3", EVENING, {"baseline": True}, "sigma bands starts exchanges", "mip_gap rho"),
        ("c3", PLAIN, {}, "rho bands repair_lateness", "sigma"),
        ("c3", day([delivery("a", 1, latest=9)], PLAIN.vehicles), {"rho": 1}, "bands", "rho repair_lateness"),
        ("annealing", PLAIN, {}, "shake lateness_penalty", "overload_penalty adapt"),
        ("annealing", day([delivery("a", 1)]), {}, "overload_penalty adapt", "t0"),
    ],
)
def test_idle_parameters_are_named(name, instance, values, idle, live):
    named = said("idle", name, instance, values).keys()
    assert set(idle.split()) <= named <= {own.name for own in METHODS[name].parameters.describe()} - set(live.split())


def test_a_threshold_of_a_half_moves_nothing_between_two_clusters():
    def moves(rho):
        outcome = execute(PLAIN, Settings("dri", {"q": 2, "rho": rho}, iterations=0))
        return outcome.result.figures["Moves made by the improvement"]

    assert moves(0.5) == 0 < moves(1)


@pytest.mark.parametrize("name", ["c3", "dri", "annealing"])
def test_an_empty_day_gets_no_caution(name):
    assert said("cautions", name, replace(PLAIN, orders=()), {}) == []
    assert said("idle", name, replace(PLAIN, vehicles=()), {})
