from dataclasses import replace

import pytest

from engine.dispatch.draft import Draft
from engine.dispatch.replanning.replan import replan
from engine.methods import METHODS, Cluster, Result
from engine.model import evaluate
from engine.runs import Progress, Settings, execute
from tests.support import day, delivery, route, van

FLEET = [*(van(f"van-{n}", capacity=1) for n in range(1, 6)), *(van(f"lorry-{n}", capacity=2) for n in (1, 2))]
DAY = day([delivery(name, x, load=1) for x, name in enumerate("abc", 1)], FLEET)
SCATTERED = {"van-1": [], "van-2": route(DAY, "a"), "van-5": route(DAY, "b"), "lorry-2": route(DAY, "c")}
FIRST = {"van-1": route(DAY, "b"), "van-2": route(DAY, "a"), "lorry-1": route(DAY, "c")}


def test_the_plan_its_clusters_and_the_plans_on_the_way_use_the_first_of_each_kind(monkeypatch):
    progress, shown = Progress(), []

    def scatter(instance, parameters, context):
        context.observer.offer(lambda: SCATTERED)
        shown.append(progress.best.visits())
        return Result(SCATTERED, clusters=(Cluster(("a",), ("van-2", "van-1")), Cluster(("b",), ("van-5",))))

    monkeypatch.setattr("engine.methods.auto.METHOD", replace(METHODS["auto"], run=scatter))
    outcome = execute(DAY, Settings(), progress)
    assert shown == [FIRST] == [outcome.plan.visits()]
    assert [cluster.vehicle_ids for cluster in outcome.result.clusters] == [("van-2", "van-5"), ("van-1",)]


@pytest.mark.parametrize("method", METHODS)
def test_every_method_uses_the_first_vehicles(method):
    orders = [delivery(f"o{n}", n % 4 * 9 - 14, n * 3 - 12, load=1) for n in range(9)]
    instance = day(orders, [van(f"van-{n}", capacity=3, fixed_cost=20) for n in range(1, 10)])
    used = list(execute(instance, Settings(method, iterations=200)).plan.visits())
    assert len(used) >= 3 and used == [vehicle.id for vehicle in instance.vehicles[: len(used)]]


def test_re_optimising_renames_no_route():
    draft = Draft(DAY, DAY, evaluate(DAY, SCATTERED)).locked(["van-5"], None)
    progress = Progress()
    plan = replan(draft, Settings(iterations=100), progress).plan
    assert plan.visits()["van-5"] == progress.best.visits()["van-5"] == route(DAY, "b")
