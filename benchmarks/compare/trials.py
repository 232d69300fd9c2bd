"""One solver on one instance, and the file in which such results are kept."""

import csv
import time
from dataclasses import astuple, dataclass, fields, replace
from pathlib import Path

from benchmarks.common import run_method
from engine import search
from engine.formats import read_instance
from engine.model import Instance, Objective, Routes, evaluate

OURS = "Routewright"
# PyVRP's penalties start at half their limit and fall slowly. In short runs this one beat 10 and its own 100,000.
PYVRP_MAX_PENALTY = 100.0


@dataclass(frozen=True)
class Trial:
    """`instance` is a path in the data folder."""

    instance: str
    solver: str
    seconds: float
    cores: int
    objective: Objective
    seed: int

    def runs(self) -> list["Trial"]:
        """The peers use one core, so with more they get as many seeds, of which the best counts."""
        if self.solver == OURS:
            return [self]
        return [replace(self, cores=1, seed=self.seed * self.cores + core) for core in range(self.cores)]


@dataclass(frozen=True, order=True)
class Result:
    """Lower is better. `flaws` counts broken rules and orders left out. `taken` includes building a peer's model."""

    flaws: int
    cost: float
    vehicles: int
    taken: float


def attempt(data: Path, trial: Trial) -> Result:
    instance = read_instance(data / trial.instance)
    if trial.solver == OURS:
        search.prepare(instance)
    began = time.monotonic()
    if trial.solver == OURS:
        limits = {"time_limit": trial.seconds, "workers": trial.cores, "objective": trial.objective, "seed": trial.seed}
        plan = run_method(instance, "auto", None, **limits).plan
    else:
        plan = evaluate(instance, _peer_routes(instance, trial))
    taken = round(time.monotonic() - began, 2)
    return Result(len(plan.faults) + plan.required_unserved, plan.cost, len(plan.routes), taken)


def _peer_routes(instance: Instance, trial: Trial) -> Routes:
    """Each peer is imported only in the process that runs it, as their libraries may clash."""
    if trial.objective != "cost":
        raise ValueError("The peers are compared on cost alone.")
    if trial.solver == "PyVRP":
        from benchmarks.peers import py_vrp

        routes = py_vrp.solve(instance, trial.seconds, trial.seed, max_penalty=PYVRP_MAX_PENALTY)
        # Where so low a limit leaves it without a whole plan, it gets another full run with its own.
        is_whole = not evaluate(instance, routes).required_unserved
        return routes if is_whole else py_vrp.solve(instance, trial.seconds, trial.seed)
    if trial.solver == "VROOM":
        from benchmarks.peers import py_vroom

        return py_vroom.solve(instance, trial.seconds)
    from benchmarks.peers import or_tools

    return or_tools.solve(instance, trial.seconds)


class Ledger:
    """Results are added to a CSV file as they come, so that a comparison can be stopped and taken up again."""

    def __init__(self, path: Path) -> None:
        self._path, self.results = path, dict[Trial, Result]()
        if not path.exists():
            self._append([field.name for kind in (Trial, Result) for field in fields(kind)])
        for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines()):
            objective: Objective = "vehicles" if row["objective"] == "vehicles" else "cost"
            limits = float(row["seconds"]), int(row["cores"])
            trial = Trial(row["instance"], row["solver"], *limits, objective, int(row["seed"]))
            self.results[trial] = Result(
                int(row["flaws"]), float(row["cost"]), int(row["vehicles"]), float(row["taken"])
            )

    def add(self, trial: Trial, result: Result) -> None:
        self.results[trial] = result
        self._append([*astuple(trial), *astuple(result)])

    def best(self, trial: Trial) -> Result | None:
        """None until all its runs are done."""
        runs = trial.runs()
        return min(self.results[run] for run in runs) if all(run in self.results for run in runs) else None

    def _append(self, row: list[object]) -> None:
        with self._path.open("a", newline="", encoding="utf-8") as file:
            csv.writer(file).writerow(row)
