"""Run what the output folder still lacks of the programme, and write tables.md and gap-against-time.png there."""

import os
import re
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import replace
from itertools import groupby
from multiprocessing import get_context
from pathlib import Path

from benchmarks.common import argument_parser
from benchmarks.compare import report
from benchmarks.compare.programme import PROGRAMME
from benchmarks.compare.trials import Ledger, Trial, attempt


def run(trials: list[Trial], data: Path, ledger: Ledger, cores: int) -> None:
    """Every run has its cores to itself."""
    for (_, cores_each), alike in groupby(trials, lambda trial: (trial.solver, trial.cores)):
        with ProcessPoolExecutor(max(cores // cores_each, 1), get_context("spawn")) as pool:
            futures = {pool.submit(attempt, data, trial): trial for trial in alike}
            for future in as_completed(futures):
                ledger.add(futures[future], future.result())
                print(futures[future], future.result(), flush=True)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--out", type=Path, default=Path("build/compare"), help="empty it when a solver has changed")
    parser.add_argument(
        "--only", default="", help="a regular expression for the series to run, such as 'solomon.*VROOM'"
    )
    parser.add_argument("--seeds", type=int, help="for every series, in place of the programme's")
    parser.add_argument("--cores", type=int, default=min(os.cpu_count() or 1, 2), help="how many are in use at once")
    given = parser.parse_args()
    programme = [replace(series, seeds=given.seeds or series.seeds) for series in PROGRAMME]
    given.out.mkdir(parents=True, exist_ok=True)
    ledger = Ledger(given.out / "results.csv")
    chosen = (series for series in programme if re.search(given.only, str(series)))
    wanted = dict.fromkeys(own for series in chosen for _, trial in series.trials(given.data) for own in trial.runs())
    run([trial for trial in wanted if trial not in ledger.results], given.data, ledger, given.cores)

    rows = report.measured(programme, given.data, ledger)
    (given.out / "tables.md").write_text(report.table(rows) + "\n", encoding="utf-8")
    report.plot(rows, given.out / "gap-against-time.png")
    print(report.table(rows))


if __name__ == "__main__":
    main()
