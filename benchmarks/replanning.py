"""How many orders change vehicle when one window changes or one order is added, and what the stability costs.

python -m benchmarks.replanning [--seeds 1 2 3] [--seconds 5]
"""

from argparse import ArgumentParser
from collections.abc import Callable
from dataclasses import replace
from random import Random
from statistics import mean

from engine.dispatch.keeping import vehicles_of
from engine.dispatch.replanning.replan import seconds_to_replan
from engine.dispatch.replanning.start_from import start_from
from engine.model import Instance, Order, Plan
from engine.runs import Settings, execute
from engine.samples.couriers import courier_day
from engine.samples.drinks import drinks_day
from engine.samples.groceries import grocery_day
from engine.samples.parcels import parcel_day

# Each has 200 stops, and one order more, which is held back.
DAYS: dict[str, Callable[[int], Instance]] = {
    "groceries": lambda seed: _with_more_vehicles(grocery_day(201, seed), 2),
    "parcels": lambda seed: parcel_day(201, seed),
    "couriers": lambda seed: _with_more_vehicles(courier_day(101, seed), 2),
    "drinks": lambda seed: _with_more_vehicles(drinks_day(201, seed), 4),
}
WINDOW_MINUTES = 60


def changed_days(kind: str, seed: int) -> tuple[Instance, dict[str, Instance]]:
    """A day, and the same day after each of the two changes."""
    larger, random = DAYS[kind](seed), Random(seed)
    day = replace(larger, orders=larger.orders[:-1])
    chosen, donor = random.sample(day.orders, 2)
    orders = tuple(_with_window_of(order, donor) if order is chosen else order for order in day.orders)
    return day, {"window": replace(day, orders=orders), "order": larger}


def moved_share(before: Plan, after: Plan) -> float:
    old, new = vehicles_of(before.visits()), vehicles_of(after.visits())
    return sum(new.get(order) != vehicle for order, vehicle in old.items()) / len(old)


def _with_window_of(order: Order, donor: Order) -> Order:
    """A single stop gets one hour that opens when the donor's window does. A pair gets the donor's two windows."""
    if order.pickups:
        pickup, delivery = (
            replace(own, earliest=other.earliest, latest=other.latest + WINDOW_MINUTES * (own is order.stops[-1]))
            for own, other in zip(order.stops, donor.stops, strict=True)
        )
        return replace(order, pickups=(pickup,), deliveries=(delivery,))
    opens = max(donor.stops[0].earliest, 9 * 60)
    return replace(order, deliveries=(replace(order.stops[0], earliest=opens, latest=opens + WINDOW_MINUTES),))


def _with_more_vehicles(day: Instance, times: int) -> Instance:
    fleet = (replace(own, id=f"{own.id}.{copy}") for copy in range(times) for own in day.vehicles)
    return replace(day, vehicles=tuple(fleet))


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--seconds", type=float, default=5.0, help="for the first plan, and for planning afresh")
    options = parser.parse_args()
    afresh = Settings(time_limit=options.seconds)
    print("| day | change | orders moved, mean | most | dearer than afresh, mean | most |\n" + "| --- " * 6 + "|")
    for kind in DAYS:
        found: dict[str, list[tuple[float, float]]] = {}
        for seed in options.seeds:
            day, changes = changed_days(kind, seed)
            first = execute(day, afresh).plan
            for change, changed in changes.items():
                stable = start_from(changed, first.visits(), Settings(time_limit=seconds_to_replan(changed))).plan
                fresh = execute(changed, afresh).plan
                dearer = stable.cost / fresh.cost - 1 if stable.rank()[:2] <= fresh.rank()[:2] else float("inf")
                found.setdefault(change, []).append((moved_share(first, stable), dearer))
        for change, pairs in found.items():
            cells = (f"{pick(column):.1%}" for column in zip(*pairs, strict=True) for pick in (mean, max))
            print(f"| {kind} | {change} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
