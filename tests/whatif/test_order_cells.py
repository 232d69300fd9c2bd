"""An order's cells, and the day that they make."""

from dataclasses import replace

import pytest

from engine.formats import InputError, read_instance
from engine.formats.validate import validate
from engine.samples.town.reading import read_town
from engine.whatif.order_cells import OrderCells, StopCells, order_cells, with_order
from engine.whatif.order_places import PlaceCells, Places
from tests.support import ROOT, day, delivery, van
from tests.support.osrm import need_programs

DAY = day([delivery("a", 10, load=2, earliest=480.4, latest=600)], [van(shift_start=420)], clock_times=True)


def edited(instance, name, place=None, of_order=None, **cells):
    places = Places(instance)
    typed = order_cells(places, name)
    first = replace(typed.stops[0], cells={**typed.stops[0].cells, **cells}, place=place or typed.stops[0].place)
    return with_order(
        places, replace(typed, stops=(first, *typed.stops[1:]), cells={**typed.cells, **(of_order or {})})
    )


@pytest.mark.parametrize("sample", ["couriers", "drinks", "lockers", "meals", "mixed-fleet"])
def test_cells_that_are_left_alone_change_nothing_and_make_the_same_order_anew(sample):
    instance = read_instance(ROOT / "sample_data" / sample)
    places, order = Places(instance), instance.orders[1]
    typed = order_cells(places, order.id)
    assert with_order(places, typed).day is instance
    anew = OrderCells("copy", tuple(replace(stop, origin=None) for stop in typed.stops), typed.cells)
    validate(changed := with_order(places, anew).day)
    copy = changed.orders[-1]
    assert replace(copy, id=order.id, pickups=order.pickups, deliveries=order.deliveries) == order
    for own, stop in zip(copy.stops, order.stops, strict=True):
        assert replace(own, id=stop.id) == stop.with_detour(None)


def test_only_the_edited_cells_change():
    result = edited(DAY, "a", latest="11", service="1h", of_order={"priority": "high"})
    stop = replace(DAY.orders[0].deliveries[0], latest=660, service=60)
    assert result.day.orders == (replace(DAY.orders[0], deliveries=(stop,), priority=1),)
    assert result.words == "Changed order a: latest, service, priority."


def test_every_bad_cell_is_named():
    with pytest.raises(InputError) as refusal:
        edited(DAY, "a", PlaceCells("position", x="1"), {"allowed_vehicles": "lorry"}, latest="7:00", quantity="-1")
    where = ["Delivery, load", "Delivery, window", "Delivery, place", "Allowed vehicles"]
    assert [problem.file for problem in refusal.value.problems] == where


def test_a_new_order_needs_an_id_of_its_own():
    with pytest.raises(InputError, match="There is an order a already"):
        with_order(Places(DAY), OrderCells(" a ", (StopCells(False, PlaceCells("position", x="1", y="1")),)))


@pytest.mark.parametrize(("cells", "window"), [(("23:30", "0:30"), (1410, 1470)), (("1:00", "2:00"), (1500, 1560))])
def test_a_window_in_a_night_shift_goes_past_midnight(cells, window):
    night = replace(DAY, vehicles=(van(shift_start=1320, shift_end=1800),))
    stop = edited(night, "a", earliest=cells[0], latest=cells[1]).day.orders[0].deliveries[0]
    assert (stop.earliest, stop.latest) == window


def test_an_address_is_found_and_gets_its_road_distances():
    need_programs()
    town = read_town()
    first, second = (order.deliveries[0].location for order in town.orders[:2])
    changed = edited(town, "Q101", PlaceCells("address", "12 Tannery Lane, Quillhaven")).day
    stop, depot = changed.orders[0].deliveries[0], town.vehicles[0].start
    assert stop.notes == (("address", "12 Tannery Lane, Quillhaven"),) and stop.location.site != first.site
    assert changed.is_on_roads and 0 < changed.travel(stop.location, second, 1)[0] < 1
    assert changed.travel(depot, second, 1) == town.travel(depot, second, 1)
    known = edited(town, "Q101", PlaceCells("known", known=second.place)).day
    assert known.table is town.table and known.orders[0].deliveries[0].notes == town.orders[1].deliveries[0].notes
    with pytest.raises(InputError, match="was not found"):
        edited(town, "Q101", PlaceCells("address", "9 Nowhere Road"))
