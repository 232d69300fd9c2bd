"""The bound for a day: which days it takes, and which relaxation gets the time."""

from collections.abc import Callable
from dataclasses import replace

from engine.exact.column_generation.generate import Generation
from engine.exact.column_generation.network import able_types, networks_of, nodes_of
from engine.exact.column_generation.scope import MOST_PAIRS, takes
from engine.exact.column_generation.unpaired import unpaired
from engine.model import Instance, Location, Order, Plan, RunContext, Stop, Vehicle, Visit, evaluate

# The share of the time that the first relaxation gets, before another is tried in its place.
TRIAL_SHARE = 0.4
# Windows are given up for loads if routes are this full, and the bound is by then below this share of the cost.
FULL, CLOSE = 0.85, 0.9


def route_bound(
    instance: Instance, plan: Plan, context: RunContext, on_bound: Callable[[float], None] = lambda _: None
) -> float | None:
    """No valid plan costs less, of those that leave out no more orders without a skip cost than `plan` does.

    It holds whenever the context stops it, and is None if it had none by then or does not take the day.
    """
    if plan.faults or not plan.routes or not takes(instance):
        return None
    context, best = context.share(1), 0.0
    trial, unserved = context.seconds * TRIAL_SHARE, plan.required_unserved

    def hear(bound: float) -> None:
        nonlocal best
        if bound > best:
            on_bound(best := bound)

    if pairs := sum(bool(order.pickups and order.deliveries) for order in instance.orders):
        if pairs <= MOST_PAIRS:
            _generation(instance, plan, unserved, context, hear).run(trial)
        if not best and not context.should_stop:
            tasks = max(len(order.pickups) + 1 for order in instance.orders)
            _generation(*unpaired(instance, plan), tasks * unserved, context, hear).run()
    elif _is_full(plan):
        _generation(instance, plan, unserved, context, hear).run(trial, CLOSE * plan.cost)
        if best <= CLOSE * plan.cost and not context.should_stop:
            _generation(instance, plan, unserved, context, hear, by_load=True).run()
    else:
        _generation(instance, plan, unserved, context, hear).run()
    return best or None


def _is_full(plan: Plan) -> bool:
    """Whether most of its routes are."""
    loads = (zip(route.start_load, route.vehicle.capacity, strict=True) for route in plan.routes)
    return 2 * sum(any(load > FULL * limit for load, limit in own) for own in loads) > len(plan.routes)


def _generation(
    instance: Instance,
    plan: Plan,
    unserved: int,
    context: RunContext,
    on_bound: Callable[[float], None],
    by_load: bool = False,
) -> Generation:
    """An order that no route can reach uses up one of those that may be left out, and is not priced."""
    nodes = nodes_of(instance)
    networks = networks_of(instance, nodes, by_load)
    is_reached = map(any, able_types(nodes, networks))
    kept = [order for order, own in zip(instance.orders, is_reached, strict=True) if own or order.skip_cost is not None]
    if 0 < (lost := len(instance.orders) - len(kept)) <= unserved:
        return _generation(replace(instance, orders=tuple(kept)), plan, unserved - lost, context, on_bound, by_load)
    return Generation(instance, nodes, networks, plan, unserved, context, on_bound)


def prepare() -> None:
    """Compile the kernel, or load it from the cache."""
    here = Location(0, 0)
    tiny = Instance("", (Order("", (), (Stop("", Location(1, 0)),)),), (Vehicle("", here, here),))
    route_bound(tiny, evaluate(tiny, {"": [Visit("delivery", "", "")]}), RunContext())
