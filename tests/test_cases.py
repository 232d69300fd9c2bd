"""Small situations that trip up routing tools, against their known answers."""

import csv

import pytest

import engine
from tests.support import SHARED, needs_shared, referee

LISTING = SHARED / "cases" / "expected.csv"
CASES = {row["case"]: row for row in csv.DictReader(LISTING.read_text().splitlines())} if LISTING.exists() else {}
# What the reason for the unserved order must say.
NUMBERS = {"oversize-order": ("60", "30"), "unreachable-window": ("50", "20")}


@needs_shared
@pytest.mark.parametrize("case", [case for case, row in CASES.items() if row["exit"] == "0"])
def test_the_expected_answer(case):
    day, expected = engine.read_instance(SHARED / "cases" / case), CASES[case]
    plan = engine.solve(day, iterations=500)
    assert (plan.cost, len(plan.unserved)) == (pytest.approx(float(expected["cost"])), int(expected["unserved"]))
    assert all(number in plan.unserved[0].reason for number in NUMBERS.get(case, ()))
    if case == "past-midnight":  # The referee does not read this form.
        assert any("next day" in notice for notice in day.notices)
    else:
        assert referee(SHARED / "cases" / case, plan).faults == []


@needs_shared
def test_swapped_coordinates_are_refused():
    with pytest.raises(engine.InputError, match="Order B .* look swapped"):
        engine.read_instance(SHARED / "cases" / "swapped-coordinates")
