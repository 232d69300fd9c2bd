"""Prove a plan the best, find a better one, or say how far from the best it can be."""

import math
from dataclasses import replace
from importlib import import_module

from engine import search
from engine.exact.cheap_bound import cheap_bound
from engine.exact.enumeration.encode import encode_day
from engine.exact.enumeration.order_sets import Examiner, TooManyRoutes, list_routes
from engine.exact.proof import Proof
from engine.exact.scope import Formulation, count_sets, objections
from engine.model import Declined, Instance, Location, Order, Routes, RunContext, Stop, Vehicle, evaluate

LARGEST_SET = 3
CUT_THRESHOLD = 0.3
# Shares of the time that is left.
SEARCH_SHARE = 0.15
GENERATING_SHARE = 0.92
LISTING_SHARE = 0.7
SECOND_SEARCH_SHARE = 0.25
SEARCH_SECONDS_PER_TASK = 0.015
CHEAP_BOUND_SECONDS = 0.7  # It cannot be stopped.
# For a run that has only a step limit, since tightening a bound can go on for hours.
UNLIMITED_GENERATING_SECONDS = 60.0
MOST_ORDERS_TO_LIST_FIRST = 30
# Without pickups the two-index bound is strong, so it is the better bet once routes are this many.
MANY_SETS = 300_000


def prove(
    instance: Instance,
    context: RunContext,
    start: Routes | None = None,
    formulation: Formulation = "auto",
    largest_set: int = LARGEST_SET,
    cut_threshold: float = CUT_THRESHOLD,
) -> Proof:
    """Go on from `start`, if it is given and breaks no rule. Raises `Declined` if there are `objections`."""
    if found := objections(instance, formulation, context.objective):
        raise Declined(" ".join(found))
    proof = Proof(instance, context, evaluate(instance, {}))
    if not instance.orders or not instance.vehicles:
        proof.raise_bound(proof.plan.cost)
        return proof
    proof.consider(start or {})
    tasks = sum(len(order.pickups) + bool(order.deliveries) for order in instance.orders)
    first = context.share(SEARCH_SHARE)
    if context.iterations is None:
        first = replace(first, seconds=min(first.seconds, SEARCH_SECONDS_PER_TASK * tasks))
    proof.consider(search.solve(instance, replace(first, iterations=context.iterations), proof.routes or None))

    generates_first = formulation == "auto" and _suits_generating(instance)
    if generates_first:
        _by_generating(proof)
    if not context.should_stop and not proof.optimal:
        examiner = Examiner(encode_day(instance))
        has_paper = formulation != "routes" and not objections(instance, "paper", context.objective)
        prefers_paper = formulation == "paper" or (has_paper and not _suits_listing(proof))
        may_list = not prefers_paper and not objections(instance, "routes")
        is_listed = may_list and _by_listing(proof, examiner)
        if formulation != "paper" and not is_listed:
            _bound_cheaply(proof)
        if formulation == "auto" and not (is_listed or generates_first or has_paper):
            _by_generating(proof)
        if not prefers_paper and not is_listed and context.iterations is None:
            # A proof is now unlikely, so the plan deserves more than the first short search.
            proof.consider(search.solve(instance, context.share(SECOND_SEARCH_SHARE), proof.routes or None))
        if has_paper and not is_listed and not context.should_stop:
            # Imported here because PuLP and HiGHS are slow to load.
            from engine.exact.branch_and_cut.solve import branch_and_cut

            proof.notes.append("The proof used the paper's two-index formulation.")
            branch_and_cut(proof, examiner, largest_set, cut_threshold)
    if not proof.optimal and not context.should_stop and context.iterations is None:
        proof.consider(search.solve(instance, context.share(1), proof.routes or None))
    proof.notes.append(_verdict(proof))
    return proof


def _suits_generating(instance: Instance) -> bool:
    """Listing is quicker on a small day, and column generation keeps only one of an order's pickups."""
    return len(instance.orders) > MOST_ORDERS_TO_LIST_FIRST and all(len(own.pickups) < 2 for own in instance.orders)


def _by_generating(proof: Proof) -> None:
    from engine.exact.column_generation.bound import route_bound

    context = proof.context
    if context.objective == "cost" and not proof.plan.required_unserved and not context.should_stop:
        context.observer.stage("Working out a bound from the cheapest routes")
        own = context.share(GENERATING_SHARE)
        own = own if own.seconds < math.inf else replace(own, seconds=UNLIMITED_GENERATING_SECONDS)
        if bound := route_bound(proof.instance, proof.plan, own, proof.raise_bound):
            proof.notes.append(f"By column generation, no plan costs less than {bound:,.2f}.")


def _suits_listing(proof: Proof) -> bool:
    instance = proof.instance
    if objections(instance, "routes"):
        return False
    if proof.plan.unserved or any(order.pickups and order.deliveries for order in instance.orders):
        return True
    longest = max(len({stop.order_id for stop in route.stops}) for route in proof.plan.routes)
    return count_sets(len(instance.orders), longest) <= MANY_SETS


def _by_listing(proof: Proof, examiner: Examiner) -> bool:
    from engine.exact.enumeration.partitioning import partition

    try:
        listed = list_routes(examiner, proof.context.share(LISTING_SHARE))
    except TooManyRoutes:
        if not proof.context.cancel.is_set():
            proof.notes.append("This day has too many possible routes to list in the time.")
        return False
    proof.notes.append(f"The proof listed {len(listed.bounds):,} sets of orders that one vehicle might serve.")
    proof.figures["Sets of orders listed"] = len(listed.bounds)
    partition(proof, examiner, listed)
    return True


def _bound_cheaply(proof: Proof) -> None:
    context = proof.context
    if context.objective == "cost" and not proof.plan.required_unserved and not context.should_stop:
        context.observer.stage("Working out a quick bound")
        if bound := cheap_bound(proof.instance, seconds=min(CHEAP_BOUND_SECONDS, context.remaining / 4)):
            proof.raise_bound(bound)


def _verdict(proof: Proof) -> str:
    if proof.bound is None:
        return "No bound was proven. This is the best plan found."
    settled = ["serves more orders"] * bool(proof.plan.required_unserved)
    settled += ["serves as many with fewer vehicles"] * (proof.context.objective == "vehicles")
    verdict = "No plan costs less." if proof.optimal else "The proof was not finished: a cheaper plan may exist."
    if not settled:
        return verdict
    return f"No plan {' or '.join(settled)}, and costs are compared only with plans that match it in this. {verdict}"


def prepare(instance: Instance | None = None) -> None:
    """Compile the kernels, or load them from the cache. They are the same for every day."""
    search.prepare()
    for library in ("engine.exact.enumeration.partitioning", "engine.exact.branch_and_cut.solve", "scipy.optimize"):
        import_module(library)  # Loading the solvers would use up a short time limit.
    import_module("engine.exact.column_generation.bound").prepare()
    here = Location(0, 0)
    tiny = Instance("", (Order("", (), (Stop("", here),)),), (Vehicle("", here, here),))
    list_routes(Examiner(encode_day(tiny)), RunContext())
