"""What the papers' methods share: measuring a phase, and the optional polish by our own search."""

from dataclasses import replace

from engine import search
from engine.methods.method import Phase, Result
from engine.methods.parameters import parameter
from engine.model import Instance, Routes, RunContext, evaluate

# The paper's method gets this share of the time when polishing follows.
PAPER_SHARE = 0.6


def polish_switch() -> bool:
    return parameter(
        False,
        label="Polish with the fast search",
        help="After the paper's method, spend the rest of the time on our own search. Both costs are shown.",
        stays_as_set=True,
    )


def measure(label: str, instance: Instance, routes: Routes, context: RunContext) -> Phase:
    plan = evaluate(instance, routes)
    return Phase(label, plan.cost, len(plan.unserved), context.elapsed)


def polished(instance: Instance, result: Result, context: RunContext) -> Result:
    """The result after our own search has gone on from it for the time that is left."""
    routes = search.solve(instance, context.share(1), start=result.routes)
    routes = min(routes, result.routes, key=lambda candidate: evaluate(instance, candidate).rank(context.objective))
    return replace(result, routes=routes, phases=(*result.phases, measure("Polished", instance, routes, context)))
