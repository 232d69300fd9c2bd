"""A run that was too short is said to be so, and makes no finding."""

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from engine.analysis.differences import NO_FINDING
from engine.runs import Settings
from engine.whatif.sweep_records import start_sweep
from engine.whatif.sweeps import FLEET, Axis, Sweep, knobs
from pages.components.shell.workspace import workspace
from tests.support import ROOT, day, delivery, van

DAY = day(
    [delivery(f"o{n}", n * 7 % 23, n * 5 % 17, load=1) for n in range(30)],
    [van(f"van-{n}", capacity=8) for n in range(5)],
)
STARVED, ENOUGH = 0, 2000
PATIENCE = 240


@pytest.fixture
def opened(monkeypatch):
    monkeypatch.setattr(st, "page_link", lambda *_, **__: None)  # A page that runs alone has none to link to.
    return workspace().add_day(DAY)


def show(page, opened, **address):
    assert all(run.job.ended.wait(PATIENCE) for run in workspace().runs() if run.job.is_active)
    app = AppTest.from_file(str(ROOT / "pages" / f"{page}.py"), default_timeout=PATIENCE)
    app.query_params.update({"day": opened.id, **address})
    assert not app.run().exception
    return app, " ".join(warning.value for warning in app.warning), " ".join(text.value for text in app.markdown)


@pytest.mark.parametrize("page", ["solve", "board"])
@pytest.mark.parametrize("steps", [STARVED, ENOUGH])
def test_the_run_says_so(opened, page, steps):
    _, warnings, _ = show(page, opened, run=workspace().start(opened, Settings(iterations=steps)).id)
    assert ("too short to be trusted" in warnings and "Run it again" in warnings) == (steps == STARVED)


@pytest.mark.parametrize("steps", [(STARVED, ENOUGH), (ENOUGH, STARVED)])
def test_the_comparison_draws_no_conclusion(opened, steps):
    base, other = (workspace().start(opened, Settings(iterations=count)) for count in steps)
    app, warnings, text = show("compare", opened, run=base.id, **{"with": other.id})
    assert base.job.summary.cost != other.job.summary.cost
    assert warnings.count("too short to be trusted") == 1
    assert NO_FINDING in text and "%" not in text and "badge" not in app.table[0].value.to_string()


@pytest.mark.parametrize("steps", [STARVED, ENOUGH])
def test_the_sweep_leaves_it_out(opened, steps):
    start_sweep(
        workspace(), opened, None, Sweep(Settings(iterations=steps), (Axis.of(knobs("auto")[FLEET], "4, 5"),), 1)
    )
    app, warnings, text = show("sweeps", opened)
    assert ("2 runs were too short" in warnings) == (steps == STARVED) != ("Best on average" in text)
    assert app.dataframe[0].value["Runs"].tolist() == [int(steps == ENOUGH)] * 2
    assert app.main.caption[-1].value.endswith("5 vehicles.** 1 too short") == (steps == STARVED)
