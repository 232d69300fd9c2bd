"""The best bound that can be had for a finished plan in a given time, without searching for a better plan."""

from collections.abc import Callable

from engine.analysis.gaps import contradicts
from engine.exact.cheap_bound import cheap_bound
from engine.exact.column_generation import scope
from engine.model import Instance, Plan, RunContext

# The quick bound comes first, since column generation may end with nothing. It cannot be stopped.
QUICK_SHARE = 0.05
MOST_QUICK_SECONDS = 8.0


class ContradictedBound(RuntimeError):
    """A valid plan costs less than a bound, by more than rounding. That is a fault of ours."""


def checked(bound: float, plan: Plan) -> float:
    """The bound, less what rounding has put above the plan's cost."""
    if contradicts(plan.cost, bound) and not plan.faults:
        raise ContradictedBound(f"the lower bound {bound} is above the cost {plan.cost} of a valid plan")
    return bound if plan.faults else min(bound, plan.cost)


def plan_bound(
    instance: Instance, plan: Plan, context: RunContext, on_bound: Callable[[float], None] = lambda _: None
) -> float | None:
    """No valid plan costs less, of those that leave out no more orders without a skip cost than this one does.

    `instance` has the plan's window rules applied. `on_bound` hears of each higher bound, and the context's Stop keeps
    the last. The context must have a time limit. None if nothing above 0 was proven.
    """
    best = 0.0

    def hear(bound: float | None) -> None:
        nonlocal best
        if bound and (bound := checked(bound, plan)) > best:
            on_bound(best := bound)

    has_routes = scope.takes(instance)
    quick_seconds = min(context.remaining * (QUICK_SHARE if has_routes else 1), MOST_QUICK_SECONDS)
    hear(cheap_bound(instance, plan.required_unserved, quick_seconds))
    if has_routes and not context.should_stop:
        from engine.exact.column_generation.bound import route_bound  # HiGHS is slow to load.

        route_bound(instance, plan, context, hear)
    return best or None


def prepare(instance: Instance) -> None:
    """Compile what the day needs, or load it from the cache."""
    if scope.takes(instance):
        from engine.exact.column_generation import bound

        bound.prepare()
