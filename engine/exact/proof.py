"""The state of a proof: the best plan so far, and how good any plan can be."""

import math
from dataclasses import dataclass, field

from engine.exact.plan_bound import checked
from engine.model import Instance, Plan, Routes, RunContext, evaluate


@dataclass
class Proof:
    """`bound` holds for the cost of the best plan, in the sense of `Plan.rank`.

    So it is set only once it is proven that no plan serves more orders, or, if vehicles come first, needs fewer.
    """

    instance: Instance
    context: RunContext
    plan: Plan
    bound: float | None = None
    notes: list[str] = field(default_factory=list)
    figures: dict[str, float] = field(default_factory=dict)

    @property
    def routes(self) -> Routes:
        return self.plan.visits()

    @property
    def tolerance(self) -> float:
        """What the solvers' rounding may amount to."""
        return 1e-4 + 1e-7 * abs(self.plan.cost)

    @property
    def optimal(self) -> bool:
        return self.bound is not None and self.bound >= self.plan.cost

    def consider(self, routes: Routes) -> None:
        """Take these routes if the evaluator finds them valid and better."""
        plan, objective = evaluate(self.instance, routes), self.context.objective
        if plan.rank(objective) < self.plan.rank(objective):
            self.plan = plan
            self.context.observer.offer(plan.visits)
            if self.bound is not None:
                self.raise_bound(self.bound)

    def raise_bound(self, value: float) -> None:
        """Raises `ContradictedBound` if it is above the plan's cost by more than rounding."""
        value = checked(max(value, -math.inf if self.bound is None else self.bound), self.plan)
        is_closed = value >= self.plan.cost - self.tolerance
        if is_closed or value > 0:
            self.bound = self.plan.cost if is_closed else value
            self.context.observer.bound(self.bound)
