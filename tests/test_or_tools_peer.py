import pytest

from benchmarks.peers import or_tools
from engine.model import Declined, evaluate
from tests.support import brute_force, day, delivery, random_instance, shipment, stop

SHARED_RULES = {"windows", "soft_early", "soft_late", "paid_hours", "mixed_fleet", "open_routes", "skip_cost", "fees"}


@pytest.mark.parametrize("rules", [{"pairs", "skills"}, {"pairs", "table"}, {"options", "dimensions"}])
def test_the_peer_plays_by_our_rules_and_finds_tiny_optima(rules):
    days = (random_instance(seed, SHARED_RULES | rules, orders=3) for seed in range(99))
    of_one_kind = [instance for instance in days if len({bool(order.pickups) for order in instance.orders}) == 1]
    for instance in of_one_kind[:3]:
        plan, best = evaluate(instance, or_tools.solve(instance, 0.2, most_late=5)), brute_force(instance)
        assert plan.faults == ()
        assert (plan.required_unserved, plan.cost) == (best.required_unserved, pytest.approx(best.cost, abs=0.05))


def test_it_declines_what_it_does_not_model():
    with pytest.raises(Declined, match="beside"):
        or_tools.solve(day([delivery("a", 1), shipment("b", [stop("p", 2)], [stop("d", 3)])]), 1)
