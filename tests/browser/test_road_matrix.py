"""The main job on a day with road times: a VRPLIB file with an asymmetric matrix and time windows."""

import json
import math
from itertools import pairwise
from random import Random

import pytest
from playwright.sync_api import expect

from engine.cli import main
from engine.views.colours import PALETTE

NODES = 25


def road_day():
    """The file, and its matrix. Every leg is longer than the straight line, and each way by its own factor."""
    random = Random(0)
    points = [(500, 500), *((random.randint(0, 1000), random.randint(0, 1000)) for _ in range(NODES - 1))]
    matrix = [[round(math.dist(a, b) * random.uniform(1.1, 1.8)) for b in points] for a in points]
    opens = [random.randint(1500, 9000) for _ in points[1:]]
    by_node = {
        "NODE_COORD": points,
        "DEMAND": [(0,), *((random.randint(1, 9),) for _ in opens)],
        "SERVICE_TIME": [(0,), *((120,) for _ in opens)],
        "TIME_WINDOW": [(0, 14000), *((start, start + 2400) for start in opens)],
    }
    lines = ["NAME : roads", "TYPE : VRPTW", f"DIMENSION : {NODES}", "VEHICLES : 8", "CAPACITY : 40"]
    lines += ["EDGE_WEIGHT_TYPE : EXPLICIT", "EDGE_WEIGHT_FORMAT : FULL_MATRIX", "EDGE_WEIGHT_SECTION"]
    lines += [" ".join(map(str, row)) for row in matrix]
    for name, rows in by_node.items():
        lines += [f"{name}_SECTION", *(" ".join(map(str, (node, *row))) for node, row in enumerate(rows, 1))]
    return "\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF", ""]), matrix


def test_a_matrix_is_uploaded_solved_seen_and_its_plan_passes_the_check(dashboard, tmp_path, capsys):
    text, matrix = road_day()
    dashboard.open("data")
    dashboard.upload({"roads.txt": text})
    expect(dashboard.figure("Orders")).to_have_text("24")
    expect(dashboard.shown.get_by_text("names no units")).to_be_visible()
    expect(dashboard.page.get_by_text("gives no minutes")).to_have_count(0)
    dashboard.plan_open_day(seconds=2)
    expect(dashboard.figure("Orders served")).to_have_text("24 of 24")
    expect(dashboard.shown.get_by_text("count both as km and as minutes")).to_be_visible()
    dashboard.open_downloads()
    downloaded = dashboard.download("plan.json")
    plan = json.loads(downloaded)

    names = [route["vehicle_id"] for route in plan["routes"]]
    assert len(names) >= 3 and names == [f"vehicle-{number + 1}" for number in range(len(names))]
    assert all(dashboard.pixels_on_map(colour) > 100 for colour in PALETTE[: len(names)])
    expect(dashboard.board.locator(".lane:has(.stop) .label b")).to_have_text(names)
    tours = [[0, *(int(stop["stop_id"]) - 1 for stop in route["stops"]), 0] for route in plan["routes"]]
    assert plan["cost"] == pytest.approx(sum(matrix[a][b] for tour in tours for a, b in pairwise(tour)))
    expect(dashboard.figure("Cost")).to_have_text(f"{plan['cost']:,.2f}")

    (tmp_path / "roads.txt").write_text(text)
    (tmp_path / "plan.json").write_text(downloaded)
    assert main(["check", str(tmp_path / "roads.txt"), str(tmp_path / "plan.json")]) == 0
    assert "The plan keeps every rule." in capsys.readouterr().out
