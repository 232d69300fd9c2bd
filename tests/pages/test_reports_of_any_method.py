"""The Gaps and Tune pages on made-up results, for what real methods report only now and then."""

import json
from dataclasses import replace

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from engine.methods import Cluster, Phase, Result
from engine.model import evaluate
from engine.runs import Outcome, Settings, TracePoint
from engine.runs.pool import Job
from pages.components.shell.workspace import Run, workspace
from tests.support import ROOT, day, delivery, route, van

DAY = day([delivery(name, x) for name, x in zip("abcd", (1, 2, 11, 12), strict=True)], [van("u"), van("v")])
WHOLE = {"u": route(DAY, "a", "b", "c"), "v": route(DAY, "d")}  # It costs 46.
CLUSTERS = (Cluster(("a", "b"), ("u",), 4, 3, "a"), Cluster(("b", "c", "d"), ("v",), 24, None, "d", ("c",)))


@pytest.fixture
def finished(monkeypatch):
    """Adds a finished run to one day."""
    monkeypatch.setattr(st, "page_link", lambda *_, **__: None)  # A page that runs alone has none to link to.
    space = workspace()
    opened = space.add_day(DAY)

    def add(routes, window_penalty=None, **reported):
        result = Result(routes, **reported)
        plan = replace(evaluate(DAY, routes), lower_bound=result.lower_bound)
        trace = (TracePoint(0.5, plan.cost, len(plan.unserved), len(plan.routes), result.lower_bound),)
        settings = Settings(window_penalty=window_penalty)
        job = Job(DAY, settings, state="finished", outcome=Outcome(plan, result, trace, 1.0, False, DAY))
        space._runs[job.id] = Run(opened, len(space.runs(opened)) + 1, job)
        return job.id

    return add


def show(page, run_id, **state):
    app = AppTest.from_file(str(ROOT / "pages" / f"{page}.py"), default_timeout=120)
    app.query_params["run"] = run_id
    for key, value in state.items():
        app.session_state[key] = value
    assert not app.run().exception
    return app, {metric.label: metric.value for metric in app.metric}


def test_a_bound_is_borrowed_only_from_a_run_that_serves_as_many(finished):
    whole, partial = finished(WHOLE), finished({"u": route(DAY, "a")})
    finished({"u": route(DAY, *"abcd")}, lower_bound=23)
    _, figures = show("gaps", whole)
    assert (figures["Gap to a proven bound"], figures["Gap to the best other run"]) == (
        "No useful bound",
        "47.83% behind",
    )
    _, figures = show("gaps", partial)
    assert (figures["Gap to a proven bound"], figures["Gap to the best other run"]) == ("No bound", "3 orders fewer")


def test_runs_under_other_rules_are_not_compared(finished):
    finished({"u": route(DAY, *"abcd")}, window_penalty=1, lower_bound=23)
    app, figures = show("gaps", finished(WHOLE))
    assert (figures["Gap to a proven bound"], figures["Gap to the best other run"]) == ("No bound", "No other run")
    assert app.main.caption[-1].value.startswith("Not compared: 1 run")


def test_cluster_gaps_phases_curves_and_figures_are_shown_but_bound_nothing(finished):
    phases = (Phase("Routed", 50, 0, 0.2), Phase("Polished", 46, 0, 1))
    reported = {"series": {"Temperature": ((0, 9), (1, 3))}, "figures": {"Rounds": 7}}
    app, figures = show("gaps", finished(WHOLE, clusters=CLUSTERS, phases=phases, **reported))
    assert (figures["Gap to a proven bound"], figures["Rounds"]) == ("No bound", "7")
    assert app.dataframe[0].value["Gap"].tolist() == ["No useful bound", ""]
    assert app.table[0].value["Against the phase before"].tolist() == ["", "8.00% below"]
    assert json.loads(app.get("plotly_chart")[-1].proto.spec)["data"][0]["y"] == [9, 3]


def test_moved_orders_are_listed_where_clusters_overlap(finished):
    app, figures = show("tune", finished(WHOLE, clusters=CLUSTERS), **{"cluster-tab": "Phases and moved orders"})
    assert (figures["Orders moved"], figures["Edges cut"], figures["Border orders"]) == ("1", "0.0%", "1")
    assert app.dataframe[1].value.to_numpy().tolist() == [["c", "Cluster 2", "Cluster 1", "u", "yes"]]
