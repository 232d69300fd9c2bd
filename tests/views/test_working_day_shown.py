"""Breaks, reloads, parking, returns and overtime in every view and export, on one day that is worked out by hand.

The van leaves at 0 with a, parks from 10 to 14, and serves a until 20. It is back at 30, and reloads from 40 to 50,
when b is released. On its way to b it rests from 60 to 90 at x = 10. It serves b from 120 to 125, and is home at 165.
"""

import csv
import io
import json
from dataclasses import replace

import openpyxl
import pytest
from streamlit.testing.v1 import AppTest

import routewright
from engine.analysis.figures import key_figures
from engine.analysis.flows import cumulative_flows
from engine.analysis.lockers import cost_split
from engine.exports import export, legs
from engine.exports.driver_sheets import driver_sheets
from engine.exports.summary import cost_parts, duty_parts
from engine.formats import InputError
from engine.formats.plans.driven_routes import read_driven_routes
from engine.model import RELOAD, Timing, Visit, evaluate
from engine.model.evaluation.hand_overs import hub_calls
from engine.model.evaluation.stages import stages
from engine.views.charts.load import load_chart
from engine.views.charts.timeline import fleet_timeline, window_timeline
from engine.views.maps.routes import order_layer, plan_layers
from engine.views.web.replay import replay_data
from tests.model.test_breaks import any_route, planned
from tests.support import day, delivery, route, shipment, stop, van

A = delivery("a", 10, load=5, returned=(2,), setup=4, service=6, phase=1)
B = replace(delivery("b", 40, load=4, service=5), release=50, priority=3)
BREAK = {"break_duration": 30, "break_earliest": 60, "break_latest": 70}
VAN = van(capacity=5, reload_duration=10, overtime_after=135, overtime_cost_per_hour=20, max_km=125, **BREAK)
DAY = day([A, B], [VAN])
ROUTES = {"van": [*route(DAY, "a"), RELOAD, *route(DAY, "b")]}
PLAN = evaluate(DAY, ROUTES, {"van": Timing(0, [14, 40, 120], [60])})


def bars(figure):
    return {
        bar.name: [(at, at + size) for at, size in zip(bar.base, bar.x, strict=True) if size] for bar in figure.data
    }


def features(layers):
    return [feature for layer in layers for feature in json.loads(layer.to_json())["features"]]


def test_the_timeline_has_each_minute_once_and_overtime_behind():
    assert PLAN.faults == ()
    assert bars(fleet_timeline(DAY, PLAN.routes)) == {
        "Driving": [(0, 10), (20, 30), (50, 60), (90, 120), (125, 165)],
        "Parking": [(10, 14)],
        "Waiting": [(30, 40)],
        "Delivery": [(14, 20), (120, 125)],
        "Reload": [(40, 50)],
        "Break": [(60, 90)],
        "Overtime": [(135, 165)],
    }
    assert bars(window_timeline(DAY, PLAN.routes[0], [3]))["Window"] == [(60, 70)]


@pytest.mark.parametrize(
    ("starts", "expected", "x"),
    [
        (0, {"Driving": [(30, 40)], "Parking": [(40, 44)], "Waiting": [(44, 100)]}, 0),
        (12, {"Driving": [(0, 10)], "Parking": [(10, 12), (42, 44)], "Waiting": [(44, 100)]}, 10),
        (50, {"Driving": [(0, 10)], "Parking": [(10, 14)], "Waiting": [(14, 50), (80, 100)]}, 10),
    ],
    ids=["before setting out", "while parking", "in a wait"],
)
def test_a_break_off_the_road_is_at_a_stop_and_is_no_driving(starts, expected, x):
    instance = day([delivery("a", 10, earliest=100, setup=4)], [van(returns=False, break_duration=30, break_after=99)])
    (own,) = evaluate(instance, {"van": route(instance, "a")}, {"van": Timing(0, [100], [starts])}).routes
    assert bars(fleet_timeline(instance, [own])) == {**expected, "Break": [(starts, starts + 30)], "Delivery": []}
    assert stages(own)[1].activity.location.x == x


@pytest.mark.parametrize("seed", range(40))
def test_stages_follow_each_other_and_add_up_to_the_evaluators_figures(seed):
    orders, rules = any_route(seed)
    (own,) = planned(orders, **rules).routes
    way = stages(own)[1:]
    assert [stage.leave for stage in way] == pytest.approx([own.depart, *(stage.activity.end for stage in way[:-1])])
    assert sum(stage.halt - stage.leave for stage in way) == pytest.approx(own.driving_minutes)
    assert sum(stage.activity.km for stage in way) == pytest.approx(own.km)
    assert sum(duty_parts(key_figures([own])).values()) == pytest.approx(own.duty)


def test_hours_and_costs_add_up():
    totals = key_figures(PLAN.routes)
    parts = {"Driving": 100, "At stops": 11, "Waiting": 10, "Parking": 4, "Reloading": 10, "On breaks": 30}
    assert (duty_parts(totals), totals.on_duty, totals.overtime, totals.trips, totals.stops) == (parts, 165, 30, 2, 2)
    assert (list(cost_parts(PLAN).values()), cost_split(PLAN.costs).total, PLAN.cost) == ([100, 10], 110, 110)


def test_the_load_falls_and_rises_at_a_reload():
    load, returns = load_chart(DAY, PLAN.routes, 0).data
    assert (load.x, load.y, returns.y) == ((0, 20, 40, 50, 125, 165), (5, 2, 0, 4, 0, 0), (0, 2, 0, 0, 0, 0))


def test_goods_flow_with_their_own_trip():
    flows = cumulative_flows(DAY, PLAN)
    assert (flows.ready.times, flows.picked_up.times, flows.most_on_board) == ((0, 50), (0, 50), 1)
    instance = day([shipment("back", [stop("p", 10, load=1)], []), B], [van(reload_duration=30)])
    plan = evaluate(instance, {"van": [*route(instance, "p"), RELOAD, *route(instance, "b")]})
    assert cumulative_flows(instance, plan).delivered.times == (20, 90)
    assert "<small>Unload: 1</small>" in export(instance, plan, ".html").decode()


def test_the_map_has_the_break_on_the_road_and_the_reload_at_the_depot():
    points = [each for each in features(plan_layers(DAY, PLAN)) if each["geometry"]["type"] == "Point"]
    pause, a, b, ring, depot = ((each["geometry"]["coordinates"][0], each["properties"]["tip"]) for each in points)
    assert pause[0] == 10 and "On the road" in pause[1] and "until minute 90" in pause[1]
    assert all(x == 0 and "van reloads 4 for trip 2" in tip for x, tip in (ring, depot))
    for tips in ((a[1], b[1]), [each["properties"]["tip"] for each in features([order_layer(DAY)])]):
        assert "Phase&#58; 1<br>Returns&#58; 2<br>Parking&#58; 4 min" in tips[0]
        assert "Priority&#58; 3<br>Released at minute 50" in tips[1]


def test_the_replay_stands_still_where_the_street_has_led(monkeypatch):
    def round_the_block(_, places, profile):
        return [[(a.x, 0), (a.x, 5), (b.x, 5), (b.x, 0)] for a, b in zip(places, places[1:], strict=False)]

    monkeypatch.setattr(legs, "leg_shapes", round_the_block)
    first, _, to_break, onward, _ = replay_data(DAY, PLAN)["routes"][0]["legs"]
    assert (first[:2], first[3]) == ((0, 10), 14)
    assert to_break == (50, 60, [(0, 0), (0, 5), (7.5, 5)])
    assert onward == (90, 120, [(7.5, 5), (40, 5), (40, 0)])


def test_the_tables_and_geojson_have_a_row_for_each_reload_and_break():
    columns = "action", "trip", "arrive", "depart", "km", "quantity", "unloaded", "return_quantity", "load", "release"
    rows = csv.DictReader(io.StringIO(export(DAY, PLAN, ".csv").decode()))
    assert [",".join(row[name] for name in columns) for row in rows] == [
        "start,1,,0,0,5,,,5,",
        "delivery,1,14,20,10,5,,2,2,",
        "reload,2,30,50,10,4,2,,4,",
        "break,2,60,90,10,,,,4,",
        "delivery,2,120,125,30,4,,,0,50",
        "end,2,165,,40,,,,0,",
    ]
    line, *points = json.loads(export(DAY, PLAN, ".geojson"))["features"]
    assert [point["geometry"]["coordinates"][0] for point in points] == [0, 10, 0, 10, 40, 0]
    assert [line["properties"][name] for name in ("trips", "overtime_minutes", "max_km_percent")] == [2, 30, 80]
    book = openpyxl.load_workbook(io.BytesIO(export(DAY, PLAN, ".xlsx")))
    assert dict(book["Summary"].values)["On breaks, hours"] == 0.5
    assert dict(zip(*list(book["Vehicles"].values)[3:], strict=True))["% of most km"] == 80


def test_the_driver_is_told_what_to_load_what_to_take_back_and_when_to_rest():
    (sheet,) = driver_sheets(DAY, PLAN)
    start, a, reload, pause, *_ = sheet.lines
    assert sheet.summary == "2 stops in 2 trips, 100.0 km, minute 0 to minute 165, break at minute 60"
    assert start.loading == ("Trip 1 of 2: load 5 for 1 order", "a (5)")
    assert reload.loading == ("Trip 2 of 2: load 4 for 1 order, ready at minute 50", "b (4)")
    assert "Take back: 2" in a.details and reload.details == ["Unload: 2", "10 min, until minute 50"]
    assert (pause.time, pause.place, pause.window) == ("minute 60", "On the road", "minute 60 to 70")


def test_the_stop_table_numbers_stops_and_trips():
    def page(instance, routes):
        from pages.components.widgets.tables import stop_table

        stop_table(instance, routes)

    table = AppTest.from_function(page, args=(DAY, PLAN.routes), default_timeout=60).run().dataframe[0].value
    assert table["Action"].tolist() == ["delivery", "reload", "break", "delivery"]
    assert (table["Trip"].tolist(), table["Stop"].dropna().tolist()) == ([1, 2, 2, 2], [1, 2])


@pytest.mark.parametrize(
    "data",
    [
        export(DAY, PLAN, ".csv"),
        export(DAY, PLAN, ".json"),
        b"vehicle,order\nvan,a\nvan,Reload\nvan,break\nvan,b\n",
        b"vehicle,order,action,seq\nvan,b,,3\nvan,,reload,2\nvan,a,,1\n",
    ],
    ids=["our CSV", "plan.json", "in place of an order", "as an action"],
)
def test_todays_routes_keep_their_reloads(data):
    assert read_driven_routes(DAY, "today.csv", data).routes == ROUTES


def test_reload_is_a_word_in_routes_unless_an_order_has_that_id():
    assert routewright.evaluate(DAY, {"van": ["a", "reload", "b"]}).visits() == ROUTES
    odd = day([delivery("reload", 1)])
    assert routewright.evaluate(odd, {"van": ["reload"]}).visits() == {"van": route(odd, "reload")}
    assert read_driven_routes(odd, "t.csv", b"vehicle,order\nvan,reload\n").routes == {"van": route(odd, "reload")}
    with pytest.raises(InputError, match="no stops"):
        read_driven_routes(DAY, "t.csv", b"vehicle,order\nvan,reload\n")


def test_a_reload_parts_two_calls_at_one_hub():
    instance = day([shipment("s", [stop("p", 1)], [stop("d", 9)])], [van(reload_duration=0)], hubs=(stop("hub", 5),))
    pickup, last = route(instance, "p", "d")
    visits = [pickup, Visit("drop", "s", "hub"), RELOAD, Visit("collect", "s", "hub"), last]
    assert [len(call.stops) for call in hub_calls(evaluate(instance, {"van": visits}).routes)] == [1, 1]
