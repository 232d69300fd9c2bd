from itertools import combinations, permutations

import numpy as np
import pytest

from engine import search
from engine.kernels.encode import encode
from engine.methods.dri import improve
from engine.methods.dri.decompose import decompose
from engine.methods.dri.improve import Improver, nearest_clusters, order_of_routes, vicinity_of
from engine.methods.dri.parameters import DriParameters
from engine.model import RunContext, evaluate
from tests.support import day, delivery, random_instance, route, shipment, stop, van, with_speeds


def improved(instance, routes, objective="cost", clusters=None, **settings):
    """The plan and the number of moves. By default each vehicle is a cluster, and nothing is pruned."""
    count = min(len(instance.vehicles), len(instance.orders))
    parameters = DriParameters(**{"q": count, "near_clusters": count, "near_orders": 200} | settings)
    improver = Improver(
        encode(instance), vicinity_of(decompose(instance, parameters, 0), parameters), parameters.descent == "steepest"
    )
    clusters = clusters or {vehicle.id: index for index, vehicle in enumerate(instance.vehicles)}
    routes, moves, finished = improver.improved(evaluate(instance, routes), clusters, RunContext(objective=objective))
    plan = evaluate(instance, routes)
    assert finished and plan.faults == ()
    return plan, moves


def dealt_out(orders=16, vehicles=4):
    """A day whose orders are dealt to the vans with no regard for where they are."""
    points = np.random.default_rng(0).uniform(-50, 50, (orders, 2))
    fleet = [van(f"v{n}", capacity=orders // vehicles + 1) for n in range(vehicles)]
    instance = day([delivery(str(n), *point, load=1) for n, point in enumerate(points)], fleet)
    return instance, {f"v{n}": route(instance, *map(str, range(n, orders, vehicles))) for n in range(vehicles)}


def neighbouring_routes(one, other):
    """All that one relocate, swap, cross-over or 2-opt can make of two routes of single stops."""
    for i in range(len(one)):
        for j in range(len(other)):
            yield one[:i] + one[i + 1 :], [*other[:j], one[i], *other[j:]]
            yield one[:i] + one[i + 1 :], [*other[: j + 1], one[i], *other[j + 1 :]]
            yield [*one[:i], other[j], *one[i + 1 :]], [*other[:j], one[i], *other[j + 1 :]]
            yield one[: i + 1] + other[j:], other[:j] + one[i + 1 :]
            yield one[: i + 1] + other[: j + 1][::-1], one[i + 1 :][::-1] + other[j + 1 :]


@pytest.mark.parametrize("descent", ["first", "steepest"])
def test_no_move_is_left_that_would_help(descent):
    instance, routes = dealt_out(24, 3)
    plan, _ = improved(instance, routes, descent=descent)
    visits = plan.visits()
    for one, other in permutations(visits, 2):
        for changed in neighbouring_routes(visits[one], visits[other]):
            rival = evaluate(instance, visits | dict(zip((one, other), changed, strict=True)))
            assert rival.faults or rival.cost > plan.cost - 1e-5
    for name, stops in visits.items():
        for i, j in combinations(range(len(stops)), 2):
            reversed_stretch = stops[:i] + stops[i : j + 1][::-1] + stops[j + 1 :]
            swapped = [*stops[:i], stops[j], *stops[i + 1 : j], stops[i], *stops[j + 1 :]]
            for changed in (reversed_stretch, swapped):
                assert evaluate(instance, visits | {name: changed}).cost > plan.cost - 1e-5


def test_moves_keep_every_rule_and_every_order_and_never_cost_more():
    moves_made = 0
    for seed in range(120):
        instance = random_instance(seed, orders=20, vehicles=6)
        instance = with_speeds(instance, seed) if seed % 3 == 0 else instance
        before = evaluate(instance, search.solve(instance, RunContext(iterations=0)))
        after, moves = improved(instance, before.visits(), descent=("first", "steepest")[seed % 2])
        assert after.unserved == before.unserved
        if not instance.speeds and not encode(instance).problem.has_rides:
            assert after.cost < before.cost if moves else after.cost == pytest.approx(before.cost)
        moves_made += moves
    assert moves_made > 100


def test_steepest_descent_needs_fewer_moves():
    instance, routes = dealt_out(60, 4)
    assert improved(instance, routes, descent="steepest")[1] < improved(instance, routes, descent="first")[1]


def test_slices_of_any_size_give_the_same_plan(monkeypatch):
    whole = improved(*dealt_out())
    monkeypatch.setattr(improve, "SLICE_WORK", 1)
    assert improved(*dealt_out()) == whole


def test_an_order_moves_with_all_its_stops():
    orders = [shipment("a", [stop("1", 10), stop("2", 12)], [stop("3", 20)]), delivery("b", 21), delivery("c", -30)]
    instance = day(orders, [van("east", 15, skills=["x"]), van("west", -30)])
    plan, _ = improved(instance, {"east": route(instance, "b"), "west": route(instance, "c", "1", "2", "3")})
    assert {name: {visit.stop_id for visit in visits} for name, visits in plan.visits().items()} == {
        "east": {"1", "2", "3", "b"},
        "west": {"c"},
    }


def test_the_pickups_of_an_order_without_a_delivery_stay_together():
    orders = [shipment("a", [stop("1", -50), stop("2", 50)], []), delivery("b", 51, skills=["x"])]
    instance = day(orders, [van("west", -50, returns=False), van("east", 50, skills=["x"], shift_end=20)])
    assert improved(instance, {"west": route(instance, "1", "2"), "east": route(instance, "b")})[1] == 0


def test_a_route_is_emptied_at_a_price_only_if_vehicles_come_first():
    instance = day([delivery("a", -9), delivery("b", 9)], [van("west", -10), van("east", 10)])
    routes = {"west": route(instance, "a"), "east": route(instance, "b")}
    assert [len(improved(instance, routes, objective)[0].routes) for objective in ("cost", "vehicles")] == [2, 1]


@pytest.mark.parametrize("pruning", [{"rho": 0}, {"near_clusters": 0}, {"clusters": {f"v{n}": 0 for n in range(4)}}])
def test_nothing_moves_where_all_is_pruned(pruning):
    assert improved(*dealt_out(), **pruning)[1] == 0


def test_only_the_most_similar_orders_are_tried():
    pairs = [delivery(f"{name}{n}", x, n) for name, x in (("a", 50), ("b", 55)) for n in range(2)]
    instance = day(pairs, [van("one"), van("two")])
    routes = {"one": route(instance, "a0", "a1"), "two": route(instance, "b0", "b1")}
    assert [len(improved(instance, routes, near_orders=count)[0].routes) for count in (1, 2)] == [2, 1]


def test_a_clusters_vicinity_is_the_nearest_others():
    places = np.array([0.0, 1.0, 3.0])
    assert nearest_clusters(abs(places[:, None] - places), 1).tolist() == [[0, 1, 0], [1, 0, 0], [0, 1, 0]]


def test_the_dearest_cluster_goes_first_and_in_it_the_emptiest_route():
    stops = {"a": (10, 1), "b": (10, 2), "c": (10, 3), "d": (12, 9), "e": (11, 4)}
    orders = [delivery(name, x, load=load) for name, (x, load) in stops.items()]
    instance = day(orders, [van(name, capacity=10) for name in stops])
    plan = evaluate(instance, {name: route(instance, name) for name in stops})
    assert order_of_routes(plan, {"a": 0, "b": 0, "c": 0, "d": 1, "e": 1}) == list("edabc")
