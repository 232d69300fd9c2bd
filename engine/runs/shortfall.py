"""Whether a run did enough work for its plan to be trusted, and what to do if it did not."""

from engine.methods import Result
from engine.model import Instance, RunContext

# With fewer, plans were several per cent dearer than a long run's, and with none up to 85%.
STEPS_PER_STOP = 10
STEPS_PER_PAIRED_STOP = 20
MOST_STOPS_ON_A_TINY_DAY = 10
# A plan that is proven to be within this share of the best needs no other evidence.
CLOSE_TO_BOUND = 0.01


def shortfall(instance: Instance, result: Result, cost: float, context: RunContext) -> str:
    """The cause and the remedy in plain words; empty if the run can be trusted."""
    sizes = [len(order.pickups) + bool(order.deliveries) for order in instance.orders]
    needed = sum(size * (STEPS_PER_PAIRED_STOP if size > 1 else STEPS_PER_STOP) for size in sizes)
    is_proven = result.optimal or (result.lower_bound is not None and result.lower_bound >= (1 - CLOSE_TO_BOUND) * cost)
    is_trivial = sum(sizes) <= MOST_STOPS_ON_A_TINY_DAY or not instance.vehicles
    steps = context.steps.total
    if is_proven or is_trivial or steps >= needed or result.shortfall == "":
        return ""
    cause = result.shortfall or (
        f"The search made {steps:,} step{'s' * (steps != 1)}, and a day of this size needs at least {needed:,}."
    )
    return f"{cause} A much better plan may exist. {_remedy(context)}"


def _remedy(context: RunContext) -> str:
    if context.cancel.is_set():
        return "Start it again, and let it run for longer."
    if context.iterations is not None and context.remaining:
        return "Run it again with a higher step limit, or none."
    return "Run it again with a longer time limit, or when the computer is less busy."
