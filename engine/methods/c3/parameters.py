"""What a planner can set for `c3`."""

from dataclasses import dataclass

from engine.methods.parameters import Parameters, parameter
from engine.methods.polish import polish_switch
from engine.model import SettingsError
from engine.model.window_rules import HIGHEST_PENALTY

OWN_WINDOWS = -1.0


@dataclass(frozen=True)
class C3Parameters(Parameters):
    rho: float = parameter(
        OWN_WINDOWS,
        label="Cost of an early or late minute",
        symbol="ρ",
        help="Makes windows soft where a stop has no such cost of its own. -1 keeps the day's windows as they are.",
        low=OWN_WINDOWS,
        high=HIGHEST_PENALTY,
        is_window_penalty=True,
    )
    sigma: float = parameter(
        10.0,
        label="Overload penalty",
        symbol="σ",
        help="How hard the clustering avoids giving a vehicle more than its share. At 1, an average order too many "
        "weighs as much as the typical distance from the middle of the day. At 0 only distance counts.",
        low=0.0,
        high=1000.0,
        shapes_clusters=True,
    )
    clusters: int = parameter(
        0,
        label="Number of clusters",
        help="In each time band. Automatic begins with one for each vehicle, as in the paper. Several clusters may "
        "share a vehicle.",
        automatic=0,
        low=0,
        high=5000,
        advanced=True,
        shapes_clusters=True,
    )
    bands: int = parameter(
        0,
        label="Number of time bands",
        help="Each band of the day is clustered by itself, and a vehicle's capacity holds within it. Automatic makes "
        "a band about as long as an order's window. The paper has one.",
        automatic=0,
        low=0,
        high=200,
        advanced=True,
        shapes_clusters=True,
    )
    time_weight: float = parameter(
        0.0,
        label="Weight of time in the clusters",
        help="At 1, orders' times count as much as their places. Automatic begins with place alone, as in the paper, "
        "and tries other weights in later clusterings.",
        automatic=0.0,
        low=0.0,
        high=10.0,
        advanced=True,
        shapes_clusters=True,
    )
    starts: int = parameter(
        20,
        label="Clusterings to try",
        help="The one with the cheapest routes is kept. The paper makes one. A large day gets fewer.",
        low=1,
        high=1000,
        advanced=True,
    )
    repair_lateness: bool = parameter(
        True,
        label="Move late orders",
        help="An order that is late in its cluster goes to the cheapest place on any route. The paper leaves it.",
        advanced=True,
    )
    exchanges: int = parameter(
        8,
        label="Exchanges to try, per order",
        help="Neighbouring orders change vehicle if that makes the draft routes cheaper. At 0 no order is moved or "
        "exchanged for that reason, as in the paper.",
        low=0,
        high=10_000,
        advanced=True,
    )
    mip_seconds: float = parameter(
        0.8,
        label="Solver time for each vehicle, seconds",
        help="The most that the MIP may take over one route. More time proves more routes the best for their orders.",
        low=0.1,
        high=86_400.0,
        advanced=True,
    )
    mip_gap: float = parameter(
        1.0,
        label="Accepted MIP gap, %",
        help="The solver stops once it has proven that its routes are this close to the best.",
        low=0.0,
        high=100.0,
        advanced=True,
    )
    baseline: bool = parameter(
        False,
        label="Solve the whole day as one MIP",
        help="The paper's baseline, with no clustering. It shows what clustering saves in time and loses in cost.",
        stays_as_set=True,
    )
    polish: bool = polish_switch()

    def __post_init__(self) -> None:
        super().__post_init__()
        if OWN_WINDOWS < self.rho < 0:
            raise SettingsError(f"rho must be 0 or more, or -1 for the day's own windows, not {self.rho:g}.")

    @property
    def window_penalty(self) -> float | None:
        """A run reads this, and softens the windows before the method sees the day."""
        return None if self.rho == OWN_WINDOWS else self.rho
