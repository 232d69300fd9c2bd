"""Our methods beside PyVRP with client groups on the days in DATA/lockers: one core and the same time limit each."""

import time
from argparse import Namespace
from collections.abc import Iterator
from itertools import product

from benchmarks.common import Case, argument_parser, find_cases, markdown_table, run_method
from benchmarks.peers import py_vrp
from engine.model import Plan, evaluate


def rows_of(case: Case, seed: int, given: Namespace) -> Iterator[list[object]]:
    def row(solver: str, plan: Plan, taken: float) -> list[object]:
        gap = case.gap(plan) if case.reference and not (plan.faults or plan.required_unserved) else None
        valid = plan.faults[0] if plan.faults else "yes"
        return [case.name, seed, solver, len(plan.unserved), plan.cost, gap, valid, taken]

    for method in given.methods:
        outcome = run_method(case.instance, method, time_limit=given.time_limit, seed=seed, workers=1)
        yield row(method, outcome.plan, outcome.seconds)
    for neighbours, max_penalty in product(given.neighbours, given.max_penalty):
        began = time.monotonic()
        routes = py_vrp.solve(case.instance, given.time_limit, seed, neighbours, max_penalty)
        taken = time.monotonic() - began
        solver = f"PyVRP, {neighbours} neighbours, penalties up to {max_penalty:,.0f}"
        yield row(solver, evaluate(case.instance, routes), taken)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--time-limit", type=float, default=30.0, help="for each run; PyVRP sets itself up on top")
    parser.add_argument("--days", default="city-*", help="a pattern, such as '*x*'")
    parser.add_argument("--seeds", nargs="+", type=int, default=[0])
    parser.add_argument("--methods", nargs="*", default=["auto"], help="ours")
    each = "PyVRP gets a full run for each; the first is its own default"
    parser.add_argument("--neighbours", nargs="*", type=int, default=[50, 200, 500], help=each)
    parser.add_argument("--max-penalty", nargs="*", type=float, default=[100_000.0, 100.0], help=each)
    given = parser.parse_args()
    cases = find_cases(given.data, f"lockers/{given.days}")
    rows = [row for case, seed in product(cases, given.seeds) for row in rows_of(case, seed, given)]
    print(markdown_table(["day", "seed", "solver", "zones left out", "cost", "gap, %", "valid", "seconds"], rows))


if __name__ == "__main__":
    main()
