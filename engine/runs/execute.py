"""One run, from settings to an evaluated plan."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from importlib import import_module

from engine import search
from engine.analysis.reasons import explain_unserved
from engine.methods import METHODS, Result
from engine.model import Declined, Instance, Plan, RunContext, evaluate
from engine.model.scheduling.schedule import prepare_schedule
from engine.runs.dask_cluster import ClusterExecutor
from engine.runs.like_vehicles import result_on_usual_vehicles
from engine.runs.progress import Progress, TracePoint
from engine.runs.settings import Settings
from engine.runs.shortfall import shortfall

COMPILING = "Compiling the search. This happens once, and takes up to a minute"
# Kept back from the time limit for the evaluator, which takes seconds on a huge day.
SECONDS_TO_JUDGE_A_STOP = 2.5e-5


@dataclass(frozen=True)
class Outcome:
    """`stopped` says that the run was cancelled, and `plan` is its best so far.

    `instance` is the day as it was solved, with the run's window rules applied. Judge or bound `plan` on this one.
    """

    plan: Plan
    result: Result
    trace: tuple[TracePoint, ...]
    seconds: float
    stopped: bool
    instance: Instance

    @property
    def is_starved(self) -> bool:
        """Whether the run did too little work for its plan to be trusted. `result.shortfall` says how."""
        return bool(self.result.shortfall)


def execute(
    instance: Instance, settings: Settings, progress: Progress | None = None, scheduler: str | None = None
) -> Outcome:
    """Run in the calling thread, with subproblems on the Dask cluster of `scheduler` if one is named.

    Raises `Declined` if the method cannot take this day.
    """
    progress = progress or Progress()
    method = METHODS[settings.method]
    if objections := settings.objections(instance):
        raise Declined(" ".join(objections))
    progress.stage("Starting")
    window_rules = settings.window_rules()
    instance = window_rules.apply(instance)
    cautions = method.cautions(instance, settings.method_parameters())
    with search.on_compiling(lambda: progress.stage(COMPILING)):
        _prepare(method.name, instance)
    if progress.earlier:
        import_module("scipy.optimize")  # For matching like vehicles, and before the clock starts.
    cluster = ClusterExecutor(scheduler, settings.workers, progress.cancel) if scheduler else None
    with cluster or ThreadPoolExecutor(settings.workers, thread_name_prefix="routewright-worker") as executor:
        if cluster:
            progress.stage("Preparing the cluster's workers")
            cluster.prepare(_prepare, method.name, instance)
        context = RunContext(
            max(settings.seconds - SECONDS_TO_JUDGE_A_STOP * sum(1 for _ in instance.stops()), settings.seconds / 2),
            settings.iterations,
            settings.seed,
            cluster.workers if cluster else settings.workers,
            settings.objective,
            executor,
            progress.cancel,
            progress,
        )
        progress.begin(instance, context)
        try:
            result = method.run(replace(instance, rejected=()), settings.method_parameters(), context)
        except BaseException:
            progress.cancel.set()  # Or leaving the block would wait for the workers to use up their time.
            raise
    result = replace(result, notes=(*result.notes, *cautions, *(cluster.notes() if cluster else ())))
    result = result_on_usual_vehicles(instance, result, progress.earlier)
    plan = evaluate(instance, result.routes)
    if plan.faults:
        raise RuntimeError(f"{method.name} made a plan that breaks a rule: {plan.faults[0]}")
    result = replace(result, shortfall=shortfall(instance, result, plan.cost, context))
    if result.lower_bound is not None:
        progress.bound(result.lower_bound)
    progress.record(plan)
    plan = replace(
        explain_unserved(instance, plan),
        method=method.name,
        status="optimal" if result.optimal else "feasible",
        lower_bound=result.lower_bound,
        window_rules=window_rules,
    )
    progress.stage("Done")
    return Outcome(plan, result, progress.trace, context.elapsed, progress.cancel.is_set(), instance)


def _prepare(method: str, instance: Instance) -> None:
    METHODS[method].prepare(instance)
    prepare_schedule(instance)
