"""Which runs can be set against each other, and the run that would prove a plan optimal."""

from typing import NamedTuple

from engine.exact import scope
from engine.methods import METHODS
from engine.model import Plan
from engine.runs import Settings
from engine.store.catalogue import Catalogue
from engine.store.entries import Day, Run


class Planned(NamedTuple):
    run: Run
    plan: Plan


def rules_of(settings: Settings) -> tuple[object, ...]:
    """Equal for runs whose costs mean the same."""
    return settings.window_rules(), settings.objective


def runs_under(catalogue: Catalogue, day: Day, settings: Settings) -> list[Run]:
    return [run for run in catalogue.runs(day) if rules_of(run.job.settings) == rules_of(settings)]


def ranked_plans(catalogue: Catalogue, day: Day, settings: Settings) -> list[Planned]:
    """The day's plans that were made under the same rules, the best first."""
    runs = runs_under(catalogue, day, settings)
    plans = [Planned(run, run.job.outcome.plan) for run in reversed(runs) if run.job.outcome]
    return sorted(plans, key=lambda planned: planned.plan.rank(settings.objective))


def proof_under_way(catalogue: Catalogue, run: Run) -> Run | None:
    peers = runs_under(catalogue, run.day, run.job.settings)
    return next((peer for peer in peers if peer.job.is_active and METHODS[peer.job.settings.method].proves), None)


def proof_settings(run: Run, seconds: float | None = None) -> Settings:
    """For a run of the method that proves, under this run's rules."""
    prover = next(name for name, method in METHODS.items() if method.proves)
    own, rules = run.job.settings, run.job.settings.window_rules()
    return Settings(prover, {}, seconds, None, own.seed, own.workers, own.objective, rules.penalty, rules.late_at_end)


def is_proof_in_reach(run: Run) -> bool:
    """The exact method also takes larger days, but only to bound them."""
    settings = proof_settings(run)
    instance = settings.window_rules().apply(run.day.instance)
    ways: tuple[scope.Formulation, ...] = "routes", "paper"
    return any(not scope.objections(instance, way, settings.objective) for way in ways)
