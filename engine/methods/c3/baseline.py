"""The paper's baseline: the same MIP on the whole day, with no clustering."""

import math

from engine.exact.cpsat.solve import can_model, solve_mip
from engine.methods.c3.parameters import C3Parameters
from engine.methods.c3.repair import inserted, regrouped
from engine.methods.method import Result
from engine.methods.polish import measure
from engine.model import Instance, RunContext

MOST_ARCS = 30_000
PROOF_TOLERANCE = 1e-6


def baseline_objections(instance: Instance) -> list[str]:
    stops, vehicles = sum(1 for _ in instance.stops()), len(instance.vehicles)
    if (arcs := vehicles * (stops + 1) ** 2) > MOST_ARCS:
        return [
            f"This day is too large for one MIP: its stops and vehicles make {arcs:,} possible legs, and the limit is "
            f"{MOST_ARCS:,}. Switch the baseline off, so that the day is clustered first."
        ]
    return [] if can_model(instance) else ["The MIP cannot model speeds that change during the day."]


def run_baseline(instance: Instance, parameters: C3Parameters, context: RunContext) -> Result:
    context.observer.stage("Building a first plan")
    building = context.share(0.3)
    start = inserted(instance, {}, building)
    start = regrouped(instance, start, building) or start
    first = measure("First plan", instance, start, context)
    context.observer.offer(lambda: start)
    context.observer.stage("Solving the whole day as one MIP")
    began = context.elapsed
    work = parameters.mip_seconds * len(instance.vehicles) if math.isinf(context.seconds) else None
    solved = solve_mip(instance, start, context, parameters.mip_gap / 100, work)

    cost = solved.plan.cost
    figures = {"Cost": cost, "MIP time, s": context.elapsed - began}
    # With vehicles first, or an order left out, the solver's bound is not one on the cost of every plan.
    bound = solved.bound if context.objective == "cost" and not solved.plan.required_unserved else None
    if solved.bound is None:
        note = "The whole day was solved as one MIP, which found no bound in the time."
    else:
        figures["MIP gap, %"] = gap = 100 * (cost - solved.bound) / cost if cost else 0.0
        note = f"The whole day was solved as one MIP, which ended with a gap of {gap:.1f}%."
    return Result(
        solved.routes,
        lower_bound=bound,
        optimal=bound is not None and cost - bound <= PROOF_TOLERANCE * max(cost, 1),
        notes=(note,),
        phases=(first, measure("Whole-day MIP", instance, solved.routes, context)),
        figures=figures,
        shortfall="The MIP ended before it had a first bound." if solved.bound is None else "",
    )
