"""Bounds in the background, and what the Gaps page and the Board make of them."""

import json
import pickle
import subprocess
import sys
import time
from contextlib import closing
from dataclasses import replace

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from engine.dispatch.draft import unsolved_outcome
from engine.model import Costs, evaluate
from engine.runs import Settings
from engine.whatif import bounder
from engine.whatif.bounder import attempts
from pages.components.shell.workspace import Workspace, workspace
from tests.support import ROOT, day, delivery, route, van

DAY = day([delivery(name, x) for name, x in zip("abcd", (1, 2, 11, 12), strict=True)], [van("u"), van("v")])
BEST = {"u": route(DAY, *"abcd")}  # It costs 24.
GOOD = {"u": route(DAY, *"bcd"), "v": route(DAY, "a")}  # 26
POOR = {"u": route(DAY, *"abc"), "v": route(DAY, "d")}  # 46
PATIENCE = 240


@pytest.fixture(autouse=True)
def space(monkeypatch, tmp_path):
    monkeypatch.setattr(st, "page_link", lambda *_, **__: None)  # A page that runs alone has none to link to.
    monkeypatch.setenv("ROUTEWRIGHT_HOME", str(tmp_path))
    monkeypatch.delenv("ROUTEWRIGHT_BOUND_SECONDS")
    workspace.clear()
    with closing(workspace()):
        workspace().add_day(DAY)
        yield workspace()
    workspace.clear()


@pytest.fixture
def child(monkeypatch):
    """Has a stand-in for the child process tell its news. Unless that is its end, it works until it is ended."""

    def tell(*news, then="sys.stdin.buffer.read()"):
        lines = "\n".join(map(json.dumps, [("began", ""), *news]))
        then = "sys.stdin.buffer.read(1)" if news and news[-1][0] == "finished" else then
        script = f"import sys; print({lines!r}, flush=True); {then}"
        monkeypatch.setattr(bounder, "COMMAND", (sys.executable, "-S", "-c", script))

    tell()
    return tell


def add(routes, **proven):
    outcome = unsolved_outcome(DAY, evaluate(DAY, routes))
    outcome = replace(outcome, plan=replace(outcome.plan, **proven))
    return workspace().add_plan(workspace().days()[0], Settings(), outcome)


def show(run, page="gaps"):
    app = AppTest.from_file(str(ROOT / "pages" / f"{page}.py"), default_timeout=120)
    app.query_params["run"] = run.id
    assert not app.run().exception
    return app


def words(app):
    return " ".join(element.value for element in (*app.markdown, *app.caption, *app.error, *app.warning))


def click(app, label):
    assert not next(button for button in app.button if button.label == label).click().run().exception


def until_ended():
    assert (bounding := workspace().bounder.current) is None or bounding.ended.wait(PATIENCE)


def until_kept(run):
    deadline = time.monotonic() + PATIENCE
    while run.id not in attempts(workspace()):
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_shown_plan_is_bounded_once_and_like_plans_and_the_board_share_the_bound(space):
    good, poor, partial = add(GOOD), add(POOR), add({"u": route(DAY, "a")})
    assert "can be saved" not in words(show(good, "board"))
    assert not space.bounder.started
    show(good)
    until_ended()
    assert show(good).metric[0].value == f"{2 / 26:.2%}"
    assert "No plan can cost less than 24.00, so at most 7.69% can be saved." in words(show(good, "board"))

    app = show(poor)
    assert app.metric[0].value == "No useful bound" and "a gap of 48%" in words(app)
    levels = {line["name"]: line.get("visible") for line in json.loads(app.get("plotly_chart")[0].proto.spec)["data"]}
    assert levels["No useful bound, from the background bound"] == "legendonly"
    assert "can be saved" not in words(show(poor, "board")) + words(show(partial, "board"))
    assert space.bounder.started == {good.id}


def test_the_bound_is_live_and_stop_keeps_it_and_a_later_try_cannot_lower_it(space, child):
    child(("bound", 23.4))
    show(run := add(GOOD))
    until_kept(run)
    assert (app := show(run)).metric[0].value == "10.00%"
    click(app, "Stop")
    until_ended()
    assert "was stopped" in words(app := show(run)) and space.bounder.current is None

    child(("bound", 22), ("finished", ""))
    click(app, "Bound this plan")
    until_ended()
    assert (app := show(run)).metric[0].value == "10.00%"
    child()
    click(app, "Try for longer")
    assert space.bounder.current.seconds == 300


def test_another_plan_waits_for_its_turn(space, child):
    first, second = add(GOOD), add({"u": route(DAY, "a")})
    show(first)
    earlier, app = space.bounder.current, show(second)
    assert "This one is next" in words(app) and space.bounder.current.run is first
    click(app, "Stop the other")
    assert earlier.ended.wait(PATIENCE)
    show(second)
    assert space.bounder.current.run is second


def test_closing_ends_the_work_and_leaves_it_to_be_taken_up_again(child, tmp_path):
    child(("bound", 20))
    with closing(Workspace(tmp_path)) as other:
        run = other.run(add(GOOD).id)
        bounding = other.bounder.start(run, run.job.outcome, 60)
        until_kept(run)
    assert bounding.ended.is_set()
    assert "at least 20.00" in words(show(run)) and workspace().bounder.current


def test_a_deleted_run_leaves_no_bound_behind(space, child):
    show(run := add(GOOD))
    space.delete(run)
    space.bounder.close()
    assert attempts(space) == {}


def test_a_process_that_dies_is_reported_and_not_started_again(space, child):
    child(then="sys.exit(1)")
    show(run := add(GOOD))
    until_ended()
    assert "Bounding failed" in words(show(run)) and space.bounder.current is None


def test_the_process_ends_when_its_pipe_closes_as_it_does_when_the_server_is_killed():
    endless = "import threading; from engine.whatif import bound_process as own; "
    endless += "own.plan_bound.prepare = lambda _: threading.Event().wait(); own.main()"
    task = pickle.dumps((DAY, evaluate(DAY, GOOD), 60))
    subprocess.run([sys.executable, "-c", endless], input=task, cwd=ROOT, timeout=PATIENCE, check=True)


def test_a_proof_is_offered_only_where_it_is_in_reach(child, monkeypatch):
    run = add(GOOD)
    assert "Look for a proof" in [button.label for button in show(run).button]
    for limit in ("MOST_ORDERS", "MOST_ORDERS_ON_SHORT_ROUTES", "MOST_PAPER_STOPS"):
        monkeypatch.setattr(f"engine.exact.scope.{limit}", 3)
    assert [button.label for button in show(run).button] == ["Stop"]


def test_a_plan_that_breaks_rules_gets_no_gap_and_no_work(space, child):
    add(BEST, lower_bound=24)
    app = show(add({"u": route(DAY, *"abcd"), "v": route(DAY, "a")}, lower_bound=24))
    assert (app.metric[0].value, app.metric[2].value) == ("No gap", "Breaks rules")
    assert not space.bounder.started


def test_the_quick_bound_of_an_earlier_release_is_shown(space, child):
    run = add(GOOD)
    space.quick_bounds[run.id] = 23.4
    assert show(run).metric[0].value == "10.00%"


@pytest.mark.parametrize("proven", [{"lower_bound": 25}, {"status": "optimal"}])
def test_a_bound_above_any_like_plan_is_our_fault(space, child, proven):
    good = add(GOOD, **proven)
    assert "can be saved" in words(show(good, "board"))
    for run in (good, add(BEST)):
        app = show(run)
        assert app.metric[0].value == "Faulty bound" and "a fault in Routewright" in app.error[0].value
        assert "is optimal" not in words(app) and "can be saved" not in words(show(run, "board"))


def test_a_bound_that_is_contradicted_as_it_is_worked_out_is_our_fault(space):
    run = add(GOOD)
    too_cheap = replace(run.job.outcome.plan, costs=Costs(1))
    space.bounder.start(run, replace(run.job.outcome, plan=too_cheap), 60)
    until_ended()
    app = show(run)
    assert app.metric[0].value == "Faulty bound" and "above the cost 1" in app.error[0].value
