"""Re-planning from the routes of an earlier plan, which may be for a slightly different day."""

from dataclasses import replace

from engine.dispatch.carrying import fitted
from engine.dispatch.draft import Draft
from engine.dispatch.replanning.replan import replan
from engine.formats.problems import some
from engine.model import RELOAD, Instance, Routes, SettingsError, evaluate
from engine.runs import Outcome, Progress, Settings


def start_from(
    day: Instance, earlier: Routes, settings: Settings, progress: Progress | None = None, move_cost: float | None = None
) -> Outcome:
    """The outcome's first notes say what the earlier plan has that the day lacks."""
    if settings.method != Settings().method or settings.parameters:
        raise SettingsError(f"Only the method {Settings().method}, with no parameters, starts from an earlier plan.")
    orders = {visit.order_id for visits in earlier.values() for visit in visits if visit != RELOAD}
    if orders and orders.isdisjoint(day.order_by_id):
        raise SettingsError("The plan to start from has none of this day's orders.")
    if earlier and earlier.keys().isdisjoint(day.vehicle_by_id):
        raise SettingsError("The plan to start from has none of this day's vehicles.")
    rules = settings.window_rules()
    instance = rules.apply(day)
    draft = Draft(day, instance, replace(evaluate(instance, fitted(instance, earlier)), window_rules=rules))
    outcome = replan(draft, settings, progress, move_cost=move_cost, like=earlier)
    gone = {"order": orders - day.order_by_id.keys(), "vehicle": earlier.keys() - day.vehicle_by_id.keys()}
    notes = [
        f"The earlier plan has {some(noun, sorted(own))}, which the day lacks." for noun, own in gone.items() if own
    ]
    return replace(outcome, result=replace(outcome.result, notes=(*notes, *outcome.result.notes)))
