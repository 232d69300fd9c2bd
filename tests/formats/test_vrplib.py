import pytest

import engine
from engine.formats import InputError, read_files

VRP = """\
NAME : tiny
TYPE : VRPTW
DIMENSION : 3
VEHICLES : 2
CAPACITY : 10
SERVICE_TIME : 5
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 -6 8.125
DEMAND_SECTION
1 0
2 7
3 6
TIME_WINDOW_SECTION
1 0 100
2 10 20
3 0 90
DEPOT_SECTION
1
-1
EOF
"""


def read(text):
    return read_files({"any.name": text.encode()})


def test_nodes_become_orders_and_the_depot_a_fleet():
    day = read(VRP)
    assert [(s.id, s.location.y, s.earliest, s.latest, s.service, s.load) for s in day.stops()] == [
        ("2", 4, 10, 20, 5, (7,)),
        ("3", 8.125, 0, 90, 5, (6,)),
    ]
    assert [(v.id, v.shift_end, v.capacity) for v in day.vehicles] == [(f"vehicle-{n}", 100, (10,)) for n in (1, 2)]


def test_explicit_weights_are_read_in_their_direction():
    day = read(
        "NAME: ring\nTYPE: ATSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
        "EDGE_WEIGHT_SECTION\n0 9 1\n2 0 9\n9 3 0\nEOF\n"
    )
    plan = engine.solve(day, iterations=50)
    assert (plan.cost, [stop.order_id for stop in plan.routes[0].stops]) == (6, ["3", "2"])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("DEPOT_SECTION", "RELEASE_TIME_SECTION\n1 0\n2 0\n3 9\nDEPOT_SECTION", "RELEASE_TIME, which cannot be"),
        ("EUC_2D", "GEO", "EDGE_WEIGHT_TYPE is GEO"),
        ("3 6\n", "", "DEMAND_SECTION does not fit 3 nodes"),
        ("3 6\n", "3 -6\n", "row 3, column quantity: .* negative"),
    ],
)
def test_what_cannot_be_planned_is_refused(old, new, words):
    with pytest.raises(InputError, match=words):
        read(VRP.replace(old, new))
