"""Drafts of tiny days, and short ways to write what their plans do."""

from engine.dispatch.draft import Draft
from engine.model import evaluate
from engine.runs import Settings
from tests.support.builders import route

STEPS = Settings(iterations=300)


def draft_of(instance, **stops):
    routes = {name: route(instance, *ids) if isinstance(ids, str) else ids for name, ids in stops.items()}
    return Draft(instance, instance, evaluate(instance, routes))


def sequences(plan):
    return {name: "".join(visit.stop_id for visit in visits) for name, visits in plan.visits().items()}


def starts(plan):
    return {own.vehicle.id: [round(stop.start, 3) for stop in own.stops] for own in plan.routes}
