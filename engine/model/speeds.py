"""Speeds by time of day. A vehicle changes speed as a period ends, so leaving later never means arriving earlier."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise


@dataclass(frozen=True)
class Speeds:
    """From each of `starts` until the next, vehicles drive at `factors` times their usual speed.

    `starts` rise, and every factor is above 0. Before the first start the factor is 1, and the last holds for ever.
    """

    starts: tuple[float, ...]
    factors: tuple[float, ...]

    @cached_property
    def progress(self) -> tuple[float, ...]:
        """The usual minutes of driving that could be done by each start."""
        periods = zip(pairwise(self.starts), self.factors, strict=False)
        return tuple(accumulate(((end - start) * factor for (start, end), factor in periods), initial=self.starts[0]))

    def shifted(self, moment: float, minutes: float) -> float:
        """When a drive of so many usual minutes ends; or, with negative minutes, when it had to begin."""
        if not minutes or not math.isfinite(moment):
            return moment
        period = bisect_right(self.starts, moment) - 1
        if period >= 0:
            moment = self.progress[period] + (moment - self.starts[period]) * self.factors[period]
        reached = moment + minutes
        period = bisect_right(self.progress, reached) - 1
        return reached if period < 0 else self.starts[period] + (reached - self.progress[period]) / self.factors[period]
