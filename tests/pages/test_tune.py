"""The Tune page, and what Solve, Sweeps, the command and the API say before and after a run."""

import pytest
from streamlit.testing.v1 import AppTest

import routewright
from engine.dispatch.history import History
from engine.methods import METHODS, Result
from engine.model import evaluate
from engine.runs import Outcome, Settings, execute
from engine.runs.descriptions import settings_text
from engine.whatif.sweeps import Axis, knobs, suggested_values
from engine.whatif.tuning.search import search_going
from pages.components.shell.workspace import workspace
from tests.support import ROOT, day, delivery, route, van

DAY = day([delivery(name, x) for name, x in zip("abcd", (-9, -8, 8, 9), strict=True)], [van("u"), van("v")])
BEST, DEAR, PARTIAL = {"u": "ab", "v": "cd"}, {"u": "ac", "v": "bd"}, {"u": "a"}


@pytest.fixture
def opened():
    return workspace().add_day(DAY)


def planned(opened, orders, settings=None):
    plan = evaluate(DAY, {name: route(DAY, *ids) for name, ids in orders.items()})
    return workspace().add_plan(opened, settings or Settings(), Outcome(plan, Result({}), (), 1.0, False, DAY))


def page(name, **query):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=240).switch_page(f"pages/{name}.py")
    app.query_params.update(query)
    assert not app.run().exception
    return app


def field(app, label):
    kinds = ("selectbox", "slider", "number_input", "button")
    return next(widget for kind in kinds for widget in app.get(kind) if widget.label == label)


def said(elements):
    return " ".join(element.value for element in elements).replace("\\", "").replace("*", "")


def test_the_old_address_leads_here(opened):
    app = page("clusters", day=opened.id)
    assert app.title[0].value == "Tune"
    assert field(app, "Number of clusters, q").value == "Automatic"


@pytest.mark.parametrize(("method", "names"), [("dri", (", q", ", λ", ", ρ")), ("beam", ("β1", "β2", "Beam width"))])
def test_the_customers_parameters_are_not_folded_away(opened, method, names):
    app = page("tune", day=opened.id)
    app.radio[0].set_value(method).run()
    folded = {widget.label for fold in app.expander for widget in (*fold.slider, *fold.selectbox)}
    shown = {widget.label for widget in (*app.slider, *app.selectbox)} - folded
    assert all(any(label.endswith(name) for label in shown) for name in names)


def test_only_one_setting_is_called_rho():
    titles = {knob.title for method in METHODS for knob in knobs(method).values() if knob.symbol == "ρ"}
    assert titles == {"Border threshold, ρ"}
    assert "ρ" not in settings_text(Settings("c3", {"rho": 2}))


def test_automatic_is_a_word_in_sweeps_and_descriptions():
    q = knobs("dri")["q"]
    assert q.text(suggested_values(q, 1)[0]) == "automatic"
    assert Axis.of(q, "3, Automatic").values == (0, 3)
    assert settings_text(Settings("dri", {"q": "0", "lambda": "2"})) == "Cluster, route, improve, λ 2"


@pytest.mark.parametrize("name", ["tune", "solve"])
def test_idle_parameters_and_cautions_are_shown_before_the_run(opened, name):
    app = page(name, run=planned(opened, BEST, Settings("dri", {"q": 2, "rho": 0.5})).id)
    assert "made for days of over" in said(app.warning)
    assert "lets no order move" in said(app.caption)
    field(app, "Border threshold, ρ").set_value(0.6).run()
    assert "lets no order move" not in said(app.caption)


def test_a_caution_is_logged_and_kept_in_the_notes(caplog):
    settings = Settings("dri", iterations=10)
    (caution,) = settings.cautions(DAY)
    routewright.solve(DAY, "dri", iterations=10)
    assert caution in caplog.messages
    assert caution in execute(DAY, settings).result.notes


@pytest.mark.parametrize(("name", "kind"), [("tune", "error"), ("solve", "warning")])
def test_a_plan_that_is_behind_says_so_and_served_orders_come_first(opened, name, kind):
    best, dear, partial = (planned(opened, orders) for orders in (BEST, DEAR, PARTIAL))
    planned(opened, PARTIAL, Settings(window_penalty=1))
    assert f"{(68 - 36) / 68:.2%} behind the best known plan (Run 1" in said(page(name, run=dear.id).get(kind))
    assert "serves 3 orders fewer" in said(page(name, run=partial.id).get(kind))
    assert not page(name, run=best.id).get(kind)


def test_a_first_try_gets_one_plan_to_be_measured_against(opened):
    app = page("tune", run=planned(opened, DEAR, Settings("dri", iterations=10)).id)
    for q in ("2", "1"):
        field(app, "Number of clusters, q").set_value(q)
        field(app, "Try these settings").click().run()
        assert all(run.job.ended.wait(240) for run in workspace().runs(opened))
        app.run()
    assert sorted(run.job.settings.method for run in workspace().runs(opened)) == ["auto", "dri", "dri", "dri"]
    assert "q 1; otherwise as Run 2" in said(app.markdown)


def test_a_try_gives_its_settings_back_and_is_adopted(opened):
    planned(opened, DEAR)
    History(workspace(), opened)
    tried = planned(opened, BEST, Settings("dri", {"lambda": 3}))
    app = page("tune", run=tried.id)
    field(app, "Weight of direction from the depot, λ").set_value(5.0).run()
    app.button(f"use-{tried.id}").click().run()
    assert field(app, "Weight of direction from the depot, λ").value == 3
    field(app, "Adopt").click().run()
    assert History(workspace(), opened).run.job.summary.cost == 36


def test_a_search_outlasts_a_reload_and_can_be_stopped(opened):
    app = page("tune", run=planned(opened, BEST, Settings(time_limit=600)).id)
    field(app, "Budget, s").set_value(80_000)
    field(app, "Find good settings").click().run()
    search, reloaded = search_going(workspace(), opened), page("tune", day=opened.id)
    field(reloaded, "Stop the search").click().run()
    assert search.ended.wait(60)
    assert "It was stopped early" in said(reloaded.run().caption)
