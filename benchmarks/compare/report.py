"""The tables and the plot, from the series that are complete."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from benchmarks.common import Case, markdown_table
from benchmarks.compare.programme import PLOTTED, Series
from benchmarks.compare.trials import OURS, Ledger, Result

HEADER = (
    *("instances", "solver", "seconds", "cores", "objective", "runs", "with flaws", "seconds taken"),
    *("mean gap, %", "worst gap, %", "vehicles", "reference's vehicles", "ours no worse"),
)
# Costs closer than this share count as equal.
TIE = 1e-7


@dataclass(frozen=True)
class Measured:
    series: Series
    runs: list[tuple[Case, Result]]

    @property
    def gaps(self) -> list[float]:
        """Of the plans that serve every order and break no rule."""
        sound = ((result.cost, case.reference) for case, result in self.runs if not result.flaws)
        return [100 * (cost / reference - 1) for cost, reference in sound if reference]

    def by_instance(self) -> dict[str, tuple[float, float]]:
        """The flaws and the cost, each the mean over the seeds."""
        names = dict.fromkeys(case.name for case, _ in self.runs)
        results = {name: [result for case, result in self.runs if case.name == name] for name in names}
        return {name: (fmean(r.flaws for r in own), fmean(r.cost for r in own)) for name, own in results.items()}


def measured(programme: Sequence[Series], data: Path, ledger: Ledger) -> list[Measured]:
    complete = []
    for series in programme:
        results = [(case, ledger.best(trial)) for case, trial in series.trials(data)]
        if len(runs := [(case, result) for case, result in results if result]) == len(results):
            complete.append(Measured(series, runs))
    return complete


def no_worse(ours: Measured, peer: Measured) -> int:
    """On how many instances."""
    own = ours.by_instance()
    return sum(own[name] <= (flaws, cost * (1 + TIE)) for name, (flaws, cost) in peer.by_instance().items())


def table(rows: list[Measured]) -> str:
    return markdown_table(HEADER, (_cells(row, rows) for row in rows))


def _cells(row: Measured, rows: list[Measured]) -> list[object]:
    series, gaps, results = row.series, row.gaps, [result for _, result in row.runs]
    budgets = {(r.series.pattern, r.series.seconds, r.series.cores): r for r in rows if r.series.solver == OURS}
    ours = None if series.solver == OURS else budgets.get((series.pattern, series.seconds, series.cores))
    return [
        *(f"`{series.pattern}`", series.solver, f"{series.seconds:g}", series.cores, series.objective, len(results)),
        sum(result.flaws > 0 for result in results),
        fmean(result.taken for result in results),
        *((fmean(gaps), max(gaps)) if gaps else (None, None)),
        round(sum(result.vehicles for result in results) / series.seeds),
        sum(case.reference_vehicles or 0 for case, _ in row.runs) // series.seeds or None,
        f"{no_worse(ours, row)} of {len(row.by_instance())}" if ours else None,
    ]


def plot(rows: list[Measured], path: Path) -> None:
    """Each point is a series of its own: a search that knows its limit does not pass through a shorter run's result."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4), layout="constrained")
    for axes, pattern in zip(figure.subplots(1, len(PLOTTED)), PLOTTED, strict=True):
        shown = [row for row in rows if row.series.pattern == pattern and row.series.cores == 1 and row.gaps]
        for solver in dict.fromkeys(row.series.solver for row in shown):
            points = [(row.series.seconds, fmean(row.gaps)) for row in shown if row.series.solver == solver]
            axes.plot(*zip(*points, strict=True), marker="o", label=solver, linewidth=3 if solver == OURS else 1.5)
        axes.set_xscale("log")
        axes.set_yscale("symlog", linthresh=5)
        axes.set_xticks(ticks := [1, 2, 6, 20, 60], map(str, ticks))
        lowest = min((fmean(row.gaps) for row in shown), default=0.0)
        axes.set_yticks(ticks := [-10, -5, -2, 0, 2, 5, 10, 20, 50, 100], map(str, ticks))
        axes.set_ylim(min(1.5 * lowest, 0), 200)
        axes.set(title=pattern, xlabel="Time limit on one core, seconds", ylabel="Mean distance above the reference, %")
        axes.minorticks_off()
        axes.grid(alpha=0.3)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right upper")
    figure.savefig(path, dpi=100)
