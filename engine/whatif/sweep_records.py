"""A sweep that has been started: a stored document that names its runs, and what they have found so far."""

import secrets
from collections import Counter
from dataclasses import asdict, dataclass, field
from datetime import datetime

from engine.analysis.spread import Measures, Point
from engine.methods.parameters import Value
from engine.model import Objective, Plan
from engine.model.words import counted
from engine.runs.descriptions import settings_text
from engine.store.entries import Day, Run
from engine.store.library import Library
from engine.whatif.answers import keep_scenario
from engine.whatif.scenarios import Changes, Scenario, resize_fleet
from engine.whatif.sweeps import FLEET, Sweep, seconds_to_finish
from engine.whatif.working_day import FLEET_RULES

KIND = "sweep"
DECLINED, WAITING, STARVED = "declined", "still to come", "too short"
RUNS_AT_ONCE = 2


@dataclass
class SweepRecord:
    """`names`, `titles` and `values` are by axis. The last three are by point, with the last axis varying fastest."""

    day_id: str
    started: str
    settings: str
    objective: Objective
    seeds: int
    names: list[str]
    titles: list[str]
    values: list[list[str]]
    labels: list[str]
    objections: list[str] = field(default_factory=list)
    run_ids: list[list[str]] = field(default_factory=list)

    @property
    def title(self) -> str:
        return " against ".join(self.titles)

    def active_runs(self, library: Library) -> list[Run]:
        runs = (library.run(run_id) for ids in self.run_ids for run_id in ids)
        return [run for run in runs if run and run.job.is_active]

    def stop(self, library: Library) -> None:
        """The queued first, or they would start as the others end."""
        for run in sorted(self.active_runs(library), key=lambda run: run.job.state != "queued"):
            run.job.stop()

    def points(self, library: Library) -> list[Point]:
        points = []
        for label, objection, run_ids in zip(self.labels, self.objections, self.run_ids, strict=True):
            points.append(point := Point(label, missing=[f"{DECLINED}: {objection}"] if objection else []))
            for run_id in run_ids:
                run = library.run(run_id)
                outcome = run.job.outcome if run and run.job.state == "finished" else None
                if outcome and not outcome.is_starved:
                    point.runs[run_id] = Measures.of(outcome.plan, outcome.seconds)
                else:
                    point.missing.append(STARVED if outcome else _why_missing(run))
        return points


def _why_missing(run: Run | None) -> str:
    """A run that was cut short had less time than the others, so its plan is not counted."""
    if run is None:
        return "deleted"
    if run.job.state == "failed":
        return f"failed: {run.job.error}"
    return WAITING if run.job.state in ("queued", "running", "finished") else "stopped, and not counted"


def missing_text(point: Point) -> str:
    reasons = Counter(point.missing).items()
    return "; ".join(why.capitalize()[0] + why[1:] if why.startswith(DECLINED) else f"{n} {why}" for why, n in reasons)


def start_sweep(library: Library, day: Day, plan: Plan | None, sweep: Sweep) -> str:
    """Its key. Every point gets its first seed before any gets its second, so that the whole curve shows early."""
    points = sweep.points()
    record = SweepRecord(
        day.id,
        f"{datetime.now():%d %b, %H:%M}",
        settings_text(sweep.settings),
        sweep.settings.objective,
        sweep.seeds,
        [axis.knob.name for axis in sweep.axes],
        [axis.knob.title for axis in sweep.axes],
        [[axis.knob.text(value) for value in axis.values] for axis in sweep.axes],
        [sweep.label(point) for point in points],
        run_ids=[[] for _ in points],
    )
    changes = [_scenario_at(day, plan, point) for point in points]
    kept = {day.instance.vehicles: day}
    for scenario in changes:
        if scenario.instance.vehicles not in kept:
            kept[scenario.instance.vehicles] = keep_scenario(library, day, scenario)
    days = [kept[scenario.instance.vehicles] for scenario in changes]
    for point, own in zip(points, days, strict=True):
        record.objections.append(" ".join(sweep.settings_at(point).objections(own.instance)))
    for repeat in range(sweep.seeds):
        for at, point in enumerate(points):
            if not record.objections[at]:
                settings = sweep.settings_at(point, repeat)
                run = library.start(
                    days[at],
                    settings,
                    f"{record.labels[at]}, seed {settings.seed}",
                    earlier=plan.visits() if plan else None,
                )
                record.run_ids[at].append(run.id)
    library.put(KIND, key := secrets.token_hex(6), asdict(record))
    return key


def _scenario_at(day: Day, plan: Plan | None, point: dict[str, Value]) -> Scenario:
    instance, words = day.instance, []
    if (size := int(point.get(FLEET, len(instance.vehicles)))) != len(instance.vehicles):
        instance, words = resize_fleet(instance, size, plan), [counted(size, "vehicle")]
    ruled = Changes(rules={name: float(value) for name, value in point.items() if name in FLEET_RULES}).apply(instance)
    return Scenario(ruled.instance, ", ".join(filter(None, [*words, ruled.change])))


def sweeps_of(library: Library, day: Day) -> dict[str, SweepRecord]:
    """Those of all the day's revisions, by key and the newest first."""
    revisions = {own.id for own in library.revisions(day)}
    stored = reversed(library.all(KIND).items())
    return {key: SweepRecord(**fields) for key, fields in stored if fields["day_id"] in revisions}


def remove_sweep(library: Library, key: str, record: SweepRecord) -> None:
    """Its runs are stopped, and kept."""
    record.stop(library)
    library.drop(KIND, key)


def seconds_for(runs: list[Run], more: list[float] | None = None) -> float:
    """Until these runs, and then more with these time limits, have used their time. Infinite with no time limit."""
    in_turn = sorted(runs, key=lambda run: run.job.submitted)
    left = [max(run.job.settings.seconds - run.job.progress.elapsed, 0.0) for run in in_turn]
    return seconds_to_finish(left + (more or []), RUNS_AT_ONCE)
