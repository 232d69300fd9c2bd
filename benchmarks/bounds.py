"""How close the exact method's proven bound comes to its plan: `python -m benchmarks.bounds DATA 'solomon/*'`."""

from benchmarks.common import argument_parser, find_cases
from engine.runs import Progress, Settings, execute

# The reference costs are rounded.
TOLERANCE = 0.01


class _UntilClose(Progress):
    """Stops the run at the gap that is asked for. A gap never widens, so going on could only take longer."""

    def __init__(self, gap: float) -> None:
        super().__init__()
        self._gap = gap

    def bound(self, value: float) -> None:
        super().bound(value)
        if self.best and value >= (1 - self._gap) * self.best.cost:
            self.cancel.set()


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("patterns", nargs="+", help="which of its instances to bound")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--gap", type=float, default=3, help="in per cent of the plan's cost; a run ends there")
    arguments = parser.parse_args()

    cases = [case for pattern in arguments.patterns for case in find_cases(arguments.data, pattern)]
    close = contradicted = 0
    for case in cases:
        outcome = execute(
            case.instance, Settings("exact", time_limit=arguments.time_limit), _UntilClose(arguments.gap / 100)
        )
        cost, bound = outcome.plan.cost, outcome.plan.lower_bound or 0.0
        close += (gap := 100 * (1 - bound / cost)) <= arguments.gap
        contradicted += case.reference is not None and bound > case.reference + TOLERANCE
        print(
            f"{case.name:10} cost {cost:9.2f}  bound {bound:9.2f}  gap {gap:6.2f}%  {outcome.seconds:5.1f} s",
            flush=True,
        )
    print(f"{close} of {len(cases)} within {arguments.gap:g}%; {contradicted} bounds above the reference")


if __name__ == "__main__":
    main()
