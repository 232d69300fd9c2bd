"""Drafts of tiny days, and short ways to write what their plans do."""

from engine.dispatch.draft import Draft
from engine.dispatch.replanning.rest import Rest
from engine.model import evaluate
from engine.runs import Settings
from tests.support.builders import route
from tests.support.searching import solved

STEPS = Settings(iterations=300)


def draft_of(instance, **stops):
    routes = {name: route(instance, *ids) if isinstance(ids, str) else ids for name, ids in stops.items()}
    return Draft(instance, instance, evaluate(instance, routes))


def sequences(plan):
    return {name: "".join(visit.stop_id for visit in visits) for name, visits in plan.visits().items()}


def starts(plan):
    return {own.vehicle.id: [round(stop.start, 3) for stop in own.stops] for own in plan.routes}


def rest_searched(draft):
    """The search's own plan for the rest of a locked draft, since `replan` would hide a wrong one behind the draft.

    None if it lost an order that is under way, which it can only where it drops the hand-overs that it starts from.
    """
    rest = Rest(draft.instance, draft.plan.visits(), draft.locks)
    start = rest.part_of(draft.plan.visits())
    assert evaluate(rest.instance, start).faults == ()
    assert {name: visits for name, visits in rest.whole_of(start).items() if visits} == draft.plan.visits()
    found = solved(rest.instance, 200, start, rest.keep)
    if rest.keep.isdisjoint(entry.order_id for entry in found.unserved):
        return draft.judged(rest.whole_of(found.visits()))
    assert draft.instance.hubs
    return None
