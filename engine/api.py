"""Solving from Python."""

from collections.abc import Mapping

from engine.model import Instance, Objective, Plan


def solve(
    instance: Instance,
    method: str = "auto",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int = 1,
    objective: Objective = "cost",
    parameters: Mapping[str, object] | None = None,
    window_penalty: float | None = None,
    late_at_end: bool = False,
    scheduler: str | None = None,
) -> Plan:
    """Plan the day in `time_limit` seconds or `iterations` steps; with neither, in 10 seconds.

    `parameters` are the method's own, by the names that `--set` takes. The same seed, iterations and workers give
    the same plan. Raises `RoutewrightError` for a bad setting, or a day that the method cannot take.

    `window_penalty` lets a stop be early or late at that cost per minute, where it has no such cost of its own.
    With `late_at_end`, service must end inside the window, and not merely begin.
    `scheduler` is the address of a Dask cluster for the subproblems.
    """
    # Imported here so that reading and checking do not wait for Numba to load.
    from engine.runs import Settings, execute

    settings = Settings(
        method, parameters or {}, time_limit, iterations, seed, workers, objective, window_penalty, late_at_end
    )
    return execute(instance, settings, scheduler=scheduler).plan
