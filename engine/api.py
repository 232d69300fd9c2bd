"""Reading, solving, evaluating and bounding from Python. A day may have been built in code, so it is validated."""

import logging
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from engine import formats, model
from engine.analysis.forewarnings import NO_TIME, forewarnings, stops_take_no_time
from engine.formats import Fleet
from engine.formats.addresses import Locate
from engine.formats.listed_routes import ListedRoutes, visits_of
from engine.formats.validate import validate
from engine.maps import on_roads, road_source, wants_roads
from engine.maps.addresses import locator
from engine.maps.files.library import add_map
from engine.maps.places import all_points
from engine.model import Instance, Location, Objective, Plan, RoutewrightError, SettingsError
from engine.model.window_rules import WindowRules
from engine.released import in_todays_form

if TYPE_CHECKING:
    from pandas import DataFrame

log = logging.getLogger("routewright")


def read_instance(
    path: str | Path,
    fleet: Fleet | None = None,
    *,
    smaller_priority_first: bool = False,
    depot: Location | str | None = None,
    service: float | None = None,
    cost_per_hour: float | None = None,
    map: str | Path | None = None,
) -> Instance:
    """Read a folder, a zip, an Excel workbook, an orders table or a research file. Raises `InputError`.

    With `smaller_priority_first`, 1 in the file is a higher priority than 2. `depot` is the start of vehicles that have
    none. `service`, in minutes, and `cost_per_hour` stand for the blank cells of those columns.
    `map` is an .osm.pbf file, in which addresses are looked up and on whose roads the day is put.
    """
    return _on_map(
        map,
        lambda locate: formats.read_instance(
            path,
            fleet,
            smaller_priority_first=smaller_priority_first,
            depot=depot,
            service=service,
            cost_per_hour=cost_per_hour,
            locate=locate,
        ),
    )


def read_frames(
    orders: "DataFrame",
    vehicles: "DataFrame | Fleet",
    *,
    hubs: "DataFrame | None" = None,
    travel: "DataFrame | Sequence[DataFrame] | None" = None,
    speeds: "DataFrame | None" = None,
    name: str = "day",
    smaller_priority_first: bool = False,
    depot: Location | str | None = None,
    service: float | None = None,
    cost_per_hour: float | None = None,
    map: str | Path | None = None,
) -> Instance:
    """Read pandas DataFrames that have the columns of the files. Raises `InputError`.

    `travel` has a row for each leg, or is a square of km and one of minutes, each with its index so named.
    A message counts the header as row 1, so its row 2 is `frame.iloc[0]`. The last five are as for `read_instance`.
    """
    return _on_map(
        map,
        lambda locate: formats.read_frames(
            orders,
            vehicles,
            hubs=hubs,
            travel=travel,
            speeds=speeds,
            name=name,
            smaller_priority_first=smaller_priority_first,
            depot=depot,
            service=service,
            cost_per_hour=cost_per_hour,
            locate=locate,
        ),
    )


def solve(
    instance: Instance,
    method: str = "auto",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int = 1,
    objective: Objective = "cost",
    parameters: Mapping[str, object] | None = None,
    window_penalty: float | None = None,
    late_at_end: bool = False,
    scheduler: str | None = None,
    start_from: Plan | None = None,
    move_cost: float | None = None,
) -> Plan:
    """Plan the day in `time_limit` seconds or `iterations` steps; with neither, in 10 seconds.

    `parameters` are the method's own, by the names that `--set` takes. The same seed, iterations and workers give
    the same plan. Raises `InputError` for a faulty day, and `RoutewrightError` for a bad setting or a day that the
    method cannot take.

    `window_penalty` lets a stop be early or late at that cost per minute, where it has no such cost of its own.
    With `late_at_end`, service must end inside the window, and not merely begin.
    `scheduler` is the address of a Dask cluster for the subproblems.
    `start_from` is an earlier plan, also of a slightly different day. Its orders then stay on their vehicles, unless a
    rule or a saving of `move_cost` for each calls for a move.

    Before the run, the logger `routewright` warns of stops that take no time, of windows that no shift can reach, and
    of a day that is not of the kind that the method was made for.
    """
    instance = _validated(instance)
    # Imported here so that reading and checking do not wait for Numba to load.
    from engine.runs import Settings, execute

    settings = Settings(
        method, parameters or {}, time_limit, iterations, seed, workers, objective, window_penalty, late_at_end
    )
    _forewarn(settings.window_rules().apply(instance))
    for caution in settings.cautions(instance):
        log.warning("%s", caution)
    if start_from is None and move_cost is None:
        return execute(instance, settings, scheduler=scheduler).plan
    if not isinstance(start_from, Plan) or scheduler:
        raise SettingsError("To plan again, give a Plan as start_from, and no scheduler.")
    from engine.dispatch.replanning.start_from import start_from as replanned

    return replanned(instance, start_from.visits(), settings, move_cost=move_cost).plan


def evaluate(
    instance: Instance, routes: ListedRoutes, *, window_penalty: float | None = None, late_at_end: bool = False
) -> Plan:
    """Schedule and cost given routes. The rules that they break are in the plan's `faults`, and are not raised.

    `routes` gives each vehicle's id a list of order ids, stop ids or `Visit`s. An order's id stands for its next stop,
    pickups first, and where it is listed for the last time, for all the stops that it has left. The word `reload`
    stands for a reload, unless an order or a stop has that id. Breaks are placed where they cost least.
    """
    rules = WindowRules(window_penalty, late_at_end)
    instance = rules.apply(_validated(instance))
    visits, faults = visits_of(instance, routes)
    plan = model.evaluate(instance, visits)
    return replace(plan, faults=(*faults, *plan.faults), window_rules=rules)


def lower_bound(instance: Instance, plan: Plan | None = None, *, seconds: float = 4.0) -> float | None:
    """A cost that no valid plan goes below, tightened for about `seconds`. None if nothing above 0 can be proven.

    It holds for the plans that serve every order without a skip cost. With `plan`, it holds for those that leave out
    no more such orders than that one does, under its window rules, and is much closer up to about a hundred stops.
    """
    instance = _validated(instance)
    if not (plan is None or isinstance(plan, Plan)):
        raise RoutewrightError(f"The plan must be a Plan or None, not of type {type(plan).__name__}.")
    if not seconds >= 0:
        raise SettingsError(f"The seconds for a bound must be 0 or more, not {seconds:g}.")
    # Imported here because their solvers are slow to load.
    from engine.exact import plan_bound
    from engine.exact.cheap_bound import cheap_bound

    if plan is None:
        return cheap_bound(instance, 0, seconds)
    instance = plan.window_rules.apply(instance)
    if seconds == math.inf or (own := model.evaluate(instance, plan.visits())).rank()[:2] != (0, plan.rank()[1]):
        return cheap_bound(instance, plan.required_unserved, seconds)
    plan_bound.prepare(instance)
    return plan_bound.plan_bound(instance, own, model.RunContext(seconds))


def _on_map(file: str | Path | None, read: Callable[[Locate | None], Instance]) -> Instance:
    kept = None if file is None else add_map(file)
    instance = read(locator(kept))
    if kept and wants_roads(instance) and (source := road_source(all_points(instance), kept)):
        return on_roads(instance, source)
    return instance


def _forewarn(instance: Instance) -> None:
    # A research file has neither latitudes nor clock times, and its stops may rightly take no time.
    if (instance.geographic or instance.clock_times) and stops_take_no_time(instance):
        log.warning("%s Give each stop its minutes as service.", NO_TIME)
    for warning in forewarnings(instance):
        log.warning("%s", warning)


def _validated(instance: Instance) -> Instance:
    instance = in_todays_form(instance)
    validate(instance)
    return instance
