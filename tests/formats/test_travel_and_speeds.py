import pytest

import engine
from engine.formats import instance_to_tables, read_files
from engine.model import Speeds
from tests.support.reading import noticed, problems, read, workbook

DAY = "order_id,place\nA,a\nB,b\n", "vehicle_id,start_place,speed\nvan,yard,30\n"
LONG = "from,to,km,minutes\nyard,a,1,10\nyard,b,9,90\na,yard,8,80\na,b,2,20\nb,yard,3,30\nb,a,7,70\n"
KM = "km,yard,a,b\nyard,0,1,9\na,8,,2\nb,3,7,-\n"
MINUTES = "minutes,b,a,yard\nyard,90,10,0\nb,0,70,30\na,20,0,80\n"
SECONDS = ",yard,a,b\nyard,0,600,5400\na,4800,0,1200\nb,1800,4200,0\n"


@pytest.mark.parametrize(
    "files",
    [
        {"travel": KM, "more": MINUTES},
        {"travel": KM.replace("km,yard,a,b", "KM,YARD,A,B") + MINUTES},
        {"distance matrix": KM[2:], "durations (s)": SECONDS},
        {"travel": KM + "\nSeconds\n" + SECONDS},
        {
            "travel": workbook(
                km=[r.split(",") for r in KM[2:].split()], minutes=[r.split(",") for r in MINUTES.split()]
            )
        },
        {"legs": LONG.replace("from,to,km,minutes", "Origin,Destination,Distance,Duration")},
    ],
)
def test_squares_and_other_headers_give_the_long_table(files):
    day = read(*DAY, **files)
    assert day.table == read(*DAY, travel=LONG).table
    assert engine.solve(day, iterations=20).cost == 6


def test_numbered_places_are_not_mistaken():
    day = "order_id,place\nA,1\nB,2\n", "start_place\n0\n"
    rows = "".join(f"{a},{b},{1 + a},{b}\n" for a in range(3) for b in range(3) if a != b)
    assert read(*day, travel="from,to,km,minutes\n" + rows).table.km[2, 0] == 3
    assert read(*day, travel=",0,1,2\n0,0,1,2\n1,1,0,2\n2,3,1,0\n").table.km[2, 0] == 3


def test_one_measure_gives_the_other_at_the_fleets_speed():
    day = read(*DAY, travel=KM)
    assert (day.table.minutes == 2 * day.table.km).all() and noticed(day, "no minutes")
    assert "differ in speed" in problems(DAY[0], DAY[1] + "bike,yard,15\n", travel=KM)[0].message


def test_gaps_and_slips_in_a_square_are_named():
    assert str(problems(*DAY, travel=KM.replace("3,7", "3,"))[0]) == "travel.csv: There is no figure from b to a."
    assert ("travel.csv", 4, "a") in [problem[:3] for problem in problems(*DAY, travel=KM.replace("7", "far"))]
    assert "one square of km" in problems(*DAY, travel=KM, again=KM)[0].message


ORDER = "order_id,x,y,latest\nA,60,0,12:00\n", "vehicle_id,start_x,start_y,shift_start\nvan,0,0,08:00\n"


@pytest.mark.parametrize("method", ["auto", "beam"])
def test_speeds_by_time_of_day_are_read_driven_and_written(method):
    day = read(*ORDER, traffic="From,To,Factor\n16:00,,80%\n07:00,09:00,0.5\n18:00,19:00,1.5\n")
    assert day.speeds == Speeds((420, 540, 960, 1080, 1140), (0.5, 1, 0.8, 1.5, 1))
    route = engine.solve(day, method, iterations=5).routes[0]
    assert (route.depart, route.stops[0].arrive) == (480, 570)
    assert read_files({name: text.encode() for name, text in instance_to_tables(day).items()}).speeds == day.speeds
    with pytest.raises(engine.RoutewrightError, match="cannot model speeds"):
        engine.solve(day, "exact")


@pytest.mark.parametrize(("rows", "words"), [("7:00,9:00,0.5\n8:00,10:00,2", "overlaps"), ("7:00,9:00,50", "not from")])
def test_bad_speeds(rows, words):
    assert words in problems(*ORDER, speeds=f"period_start,period_end,factor\n{rows}")[0].message
