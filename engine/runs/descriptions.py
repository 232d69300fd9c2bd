"""A run's settings and its outcome, in a line of plain words."""

from engine.methods import METHODS
from engine.model import format_amount
from engine.model.words import counted
from engine.runs.execute import Outcome
from engine.runs.settings import Settings

ORIGINS = {
    "hand": "Changed by hand",
    "upload": "Uploaded routes",
    "rest": "Planned again from a plan",
    "unknown": "Settings that this version no longer has",
}


def settings_text(settings: Settings) -> str:
    parts = [ORIGINS.get(settings.origin) or METHODS[settings.method].title]
    was_searched = settings.origin in ("", "rest")
    if settings.time_limit and was_searched:
        parts.append(f"{format_amount(settings.time_limit)} s")
    if settings.iterations is not None and was_searched:
        parts.append(counted(settings.iterations, "step"))
    if settings.objective == "vehicles":
        parts.append("fewest vehicles")
    if rules := settings.window_rules():
        parts.append(str(rules))
    if settings.seed:
        parts.append(f"seed {settings.seed}")
    return ", ".join(parts + changed_parameters(settings, Settings(settings.method)))


def changed_parameters(settings: Settings, before: Settings) -> list[str]:
    """Such as "q 4", for each that differs from `before`, which has the same method."""
    now, then = settings.method_parameters().values(), before.method_parameters().values()
    offered = METHODS[settings.method].parameters.offered()
    return [own.phrase(now[own.name]) for own in offered if now[own.name] != then[own.name]]


def outcome_text(outcome: Outcome) -> str:
    if outcome.plan.method in ("hand", "upload"):
        return f"{ORIGINS[outcome.plan.method]}, and not optimised."
    if outcome.plan.status == "optimal":
        return f"Proven optimal in {outcome.seconds:.1f} s."
    if outcome.stopped:
        return f"Stopped after {outcome.seconds:.1f} s, with the best plan found by then."
    if outcome.is_starved:
        return f"A rough plan, from too short a run of {outcome.seconds:.1f} s."
    return f"The best plan found in {outcome.seconds:.1f} s."
