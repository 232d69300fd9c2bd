"""How many instances the exact method proves optimal: `python -m benchmarks.exact DATA 'multi-pickup/*'`."""

from pathlib import Path

from benchmarks.common import argument_parser, find_cases, run_method
from engine.formats import plan_to_json

# The reference costs have three decimals.
TOLERANCE = 0.002


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("patterns", nargs="+", help="which of its instances to solve")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--formulation", default="auto")
    parser.add_argument("--plans", type=Path, help="a folder to write the plans to")
    arguments = parser.parse_args()

    found = [case for pattern in arguments.patterns for case in find_cases(arguments.data, pattern)]
    cases = [(case, case.reference) for case in found if case.reference is not None]
    proven = contradicted = 0
    for case, reference in cases:
        parameters = {"formulation": arguments.formulation}
        outcome = run_method(case.instance, "exact", parameters, time_limit=arguments.time_limit)
        plan, bound = outcome.plan, outcome.plan.lower_bound or 0.0
        proven += plan.status == "optimal" and abs(plan.cost - reference) <= TOLERANCE
        contradicted += bound > reference + TOLERANCE
        print(
            f"{case.name:14} cost {plan.cost:10.3f}  reference {reference:10.3f}  bound {bound:10.3f}"
            f"  {plan.status:8} {outcome.seconds:5.1f} s",
            flush=True,
        )
        if arguments.plans:
            arguments.plans.mkdir(parents=True, exist_ok=True)
            (arguments.plans / f"{case.name}.json").write_text(plan_to_json(plan), encoding="utf-8")
    print(f"{proven} of {len(cases)} proven optimal at the reference cost; {contradicted} bounds above the reference")


if __name__ == "__main__":
    main()
