import pytest

from engine.formats import InputError, read_files
from engine.model import Location, Stop, Vehicle

SOLOMON = "tiny\n\nVEHICLE\nNUMBER CAPACITY\n 2 30\n\nCUSTOMER\nCUST NO. X Y\n 0 5 5 0 0 99 0\n 1 6 7 4 10 20 3\n"
LI_LIM = "2\t30\t1\n0 5 5 0 0 99 0 0 0\n1 1 1 -4 0 50 3 2 0\n2 6 7 4 10 20 3 0 1\n"
MULTI = "2 30\n0 5 5 0 0 99 0 -1 -1\n0 6 7 4 10 20 3 0 8\n1 2 2 1 0 50 3 0 8\n2 1 1 -5 0 50 3 1 8\n"
TRANSFERS = (
    "nr nv nt capacity\n1 1 1 9\n\nnode x y a b load\n"
    "p0 1 1 0 50 2\nd0 2 2 0 60 -2\no0 0 0 5 70 0\ne0 9 9 0 80 0\nt0 4 4 0 90 0"
)


def read(text):
    return read_files({"any.name": text.encode()})


def ids(day):
    return {order.id: ([s.id for s in order.pickups], [s.id for s in order.deliveries]) for order in day.orders}


@pytest.mark.parametrize(
    ("text", "expected"),
    [(SOLOMON, {"1": ([], ["1"])}), (LI_LIM, {"2": (["2"], ["1"])}), (MULTI, {"8": (["1", "2"], ["3"])})],
)
def test_one_depot(text, expected):
    day = read(text)
    first = day.orders[0].stops[0]
    assert ids(day) == expected
    assert first == Stop(first.id, Location(6, 7), 10, 20, 3, (4,))
    assert day.vehicles[1:] == (Vehicle("vehicle-2", Location(5, 5), Location(5, 5), 0, 99, (30,)),)


def test_transfers():
    day = read(TRANSFERS)
    assert ids(day) == {"0": (["p0"], ["d0"])}
    assert day.vehicles == (Vehicle("o0", Location(0, 0), Location(9, 9), 5, 80, (9,)),)
    assert day.hubs == (Stop("t0", Location(4, 4, "t0"), 0, 90),)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SOLOMON + "2 1 1 1", "row 11: The line has 4 numbers"),
        (SOLOMON + "1 1 1 1 0 9 0", "row 11: Node 1 is already in row 10"),
        (SOLOMON.replace("10 20", "10 x"), "row 10, column latest"),
        (LI_LIM + "3 1 1 4 0 9 0 0 4", "row 5: Request 3 needs"),
        (TRANSFERS.replace("e0", "e1"), "o0 has no end"),
    ],
)
def test_damaged_files_are_refused_by_row(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize("text", [SOLOMON, LI_LIM, MULTI, TRANSFERS])
def test_a_file_cut_anywhere_is_read_or_refused(text):
    for length in range(len(text)):
        try:
            assert read(text[:length]).orders
        except InputError as error:
            assert error.problems
