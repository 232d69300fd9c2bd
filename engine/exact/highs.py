"""A linear or mixed-integer program on HiGHS that keeps to a run's time limit and to Stop."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array

from engine.model import RunContext
from engine.search.layout import Floats, Integers

Status = highspy.HighsModelStatus


class Relaxation(NamedTuple):
    objective: float
    values: Floats
    duals: Floats


class Solution(NamedTuple):
    """`bound` is infinite if the program has no solution. `values` is None if none was found."""

    bound: float
    values: Floats | None


class Program:
    """Minimises. `options` are HiGHS's own."""

    def __init__(self, context: RunContext, **options: Any) -> None:
        self._context, self._highs = context, highspy.Highs()
        usual = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "random_seed": context.seed % 2**31}
        for name, value in (usual | options).items():
            self._highs.setOptionValue(name, value)

    def add_columns(self, costs: Floats, lower: Floats, upper: Floats, entries: csr_array) -> None:
        """`entries` has a row for each new column."""
        self._highs.addCols(
            len(costs), costs, lower, upper, entries.nnz, entries.indptr[:-1], entries.indices, entries.data
        )

    def add_rows(self, lower: Floats, upper: Floats, entries: csr_array) -> None:
        self._highs.addRows(len(lower), lower, upper, entries.nnz, entries.indptr[:-1], entries.indices, entries.data)

    def relax(self) -> Relaxation | None:
        """The optimum without integrality; None if there is none, or the run has to stop."""
        if self._run() != Status.kOptimal:
            return None
        solution = self._highs.getSolution()
        return Relaxation(self._highs.getObjectiveValue(), np.array(solution.col_value), np.array(solution.row_dual))

    def solve(
        self,
        integers: Integers,
        start: Floats | None,
        on_bound: Callable[[float], None],
        on_solution: Callable[[Floats], None],
    ) -> Solution:
        """`start` gives values for `integers`. The callbacks hear of progress while it runs."""
        highs, context = self._highs, self._context
        highs.changeColsIntegrality(len(integers), integers, np.ones(len(integers), np.uint8))
        if start is not None:
            highs.setSolution(len(integers), integers, start)

        def look(event: Any) -> None:
            if math.isfinite(event.data_out.mip_dual_bound):
                on_bound(event.data_out.mip_dual_bound)
            if context.should_stop:
                event.interrupt()

        highs.cbMipInterrupt.subscribe(look)
        highs.cbMipImprovingSolution.subscribe(lambda event: on_solution(np.array(event.data_out.mip_solution)))
        status, info = self._run(), highs.getInfo()
        if status == Status.kInfeasible:
            return Solution(math.inf, None)
        if status not in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt):
            return Solution(-math.inf, None)
        has_values = info.primal_solution_status == highspy.kSolutionStatusFeasible
        bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else -math.inf
        return Solution(bound, np.array(highs.getSolution().col_value) if has_values else None)

    def _run(self) -> Any:
        if self._context.should_stop:
            return Status.kNotset
        # HiGHS counts its limit over all runs of one program.
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + self._context.remaining)
        self._highs.run()
        return self._highs.getModelStatus()
