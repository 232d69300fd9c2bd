"""The Lagrangian multipliers (section 3.6), and the rewards that follow from them."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from engine.kernels.arrays import Floats
from engine.methods.beam.ways.legs import Legs

# A reward is this much above the cost of a vehicle of its own, so that even that is better than leaving a leg.
MARGIN = 1.05
# The first step, as a share of the rewards that it changes.
FIRST_STEP = 0.2
# An order that must be served is worth so many times the largest reward, where its cluster alone decides on it.
MUST = 1e4


class Multipliers:
    """Each way of an order earns the same, shared among its legs by what they cost alone.

    `covering` has a multiplier for each leg-covering cut (16) that was ever broken, which lowers its legs' rewards.
    `halves` prices (17) at each hand-over, as an equality: it moves reward from the leg before to the leg after.
    `lift` raises the reward of an order that no cluster served.
    """

    def __init__(self, legs: Legs, alone: Floats, is_whole_day: bool) -> None:
        self.legs, self.steps, self.is_whole_day = legs, 0, is_whole_day
        is_possible = np.isfinite(alone)
        self.alone = np.maximum(np.where(is_possible, alone, 2 * alone[is_possible].max(initial=1.0)), 1e-6)
        way_costs = np.bincount(legs.way, self.alone)
        self.shares = self.alone / way_costs[legs.way]
        orders = legs.instance.orders
        self.skip_costs = np.array([np.inf if order.skip_cost is None else order.skip_cost for order in orders])
        way_costs[list(legs.spare_ways)] = np.inf
        self.base = np.minimum(MARGIN * np.minimum.reduceat(way_costs, legs.direct_way), self.skip_costs)
        self.lift, self.halves = np.zeros(len(orders)), np.zeros(len(legs.handing_over))
        self.covering: dict[tuple[int, ...], float] = defaultdict(float)

    def prices(self) -> tuple[Floats, Floats]:
        """Each leg's reward, by which states are ranked, and its worth, by which the finished ones are judged."""
        legs = self.legs
        rewards = (self.base + self.lift)[legs.order] * self.shares
        rewards[legs.handing_over] -= self.halves
        rewards[legs.handing_over + 1] += self.halves
        for cut, multiplier in self.covering.items():
            rewards[list(cut)] -= multiplier
        true_worth = np.where(np.isfinite(self.skip_costs), self.skip_costs, MUST * (self.base.max() + 1))
        is_decided_here = self.is_whole_day | (legs.choices == 1)
        return rewards, np.where(is_decided_here[legs.order], true_worth[legs.order] * self.shares, rewards)

    def penalty(self, selected: NDArray[np.bool_]) -> float:
        """What the Lagrangian adds to the cost of routing these legs."""
        covering = sum(multiplier * (selected[list(cut)].sum() - 1) for cut, multiplier in self.covering.items())
        served = np.bincount(self.legs.order, selected * self.shares)
        unserved = np.where(np.isfinite(self.skip_costs), self.skip_costs, self.base + self.lift) @ (served == 0)
        return float(covering + self.halves @ self._unmatched(selected) + unserved)

    def _unmatched(self, selected: NDArray[np.bool_]) -> Floats:
        return selected[self.legs.handing_over].astype(np.float64) - selected[self.legs.handing_over + 1]

    def update(self, selected: NDArray[np.bool_]) -> bool:
        """A subgradient step, (18)-(23). Says whether any multiplier changed."""
        legs, before = self.legs, self.prices()[0]
        self.steps += 1
        step, rewards = FIRST_STEP / self.steps, self.base[legs.order] * self.shares
        touched = np.bincount(legs.order_of_way, np.bincount(legs.way, selected) > 0)
        for order in np.flatnonzero(touched > 1):
            ways = np.flatnonzero(legs.order_of_way == order)
            spans = zip(legs.first_leg[ways].tolist(), legs.way_sizes[ways].tolist(), strict=True)
            self.covering[tuple(first + int(selected[first : first + size].argmax()) for first, size in spans)] += 0.0
        for cut, multiplier in self.covering.items():
            excess = int(selected[list(cut)].sum()) - 1
            self.covering[cut] = max(multiplier + step * rewards[list(cut)].mean() * excess, 0.0)
        handed = (rewards[legs.handing_over] + rewards[legs.handing_over + 1]) / 2
        self.halves += step * handed * self._unmatched(selected)
        self.lift += step * self.base * ((touched == 0) & np.isinf(self.skip_costs))
        return not np.array_equal(before, self.prices()[0])
