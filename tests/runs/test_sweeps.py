from contextlib import closing

import pytest
from scipy.stats import ttest_ind

from engine.analysis.spread import Measures, Point, findings, stands_out
from engine.methods import METHODS
from engine.model import SettingsError
from engine.runs import Settings
from engine.store.library import Library
from engine.whatif.sweep_records import start_sweep, sweeps_of
from engine.whatif.sweeps import FLEET, METHOD, PENALTY, Axis, Sweep, knobs, seconds_to_finish, suggested_values
from tests.support import day, delivery, van


def sweep(settings, seeds=3, **values):
    return Sweep(settings, tuple(Axis.of(knobs(settings.method)[name], text) for name, text in values.items()), seeds)


def test_each_point_changes_only_what_is_varied():
    grid = sweep(Settings("dri", {"lambda": 2}, 4, seed=7), q="4, 2 4", window_penalty="0.5;3")
    assert [grid.label(point) for point in grid.points()] == [
        f"q {q}, {cost} a minute early or late" for q in (2, 4) for cost in (0.5, 3)
    ]
    assert grid.settings_at(grid.points()[1], 2) == Settings("dri", {"lambda": 2, "q": 2}, 4, seed=9, window_penalty=3)


def test_another_method_keeps_the_window_rules_but_not_the_parameters():
    own = Settings("c3", {"rho": 5, "sigma": 3})
    methods = sweep(own, method="c3, dri")
    first, second = (methods.settings_at(point) for point in methods.points())
    assert (first.parameters, second.parameters) == ({"sigma": 3}, {})
    assert first.window_rules() == second.window_rules() == own.window_rules()
    assert sweep(own, window_penalty="1").settings_at({PENALTY: 1}).window_rules().penalty == 1


@pytest.mark.parametrize("method", METHODS)
def test_every_parameter_can_be_swept_with_the_values_suggested(method):
    for knob in knobs(method).values():
        one = Sweep(Settings(method), (Axis.of(knob, suggested_values(knob, 7)),))
        runs = {repr(one.settings_at(point)) for point in one.points()}
        assert len(one.points()) > 1 and len(runs) == (1 if knob.name == FLEET else len(one.points()))


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"q": "2, many"}, "Number of clusters must be a whole number"),
        ({FLEET: "0"}, "Fleet size must be a whole number from 1"),
        ({"q": " "}, "at least one value"),
        ({METHOD: "auto", "q": "2"}, "belongs to one method"),
        ({"q": range(10), FLEET: range(1, 11)}, "300 runs"),
    ],
)
def test_a_bad_sweep_is_refused_in_words(values, message):
    with pytest.raises(SettingsError, match=message):
        sweep(Settings("dri"), **values)


def test_runs_share_the_slots():
    assert seconds_to_finish([10, 3, 3, 3, 3], 2) == 12


@pytest.mark.parametrize("shift", range(12))
def test_noise_is_judged_by_welchs_test(shift):
    first, second = [100, 103, 98], [99 + shift, 104 + shift, 101 + shift, 97 + shift]
    assert stands_out(first, second) == (ttest_ind(first, second, equal_var=False).pvalue < 0.05)


def point(label, *costs, unserved=0):
    runs = [Measures(cost, unserved, 0, 1, 1, unserved, unserved) for cost in costs]
    return Point(label, {f"{label}{at}": measures for at, measures in enumerate(runs)})


def test_findings_keep_noise_effects_and_unserved_orders_apart():
    points = [point("few", 50, 50, unserved=2), point("a", 100, 104, 102), point("b", 101, 106, 103), Point("none")]
    assert findings([*points, point("c", 130, 131, 129), point("once", 150)]) == [
        "Best on average: a, with a cost of 102.00.",
        "Within the noise of it, so no better or worse on this evidence: b.",
        "Dearer by more than the noise: c.",
        "With a single seed, an effect cannot be told from noise: once.",
        "With more orders unserved, so that a lower cost is no saving: few.",
    ]
    assert points[1].typical_run() == "a2"
    assert stands_out([1, 1], [2, 2]) and not stands_out([1, 1], [1, 1])


def test_a_sweep_runs_without_a_page_and_is_read_back_from_the_store(tmp_path):
    instance = day([delivery(name, 5, load=1) for name in "ab"], [van(name, capacity=1) for name in "uv"])
    with closing(Library(tmp_path)) as library:
        opened = library.add_day(instance)
        key = start_sweep(library, opened, None, sweep(Settings(iterations=200), 2, fleet_size="1, 2"))
        assert all(run.job.ended.wait(240) for run in library.runs())
    with closing(Library(tmp_path)) as library:
        points = sweeps_of(library, library.day(opened.id))[key].points(library)
    assert {point.label: point.values("unserved") for point in points} == {"1 vehicle": [1, 1], "2 vehicles": [0, 0]}
