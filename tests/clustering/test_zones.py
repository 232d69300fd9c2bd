"""Zones from a plain list of meeting points."""

from dataclasses import replace

import numpy as np
import pytest

from engine.clustering.zones import best_count, form_zones, most_zones, silhouette_curve
from engine.formats import MissingZones, instance_to_tables, read_files
from engine.model import Location, SettingsError, TravelTable
from engine.samples.lockers import locker_day
from tests.support import day, delivery, shipment, stop, van

XS = (0, 1, 2, 50, 51, 52, 100, 101)


def candidates():
    rows = "".join(f"option,{x},0,{opens},{opens + 30},2\n" for opens in (0, 60) for x in XS)
    files = {
        "points.csv": "type,x,y,earliest,latest,quantity\n" + rows,
        "vehicles.csv": "vehicle_id,start_x,start_y\nt,0,0",
    }
    with pytest.raises(MissingZones) as raised:
        read_files({name: text.encode() for name, text in files.items()})
    return raised.value.candidates


def test_the_silhouette_finds_three_groups_and_slots_stay_with_their_place():
    curve = silhouette_curve(candidates())
    assert (list(curve), best_count(curve), most_zones(candidates())) == ([2, 3, 4, 5, 6, 7], 3, 8)
    zoned = form_zones(candidates())
    assert [[s.location.x for s in zone.deliveries] for zone in zoned.orders] == [
        [0, 1, 2] * 2,
        [50, 51, 52] * 2,
        [100, 101] * 2,
    ]
    assert read_files({name: text.encode() for name, text in instance_to_tables(zoned).items()}).orders == zoned.orders


def test_the_silhouette_of_three_points_is_as_worked_out():
    line = day([delivery(str(x), x) for x in (0, 1, 5)])
    assert silhouette_curve(line) == {2: pytest.approx((4 / 5 + 3 / 4 + 0) / 3)}
    assert len(form_zones(day(line.orders[:2])).orders) == 1


@pytest.mark.parametrize("count", [1, 5, 8])
def test_the_planner_overrules_the_number(count):
    zoned = form_zones(candidates(), count)
    assert (len(zoned.orders), sum(1 for _ in zoned.stops())) == (count, 16)


def test_the_sample_is_zoned_by_district_again():
    sample = locker_day()
    zoned = form_zones(sample, len(sample.orders))
    assert [zone.deliveries for zone in zoned.orders] == [zone.deliveries for zone in sample.orders]


def test_a_travel_table_needs_no_positions():
    km = np.abs(np.subtract.outer(XS, XS)).astype(float)
    orders = [shipment(str(x), [], [replace(stop(str(x), 0), location=Location(place=str(x)))]) for x in XS]
    zoned = form_zones(day(orders, [van()], table=TravelTable(tuple(map(str, XS)), km, km)))
    assert [len(zone.deliveries) for zone in zoned.orders] == [3, 3, 2]


def test_rules_of_the_rows_pass_to_the_zone_with_a_notice():
    rows = [delivery("a", 0, load=1, skills={"lift"}, skip_cost=5), delivery("b", 1, load=2, skip_cost=9)]
    zoned = form_zones(day(rows), 1)
    assert (zoned.orders[0].skills, zoned.orders[0].skip_cost, len(zoned.notices)) == ({"lift"}, 9, 2)
    assert form_zones(day([*rows, delivery("c", 2)]), 1).orders[0].skip_cost is None


def test_what_cannot_be_zoned_is_refused():
    with pytest.raises(SettingsError, match="from 1 to 8"):
        form_zones(candidates(), 9)
    with pytest.raises(SettingsError, match="pickups"):
        form_zones(day([shipment("a", [stop("p", 1)], [stop("d", 2)])]))
