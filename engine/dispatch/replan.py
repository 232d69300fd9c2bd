"""Going on from a draft with our own search, around its locked stops, and moving few orders to other vehicles."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from engine import search
from engine.analysis.reasons import explain_unserved
from engine.dispatch.draft import Draft
from engine.dispatch.fetching import fetched_from
from engine.dispatch.keeping import vehicles_of
from engine.dispatch.locks import Locks, broken_orders, lock_text
from engine.dispatch.rest import AT_DEPOT, OURS, Rest
from engine.methods import Result
from engine.model import RELOAD, Instance, Plan, Routes, RunContext, SettingsError, Unserved, evaluate, format_amount
from engine.model.scheduling.schedule import prepare_schedule
from engine.model.words import counted
from engine.runs.execute import COMPILING, Outcome
from engine.runs.like_vehicles import on_usual_vehicles
from engine.runs.progress import SECONDS_BETWEEN_LOOKS, WORK_PER_LOOK, Progress, TracePoint
from engine.runs.settings import Settings
from engine.runs.shortfall import shortfall

NO_BETTER = "No better plan was found, so the routes are as they were."
ALL_LEFT = "Its goods are at the depot, and every vehicle has left, is locked or has ended its shift."
NONE_FREE = "Every vehicle is locked or has finished."
MOVE_SHARE = 0.25
STOPS_PER_SECOND = 60
FEWEST_SECONDS, MOST_SECONDS = 2, 15


class _Stitcher:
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
            plan = self._draft.judged(self._rest.whole_of(routes))
            if self._rank(plan) < self._rank(self.best):
                self.best = plan
        self._progress.show(self.best)

    def _rank(self, plan: Plan) -> tuple[float, ...]:
        return *plan.rank(self._objective)[:-1], plan.cost + self._homes.charges(self._draft.instance, plan)


def replan(
    draft: Draft,
    settings: Settings,
    progress: Progress | None = None,
    *,
    move_cost: float | None = None,
    like: Routes | None = None,
) -> Outcome:
    """Never worse than the draft, with `move_cost` counted for each order that changes its vehicle.

    An order's own vehicle is that in `like`, or else in the draft. With no `move_cost`, it is `usual_move_cost`.
    The plan breaks a rule only if the draft does, and no way around that is found.
    """
    if move_cost is not None and not 0 <= move_cost < math.inf:
        raise SettingsError(f"What moving an order must save is a number from 0 up, not {move_cost:g}.")
    like = draft.plan.visits() if like is None else like
    known = {order: name for order, name in vehicles_of(like).items() if name in draft.day.vehicle_by_id}
    homes = search.Homes(known, usual_move_cost(draft.plan) if move_cost is None else move_cost)
    progress = progress or Progress()
    instance, locks = draft.instance, draft.locks
    progress.stage("Starting")
    rest = Rest(instance, draft.plan.visits(), locks)
    with search.on_compiling(lambda: progress.stage(COMPILING)):
        search.prepare(rest.instance)
    prepare_schedule(instance)
    stitcher = _Stitcher(draft, rest, homes, settings, progress)
    with ThreadPoolExecutor(settings.workers, thread_name_prefix="routewright-worker") as executor:
        limits = settings.seconds, settings.iterations, settings.seed, settings.workers, settings.objective
        context = RunContext(*limits, executor, progress.cancel, stitcher)
        progress.begin(instance, context)
        progress.show(draft.plan)
        start = rest.part_of(draft.plan.visits(), without=broken_orders(instance, draft.plan))
        try:
            found = search.solve(
                rest.instance, context, start, keep=rest.keep, homes=homes if homes.move_cost else None
            )
            stitcher.take(found)
        except BaseException:
            progress.cancel.set()
            raise
    notes = [f"{lock_text(instance, locks)} They keep their vehicle, order and time."] if locks.parts else []
    notes += _carried_on(stitcher.best, locks)
    if stitcher.stranded:
        notes.append(
            f"No way was found to deliver order {min(stitcher.stranded)}, which is under way or pinned, within the "
            "rules. Lock its route as it is, to plan the others again."
        )
    elif stitcher.best is draft.plan:
        notes.append(NO_BETTER)
    else:
        moved, least = counted(len(homes.moved(stitcher.best)), "order"), format_amount(homes.move_cost)
        why = f", each to save at least {least} or to keep a rule" * bool(homes.move_cost)
        notes.insert(0, f"{moved} changed vehicle{why}." if homes.moved(stitcher.best) else "No order changed vehicle.")
    plan = replace(_explained(stitcher.best, rest, draft), method=settings.method, status="feasible", lower_bound=None)
    trace = progress.trace or (TracePoint(context.elapsed, plan.cost, len(plan.unserved), len(plan.routes)),)
    progress.stage("Done")
    result = Result(plan.visits(), notes=tuple(notes))
    result = replace(result, shortfall=shortfall(rest.instance, result, plan.cost, context))
    return Outcome(plan, result, trace, context.elapsed, progress.cancel.is_set(), instance)


def usual_move_cost(plan: Plan) -> float:
    """A share of what driving and hours cost for one order, to two digits."""
    costs, orders = plan.costs, len({stop.order_id for route in plan.routes for stop in route.stops})
    running = costs.distance + costs.hours + costs.overtime or costs.total
    return float(f"{MOVE_SHARE * running / max(orders, 1):.2g}")


def seconds_to_replan(instance: Instance) -> float:
    return float(min(max(round(sum(1 for _ in instance.stops()) / STOPS_PER_SECOND), FEWEST_SECONDS), MOST_SECONDS))


def _carried_on(plan: Plan, locks: Locks) -> Iterator[str]:
    """A plan has depot goods loaded at the last reload before their delivery, so this shows nowhere else."""
    for name, visits in plan.visits().items():
        if (part := locks.parts.get(name)) and RELOAD in (free := visits[locks.count(name) :]):
            later = [visit.order_id for visit in free[free.index(RELOAD) :] if visit.order_id in part.on_board]
            if later:
                yield (
                    f"{name} keeps order{'s' * (len(later) > 1)} {', '.join(later)} on board while it reloads. "
                    "There is room for that, but the load that is shown before the reload leaves it out."
                )


def _explained(plan: Plan, rest: Rest, draft: Draft) -> Plan:
    """The reasons are those that hold for the rest of the day, since a locked vehicle is not free."""
    if not plan.unserved:
        return plan
    left, locks, known = rest.instance, draft.locks, {entry.order_id: entry.reason for entry in draft.plan.unserved}
    of_rest = replace(evaluate(left, rest.part_of(plan.visits())), unserved=plan.unserved)
    unserved, can_load = [], any(AT_DEPOT in vehicle.skills for vehicle in left.vehicles)
    for entry in explain_unserved(left, of_rest, tries_routes=not locks.parts).unserved:
        if entry.order_id not in left.order_by_id:
            reason = known.get(entry.order_id, entry.reason)
        elif locks and not left.vehicles:
            reason = NONE_FREE
        elif AT_DEPOT in left.order_by_id[entry.order_id].skills and not can_load:
            reason = ALL_LEFT
        else:
            reason = f"With the locks as they are: {entry.reason}" if locks else entry.reason
        if source := fetched_from(left.order_by_id.get(entry.order_id)):
            reason = f"Its goods must be fetched {source}. {reason}"
        unserved.append(Unserved(entry.order_id, reason))
    return replace(plan, unserved=tuple(unserved))
