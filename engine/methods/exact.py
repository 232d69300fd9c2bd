"""Kohar and Jakhar's branch-and-cut, and set partitioning over every feasible route."""

from dataclasses import dataclass
from typing import cast

from engine.exact import scope
from engine.exact.prove import CUT_THRESHOLD, LARGEST_SET, prepare, prove
from engine.methods.method import Method, Result
from engine.methods.parameters import Parameters, parameter
from engine.model import Instance, Objective, Routes, RunContext


@dataclass(frozen=True)
class ExactParameters(Parameters):
    formulation: str = parameter(
        "auto",
        label="Way of proving",
        help="Listing routes takes the most rules, and is fastest when a vehicle serves few orders. "
        "The paper's formulation suits long routes of identical vehicles.",
        choices={"auto": "Choose by the day", "paper": "The paper's two-index formulation", "routes": "List routes"},
    )
    largest_set: int = parameter(
        LARGEST_SET,
        label="Largest infeasible set",
        symbol="ᾱ",
        help="The paper's formulation first looks for sets of up to this many orders that cannot share a vehicle. "
        "1 turns that off.",
        low=1,
        high=8,
        advanced=True,
    )
    cut_threshold: float = parameter(
        CUT_THRESHOLD,
        label="Cut threshold",
        symbol="TV",
        help="In the paper's search for subtours, a stop joins a set only if it is tied to it by more than this. "
        "Lower finds more cuts.",
        low=0.0,
        high=1.0,
        advanced=True,
    )


def run(instance: Instance, parameters: ExactParameters, context: RunContext, start: Routes | None = None) -> Result:
    """With `start`, the result is no worse than that plan."""
    formulation = cast(scope.Formulation, parameters.formulation)
    proof = prove(instance, context, start, formulation, parameters.largest_set, parameters.cut_threshold)
    return Result(proof.routes, proof.bound, proof.optimal, tuple(proof.notes), figures=proof.figures)


def limits(instance: Instance, parameters: ExactParameters, objective: Objective) -> list[str]:
    return scope.objections(instance, cast(scope.Formulation, parameters.formulation), objective)


METHOD = Method(
    name="exact",
    title="Exact, with a proof",
    summary="For days of up to a few hundred stops. It proves that no plan is better, or says how much better "
    "one could be at most.",
    parameters=ExactParameters,
    run=run,
    prepare=prepare,
    supports=scope.SUPPORTS,
    limits=limits,
    proves=True,
)
