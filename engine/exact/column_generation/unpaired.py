"""A day whose pickups and deliveries are orders of their own. It is a weaker relaxation, and far quicker to price."""

from dataclasses import replace

from engine.model import Instance, Order, Plan, Stop, Visit, evaluate


def unpaired(instance: Instance, plan: Plan) -> tuple[Instance, Plan]:
    """With the plan's routes. Loads are dropped, since goods that are not from the depot are not on board together."""
    nothing, orders = (0.0,) * len(instance.dimensions), list[Order]()
    renamed: dict[tuple[str, str, str], Visit] = {}
    for order in instance.orders:
        pickups, deliveries = _with_narrower_windows(instance, order)
        tasks = [*(("pickup", (stop,)) for stop in pickups), *[("delivery", deliveries)] * bool(deliveries)]
        for action, stops in tasks:
            name, skip_cost = str(len(orders)), order.skip_cost and order.skip_cost / len(tasks)
            own = tuple(replace(stop, load=nothing, returned=()) for stop in stops)
            orders.append(
                Order(name, (), own, order.skills, skip_cost=skip_cost, allowed_vehicles=order.allowed_vehicles)
            )
            renamed |= {(action, order.id, stop.id): Visit("delivery", name, stop.id) for stop in stops}
    day = replace(instance, orders=tuple(orders))
    return day, evaluate(day, {name: [renamed[visit] for visit in own] for name, own in plan.visits().items()})


def _with_narrower_windows(instance: Instance, order: Order) -> tuple[tuple[Stop, ...], tuple[Stop, ...]]:
    """A delivery comes at least the direct drive after a pickup. In a table a longer way may be quicker."""
    if not (order.pickups and len(order.deliveries) == 1):
        return order.pickups, order.deliveries
    (delivery,), fastest, pickups = order.deliveries, max(vehicle.speed for vehicle in instance.vehicles), []
    for pickup in order.pickups:
        ride = pickup.service + (
            0.0 if instance.table else instance.travel(pickup.location, delivery.location, fastest)[1]
        )
        if delivery.early_cost is None:
            delivery = replace(delivery, earliest=max(delivery.earliest, pickup.hard_earliest + ride))
        is_hard = pickup.late_cost is None
        pickups.append(replace(pickup, latest=min(pickup.latest, delivery.hard_latest - ride)) if is_hard else pickup)
    return tuple(pickups), (delivery,)
