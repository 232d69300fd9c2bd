"""Re-planning that keeps orders on their vehicles: the search is charged for each one that it moves."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.kernels.arrays import Problem
from engine.model import Instance, Plan, RunContext
from engine.search.core.searcher import Cooling, Searcher
from engine.search.rounds import anneal
from engine.search.temperatures import PLUNGE, leg_cost

# The first heat mends what has changed, and the warmer ones look for a larger saving. All are in legs' costs.
HEATS = 0.2, 0.5, 1.0, 0.5, 1.0, 0.2
COLD = 0.04
# Leaving out an order that had a place counts as so many moves, so that it does not give way to a new one.
MOVES_IN_A_LOSS = 1000


class Homes(NamedTuple):
    """`vehicle_of` names the vehicle that has each order. An order that it lacks may go anywhere for nothing."""

    vehicle_of: Mapping[str, str]
    move_cost: float

    def told_apart(self, instance: Instance) -> Instance:
        """Each vehicle that has orders becomes a type of its own, by a skill that no order needs."""
        busy = set(self.vehicle_of.values())
        fleet = (replace(v, skills=v.skills | {f"\0home {v.id}"}) if v.id in busy else v for v in instance.vehicles)
        return replace(instance, vehicles=tuple(fleet))

    def charge_in(self, problem: Problem, told_apart: Instance) -> None:
        tags = {alike[0].id: tag for tag, alike in enumerate(told_apart.vehicle_types, 1)}
        homes = [tags.get(self.vehicle_of.get(order.id, ""), 0) for order in told_apart.orders]
        problem.vehicle_types["tag"], problem.orders["home"] = list(tags.values()), homes
        orders, has_home = problem.orders, problem.orders["home"] > 0
        orders["move_cost"][has_home] = self.move_cost
        orders["skip_cost"][has_home] += self.move_cost * np.where(orders["weight"][has_home], MOVES_IN_A_LOSS, 1)

    def moved(self, plan: Plan) -> set[str]:
        """The orders that are on another vehicle than their own."""
        stops = ((route.vehicle.id, stop.order_id) for route in plan.routes for stop in route.stops)
        return {order for vehicle, order in stops if self.vehicle_of.get(order, vehicle) != vehicle}

    def charges(self, instance: Instance, plan: Plan) -> float:
        """What the search is charged for a plan, on top of its cost."""
        lost = (
            instance.order_by_id.get(entry.order_id) for entry in plan.unserved if entry.order_id in self.vehicle_of
        )
        losses = sum(MOVES_IN_A_LOSS if order.skip_cost is None else 1 for order in lost if order)
        return self.move_cost * (len(self.moved(plan)) + losses)


def settle(searcher: Searcher, context: RunContext, show: Callable[[], None]) -> None:
    """Anneal again and again from the best plan. Building anew would only find plans in which most orders move."""
    scale = leg_cost(searcher)
    for turn, heat in enumerate(HEATS):
        anneal(searcher, context.turn(turn, len(HEATS)), Cooling(heat, COLD, PLUNGE).scaled(scale), show)
