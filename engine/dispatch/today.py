"""The routes that are driven today, as a run to set beside the optimised plan."""

from dataclasses import replace

from engine.dispatch.draft import unsolved_outcome
from engine.formats.plans.driven_routes import read_driven_routes
from engine.model import Instance, Unserved, evaluate
from engine.model.evaluation.evaluate import NO_REASON
from engine.model.window_rules import WindowRules
from engine.runs.execute import Outcome

NOT_IN_FILE = "It is on none of the uploaded routes."


def driven_outcome(day: Instance, rules: WindowRules, file: str, data: bytes) -> Outcome:
    """Each route gets the times that cost least, as ours do. Raises `InputError`."""
    instance = rules.apply(day)
    routes, notices = read_driven_routes(instance, file, data)
    plan = evaluate(instance, routes)
    unserved = tuple(
        Unserved(entry.order_id, NOT_IN_FILE) if entry.reason == NO_REASON else entry for entry in plan.unserved
    )
    return unsolved_outcome(instance, replace(plan, unserved=unserved, method="upload", window_rules=rules), notices)
