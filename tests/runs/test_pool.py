import subprocess
import sys
from pathlib import Path

import pytest

from engine.methods import Result
from engine.model import Declined, Instance, evaluate
from engine.runs import Outcome, Settings
from engine.runs.pool import Pool

DAY = Instance("empty", (), ())
QUICK, UNTIL_STOPPED, BROKEN, DECLINED = (Settings(seed=seed) for seed in range(4))
PATIENCE = 30


def runner(instance, settings, progress):
    if settings == BROKEN:
        raise ZeroDivisionError("nothing to share")
    if settings == DECLINED:
        raise Declined("This method knows no hubs.")
    if settings == UNTIL_STOPPED:
        progress.cancel.wait(PATIENCE)
    return Outcome(evaluate(instance, {}), Result({}), (), 0.0, progress.cancel.is_set(), instance)


@pytest.fixture
def pool():
    pool = Pool(1, runner)
    yield pool
    pool.close()


def ended(job):
    assert job.ended.wait(PATIENCE)
    return job


def running(pool):
    job = pool.submit(DAY, UNTIL_STOPPED)
    while job.state == "queued":
        job.ended.wait(0.001)
    return job


def test_a_job_waits_its_turn_and_a_stopped_one_keeps_its_plan(pool):
    first, second = running(pool), pool.submit(DAY, QUICK)
    assert (first.state, second.state) == ("running", "queued")
    first.stop()
    assert (ended(first).state, ended(second).state) == ("stopped", "finished")
    assert first.outcome.stopped


def test_a_queued_job_is_cancelled_at_once_and_never_runs(pool):
    first, second, third = running(pool), pool.submit(DAY, QUICK), pool.submit(DAY, QUICK)
    second.stop()
    assert second.state == "cancelled"
    first.stop()
    assert ended(third).state == "finished"
    assert (second.state, second.outcome) == ("cancelled", None)


def test_a_failed_job_says_why_and_harms_no_other(pool):
    broken, declined, sound = (pool.submit(DAY, settings) for settings in (BROKEN, DECLINED, QUICK))
    assert ended(sound).state == "finished"
    assert (broken.state, declined.state) == ("failed", "failed")
    assert "nothing to share" in broken.error
    assert declined.error == "This method knows no hubs."


def test_closing_stops_every_job(pool):
    first, second = running(pool), pool.submit(DAY, QUICK)
    pool.close()
    assert (ended(first).state, second.state, pool.submit(DAY, QUICK).state) == ("stopped", "cancelled", "cancelled")


def test_the_program_ends_while_a_run_has_workers_going():
    program = """
import threading
from concurrent.futures import ThreadPoolExecutor
from engine.runs.pool import Pool

going = threading.Event()
def runner(instance, settings, progress):
    with ThreadPoolExecutor(1) as workers:
        workers.submit(progress.cancel.wait)
        going.set()
Pool(1, runner).submit(None, None)
going.wait()
"""
    assert subprocess.run([sys.executable, "-c", program], cwd=Path(__file__).parents[2], timeout=60).returncode == 0
