import json
from dataclasses import replace
from itertools import product

import pytest

import engine
from benchmarks.replanning import changed_days, moved_share
from engine.cli import main
from engine.dispatch.keeping import vehicles_of
from engine.dispatch.replanning.replan import replan
from engine.model import evaluate
from engine.runs import Progress, Settings, execute
from engine.runs.like_vehicles import on_usual_vehicles
from tests.support import brute_force, day, delivery, random_instance, random_routes, route, shipment, stop, van
from tests.support.drafts import STEPS, draft_of, sequences

# Moving b to u saves 40.
CROSSED = draft_of(day([delivery("a", 30), delivery("b", 20), delivery("c", -10)], [van("u"), van("v")]), u="a", v="bc")


@pytest.mark.parametrize(("move_cost", "vehicle"), [(39, "u"), (41, "v")])
def test_an_order_moves_only_if_that_saves_enough(move_cost, vehicle):
    draft = CROSSED.pinned("a").pinned("c")
    assert vehicles_of(replan(draft, STEPS, move_cost=move_cost).plan.visits())["b"] == vehicle


def test_a_pinned_order_stays_and_one_that_was_taken_off_stays_off():
    draft = CROSSED.pinned("a").pinned("b").taken_off("c")
    plan = replan(draft, STEPS, move_cost=0).plan
    assert (sequences(plan), plan.unserved) == ({"u": "a", "v": "b"}, draft.plan.unserved)


def test_an_order_that_has_a_place_does_not_give_way_to_a_cheaper_new_one():
    draft = draft_of(day([delivery("a", 50, load=1)], [van(capacity=1)]), van="a").added(delivery("b", 1, load=1))
    assert sequences(replan(draft, STEPS).plan) == {"van": "a"}


@pytest.mark.parametrize("seed", range(8))
def test_the_cost_and_the_moves_together_are_the_least(seed):
    instance = random_instance(seed, {"pairs", "several_pickups", "options"} if seed % 2 else {"paid_hours"}, 3, 2)
    draft, move_cost = draft_of(instance, **random_routes(instance, seed)), 6
    homes = vehicles_of(draft.plan.visits())

    def charged(plan):
        moves = sum(homes[name] != own for name, own in vehicles_of(plan.visits()).items())
        return len(plan.unserved), plan.cost + move_cost * moves

    def best_with(vehicles):
        orders = (
            replace(o, allowed_vehicles=frozenset({v.id})) for o, v in zip(instance.orders, vehicles, strict=True)
        )
        return brute_force(replace(instance, orders=tuple(orders)))

    least = min(charged(best_with(vehicles)) for vehicles in product(instance.vehicles, repeat=3))
    assert charged(replan(draft, Settings(iterations=1500), move_cost=move_cost).plan) == pytest.approx(least)


def test_one_change_to_a_day_of_200_stops_moves_few_orders_and_costs_little():
    (first_day, changes), steps = changed_days("groceries", 1), Settings(iterations=40_000)
    first = execute(first_day, steps).plan
    for changed in changes.values():
        plan = engine.solve(changed, iterations=5000, start_from=first)
        assert not plan.unserved and moved_share(first, plan) <= 0.05
        assert plan.cost <= 1.02 * execute(changed, steps).plan.cost


def test_like_vehicles_keep_their_routes_and_unlike_ones_are_not_exchanged():
    fleet = [van("u"), van("v"), van("w"), van("x"), van("lorry", fixed_cost=1)]
    instance = day([delivery(name, 1) for name in "abcdef"], fleet)

    def routes(**stops):
        return {name: route(instance, *ids) for name, ids in stops.items()}

    renamed = on_usual_vehicles(instance, routes(u="abd", v="c", w="f", lorry="e"), routes(v="e", w="cd", x="ab"))
    assert renamed == routes(x="abd", w="c", v="f", lorry="e")


def test_a_run_afresh_gives_like_vehicles_the_routes_that_they_had():
    instance = day(
        [delivery(n, x, load=1) for n, x in zip("abc", (5, 9, 7), strict=True)], [van(n, capacity=1) for n in "uvwx"]
    )
    earlier = {name: route(instance, order) for name, order in zip("xuw", "abc", strict=True)}
    assert execute(instance, STEPS, Progress(earlier)).plan.visits() == earlier


def test_stops_are_found_again_when_their_rows_have_shifted():
    def with_ids(first, second):
        return day([shipment("s", [stop(first, 5)], [stop(second, 9)])], [van("u"), van("v")])

    earlier = evaluate(with_ids("1", "2"), {"v": route(with_ids("1", "2"), "1", "2")})
    assert sequences(engine.solve(with_ids("2", "3"), iterations=0, start_from=earlier)) == {"v": "23"}


def test_the_command_starts_from_a_plan_of_a_slightly_different_day(tmp_path, capsys):
    (tmp_path / "vehicles.csv").write_text("vehicle_id,count,start_x,start_y,capacity\nvan,3,0,0,2\n")
    (tmp_path / "orders.csv").write_text("order_id,x,y,quantity\nnew,11,0,1\na,10,0,1\nb,-10,0,2\n")
    stops = {"van-3": "a", "van-1": "b", "gone": "z"}
    listed = [
        {
            "vehicle_id": name,
            "depart": 0,
            "stops": [{"action": "delivery", "order_id": own, "stop_id": "1", "start": 0}],
        }
        for name, own in stops.items()
    ]
    (earlier := tmp_path / "earlier.json").write_text(json.dumps({"routes": listed}))
    command = ["solve", str(tmp_path), "--out", str(tmp_path / "plan.json"), "--iterations", "300"]
    assert main([*command, "--start-from", str(earlier)]) == 0
    assert "order z, which the day lacks" in capsys.readouterr().out
    plan = engine.read_plan(engine.read_instance(tmp_path), tmp_path / "plan.json")
    assert (plan.faults, vehicles_of(plan.visits())) == ((), {"a": "van-3", "new": "van-3", "b": "van-1"})
    for flags, words in (
        (["--move-cost", "1"], "needs --start-from"),
        (["--start-from", str(earlier), "--move-cost", "-1"], "from 0 up"),
        (["--start-from", str(earlier), "--method", "dri"], "Only the method auto"),
        (["--start-from", str(tmp_path / "orders.csv")], "orders.csv"),
    ):
        assert main([*command, *flags]) == 2 and words in capsys.readouterr().err
