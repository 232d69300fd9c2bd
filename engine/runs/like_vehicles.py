"""Which of several like vehicles drives which route. To a method that is all the same, but not to a driver."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.methods import Result
from engine.model import RELOAD, Instance, Routes


def on_usual_vehicles(instance: Instance, routes: Routes, earlier: Routes | None = None) -> Routes:
    """As many orders as can be stay on the vehicle that has them in `earlier`. Other routes get the first free ones."""
    return _renamed(routes, _swaps(instance, routes, earlier or {}))


def result_on_usual_vehicles(instance: Instance, result: Result, earlier: Routes | None = None) -> Result:
    swaps = _swaps(instance, result.routes, earlier or {})
    clusters = tuple(
        replace(cluster, vehicle_ids=tuple(swaps.get(name, name) for name in cluster.vehicle_ids))
        for cluster in result.clusters
    )
    return replace(result, routes=_renamed(result.routes, swaps), clusters=clusters)


def _swaps(instance: Instance, routes: Routes, earlier: Routes) -> dict[str, str]:
    """A route that is on a vehicle which should go out stays there, so it keeps its colour as a run goes on."""
    swaps: dict[str, str] = {}
    for group in instance.vehicle_types:
        names = [vehicle.id for vehicle in group]
        own = _matched(
            [name for name in names if routes.get(name)], [n for n in names if earlier.get(n)], routes, earlier
        )
        taken = set(own.values())
        others = [name for name in names if routes.get(name) and name not in own]
        free = sorted((name for name in names if name not in taken), key=lambda name: not earlier.get(name))
        wanted = free[: len(others)]
        staying = set(others).intersection(wanted)
        own |= {name: name for name in staying}
        own |= zip((n for n in others if n not in staying), (n for n in wanted if n not in staying), strict=True)
        # Idle vehicles take the names that are left, since a cluster may list them.
        given = set(own.values())
        swaps |= own | dict(
            zip((n for n in own.values() if n not in own), (n for n in own if n not in given), strict=True)
        )
    return swaps


def _matched(busy: Sequence[str], busy_earlier: Sequence[str], routes: Routes, earlier: Routes) -> dict[str, str]:
    if not busy or not busy_earlier:
        return {}
    from scipy.optimize import linear_sum_assignment

    column_of = {
        visit.order_id: at for at, name in enumerate(busy_earlier) for visit in earlier[name] if visit != RELOAD
    }
    worth = np.zeros((len(busy), len(busy_earlier)))
    for row, name in enumerate(busy):
        orders = {visit.order_id for visit in routes[name]} & column_of.keys()
        for column, shared in Counter(map(column_of.__getitem__, orders)).items():
            worth[row, column] = shared + (busy_earlier[column] == name) / (len(busy) + 1)
    pairs = zip(*linear_sum_assignment(worth, maximize=True), strict=True)
    return {busy[row]: busy_earlier[column] for row, column in pairs if worth[row, column]}


def _renamed(routes: Routes, swaps: dict[str, str]) -> Routes:
    return {swaps.get(name, name): visits for name, visits in routes.items()}
