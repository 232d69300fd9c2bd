import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import MISSING, dataclass, fields, is_dataclass, replace
from datetime import date
from types import NoneType
from typing import Any, Literal, get_args, get_origin, get_type_hints

import numpy as np
import pytest
from numpy.typing import NDArray

from engine.formats import read_instance
from engine.model import Instance, Location, Plan, evaluate
from engine.runs import Outcome, Settings
from engine.samples import SAMPLES
from engine.store.codec import Misfit, decode, encode
from engine.store.records import OutcomeRecord, PlanRecord, from_text, to_text
from tests.support import RULES, day, delivery, random_instance, random_routes, with_hubs, with_speeds

PLAIN = {float: 0.1 + 0.2, int: 7, str: 'né\n"x"', bool: True, Any: 0.5, date: date(2025, 3, 14)}


def filled(kind, avoid=MISSING):
    """A value of this type in which no field has its default."""
    origin, parts = get_origin(kind), get_args(kind)
    if kind in PLAIN:
        return not avoid if kind is bool and avoid is not MISSING else PLAIN[kind]
    if is_dataclass(kind):
        hints = get_type_hints(kind)
        return kind(**{field.name: filled(hints[field.name], field.default) for field in fields(kind)})
    if kind == NDArray[np.float64]:
        return np.array([[0.0, 1 / 3], [math.inf, 2.0]])
    if NoneType in parts:
        return filled(parts[0])
    if origin is Literal:
        return next(choice for choice in parts if choice != avoid)
    if origin is Mapping:
        return {"key": filled(parts[1])}
    if origin in (tuple, frozenset, Sequence):
        return (list if origin is Sequence else origin)(filled(part) for part in parts if part is not ...)
    return kind(*map(filled, get_type_hints(kind).values()))


@pytest.mark.parametrize("kind", [Instance, OutcomeRecord])
def test_every_field_is_carried(kind):
    value = filled(kind)
    assert from_text(kind, to_text(value)) == value


def test_every_setting_is_carried():
    chosen = {"method": "dri", "parameters": {"q": 3}, "time_limit": 2.5}
    hints = get_type_hints(Settings)
    others = {f.name: filled(hints[f.name], f.default) for f in fields(Settings) if f.name not in chosen}
    assert from_text(Settings, to_text(Settings(**chosen, **others))) == Settings(**chosen, **others)


def test_every_field_of_a_plan_and_an_outcome_is_carried_or_worked_out_again():
    def names(kind):
        return {field.name for field in fields(kind)}

    assert names(Plan) - names(PlanRecord) == {"costs", "required_unserved", "unserved_weight", "faults"}
    assert names(Outcome) - names(OutcomeRecord) == {"instance"}


def test_a_field_of_a_type_that_cannot_be_carried_is_not_passed_over():
    @dataclass
    class Later:
        tags: set[str]

    with pytest.raises(TypeError, match="cannot carry"):
        encode(Later(set()))


def test_days_and_plans_come_back_exactly_even_with_broken_rules():
    for seed in range(20):
        instance = with_speeds(with_hubs(random_instance(seed, RULES if seed % 2 else None), seed), seed)
        plan = evaluate(instance, random_routes(instance, seed))
        back = from_text(Instance, to_text(instance))
        assert back == instance
        assert from_text(PlanRecord, to_text(PlanRecord.of(plan))).plan(back) == plan
    for sample in SAMPLES[:5]:
        instance = read_instance(sample.path)
        assert from_text(Instance, to_text(instance)) == instance


def test_places_without_a_position_stay_equal_to_each_other():
    back = from_text(Location, to_text(Location(place="depot")))
    assert len({back, Location(place="depot")}) == 1


def test_a_field_that_was_added_later_takes_its_default_and_an_unknown_one_is_refused():
    instance = replace(day([delivery("a", 1)]), circuity=1.3)
    data = json.loads(to_text(instance))
    del data["detour"]
    assert decode(Instance, data) == replace(instance, circuity=1.0)
    data["orders"][0]["fragile"] = True
    with pytest.raises(Misfit, match=r"orders\[0\] has the field 'fragile', which may be from a newer"):
        decode(Instance, data)
