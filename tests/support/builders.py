"""Tiny instances on a plane, where one unit is a km and takes a minute. A load may be a plain number."""

from engine.model import Instance, Location, Order, Stop, Vehicle, Visit

ORDER_FIELDS = ("skills", "max_ride", "skip_cost")


def _load(amount):
    return amount if isinstance(amount, tuple) else (amount,)


def stop(name, x, y=0, load=0, **fields):
    return Stop(name, Location(x, y), load=_load(load), **fields)


def delivery(name, x, y=0, **fields):
    """An order that is loaded at the start. Takes the fields of both `Order` and `Stop`."""
    own = {key: fields.pop(key) for key in ORDER_FIELDS if key in fields}
    return shipment(name, [], [stop(name, x, y, **fields)], **own)


def shipment(name, pickups, deliveries, skills=(), **fields):
    return Order(name, tuple(pickups), tuple(deliveries), frozenset(skills), **fields)


def van(name="van", x=0, y=0, returns=True, capacity=float("inf"), skills=(), **fields):
    start = Location(x, y)
    end = fields.pop("end", start if returns else None)
    return Vehicle(name, start, end, capacity=_load(capacity), skills=frozenset(skills), **fields)


def day(orders, vehicles=None, **fields):
    return Instance("test", tuple(orders), (van(),) if vehicles is None else tuple(vehicles), **fields)


def route(instance, *stop_ids):
    """The visits to these stops, in this sequence."""
    visits = {
        place.id: Visit(action, order.id, place.id)
        for order in instance.orders
        for action, places in (("pickup", order.pickups), ("delivery", order.deliveries))
        for place in places
    }
    return [visits[stop_id] for stop_id in stop_ids]
