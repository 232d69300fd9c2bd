"""Small situations that trip up routing tools, against their known answers."""

import csv

import pytest

import engine
from tests.support import SHARED, needs_shared, referee

# Each case, with the numbers that the reason for its unserved order must give.
CASES = {
    "oversize-order": ("60", "30"),
    "unreachable-window": ("50", "20"),
    **dict.fromkeys(("shared-addresses", "decimal-loads", "second-trip", "leave-later", "cold-chain"), ()),
}


@needs_shared
@pytest.mark.parametrize("case", CASES)
def test_the_expected_answer(case):
    rows = csv.DictReader((SHARED / "cases" / "expected.csv").read_text().splitlines())
    expected = next(row for row in rows if row["case"] == case)
    plan = engine.solve(engine.read_instance(SHARED / "cases" / case), iterations=500)
    assert (plan.cost, len(plan.unserved)) == (pytest.approx(float(expected["cost"])), int(expected["unserved"]))
    assert all(number in plan.unserved[0].reason for number in CASES[case])
    assert referee(SHARED / "cases" / case, plan).faults == []
