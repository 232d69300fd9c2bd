"""How far a plan's cost is from a bound, or from another cost."""

import math

from engine.model import Objective, Plan

# A bound that leaves a larger gap says more about itself than about the plan.
MOST_USEFUL_GAP = 0.2
# A smaller gap would be shown as 0.00%.
LEVEL = 5e-5
NO_USEFUL_BOUND = "No useful bound"
FAULTY_BOUND = "Faulty bound"


def gap(cost: float, other: float) -> float:
    """Every gap is this: a share of the cost of the plan that is judged. It is negative if `other` is higher."""
    if cost:
        return (cost - other) / cost
    return -math.inf if other else 0.0


def contradicts(cost: float, bound: float) -> bool:
    """Whether a valid plan's cost is below a bound by more than rounding, which is a fault of ours."""
    return bound > cost + 1e-3 + 1e-6 * abs(cost)


def is_useful(cost: float, bound: float) -> bool:
    return not contradicts(cost, bound) and gap(cost, bound) <= MOST_USEFUL_GAP


def bound_gap_text(cost: float, bound: float) -> str:
    """Such as "3.10%", or the words that stand in for a figure that would mislead."""
    if contradicts(cost, bound):
        return FAULTY_BOUND
    return f"{max(gap(cost, bound), 0.0):.2%}" if is_useful(cost, bound) else NO_USEFUL_BOUND


def gap_text(cost: float, other: float) -> str:
    """How a plan stands against another cost, such as "3.10% behind"."""
    share = gap(cost, other)
    if abs(share) < LEVEL:
        return "Level"
    amount = f"{abs(share):.2%}" if cost else f"{other:,.2f}"
    return f"{amount} {'behind' if share > 0 else 'ahead'}"


def bound_sentence(cost: float, bound: float) -> str:
    """What a bound says of a valid plan."""
    if contradicts(cost, bound):
        return (
            f"The lower bound of {bound:,.2f} is above the {cost:,.2f} that a valid plan costs. "
            "That is a fault in Routewright, and the bound proves nothing."
        )
    if is_useful(cost, bound):
        return f"No plan can cost less than {bound:,.2f}, so at most {bound_gap_text(cost, bound)} can be saved."
    return (
        f"{NO_USEFUL_BOUND}: the best one, {bound:,.2f}, is {gap(cost, bound):.0%} below this plan's cost, "
        "which is too loose to judge the plan by."
    )


def proof_sentence(plan: Plan) -> str:
    """What the plan's own run proved of it. Empty if nothing, or if it breaks a rule."""
    bound = plan.lower_bound
    if plan.faults:
        return ""
    if plan.status == "optimal" and not contradicts(plan.cost, bound or 0.0):
        return "The plan is proven optimal."
    return "" if bound is None else bound_sentence(plan.cost, bound)


def differ_only_in_cost(plan: Plan, other: Plan, objective: Objective) -> bool:
    """Otherwise one of them wins on what comes before cost, and a gap between them says nothing."""
    return plan.rank(objective)[:-1] == other.rank(objective)[:-1]
