import csv
import io
import json
from dataclasses import replace

import pytest

from engine.formats import (
    InputError,
    instance_to_tables,
    plan_from_json,
    plan_to_csv,
    plan_to_json,
    read_files,
    read_plan,
    templates,
    write_plan,
)
from engine.model import Unserved, Visit, evaluate


def read(tables):
    return read_files({name: text.encode() for name, text in tables.items()}, name="day")


DAY = read(
    {
        "orders.csv": "order_id,x,y,earliest,service,quantity,=note,km\n@A,-3,4,08:30,10,2,=1+1,-7\nB,1,1,,,60,-2+3,\n",
        "vehicles.csv": "vehicle_id,start_x,start_y,start_place,shift_start,capacity\nvan,0,0,Yard,08:00,30\n",
    }
)
PLAN = replace(
    evaluate(DAY, {"van": [Visit("delivery", "@A", "1")]}),
    unserved=(Unserved("B", "Too big."),),
    method="exact",
    status="optimal",
    lower_bound=10.0,
)


def edited(change):
    document = json.loads(plan_to_json(PLAN))
    change(document)
    return plan_from_json(DAY, json.dumps(document))


def test_a_plan_reads_back(tmp_path):
    write_plan(PLAN, tmp_path / "plan.json")
    assert read_plan(DAY, tmp_path / "plan.json") == PLAN


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda plan: plan.update(cost=9), "states a cost of 9, but costs 10"),
        (lambda plan: plan.update(lower_bound=11), "above the cost"),
        (lambda plan: plan.update(unserved=[]), "B is left out with no reason"),
        (lambda plan: plan["unserved"].append({"order_id": "@A", "reason": "x"}), "both served"),
        (lambda plan: plan["unserved"].append({"order_id": "Z", "reason": "x"}), "no order Z"),
        (lambda plan: plan["routes"].extend(plan["routes"]), "two routes"),
        (lambda plan: plan["routes"][0].update(depart=509), "cannot arrive before"),
    ],
)
def test_false_claims_are_faults(change, words):
    (fault,) = edited(change).faults
    assert words in fault


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda plan: plan.update(format_version=2), "newer"),
        (lambda plan: plan.update(routes=None), "routes must be a list"),
        (lambda plan: plan.update(cost=float("nan")), "cost must be a finite number"),
        (lambda plan: plan["routes"][0]["stops"][0].update(action=[]), r"routes\[0\].stops\[0\].action"),
    ],
)
def test_a_malformed_plan_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        edited(change)


@pytest.mark.parametrize("text", ["", "[]", "{", "[" * 100_000], ids=len)
def test_what_is_no_plan_is_refused(text):
    with pytest.raises(InputError):
        plan_from_json(DAY, text)


def test_route_plan():
    rows = list(csv.DictReader(io.StringIO(plan_to_csv(DAY, PLAN))))
    columns = ("action", "order_id", "x", "start", "depart", "load", "total_km", "reason", "'=note", "own km")
    assert [tuple(row[column] for column in columns) for row in rows] == [
        ("start", "", "0", "", "08:25", "2", "0", "", "", ""),
        ("delivery", "'@A", "-3", "08:30", "08:40", "0", "5", "", "'=1+1", "-7"),
        ("end", "", "0", "", "", "0", "10", "", "", ""),
        ("unserved", "B", "1", "", "", "", "", "Too big.", "'-2+3", ""),
    ]
    assert (rows[2]["arrive"], rows[2]["place"]) == ("08:45", "Yard")


@pytest.mark.parametrize(
    "tables",
    [
        {"orders.csv": templates()["orders.csv"], "vehicles.csv": templates()["vehicles.csv"]},
        {"orders.csv": templates()["orders-one-row-per-order.csv"], "vehicles.csv": templates()["vehicles.csv"]},
        {
            "orders.csv": "order_id,type,place,earliest,latest,quantity_kg,late_cost,skip_cost,first,second\n"
            'A,option,a,23:00,01:00,1.125,0,0,,"two\nlines"\nA,option,a,30,90.5,,,,1,2\n',
            "vehicles.csv": "vehicle_id,start_place,end_place,shift_start,shift_end,capacity_m3,cost_per_km\n"
            "v-1,a,h,22:00,06:00,2,0\nv-2,a,h,22:00,06:00,3,0\n",
            "hubs.csv": "hub_id,service\nh,1\n",
            "travel.csv": "from,to,km,minutes\na,h,1,2\nh,a,3,4\n",
        },
    ],
)
def test_tables_read_back_to_an_equal_instance(tables):
    day = read(tables)
    assert replace(read(instance_to_tables(day)), notices=day.notices) == day


def test_like_vehicles_are_folded():
    day = read({name: templates()[name] for name in ("orders.csv", "vehicles.csv")})
    rows = csv.DictReader(io.StringIO(instance_to_tables(day)["vehicles.csv"]))
    assert [(row["vehicle_id"], row["count"]) for row in rows] == [("van", "2"), ("chilled-van", "")]
