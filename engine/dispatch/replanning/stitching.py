"""Joining what the search finds for the rest of a day to the locked part, as the search goes."""

import time
from collections.abc import Callable

from engine import search
from engine.dispatch.draft import Draft
from engine.dispatch.keeping import lock_breaches
from engine.dispatch.replanning.rest import OURS, Rest
from engine.model import Plan, Routes
from engine.runs.like_vehicles import on_usual_vehicles
from engine.runs.progress import SECONDS_BETWEEN_LOOKS, WORK_PER_LOOK, Progress
from engine.runs.settings import Settings


class Stitcher:
    """Watches the search of the rest, and keeps the best whole plan: at first, the draft's own."""

    def __init__(self, draft: Draft, rest: Rest, homes: search.Homes, settings: Settings, progress: Progress) -> None:
        self._draft, self._rest, self._objective, self._progress = draft, rest, settings.objective, progress
        self._homes, self._next_look = homes, 0.0
        self.best = draft.plan
        self.stranded: set[str] = set()

    def stage(self, text: str) -> None:
        self._progress.stage(text)

    def bound(self, value: float) -> None:
        """A bound for the rest is none for the whole day."""

    def offer(self, routes: Callable[[], Routes]) -> None:
        if (began := time.monotonic()) >= self._next_look:
            self.take(routes())
            self._next_look = began + max(SECONDS_BETWEEN_LOOKS, WORK_PER_LOOK * (time.monotonic() - began))

    def take(self, routes: Routes) -> None:
        missing = self._rest.keep - {visit.order_id for visits in routes.values() for visit in visits}
        self.stranded = {name for name in missing if not name.startswith(OURS)}
        if not self.stranded:
            if not self._homes.move_cost:  # Nothing else then keeps like vehicles from exchanging their routes.
                routes = on_usual_vehicles(self._rest.instance, routes, self._draft.plan.visits())
            whole = self._rest.whole_of(routes)
            plan = self._draft.judged(whole)
            # A vehicle whose locked part breaks a rule may have lost its stand-in, and with it what holds it to that.
            if self._rank(plan) < self._rank(self.best) and not any(lock_breaches(self._draft, whole)):
                self.best = plan
        self._progress.show(self.best)

    def _rank(self, plan: Plan) -> tuple[float, ...]:
        return *plan.rank(self._objective)[:-1], plan.cost + self._homes.charges(self._draft.instance, plan)
