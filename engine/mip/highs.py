"""A linear or mixed-integer program on HiGHS that keeps to a run's time limit and to Stop."""

import math
from collections.abc import Callable
from functools import partial
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array

from engine.kernels.arrays import Floats, Integers
from engine.model import RunContext

Status = highspy.HighsModelStatus
PATIENCE_SECONDS = 0.15


class Relaxation(NamedTuple):
    objective: float
    values: Floats
    duals: Floats


class Program:
    """Minimises. `options` are HiGHS's own."""

    def __init__(self, context: RunContext, **options: Any) -> None:
        self._context, self._highs = context, highspy.Highs()
        self._news: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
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

    def delete_columns(self, numbers: Integers) -> None:
        self._highs.deleteCols(len(numbers), numbers.astype(np.int32))

    def delete_rows(self, numbers: Integers) -> None:
        self._highs.deleteRows(len(numbers), numbers.astype(np.int32))

    def relax(self) -> Relaxation | None:
        """The optimum without integrality; None if there is none, or the run has to stop."""
        if self._context.should_stop or self._run(self._highs.cbSimplexInterrupt) != Status.kOptimal:
            return None
        solution = self._highs.getSolution()
        return Relaxation(self._highs.getObjectiveValue(), np.array(solution.col_value), np.array(solution.row_dual))

    def solve(
        self,
        integers: Integers,
        start: Floats | None,
        on_bound: Callable[[float], None],
        on_solution: Callable[[Floats], None],
    ) -> bool:
        """Tell the callbacks of each better solution and bound. False if it is proven that there is no solution.

        `start` gives values for all of `integers`.
        """
        if self._context.should_stop:
            return True
        highs, bound = self._highs, -math.inf
        # HiGHS would complete a leftover or partial solution by a smaller MIP, and report that one's bounds as well.
        highs.clearSolver()
        highs.changeColsIntegrality(len(integers), integers, np.ones(len(integers), np.uint8))
        if start is not None:
            highs.setSolution(len(integers), integers, start)

        def hear_bound(event: Any) -> None:
            nonlocal bound
            if bound < event.data_out.mip_dual_bound < math.inf:
                bound = event.data_out.mip_dual_bound
                self._news.put(partial(on_bound, bound))

        def hear_solution(event: Any) -> None:
            self._news.put(partial(on_solution, np.array(event.data_out.mip_solution)))

        highs.cbMipInterrupt.subscribe(hear_bound)
        highs.cbMipImprovingSolution.subscribe(hear_solution)
        status = self._run(highs.cbMipInterrupt)
        if status in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt):
            info = highs.getInfo()
            if info.primal_solution_status == highspy.kSolutionStatusFeasible:
                on_solution(np.array(highs.getSolution().col_value))
            if math.isfinite(info.mip_dual_bound):
                on_bound(info.mip_dual_bound)
        return bool(status != Status.kInfeasible)

    def _run(self, interrupts: Any) -> Any:
        """HiGHS can go seconds without asking whether to stop, so it gets a thread that need not be waited for."""
        highs, context, news = self._highs, self._context, self._news

        def interrupt_if_due(event: Any) -> None:
            if context.should_stop:
                event.interrupt()

        def work() -> None:
            try:
                highs.run()
            finally:
                news.put(None)

        # Its limit counts all runs of a linear program together, and each run of an integer program alone.
        spent = highs.getRunTime() if interrupts is highs.cbSimplexInterrupt else 0.0
        highs.setOptionValue("time_limit", spent + context.remaining)
        interrupts.subscribe(interrupt_if_due)
        Thread(target=work, name="routewright-highs").start()
        while True:
            was_due = context.should_stop
            try:
                report = news.get(timeout=PATIENCE_SECONDS)
            except Empty:
                if was_due:
                    return Status.kNotset
                continue
            if report is None:
                interrupts.unsubscribe(interrupt_if_due)
                return highs.getModelStatus()
            report()
