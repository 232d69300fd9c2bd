"""The Data page's steps, from problems in the file to a day that is ready to plan."""

from contextlib import closing

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from engine.dispatch.history import History
from pages.components.shell.workspace import workspace
from tests.support import ROOT

ORDERS = "order_id,lat,lon,latest,fee,late_cost\nA,52.5,13.4,12:00,3 blobs,soon\nB,52.6,13.5,12:00,4 blobs,soon\n"
SOUND = ORDERS.replace(" blobs", "").replace("soon", "")


@pytest.fixture
def upload(monkeypatch, tmp_path):
    monkeypatch.setattr(st, "page_link", lambda *_, **__: None)  # A page that runs alone has none to link to.
    monkeypatch.setenv("ROUTEWRIGHT_HOME", str(tmp_path))  # What is remembered must not reach other tests.
    workspace.clear()

    def uploaded(text):
        app = AppTest.from_file(str(ROOT / "pages" / "data.py"), default_timeout=120).run()
        assert not app.file_uploader[0].set_value([("orders.csv", text.encode(), "text/csv")]).run().exception
        return app

    with closing(workspace()):
        yield uploaded
    workspace.clear()


def widget(widgets, label):
    return next(each for each in widgets if each.label.replace("\\", "") == label)


def the_day():
    """Each change takes the place of the earlier reading."""
    (day,) = workspace().days()
    return day.instance


def warnings(app):
    return " ".join(warning.value for warning in app.warning).replace("\\", "")


def test_each_kind_of_problem_has_one_line_and_one_fix(upload):
    app = upload(ORDERS)
    assert "2 things to fix" in app.error[0].value and not workspace().days()
    widget(app.button, 'Drop "blobs" from all 2').click().run()
    widget(app.text_input, "Replace all 2 with").set_value("8").run()
    assert [(stop.fee, stop.late_cost) for stop in the_day().stops()] == [(3, 8), (4, 8)] and not app.error
    widget(app.button, "Undo my corrections").click().run()
    assert "2 things to fix" in app.error[0].value and "Plan this day" not in [button.label for button in app.button]


def test_a_column_that_cannot_be_read_can_go_unplanned_today_and_tomorrow(upload):
    orders = "order_id,lat,lon,fee\nA,52.5,13.4,ask\nB,52.6,13.5,none yet\n"
    widget(upload(orders).button, "Do not plan with this column").click().run()
    assert next(the_day().stops()).notes == (("fee", "ask"),)
    assert any("**Not planned with:** fee" in text.value for text in upload(orders).markdown)


def test_what_would_spoil_the_plan_is_said_before_it_and_answers_are_remembered(upload):
    app = upload(SOUND)
    assert "No depot was given" in warnings(app)
    widget(app.number_input, "Depot latitude").set_value(52.55).run()
    widget(app.text_input, "Shift starts").set_value("13:00").run()
    widget(app.number_input, "Minutes per stop").set_value(0).run()
    assert "2 orders, even driving straight there: A (by 12:00), B" in warnings(app)
    assert "Stops take no time" in warnings(app) and "No depot" not in warnings(app)

    widget(app.text_input, "Shift starts").set_value("when ready").run()
    assert "Shift starts cannot be read" in app.error[0].value and widget(app.button, "Plan this day").disabled
    widget(app.text_input, "Shift starts").set_value("07:00").run()
    widget(app.number_input, "Minutes per stop").set_value(9).run()
    widget(app.text_input, "Drivers").set_value("Ann, Bo").run()
    today = the_day()
    assert [(van.id, van.shift_start, van.start.y) for van in today.vehicles] == [
        ("Ann", 420, 52.55),
        ("Bo", 420, 52.55),
    ]

    assert not upload(SOUND).warning
    tomorrow = workspace().days()[0].instance
    assert tomorrow is not today and tomorrow.vehicles == today.vehicles and next(tomorrow.stops()).service == 9


def test_a_stored_day_gets_its_detour_factor_in_place(upload):
    app = AppTest.from_file(str(ROOT / "pages" / "data.py"), default_timeout=120)
    app.query_params["day"], app.session_state["data-tab"] = "groceries", "Distances"
    widget(app.run().button, "Use this factor").click()
    app.session_state["data-tab"] = "Distances"
    assert not app.run().exception
    (day,) = workspace().days()
    history = History(workspace(), day)
    assert (history.day.instance.circuity, history.current.words) == (1.3, "Set the detour factor to 1.3.")


def test_a_widget_that_the_browser_loads_late_starts_from_the_present_answer(upload):
    app = upload(SOUND.replace("lat", "Breitengrad", 1))
    widget(app.number_input, "Minutes per stop").set_value(9).run().run()
    boxes, fields = app.selectbox, [*app.number_input, *app.text_input, *app.checkbox]
    assert len(boxes) > 3 and [box.proto.default for box in boxes] == [box.index for box in boxes]
    assert widget(app.number_input, "Minutes per stop").proto.default == 9
    assert [own.proto.default or None for own in fields] == [own.value or None for own in fields]
