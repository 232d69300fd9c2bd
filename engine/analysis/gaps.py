"""How far a plan's cost is from a bound, or from another cost."""

from engine.model import Objective, Plan


def gap_to_bound(cost: float, bound: float) -> float:
    """The largest share of the cost that could still be saved."""
    return max(cost - bound, 0.0) / cost if cost else 0.0


def excess(cost: float, reference: float) -> float | None:
    """The share by which a cost is above a reference; negative if below. None against a reference of 0."""
    if reference:
        return (cost - reference) / reference
    return None if cost else 0.0


def differ_only_in_cost(plan: Plan, other: Plan, objective: Objective) -> bool:
    """Otherwise one of them wins on what comes before cost, and a gap between them says nothing."""
    return plan.rank(objective)[:-1] == other.rank(objective)[:-1]
