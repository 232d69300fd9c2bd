"""The bound for a day: which days it takes, and which relaxation gets the time."""

from collections.abc import Callable
from dataclasses import replace

from engine.exact.column_generation.generate import Generation
from engine.exact.column_generation.network import able_types, networks_of, nodes_of
from engine.exact.column_generation.scope import MOST_PAIRS, takes
from engine.exact.column_generation.unpaired import unpaired
from engine.model import Instance, Location, Order, Plan, RunContext, Stop, Vehicle, Visit, evaluate

# The share of the time in which routes with their pairs must give a first bound. Otherwise the pairs are split.
PAIRED_SHARE = 0.4


def route_bound(
    instance: Instance, plan: Plan, context: RunContext, on_bound: Callable[[float], None] = lambda _: None
) -> float | None:
    """No valid plan costs less, of those that leave out no more orders without a skip cost than `plan` does.

    It holds whenever the context stops it, and is None if it had none by then or does not take the day.
    """
    if plan.faults or not plan.routes or not takes(instance):
        return None
    context = context.share(1)
    pairs = sum(bool(order.pickups and order.deliveries) for order in instance.orders)
    first_bound_by = context.seconds * (PAIRED_SHARE if pairs else 1)
    bound = (
        _bound(instance, plan, plan.required_unserved, context, on_bound, first_bound_by) if pairs <= MOST_PAIRS else 0
    )
    if pairs and not bound and not context.should_stop:
        tasks = max(len(order.pickups) + 1 for order in instance.orders)
        bound = _bound(*unpaired(instance, plan), tasks * plan.required_unserved, context, on_bound, context.seconds)
    return bound or None


def _bound(
    instance: Instance,
    plan: Plan,
    unserved: int,
    context: RunContext,
    on_bound: Callable[[float], None],
    first_bound_by: float,
) -> float:
    nodes = nodes_of(instance)
    networks = networks_of(instance, nodes)
    # An order that no route can reach uses up one of those that may be left out, and need not be priced.
    is_reached = able_types(nodes, networks).any(1)
    kept = [order for order, own in zip(instance.orders, is_reached, strict=True) if own or order.skip_cost is not None]
    if 0 < len(instance.orders) - len(kept) <= unserved:
        unserved, instance = unserved - (len(instance.orders) - len(kept)), replace(instance, orders=tuple(kept))
        nodes = nodes_of(instance)
        networks = networks_of(instance, nodes)
    return Generation(instance, nodes, networks, plan, unserved, context, on_bound).run(first_bound_by)


def prepare() -> None:
    """Compile the kernel, or load it from the cache."""
    here = Location(0, 0)
    tiny = Instance("", (Order("", (), (Stop("", Location(1, 0)),)),), (Vehicle("", here, here),))
    route_bound(tiny, evaluate(tiny, {"": [Visit("delivery", "", "")]}), RunContext())
