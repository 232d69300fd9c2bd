"""The lockers' leaving and returning points, and lists of candidates with no zones."""

import csv
import io
import pickle
from dataclasses import replace

import pytest

from engine.formats import InputError, MissingZones, instance_to_tables, plan_to_csv, read_files
from engine.model import evaluate
from tests.support import route

PLANE = {
    "orders.csv": "order_id,type,x,y,fee,leaving_x,leaving_y,returning_x,returning_y,locker_cost_per_km\n"
    "north,option,0,4,0.1,,,,,\nnorth,option,3,8,2,3,0,0,8,0.5\nsouth,option,0,-4,1,0,-5,,,\neast,,9,0,3,,,,,\n",
    "vehicles.csv": "vehicle_id,start_x,start_y\ntruck,0,0\n",
}
GLOBE = {
    "orders.csv": "order_id,type,lat,lon,fee,returning_lat,returning_lon\n"
    "z,option,52,13,1.1,52.01,13\nz,option,52.01,13,,,",
    "vehicles.csv": "vehicle_id,start_lat,start_lon\ntruck,52,13.1\n",
}
ROADS = {
    "orders.csv": "order_id,type,place,fee,leaving_place,returning_place\nz,option,A,1,School,B\nz,option,B,2,,\n",
    "vehicles.csv": "vehicle_id,start_place\ntruck,D\n",
    "travel.csv": "from,to,km,minutes\nD,A,5,5\nA,D,5,5\nD,B,6,6\nB,D,6,6\nA,B,2,2\nB,A,3,3\n"
    "School,A,7,9\nSchool,B,4,9\n",
}


def read(files):
    return read_files({name: text.encode() for name, text in files.items()}, name="day")


def test_the_detour_is_in_the_fee_and_the_costs_tell_them_apart():
    instance = read(PLANE)
    assert [stop.fee for stop in instance.stops()] == pytest.approx([0.1 + 4.5, 2 + 5.5, 1 + 2, 3])
    plan = evaluate(instance, {"truck": route(instance, "1", "3")})
    assert (plan.costs.distance, plan.costs.fees, plan.costs.detour, plan.cost) == pytest.approx((16, 1.1, 6.5, 23.6))
    row = list(csv.DictReader(io.StringIO(plan_to_csv(instance, plan))))[1]
    assert (row["fee"], row["detour_km"], row["detour_cost"]) == ("0.1", "9", "4.5")


@pytest.mark.parametrize(("files", "km"), [(GLOBE, [2 * 1.113195, 0]), (ROADS, [7 + 2, 4 + 0])])
def test_detours_on_the_globe_and_by_the_travel_table(files, km):
    assert [stop.detour.km for stop in read(files).stops()] == pytest.approx(km)


@pytest.mark.parametrize("files", [PLANE, GLOBE, ROADS])
def test_detours_are_written_back(files):
    instance = read(files)
    assert replace(read(instance_to_tables(instance)), notices=instance.notices) == instance


@pytest.mark.parametrize(
    ("files", "file", "old", "new", "message"),
    [
        (ROADS, "travel.csv", "School,B,4,9\n", "", "row 3, column leaving_place: .* no row from School to B"),
        (PLANE, "orders.csv", "1,0,-5", "1,0,", "row 4, column leaving_y: This cell is blank"),
        (PLANE, "orders.csv", "0.5", "-1", "row 3, column locker_cost_per_km"),
        (GLOBE, "orders.csv", "1.1,52.01,13", "1.1,13,52.01", "row 2, column returning_lat: .* swapped"),
    ],
)
def test_a_bad_point_is_named(files, file, old, new, message):
    with pytest.raises(InputError, match=message):
        read(files | {file: files[file].replace(old, new)})


def test_a_cost_per_km_with_no_points_is_noticed():
    instance = read(PLANE | {"orders.csv": "order_id,x,y,locker_cost_per_km\na,1,1,2\n"})
    assert "order a: no detour is counted" in instance.notices[0]


@pytest.mark.parametrize(
    "orders", ["type,x,y\noption,1,1\nOption,2,2\n", "order_id,type,x,y\n,option,1,1\n,option,2,2"]
)
def test_options_in_no_zone_are_candidates(orders):
    with pytest.raises(MissingZones, match="in no zones") as raised:
        read(PLANE | {"orders.csv": orders})
    candidates = pickle.loads(pickle.dumps(raised.value)).candidates
    assert [stop.location.x for stop in candidates.stops()] == [1, 2]
