"""The Adjust page's forms, and how other pages show a plan that breaks rules."""

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from engine.dispatch.draft import unsolved_outcome
from engine.dispatch.today import driven_outcome
from engine.model import RELOAD, evaluate
from engine.model.window_rules import WindowRules
from engine.runs import Settings
from pages.components.board.driven import saving_text
from pages.components.shell.workspace import workspace
from tests.support import ROOT, day, delivery, route, van

DAY = day([delivery("a", 10, load=2), delivery("b", 20, load=2)], [van("u", capacity=3), van("v", capacity=3)])


@pytest.fixture
def show(monkeypatch):
    monkeypatch.setattr(st, "page_link", lambda *_, **__: None)  # A page that runs alone has none to link to.

    def shown(page, rows):
        outcome = driven_outcome(DAY, WindowRules(), "today.csv", f"vehicle,order\n{rows}".encode())
        run = workspace().add_plan(workspace().add_day(DAY), Settings(origin="upload"), outcome, "Today")
        app = AppTest.from_file(str(ROOT / "pages" / f"{page}.py"), default_timeout=120)
        app.query_params["run"] = run.id
        assert not app.run().exception
        return app, run

    return shown


def click(app, label):
    assert not next(button for button in app.button if button.label == label).click().run().exception


def test_orders_added_and_cancelled_are_saved_as_a_copy_of_the_day_with_its_locks(show):
    app, run = show("adjust", "u,a\nv,b")
    app.text_input("new-id").set_value("c")
    click(app, "Add the order")
    assert "needs a position" in app.toast[0].value
    app.number_input("new-Delivery-x").set_value(5)
    app.number_input("new-Delivery-y").set_value(0)
    click(app, "Add the order")
    click(app, "Put it on the plan")
    app.selectbox("order-to-cancel").set_value("b").run()
    click(app, "Cancel the order")
    app.text_input("lock-time").set_value("noonish").run()
    assert "not a time" in app.toast[0].value
    app.text_input("lock-time").set_value("1").run()
    click(app, "Save as a run")
    saved = workspace().runs()[0]
    assert (saved.day.parent_id, saved.day.change) == (run.day.id, "1 order added and 1 order cancelled")
    assert (saved.job.outcome.plan.cost, saved.job.outcome.plan.unserved, run.day.instance) == (20, (), DAY)
    assert (app.text_input("lock-time").value, saved.job.settings.origin) == ("1", "hand")


def test_an_order_is_moved_to_a_new_trip_on_a_route_with_a_reload_and_a_break(monkeypatch):
    monkeypatch.setattr(st, "page_link", lambda *_, **__: None)
    shuttle = van("u", capacity=3, reload_duration=5, break_duration=10, break_after=40)
    instance = day([*DAY.orders, delivery("c", 5, load=2)], [shuttle])
    plan = evaluate(instance, {"u": [*route(instance, "a"), RELOAD, *route(instance, "b")]})
    run = workspace().add_plan(workspace().add_day(instance), Settings(origin="hand"), unsolved_outcome(instance, plan))
    app = AppTest.from_file(str(ROOT / "pages" / "adjust.py"), default_timeout=120)
    app.query_params["run"] = run.id
    app.run().text_input("lock-time").set_value("5").run()
    app.selectbox("order-to-move").set_value("c").run()
    position = next(box for box in app.selectbox if box.label == "Position")
    assert position.options[1:] == ["First on trip 2", "After b", "New trip, after trip 1", "New trip, after trip 2"]
    position.set_value(3).run()
    click(app, "Put it on the plan")
    click(app, "Save as a run")
    saved = workspace().runs()[0].job.outcome.plan
    assert ([visit.order_id for visit in saved.routes[0].visits], saved.faults) == (["a", "", "c", "", "b"], ())


@pytest.mark.parametrize("page", ["solve", "routes", "gaps", "adjust"])
def test_routes_that_break_a_rule_are_never_shown_as_valid(show, page):
    app, _ = show(page, "u,a\nu,b")
    assert "breaks 1 rule" in app.error[0].value and "4 units on board" in app.error[0].value


def test_a_saving_says_when_other_orders_are_served():
    apart, one = (evaluate(DAY, {"u": route(DAY, "a"), "v": route(DAY, *rest)}) for rest in ("b", ""))
    assert saving_text(one, apart) == "The optimised plan costs 40.00 (200.0%) more, and serves 1 order more"
    assert saving_text(apart, one) == "The optimised plan saves 40.00 (66.7%), and serves 1 order fewer"
