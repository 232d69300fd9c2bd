"""The setting that evens out the drivers' work, for the methods that offer it."""

from collections.abc import Callable
from dataclasses import replace
from typing import cast

from engine import search
from engine.methods.method import Result
from engine.methods.parameters import parameter
from engine.methods.polish import measure
from engine.model import Instance, RunContext
from engine.search.even_work import Measure

# The cheapest plan gets this share of the time.
CHEAPEST_SHARE = 0.35


def even_choice() -> str:
    return parameter(
        "no",
        label="Even work",
        help="Shares the work among the drivers who go out, until the most is within a tenth of the least if it can "
        "be. That costs more, and both costs are shown.",
        choices={"no": "No: the cheapest plan", "hours": "Even hours", "stops": "Even numbers of stops"},
        stays_as_set=True,
    )


def with_even_work(instance: Instance, even: str, context: RunContext, run: Callable[[RunContext], Result]) -> Result:
    if even == "no":
        return run(context)
    result = run(replace(context.share(CHEAPEST_SHARE), started=context.started))
    cheapest = measure("Cheapest plan", instance, result.routes, context)
    routes = search.evened(instance, result.routes, cast(Measure, even), context.after(CHEAPEST_SHARE))
    phases = *(result.phases or (cheapest,)), measure(f"With even {even}", instance, routes, context)
    return replace(result, routes=routes, phases=phases)
