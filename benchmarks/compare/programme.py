"""What is compared."""

from dataclasses import dataclass
from pathlib import Path

from benchmarks.common import Case, find_cases
from benchmarks.compare.trials import OURS, Trial
from engine.model import Objective

HOMBERGER, LI_LIM = "homberger-1000/*", "li-lim-1000/*"
# One instance of each of the six classes, on which all four solvers run.
PLOTTED = "homberger-1000/*_4.txt", "li-lim-1000/*_4.txt"


@dataclass(frozen=True)
class Series:
    """One row of the tables: a solver with one budget, on the instances that match a pattern."""

    pattern: str
    solver: str
    seconds: float
    cores: int = 1
    objective: Objective = "cost"
    seeds: int = 1

    def __str__(self) -> str:
        return f"{self.pattern} {self.solver} {self.seconds:g}s x{self.cores} {self.objective}"

    def trials(self, data: Path) -> list[tuple[Case, Trial]]:
        budget = self.solver, self.seconds, self.cores, self.objective
        return [
            (case, Trial(case.path.relative_to(data).as_posix(), *budget, seed))
            for seed in range(self.seeds)
            for case in find_cases(data, self.pattern)
        ]


def _large(pattern: str) -> list[Series]:
    return [Series(pattern, "PyVRP", 60), Series(pattern, OURS, 6, seeds=2), Series(pattern, OURS, 60)]


def _plotted(pattern: str, *slower_peers_seconds: int) -> list[Series]:
    times = {OURS: (1, 6, 60), "PyVRP": (1, 6, 60), "VROOM": slower_peers_seconds, "OR-Tools": slower_peers_seconds}
    return [Series(pattern, solver, seconds) for solver in times for seconds in times[solver]]


PROGRAMME = (
    *_large(HOMBERGER),
    Series(HOMBERGER, OURS, 6 / 1.6, cores=2, seeds=2),
    Series(HOMBERGER, OURS, 60, cores=2),
    *_large(LI_LIM),
    Series(LI_LIM, OURS, 20, cores=2, objective="vehicles"),
    *_plotted(PLOTTED[0], 6, 60),
    *(Series(PLOTTED[0], solver, 6, cores=2) for solver in (OURS, "PyVRP")),
    *_plotted(PLOTTED[1], 6),
    Series("solomon/*", OURS, 2, seeds=2),
    *(Series("solomon/*", peer, 2) for peer in ("PyVRP", "VROOM", "OR-Tools")),
    Series("li-lim-100/*", OURS, 2, objective="vehicles"),
)
