"""From a gap in a route, as the board shows it, to a place for the order."""

import pytest

from engine.dispatch.draft import Draft
from engine.dispatch.locks import Refused
from engine.model import RELOAD, evaluate
from engine.views.board.payload import Parts, board_payload
from pages.components.board.moving import dropped
from tests.support import day, delivery, route, shipment, stop, van

DAY = day(
    [*(delivery(name, 10 * x) for x, name in enumerate("abcd", 1)), shipment("s", [stop("p", 5)], [stop("q", 25)])],
    [van(name, reload_duration=0) for name in "uvw"],
)


def drafted(**routes):
    """A letter for each stop, and a bar for a reload."""
    visits = {name: [RELOAD if at == "|" else route(DAY, at)[0] for at in own] for name, own in routes.items()}
    return Draft(DAY, DAY, evaluate(DAY, visits))


@pytest.mark.parametrize(
    ("before", "order", "where", "after"),
    [
        ("abcd", "a", {"gap": 3}, "bcad"),
        ("abcd", "d", {"gap": 1}, "adbc"),
        ("a|bcd", "a", {"gap": 3}, "bacd"),
        ("ab|cd", "a", {"gap": 3}, "b|acd"),
        ("ab|cd", "d", {"gap": 2}, "abd|c"),
        ("abc", "a", {"gap": 3, "is_own_trip": True}, "bc|a"),
        ("pabqc", "s", {"gap": 2, "stop": "pickup"}, "apbqc"),
        ("paqbc", "s", {"gap": 4, "stop": "pickup"}, "abpqc"),
        ("apbqc", "s", {"gap": 5, "stop": "delivery"}, "apbcq"),
        ("abc", "s", {"gap": 2, "stop": "delivery"}, "pabqc"),
        ("abc", "s", {"gap": 1, "last": 3}, "apbcq"),
    ],
)
def test_a_stop_lands_in_the_gap(before, order, where, after):
    visits = dropped(drafted(u=before), order, "u", **where).plan.visits()["u"]
    assert "".join(visit.stop_id or "|" for visit in visits) == after


def test_a_drop_that_changes_nothing_makes_no_version():
    draft = drafted(u="abc", v="d")
    assert dropped(draft, "b", "u", 1) is dropped(draft, "b", "u", 2) is draft
    with pytest.raises(Refused, match="already at its best place"):
        dropped(draft, "d", "v")


def test_after_a_move_only_the_rows_and_lines_of_two_vehicles_are_sent():
    draft, first = drafted(u="ab", v="c", w="d"), Parts()
    board_payload(draft, "day", None, None, first)
    second = Parts(first.named)
    rows = board_payload(dropped(draft, "a", "v", 0), "day", None, None, second)["rows"]
    assert second.fresh.keys() == {*rows[0], *rows[1]}
