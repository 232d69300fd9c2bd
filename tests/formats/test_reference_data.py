"""Our readers against the referee's, which shares no code with them."""

import importlib.util
import math
from dataclasses import replace
from pathlib import Path

import pytest

from engine.formats import instance_to_tables, read_instance

SHARED = Path(__file__).resolve().parents[3] / "shared"
UNREAD_BY_REFEREE = ("past-midnight", "swapped-coordinates")

pytestmark = pytest.mark.skipif(not SHARED.is_dir(), reason="The reference data is not beside the checkout.")


@pytest.fixture(scope="module")
def referee():
    spec = importlib.util.spec_from_file_location("referee_instances", SHARED / "tools" / "instances.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def assert_same(ours, theirs):
    def point(location):
        return location and (location.x, location.y, location.place if ours.table else "")

    def amounts(load, blank):
        if isinstance(load, dict):
            return {name.lstrip("_"): amount for name, amount in load.items() if amount != blank}
        return {name: amount for name, amount in zip(ours.dimensions, load, strict=True) if amount != blank}

    def stop(s):
        where = point(getattr(s, "location", None) or s.point)
        return where, s.earliest, s.latest, s.service, amounts(s.load, 0), s.fee, s.early_cost, s.late_cost

    def stops(group):
        return {key: stop(s) for key, s in (group if isinstance(group, dict) else {s.id: s for s in group}).items()}

    def order(o):
        return stops(o.pickups), stops(o.deliveries), o.skills, o.max_ride, o.skip_cost

    def vehicle(v):
        figures = v.shift_start, v.shift_end, v.speed, v.fixed_cost, v.cost_per_km, v.cost_per_hour
        return point(v.start), point(v.end), amounts(v.capacity, math.inf), v.skills, figures

    assert [(o.id, order(o)) for o in ours.orders] == [(key, order(o)) for key, o in theirs.orders.items()]
    assert [(v.id, vehicle(v)) for v in ours.vehicles] == [(key, vehicle(v)) for key, v in theirs.vehicles.items()]
    assert stops(ours.hubs) == stops(theirs.hubs)
    assert ours.geographic == theirs.on_earth
    for (origin, destination), leg in theirs.table.items():
        pair = ours.table.index[origin], ours.table.index[destination]
        assert (ours.table.km[pair], ours.table.minutes[pair]) == leg


@pytest.mark.parametrize("folder", sorted([*SHARED.glob("data/*/"), SHARED / "cases"]), ids=lambda path: path.name)
def test_read_and_written_as_the_referee_reads(folder, referee, tmp_path):
    paths = [path for path in sorted(folder.iterdir()) if path.suffix != ".csv" and path.name not in UNREAD_BY_REFEREE]
    assert paths
    for path in paths:
        instance = read_instance(path)
        assert_same(instance, referee.read_instance(path))
        if path == paths[-1] or folder.name == "cases":
            copy = tmp_path / instance.name
            copy.mkdir()
            for name, text in instance_to_tables(instance).items():
                (copy / name).write_text(text, encoding="utf-8")
            assert replace(read_instance(copy), notices=instance.notices) == instance
            assert_same(instance, referee.read_instance(copy))
