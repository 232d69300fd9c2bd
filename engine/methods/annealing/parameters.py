"""What a planner can set for `annealing`. The defaults of the numbers are the paper's."""

from dataclasses import dataclass

from engine.methods.parameters import Parameters, parameter
from engine.methods.polish import polish_switch


@dataclass(frozen=True)
class AnnealingParameters(Parameters):
    t0: float = parameter(
        100.0,
        label="Starting temperature",
        symbol="T₀",
        help="In units of cost. At first, a plan that is this much dearer is accepted about one time in three.",
        low=1e-6,
        high=1e9,
    )
    cooling: float = parameter(
        0.9999,
        label="Cooling factor",
        symbol="ε",
        help="The share of the temperature that each outer iteration leaves. The lower, the colder the end.",
        low=0.5,
        high=1.0,
        usual=(0.9995, 0.99999),
    )
    outer_iterations: int = parameter(
        150_000,
        label="Outer iterations",
        symbol="EI",
        help="How often the temperature falls. A cooling that is fitted to the time ends just as cold.",
        low=1,
        high=1e9,
        advanced=True,
    )
    inner_iterations: int = parameter(
        50,
        label="Moves at each temperature",
        symbol="II",
        help="How many changes to the plan are tried in one outer iteration.",
        low=1,
        high=10_000,
        advanced=True,
    )
    fit: bool = parameter(
        True,
        label="Fit the cooling to the time limit",
        help="A large day is cooled once, over all the time, and a small one several times. Without this there is one "
        "cooling of the outer iterations given, which is hurried only if time runs short.",
    )
    overload_penalty: float = parameter(
        1.0,
        label="Penalty for a unit of overload",
        help="While it anneals, the method may overload a truck at this price. The plan that you get never does.",
        low=1e-6,
        high=1e9,
        advanced=True,
    )
    lateness_penalty: float = parameter(
        1.0,
        label="Penalty for a minute past a slot",
        help="While it anneals, the method may miss a slot at this price. The plan that you get never does.",
        low=1e-6,
        high=1e9,
        advanced=True,
    )
    adapt: bool = parameter(
        True,
        label="Raise a penalty while its rule is broken",
        help="The paper keeps them fixed, which works only if breaking a rule is dear beside the day's own costs.",
        advanced=True,
    )
    shake: str = parameter(
        "few",
        label="Zones that draw a new meeting point at once",
        help="The paper draws anew for every zone, which is hardly ever an improvement with more than a few zones.",
        choices={"few": "A few in a row", "all": "All, as in the paper"},
        advanced=True,
    )
    polish: bool = polish_switch()
