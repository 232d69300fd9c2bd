"""A limit on a vehicle's stops, from the file to the plan."""

from dataclasses import replace
from random import Random

import pytest

from engine.dispatch.draft import Draft
from engine.dispatch.replanning.replan import replan
from engine.exact.cheap_bound import cheap_bound
from engine.formats import read_files
from engine.methods import METHODS
from engine.model import evaluate
from engine.runs import Settings, execute
from tests.support import RULES, brute_force, day, delivery, random_instance, route, shipment, stop, van, with_hubs
from tests.support.searching import solved

ORDERS = [delivery(name, x) for name, x in zip("abc", (10, 20, 30), strict=True)]
TWO_EACH = day(ORDERS, [van("u", max_stops=2), van("v", max_stops=2)])


def limited(instance, seed, most):
    random = Random(seed)
    return replace(instance, vehicles=tuple(replace(v, max_stops=random.randint(0, most)) for v in instance.vehicles))


@pytest.mark.parametrize("method", ["auto", "dri"])
def test_a_second_van_takes_the_nearest_stop(method):
    files = {
        "orders.csv": b"order_id,x,y\na,10,0\nb,20,0\nc,30,0\n",
        "vehicles.csv": b"vehicle_id,count,start_x,start_y,Max. stops\nvan,2,0,0,2\n",
    }
    plan = execute(read_files(files), Settings(method, {"q": 1} if method == "dri" else {}, iterations=300)).plan
    assert (plan.cost, sorted(len(own.stops) for own in plan.routes)) == (80, [1, 2])


def test_the_evaluator_names_it_and_the_others_decline_it():
    assert evaluate(TWO_EACH, {"u": route(TWO_EACH, *"abc")}).faults == ("u makes 3 stops, and may make 2.",)
    for method in METHODS.keys() - {"auto", "dri"}:
        assert Settings(method).objections(TWO_EACH) == ["This method cannot model limits on stops."]
    assert cheap_bound(TWO_EACH) <= 80


def test_the_reasons_name_it():
    pair = shipment("pair", [stop("p", 1)], [stop("q", 2)])
    plan = execute(day([*ORDERS[:2], pair], [van(max_stops=1)]), Settings(iterations=100)).plan
    full, too_long = (entry.reason for entry in plan.unserved)
    assert full.endswith("It could be added to a route, but van would make 2 stops, and may make 1.")
    assert too_long == "Even a trip of its own breaks a rule: van would make 2 stops, and may make 1."


def test_locked_stops_count():
    """Goods that are picked up, unlike those from the depot, can still change vehicle. Both on u would cost 80."""
    returns = [shipment(order.id, order.deliveries, []) for order in (*ORDERS, delivery("d", 25))]
    instance = replace(TWO_EACH, orders=tuple(returns), vehicles=(van("u", max_stops=2), van("v", max_stops=3)))
    first = Draft(instance, instance, evaluate(instance, {"u": route(instance, "c"), "v": route(instance, *"abd")}))
    plan = replan(first.locked((), before=1), Settings(iterations=300)).plan
    assert ([stop.order_id for stop in plan.routes[0].stops], plan.cost, plan.faults) == (["c", "d"], 100, ())


@pytest.mark.parametrize("seed", range(40))
def test_the_search_equals_brute_force(seed):
    rules = Random(seed).sample(RULES, 6)
    instance = limited(random_instance(seed, rules, vehicles=3), seed, 4)
    assert solved(instance).rank() == pytest.approx(brute_force(instance).rank())


@pytest.mark.parametrize("seed", range(6))
def test_it_is_kept_with_hubs_and_on_two_workers(seed):
    instance = limited(random_instance(seed, {"pairs", "mixed_fleet"}, orders=25, vehicles=8), seed, 7)
    assert solved(with_hubs(instance, seed), workers=2).routes
