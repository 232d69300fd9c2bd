"""The what-if of sharing the work evenly: the same day with another setting, and what that costs."""

from dataclasses import replace

from engine.analysis.differences import SAME_COST, money
from engine.methods import METHODS
from engine.model import Plan
from engine.model.words import counted
from engine.runs.settings import Settings
from engine.store.entries import Day, Run
from engine.store.library import Library
from engine.whatif.answers import routes_of, settings_of
from engine.whatif.sweeps import with_method

EVEN, UNEVEN = "even", "no"


def evens_out(settings: Settings) -> str:
    """What a run shares evenly: "hours" or "stops", or else nothing."""
    return "" if (measure := settings.parameters.get(EVEN, UNEVEN)) == UNEVEN else str(measure)


def answer_evenly(library: Library, day: Day, base: Run | None) -> list[Run]:
    """The runs to compare. If the method cannot share the work, the default one plans the day."""
    settings = settings_of(base)
    base = base or library.start(day, settings)
    if all(own.name != EVEN for own in METHODS[settings.method].parameters.describe()):
        settings = with_method(settings, Settings().method)
    even = replace(settings, parameters={**settings.parameters, EVEN: "hours"})
    return [base, library.start(day, even, "Work shared evenly", earlier=routes_of(base))]


def price_of_evenness(before: Plan, after: Plan, measure: str) -> list[str]:
    """A heading with the price, and a sentence with the longest and the shortest day. Both plans have routes."""
    dearer = after.cost - before.cost
    if before.rank()[:2] != after.rank()[:2] or before.window_rules != after.window_rules:
        price = "These plans do not show the price of even work, because they differ in what they serve or keep to."
    elif dearer < SAME_COST:
        price = f"Sharing the {measure} evenly costs nothing more."
    else:
        price = f"Sharing the {measure} evenly costs {money(dearer, before.cost)} more."
    (shortest, longest), (now_shortest, now_longest) = _extremes(before, measure), _extremes(after, measure)
    return [
        price,
        f"The longest day goes from {longest} to {now_longest}, and the shortest from {shortest} to {now_shortest}.",
    ]


def _extremes(plan: Plan, measure: str) -> list[str]:
    if measure == "stops":
        return [counted(pick(len(route.stops) for route in plan.routes), "stop") for pick in (min, max)]
    minutes = (round(pick(route.duty for route in plan.routes)) for pick in (min, max))
    return [f"{own // 60} h {own % 60:02} min" if own >= 60 else f"{own} min" for own in minutes]
