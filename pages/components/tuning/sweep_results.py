"""A sweep's results, which fill in as its runs end."""

import math
from collections.abc import Sequence

import pandas as pd
import streamlit as st

from engine.analysis.spread import Point, findings, ranked
from engine.dispatch.history import History
from engine.model.words import counted
from engine.views.charts.sweeps import spread_text, sweep_chart
from engine.views.text import markdown_text
from engine.whatif.family import has_same_plan
from engine.whatif.sweep_records import STARVED, SweepRecord, missing_text, seconds_for
from engine.whatif.sweeps import PENALTY
from pages.components.shell.frame import COMPARE
from pages.components.shell.workspace import workspace
from pages.components.tuning.sweep_form import time_text
from pages.components.whatif.adopting import adopt_button
from pages.components.whatif.asking import comparison_address
from pages.components.whatif.compare_runs import MOST_COMPARED
from pages.components.widgets.chart import show_chart

REFRESH_SECONDS = 1.0
MEASURES = {
    "cost": "Cost",
    "unserved": "Orders unserved",
    "late": "Lateness, min",
    "vehicles": "Vehicles used",
    "seconds": "Run time, s",
}


def sweep_results(key: str, record: SweepRecord, history: History) -> None:
    _progress(record)
    points = record.points(workspace())
    _starved_runs(points)
    sentences = findings(points, record.objective)
    if sentences and PENALTY in record.names:
        sentences.append(
            "The cost includes the penalty itself, so a lower penalty looks cheaper. Read it with lateness."
        )
    if sentences and "overtime_cost_per_hour" in record.names:
        sentences.append("The cost includes the overtime pay itself, so a lower price looks cheaper.")
    if sentences:
        with st.container(border=True, key="findings", gap="xsmall"):
            st.markdown(f"**{markdown_text(sentences[0])}**")
            for sentence in sentences[1:]:
                st.markdown(markdown_text(sentence))
    _adopt_buttons(points, history)
    actions = st.container(horizontal=True, vertical_alignment="center")
    if any(point.runs for point in points):
        _charts(key, record, points)
    ticked = _table(key, points)
    with actions:
        _compare_button(record, points, ticked)


def _adopt_buttons(points: Sequence[Point], history: History) -> None:
    runs = [(point, run) for point in points if point.runs and (run := workspace().run(point.typical_run()))]
    if not runs:
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="sweep-points"):
        st.markdown("Make one the current plan:", width="content")
        for point, run in runs:
            if has_same_plan(run, history.run):
                st.markdown(f":green-badge[Current plan] {markdown_text(point.label)}", width="content")
            else:
                adopt_button(run, "point", f"Adopt {markdown_text(point.label)}")


def _progress(record: SweepRecord) -> None:
    """The bar redraws itself, and the whole page whenever more runs have ended."""
    total, going = sum(map(len, record.run_ids)), len(record.active_runs(workspace()))

    @st.fragment(run_every=REFRESH_SECONDS)
    def draw() -> None:
        if len(active := record.active_runs(workspace())) != going:
            st.rerun()
        left = f", about {time_text(seconds)} to go" if math.isfinite(seconds := seconds_for(active)) else ""
        with st.container(horizontal=True, vertical_alignment="center"):
            st.progress(1 - going / total, f"{total - going:,} of {counted(total, 'run')} done{left}")
            st.button("Stop the sweep", icon=":material/stop:", on_click=record.stop, args=(workspace(),))

    if going:
        draw()


def _starved_runs(points: Sequence[Point]) -> None:
    if count := sum(point.missing.count(STARVED) for point in points):
        were, are = ("was", "is") if count == 1 else ("were", "are")
        st.warning(
            f"**{counted(count, 'run')} {were} too short to be trusted**, and {are} left out of the results. "
            "Start the sweep again with a longer limit for each run, or when the computer is less busy.",
            icon=":material/hourglass_disabled:",
        )


def _charts(key: str, record: SweepRecord, points: Sequence[Point]) -> None:
    has_unserved = any(any(point.values("unserved")) for point in points)
    measures = [measure for measure in MEASURES if measure != "unserved" or has_unserved]
    per_row = 3 if has_unserved and len(record.values) == 1 else 2
    for first in range(0, len(measures), per_row):
        for column, measure in zip(st.columns(per_row), measures[first : first + per_row], strict=False):
            with column:
                st.markdown(f"**{MEASURES[measure]}**")
                show_chart(sweep_chart(record, points, measure), f"{key}-{measure}")
    if len(record.values) == 1:
        spread = "A large dot is the mean, the small dots are the seeds, and the band is their range."
    else:
        spread = "A cell has the mean, and ± half the range of its seeds. Darker is higher."
    st.caption(f"{spread} {'Red marks where orders are left unserved.' if has_unserved else 'Every order is served.'}")


def _table(key: str, points: Sequence[Point]) -> list[Point]:
    """The points whose rows are ticked."""
    rows = [
        {"Setting": point.label, "Runs": len(point.runs)}
        | {title: spread_text(point, measure) for measure, title in MEASURES.items()}
        for point in points
    ]
    # Columns are fitted only when a table first appears, so it gets a new key when its cells grow.
    widths = [max(len(str(row[title])) for row in rows) for title in MEASURES.values()]
    table = st.dataframe(
        pd.DataFrame(rows), key=f"{key}-table-{widths}", hide_index=True, on_select="rerun", selection_mode="multi-row"
    )
    labels_by_reason: dict[str, list[str]] = {}
    for point in points:
        if reason := missing_text(point):
            labels_by_reason.setdefault(reason, []).append(point.label)
    for reason, labels in labels_by_reason.items():  # Not in a column, which would cut a long reason off.
        st.caption(f"**{markdown_text('; '.join(labels))}.** {markdown_text(reason)}")
    return [points[row] for row in table.selection.rows]


def _compare_button(record: SweepRecord, points: Sequence[Point], ticked: Sequence[Point]) -> None:
    chosen = ranked(ticked if len(ticked) > 1 else points, record.objective)[:MOST_COMPARED]
    if len(chosen) < 2:
        return
    if st.button(f"Compare {len(chosen)} plans", type="primary", icon=COMPARE.icon):
        st.switch_page(COMPARE.script, query_params=comparison_address([point.typical_run() for point in chosen]))
    st.caption("The middle seed of each setting, the best first. Tick rows in the table below to choose among them.")
