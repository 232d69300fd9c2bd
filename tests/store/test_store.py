import json
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from engine.formats import InputError
from engine.methods import Cluster, Result
from engine.model import RunContext, evaluate
from engine.runs import Outcome, Settings
from engine.runs.pool import Pool
from engine.samples import SAMPLES
from engine.store.exchange import scenario_from_json, scenario_to_json
from engine.store.library import Library
from engine.store.rows import Store
from pages.components.shell.workspace import Workspace
from tests.support import ROOT, day, delivery, route

DAY = day([delivery("a", 1), delivery("b", 2, latest=1)])
QUICK, UNTIL_STOPPED = Settings(seed=0), Settings(seed=1)
FIXTURES = Path(__file__).parent / "format_1"
PATIENCE = 60


def runner(instance, settings, progress):
    routes = {"van": route(instance, "a")}
    progress.begin(instance, RunContext())
    progress.record(plan := evaluate(instance, routes))
    if settings == UNTIL_STOPPED:
        progress.cancel.wait(PATIENCE)
    result = Result(routes, notes=("A note.",), clusters=(Cluster(("a",), cost=2.0),), series={"Heat": ((0, 1.5),)})
    return Outcome(plan, result, progress.trace, 0.25, progress.cancel.is_set(), instance)


@pytest.fixture
def opened(tmp_path, monkeypatch):
    """Opens one more server's library on the same folder."""
    monkeypatch.setattr("engine.store.library.SECONDS_BETWEEN_ROUNDS", 0.02)
    libraries = []

    def open_library(folder=tmp_path):
        libraries.append(Library(folder, Pool(1, runner)))
        return libraries[-1]

    yield open_library
    for library in libraries:
        library.close()


def ended(run):
    assert run.job.ended.wait(PATIENCE)
    return run


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def sql(folder, script):
    with closing(sqlite3.connect(folder / "store.sqlite")) as connection:
        connection.executescript(script)


def test_everything_is_there_after_a_restart(opened):
    first = opened()
    parent = first.add_day(DAY)
    child = first.add_day(DAY, "Copy", parent, "Nothing changed")
    run = ended(first.start(child, QUICK, "Base"))
    first.describe(run, " Monday's  plan ", "Agreed with Sam")
    first.put("sweep", "s", {"values": [1, 2]})
    first.quick_bounds[run.id] = None
    first.close()

    second = opened()
    back = second.run(run.id)
    assert (back.title, back.note, back.number, back.job.state) == ("Monday's plan", "Agreed with Sam", 1, "finished")
    assert (back.job.outcome, back.job.settings, back.job.submitted) == (run.job.outcome, QUICK, run.job.submitted)
    assert (back.day.instance, back.day.parent_id, back.day.change) == (DAY, parent.id, "Nothing changed")
    assert [listed.title for listed in second.days()] == ["Copy", "test"]
    assert (second.all("sweep"), dict(second.quick_bounds)) == ({"s": {"values": [1, 2]}}, {run.id: None})
    second.drop("sweep", "s")
    assert second.get("sweep", "s") is None


def test_listing_reads_no_day_and_no_plan(opened, monkeypatch):
    first = opened()
    ended(first.start(first.add_day(DAY), QUICK))
    monkeypatch.delattr(Store, "instance")
    monkeypatch.delattr(Store, "outcome")
    (run,) = opened().runs()
    assert (run.job.summary.cost, run.job.summary.unserved, run.job.settings, run.day.size) == (2, 1, QUICK, (2, 1))


def test_deleting_stops_a_run_frees_no_number_and_spares_copies(opened):
    library = opened()
    parent = library.add_day(DAY)
    child = library.add_day(DAY, parent=parent)
    library.delete(going := library.start(parent, UNTIL_STOPPED))
    assert ended(going).job.state in ("stopped", "cancelled")
    assert ended(library.start(parent, QUICK)).number == 2
    library.delete(parent)
    for seen in (library, opened()):
        assert ([(left.id, left.parent_id) for left in seen.days()], seen.runs()) == ([(child.id, None)], [])


def test_after_a_kill_finished_runs_are_whole_and_the_rest_are_marked(opened, tmp_path):
    program = f"""
import pathlib, time
from tests.store.test_store import *
library = Library(pathlib.Path({str(tmp_path)!r}), Pool(1, runner))
stored = library.add_day(DAY)
for settings in (QUICK, UNTIL_STOPPED, QUICK):
    library.start(stored, settings)
time.sleep(PATIENCE)
"""
    watcher = opened()
    with subprocess.Popen([sys.executable, "-c", program], cwd=ROOT) as server:
        try:
            until(lambda: len(runs := watcher.runs()) == 3 and runs[1].job.summary)
            assert [run.job.state for run in opened().runs()] == ["queued", "running", "finished"]
        finally:
            server.kill()
    queued, going, finished = opened().runs()
    assert [run.job.state for run in (queued, going, finished)] == ["interrupted", "interrupted", "finished"]
    assert (queued.job.outcome, going.job.outcome.plan.cost) == (None, 2)
    assert "cannot be reached in time" in going.job.outcome.plan.unserved[0].reason
    assert finished.job.outcome.result.notes == ("A note.",)
    until(lambda: watcher.run(going.id).job.state == "interrupted")


def test_two_servers_share_a_day_and_one_can_stop_the_other_s_run(opened):
    with ThreadPoolExecutor(2) as threads:
        here, there = threads.map(lambda _: opened(), range(2))
        day_id = here.add_day(DAY).id
        runs = list(threads.map(lambda side: ended(side.start(side.day(day_id), QUICK)), [here, there] * 5))
    assert sorted(run.number for run in runs) == list(range(1, 11))
    going = here.start(here.day(day_id), UNTIL_STOPPED)
    until(lambda: there.run(going.id).job.state == "running")
    there.run(going.id).job.stop()
    assert ended(there.run(going.id)).job.outcome == ended(going).job.outcome
    there.delete(there.run(going.id))
    until(lambda: here.run(going.id) is None)
    assert (here.trouble, there.trouble, len(here.runs())) == ("", "", 10)


@pytest.mark.parametrize(
    ("harm", "words"),
    [
        (lambda file: sql(file.parent, "PRAGMA user_version = 2"), "newer Routewright"),
        (lambda file: sql(file.parent, "PRAGMA application_id = 0"), "another program's"),
        (lambda file: sql(file.parent, "DROP TABLE runs"), "damaged"),
        (lambda file: file.write_text("Not a database at all. " * 50), "damaged"),
        (lambda file: file.write_bytes(file.read_bytes()[:9000]), "damaged"),
    ],
)
def test_a_store_that_cannot_be_used_is_left_alone_and_work_goes_on(opened, tmp_path, harm, words):
    first = opened()
    first.add_day(DAY)
    first.close()
    harm(first.file)
    before = first.file.read_bytes()
    second = opened()
    assert words in second.trouble and str(first.file) in second.trouble
    assert ended(second.start(second.add_day(DAY), QUICK)).job.state == "finished"
    second.close()
    assert first.file.read_bytes() == before


def test_a_damaged_plan_fails_alone_and_lost_settings_do_not_lose_the_plan(opened, tmp_path):
    first = opened()
    harmed, sound = (ended(first.start(first.add_day(DAY), QUICK)) for _ in range(2))
    sql(tmp_path, f"UPDATE outcomes SET body = '{{' WHERE run_id = '{harmed.id}'")
    sql(tmp_path, """UPDATE runs SET settings = '{"method": "retired"}'""")
    second = opened()
    job = second.run(harmed.id).job
    assert (job.outcome, job.state, job.error) == (None, "failed", "Its saved plan cannot be read: it is not JSON.")
    job = second.run(sound.id).job
    assert (job.outcome, job.settings.origin) == (sound.job.outcome, "unknown")


def test_a_write_that_fails_is_reported_and_the_run_goes_on(opened, tmp_path):
    library = opened()
    sql(tmp_path, "CREATE TRIGGER full BEFORE INSERT ON outcomes BEGIN SELECT RAISE(FAIL, 'the disk is full'); END")
    assert ended(library.start(library.add_day(DAY), QUICK)).job.outcome.plan.cost == 2
    assert "the disk is full" in library.trouble


def test_a_sample_that_a_later_release_changes_is_another_day(tmp_path, monkeypatch):
    monkeypatch.setattr("pages.components.shell.workspace.read_instance", lambda path: DAY)
    with closing(Workspace(tmp_path)) as before:
        run = ended(before.start(before.day(SAMPLES[0].name), QUICK, runner=runner))
    assert Workspace().day(run.day.id).instance == DAY
    monkeypatch.setattr("pages.components.shell.workspace.read_instance", lambda path: replace(DAY, orders=()))
    with closing(Workspace(tmp_path)) as after:
        assert after.run(run.id).day.instance == after.day(run.day.id).instance == DAY
        assert (after.day(SAMPLES[0].name).instance.orders, after.runs(after.day(SAMPLES[0].name))) == ((), [])


def test_a_scenario_travels_in_one_file(opened, tmp_path):
    here, there = opened(), opened(tmp_path / "elsewhere")
    run = ended(here.start(here.add_day(DAY, "Monday"), QUICK, "Base"))
    here.start(run.day, UNTIL_STOPPED)
    there.add_scenario(scenario_from_json("monday.json", scenario_to_json(here, run.day).encode("utf-16")))
    (back,) = opened(tmp_path / "elsewhere").runs()
    assert (back.day.title, back.day.instance, back.title, back.job.outcome) == ("Monday", DAY, "Base", run.job.outcome)
    assert there.start(there.days()[0], QUICK).number == 2


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("format", "plan", "not a scenario file"),
        ("format_version", 2, "newer Routewright"),
        ("instance.orders.0.deliveries.0.service", "long", r"instance.orders\[0\].deliveries\[0\].service must be a n"),
        ("instance.orders.0.deliveries.0.load", [], "Order a, stop 1: load must be a tuple with one number"),
        ("instance.orders.0.deliveries.0.location.place", "moon", "moon.* not in the travel table"),
        ("instance.orders.1.id", "a", "order id a is used twice"),
        ("instance.vehicles.0.speed", 0, "Vehicle van: speed must be"),
        ("instance.table.km.float64", "AAAA", "table of numbers"),
        ("runs.0.settings.method", "magic", "no method 'magic'"),
        ("runs.0.submitted", "yesterday", r"runs\[0\] must have a date"),
        ("runs.0.outcome.plan.routes.0.vehicle_id", "bus", "plan for another day"),
        ("runs.0.outcome.plan.routes.0.starts", [], "one time for a visit"),
    ],
)
def test_a_bad_scenario_file_is_refused_with_the_cause(path, value, words):
    document = place = json.loads((FIXTURES / "scenario.json").read_bytes())
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
    for step in steps:
        place = place[step]
    place[last] = value
    with pytest.raises(InputError, match=f"bad.json: .*{words}"):
        scenario_from_json("bad.json", json.dumps(document).encode())


@pytest.mark.parametrize("data", [b"", b"[]", b"order_id,x\n", b'{"format": "routewright-sce', b"\x89PNG\0\0\x01"])
def test_other_files_are_refused(data):
    with pytest.raises(InputError, match="bad.json: "):
        scenario_from_json("bad.json", data)


def test_a_scenario_file_of_format_1_still_opens():
    """Never make this file again: users have ones like it."""
    _, (run,), _ = scenario_from_json("scenario.json", (FIXTURES / "scenario.json").read_bytes())
    instance, plan = run.day.instance, run.job.outcome.plan
    assert (run.day.title, run.title, run.note) == ("Monday", "Base", "Agreed")
    assert run.job.settings == Settings(parameters={"removed": 5}, time_limit=2, window_penalty=0.5)
    assert (plan.cost, plan.faults, plan.unserved[0].reason) == (20, (), "No van is cold.")
    assert (instance.orders[1].skills, instance.orders[1].max_ride, instance.hubs[0].id) == ({"cold"}, 30, "hub")
    assert (instance.table.minutes[1, 0], instance.speeds.factors) == (6, (0.5, 1.0))
    assert (run.job.outcome.trace[0].cost, run.job.outcome.result.phases[0].label) == (20, "Routed")
