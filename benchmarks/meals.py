"""`auto` against OR-Tools' routing solver on the days in DATA/meals: one core and the same time limit each."""

import time
from collections.abc import Iterator

from benchmarks.common import Case, argument_parser, find_cases, markdown_table, run_method
from benchmarks.peers import or_tools
from engine.model import Plan, evaluate


def rows_of(case: Case, seconds: float, caps: list[float]) -> Iterator[list[object]]:
    def row(solver: str, plan: Plan, taken: float) -> list[object]:
        served = f"{len(case.instance.orders) - len(plan.unserved):,} of {len(case.instance.orders):,}"
        return [case.name, solver, served, plan.cost, plan.faults[0] if plan.faults else "yes", taken]

    outcome = run_method(case.instance, "auto", time_limit=seconds)
    yield row("auto", outcome.plan, outcome.seconds)
    for most_late in caps:
        began = time.monotonic()
        routes = or_tools.solve(case.instance, seconds, most_late)
        taken = time.monotonic() - began
        yield row(f"OR-Tools, first plan up to {most_late:g} min late", evaluate(case.instance, routes), taken)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument(
        "--time-limit", type=float, default=60.0, help="for each run; OR-Tools builds its models on top"
    )
    parser.add_argument("--days", default="*", help="a pattern, such as day-0")
    parser.add_argument(
        "--most-late",
        nargs="+",
        type=float,
        default=[3.0, 10.0, 20.0],
        help="the minutes of lateness that OR-Tools' first plan may have at a stop; it gets a full run for each",
    )
    given = parser.parse_args()
    cases = find_cases(given.data, f"meals/{given.days}")
    rows = [row for case in cases for row in rows_of(case, given.time_limit, given.most_late)]
    print(markdown_table(["day", "solver", "orders served", "cost", "valid", "seconds"], rows))


if __name__ == "__main__":
    main()
