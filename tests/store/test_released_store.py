"""A store that the first release wrote opens whole.

`store.sql` is a dump of it, and `store_runs.json` is what that release said of each finished run. Its days are
generated. Never make these files again: users have stores like this one.
"""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from engine.formats.validate import validate
from engine.runs import Settings
from engine.whatif.scenario_tables import ORDERS, VEHICLES, edited_day, sheets_of
from pages.components.shell.workspace import workspace
from tests.support import ROOT

FIXTURES = Path(__file__).parent / "format_1"
RUNS = json.loads((FIXTURES / "store_runs.json").read_bytes())
METHODS = ("auto", "dri", "c3", "exact", "beam", "annealing")


@pytest.fixture
def store(tmp_path, monkeypatch):
    """It is the pages' store too."""
    with closing(sqlite3.connect(tmp_path / "store.sqlite")) as connection:
        connection.executescript((FIXTURES / "store.sql").read_text(encoding="utf-8"))
    monkeypatch.setenv("ROUTEWRIGHT_HOME", str(tmp_path))
    monkeypatch.setattr(st, "page_link", lambda *_, **__: None)  # A page that runs alone has none to link to.
    workspace.clear()
    with closing(workspace()) as opened:
        yield opened
        assert not opened.trouble
    workspace.clear()


def run_of(store, name):
    return store.run(RUNS[name]["id"])


def page(script, name, **query):
    app = AppTest.from_file(str(ROOT / "pages" / f"{script}.py"), default_timeout=120)
    app.query_params.update(run=RUNS[name]["id"], **query)
    assert not app.run().exception
    assert not app.error or RUNS[name]["faults"]
    return app


def figures(app):
    return {metric.label: metric.value for metric in app.metric}


def words(app):
    """The page's text, and that of its tables."""
    tables = [table.value.to_string() for table in (*app.dataframe, *app.table)]
    texts = [text.value for text in (*app.markdown, *app.caption, *app.header, *app.subheader)]
    return " ".join(texts + tables).replace("\\", "")


@pytest.mark.parametrize("name", RUNS)
def test_a_run_is_as_the_release_saved_it(store, name):
    run, saved = run_of(store, name), RUNS[name]
    plan, result = run.job.outcome.plan, run.job.outcome.result
    routes = {
        route.vehicle.id: ", ".join(f"{s.action} {s.order_id} at {s.stop.id} from {s.start:.2f}" for s in route.stops)
        for route in plan.routes
    }
    assert (run.day.title, run.job.state, run.job.settings) == (saved["day"], "finished", Settings(**saved["settings"]))
    assert (plan.cost, plan.status, [*plan.faults]) == (pytest.approx(saved["cost"]), saved["status"], saved["faults"])
    assert (routes, [left.order_id for left in plan.unserved]) == (saved["routes"], saved["unserved"])
    assert [" ".join(cluster.order_ids) for cluster in result.clusters] == saved["clusters"]
    validate(run.day.instance)


def test_names_links_and_an_interrupted_run_are_kept(store):
    base, changed = run_of(store, "auto"), run_of(store, "what-if").day
    assert (base.title, base.note, base.day.instance.circuity) == ("Base", "Agreed", 1.3)
    assert (changed.parent_id, changed.change) == (base.day.id, "vehicles 50% larger")
    assert store.get("adjusted", RUNS["adjusted"]["id"])["run"] == base.id
    (cut_short,) = (run for run in store.runs() if run.id not in {saved["id"] for saved in RUNS.values()})
    assert (cut_short.job.state, cut_short.job.outcome.plan.window_rules.penalty) == ("interrupted", 0.5)


def test_the_sweep_names_its_runs_and_its_page_shows_their_results(store):
    (sweep,) = store.all("sweep").values()
    assert sweep["labels"] == ["1 vehicle", "3 vehicles"]
    assert sweep["run_ids"] == [[RUNS[f"{label}, seed {seed}"]["id"] for seed in (3, 4)] for label in sweep["labels"]]
    shown = words(page("sweeps", "auto"))
    assert "Best on average: 3 vehicles" in shown.replace("*", "")
    assert all(f"{RUNS[f'{label}, seed 3']['cost']:.2f}" in shown for label in sweep["labels"])


@pytest.mark.parametrize("name", [*METHODS, "what-if", "adjusted"])
def test_the_pages_of_a_run_open(store, name):
    assert figures(page("board", name))["Cost"] == f"{RUNS[name]['cost']:,.2f}"
    for script in ("flows", "tune", "gaps", "data", "solve", "what_if"):
        page(script, name)


def test_the_what_if_is_compared_with_its_parent_and_every_run_is_listed_under_its_day(store):
    compared = words(page("compare", "auto", **{"with": RUNS["what-if"]["id"]}))
    assert all(f"{RUNS[name]['cost']:.2f}" in compared for name in ("auto", "what-if"))
    assert "a what-if of Shops" in words(page("saved", "what-if"))
    keys = set()
    for name in {run_of(store, name).day.id: name for name in RUNS}.values():
        listing = page("saved", name)
        for toggle in listing.toggle:
            toggle.set_value(True).run()
        keys |= {button.key for button in listing.button}
    assert {
        f"{'details' if day.parent_id else 'open'}-{day.id}"
        for day in store.days()
        if not day.change.endswith("vehicle")
    } <= keys
    assert {run.id for run in store.runs()} <= {key.rpartition("-")[2] for key in keys if key}


def test_notes_that_are_named_like_later_rules_stay_notes_through_the_scenario_tables(store):
    day = run_of(store, "auto").day.instance
    assert (day.vehicles[0].notes, day.orders[0].stops[0].notes) == ((("max_stops", "1"),), (("priority", "1"),))
    sheets = sheets_of(day)
    for file, column in ((ORDERS, "service"), (VEHICLES, "fixed_cost")):
        sheets[file].rows[2][sheets[file].columns.index(column)] += ".0"
    edited, change = edited_day(day, sheets)
    assert (edited.orders, edited.vehicles, bool(change)) == (day.orders, day.vehicles, True)
