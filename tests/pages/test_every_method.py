"""Routes, Flows, Tune and Gaps draw what each real method makes of a tiny day."""

import json
from functools import cache

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from engine.methods import METHODS
from engine.model import Location
from engine.model.instance import Detour
from engine.runs import Settings, execute
from engine.runs.pool import Job
from pages.components.shell.workspace import Run, workspace
from tests.support import ROOT, day, delivery, shipment, stop, van


def meeting(name, x, y, fee):
    """Its lockers leave and rejoin their round 1 km to the north."""
    north = Location(x, y + 1)
    return stop(name, x, y, latest=200, fee=fee).with_detour(Detour.straight(north, Location(x, y), north, False))


DEPOT = day([delivery(f"to {x}", x, load=1) for x in (-9, -8, 8, 9)], [van(name, capacity=2) for name in "uv"])
MEALS = day([shipment(f"meal {x}", [stop(f"p{x}", x, load=1)], [stop(f"d{x}", x, 3)]) for x in (1, 2)], DEPOT.vehicles)
# Neither van can get across and back, so the parcel must change at the hub.
RELAY = day(
    [shipment("across", [stop("p", 1, latest=10)], [stop("d", 99)])],
    [van("west", shift_end=110), van("east", 100, shift_start=20, shift_end=160)],
    hubs=(stop("mid", 50),),
)
LOCKERS = day([shipment(f"zone {x}", [], [meeting(f"a{x}", x, 0, 3), meeting(f"b{x}", x, 9, 4)]) for x in (5, 10)])
DAYS = {"auto": RELAY, "dri": DEPOT, "c3": MEALS, "exact": LOCKERS, "beam": RELAY, "annealing": LOCKERS}


@pytest.fixture(autouse=True)
def without_links(monkeypatch):
    monkeypatch.setattr(st, "page_link", lambda *_, **__: None)  # A page that runs alone has none to link to.


@cache
def finished(method):
    instance, settings = DAYS[method], Settings(method, iterations=200)
    job = Job(instance, settings, state="finished", outcome=execute(instance, settings))
    assert not job.outcome.plan.unserved
    return job


def show(page, method, **state):
    job, space = finished(method), workspace()
    if not space.run(job.id):
        space._runs[job.id] = Run(space.add_day(DAYS[method]), 1, job)
    app = AppTest.from_file(str(ROOT / "pages" / f"{page}.py"), default_timeout=120)
    app.query_params["run"] = job.id
    for key, value in state.items():
        app.session_state[key] = value
    assert not app.run().exception
    return app, {metric.label: metric.value for metric in app.metric}


def curves(app):
    charts = (json.loads(chart.proto.spec) for chart in app.get("plotly_chart"))
    return {trace.get("name"): trace for chart in charts for trace in chart["data"]}


@pytest.mark.parametrize("method", METHODS)
def test_the_pages_draw(method):
    outcome = finished(method).outcome
    assert show("board", method)[1]["Cost"] == f"{outcome.plan.cost:,.2f}"
    assert show("flows", method)[1]["Orders"] == str(len(DAYS[method].orders))
    assert "Best plan" in curves(show("gaps", method)[0])
    app, figures = show("tune", method, **{"cluster-tab": "Flows"})
    assert bool(figures.keys() & {"Clusters", "Zones"}) == bool(METHODS[method].cluster)
    assert not outcome.result.clusters or "Cluster 1" in curves(app)


def test_a_sweep_can_follow_a_run_whose_time_limit_is_a_whole_number():
    run = workspace().start(workspace().add_day(DEPOT), Settings(time_limit=2, iterations=10))
    run.job.ended.wait()
    app = AppTest.from_file(str(ROOT / "pages" / "sweeps.py"), default_timeout=120)
    app.query_params["run"] = run.job.id
    assert not app.run().exception
    assert {field.label: field.value for field in app.number_input}["Seconds a run"] == 2


def test_a_hand_over_is_linked_followed_and_counted():
    assert show("board", "auto")[1]["Handed over"] == "1 order"
    app, _ = show("board", "auto", **{"route-tab": "Hand-overs"})
    assert curves(app)["Hand-over, from drop to collection"]["hovertext"][0].startswith("west hands 1 order to east")
    app, _ = show("board", "auto", **{"route-tab": "Journeys"})
    assert app.table[0].value["By"].tolist() == ["west", "west", "east", "east"]
    assert curves(show("board", "auto", **{"route-tab": "Hubs"})[0])["mid"]["y"] == [0, 1, 0, 0]
    _, figures = show("flows", "auto")
    assert (figures["On board"], figures["At hubs"]) == ("1 h 38 min", "20 min")


def test_beam_shows_its_trips_and_names_its_estimate_as_no_bound():
    assert show("tune", "beam")[1]["Trips in each"] == "3"
    app, figures = show("gaps", "beam")
    assert {"Lagrangian estimate (no bound)", "The round's plan"} <= curves(app).keys()
    assert figures["Gap to a proven bound"] == "No bound"


def test_annealing_shows_its_cost_split_and_its_trace():
    app, figures = show("board", "annealing", **{"route-tab": "Zones"})
    assert [figures[part].split()[0] for part in ("Driving", "Parking", "Lockers' detours")] == [
        "20.00",
        "6.00",
        "4.00",
    ]
    assert sorted(app.dataframe[-1].value["Meeting point"]) == ["Stop a10", "Stop a5"]
    assert curves(show("gaps", "annealing")[0])["Best valid plan"]["y"][-1] == pytest.approx(30)


@pytest.mark.parametrize(("instance", "method"), [(RELAY, "beam"), (LOCKERS, "annealing"), (DEPOT, "dri")])
def test_tune_opens_on_the_method_that_is_made_for_the_day(instance, method):
    app = AppTest.from_file(str(ROOT / "pages" / "tune.py"), default_timeout=120)
    app.query_params["day"] = workspace().add_day(instance).id
    assert app.run().radio[0].value == method
