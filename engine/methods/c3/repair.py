"""Mending what the clusters could not see: orders that fit nowhere in their own route, and orders that are late."""

from dataclasses import replace

from engine import search
from engine.methods.c3.drafts import served
from engine.model import Instance, Plan, Routes, RunContext, evaluate

RESCUE_STEPS_PER_ORDER = 300
FEWEST_RESCUE_STEPS = 5000
MOST_ROUNDS = 10


def inserted(instance: Instance, routes: Routes, context: RunContext) -> Routes:
    """Each order that the routes lack goes to its cheapest place on any of them. Nothing else moves."""
    if len(served(routes)) == len(instance.orders):
        return routes
    return search.solve(instance, replace(context.for_subproblem(context.seed), iterations=0), routes)


def regrouped(instance: Instance, routes: Routes, context: RunContext) -> Routes | None:
    """The fast search's plan, for when required orders fit nowhere as the routes stand.

    What the search finds is taken only if it serves more, so that it never passes for the paper's work.
    """

    def missing(candidate: Routes) -> int:
        on_board = served(candidate)
        return sum(order.skip_cost is None and order.id not in on_board for order in instance.orders)

    if missing(routes) and not context.should_stop:
        steps = RESCUE_STEPS_PER_ORDER * len(instance.orders)
        steps = max(steps if context.iterations is None else min(steps, context.iterations), FEWEST_RESCUE_STEPS)
        rescued = search.solve(instance, replace(context.for_subproblem(context.seed), iterations=steps), routes)
        if missing(rescued) < missing(routes):
            return rescued
    return None


def less_late(instance: Instance, plan: Plan, context: RunContext) -> Plan:
    """Late orders are taken out and go to their cheapest places on any route, for as long as that lowers the cost."""
    for _ in range(MOST_ROUNDS):
        if context.should_stop or not (late := _late_orders(plan)):
            break
        kept = {name: [v for v in visits if v.order_id not in late] for name, visits in plan.visits().items()}
        after = evaluate(instance, inserted(instance, kept, context))
        if after.rank(context.objective) >= plan.rank(context.objective):
            break
        plan = after
    return plan


def _late_orders(plan: Plan) -> set[str]:
    return {stop.order_id for route in plan.routes if route.costs.late for stop in route.stops if stop.late > 0}
