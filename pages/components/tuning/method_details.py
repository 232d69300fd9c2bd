"""What a method reports of its own work: phases, curves, figures and the gaps of its clusters."""

from collections.abc import Mapping, Sequence

import streamlit as st

from engine.analysis.gaps import LEVEL, bound_gap_text, gap
from engine.methods import METHODS, Cluster, Phase
from engine.methods.method import Course
from engine.views.charts.series import Points, plot_chart, series_chart
from engine.views.text import markdown_text
from pages.components.widgets.chart import show_chart
from pages.components.widgets.figures import figure_row
from pages.components.widgets.tables import cluster_rows

CURVES_PER_ROW = 2
TABLE_WIDTH = 720


def phase_table(phases: Sequence[Phase]) -> None:
    rows = []
    for before, phase in zip((None, *phases), phases, strict=False):
        row = {
            "After": markdown_text(phase.label),
            "Cost": f"{phase.cost:,.2f}",
            "Against the phase before": _saving_text(before.cost, phase.cost) if before else "",
            "Unserved orders": f"{phase.unserved:,}",
            "Ended at": f"{phase.seconds:.1f} s",
        }
        rows.append(row)
    st.table(rows, border="horizontal", hide_index=True)


def _saving_text(before: float, after: float) -> str:
    """The plan that a phase judges is the one that it was given."""
    share = gap(before, after)
    amount = f"{abs(share):.2%}" if before else f"{after:,.2f}"
    return "Level" if abs(share) < LEVEL else f"{amount} {'below' if share > 0 else 'above'}"


def cluster_gap_table(clusters: Sequence[Cluster]) -> None:
    if all(cluster.bound is None for cluster in clusters):
        st.caption("This run proved no bound for any of its clusters, so they have costs but no gaps.")
    else:
        st.caption(
            "Each bound holds for one cluster's orders on its own vehicles. Their sum is no bound for the day: "
            "other clusters may allow a cheaper plan."
        )
    rows: list[dict[str, object]] = []
    for cluster in clusters:
        cost, bound = cluster.cost, cluster.bound
        text = "" if cost is None or bound is None else bound_gap_text(cost, bound)
        rows.append({"Orders": len(cluster.order_ids), "Cost": cost, "Bound for the cluster": bound, "Gap": text})
    amount = st.column_config.NumberColumn(format="%,.2f")
    with st.container(width=TABLE_WIDTH):
        cluster_rows(rows, {"Cost": amount, "Bound for the cluster": amount})


def own_figures(figures: Mapping[str, float]) -> None:
    figure_row({markdown_text(name): _number(value) for name, value in figures.items()})


def _number(value: float) -> str:
    return f"{value:,.0f}" if value % 1 == 0 else f"{value:,.2f}" if abs(value) >= 1 else f"{value:.3g}"


def own_curves(method: str, series: Mapping[str, Points]) -> None:
    course = METHODS[method].course if method in METHODS else None
    drawn = _course(course, series) if course else set()
    names = [name for name, points in series.items() if points and name not in drawn]
    for first in range(0, len(names), CURVES_PER_ROW):
        for column, name in zip(st.columns(CURVES_PER_ROW), names[first : first + CURVES_PER_ROW], strict=False):
            with column:
                show_chart(series_chart(name, series[name]), f"curve-{name}")


def _course(course: Course, series: Mapping[str, Points]) -> set[str]:
    """The names of the series that it has drawn."""
    plots = [plot for plot in course.plots if any(series.get(curve.series) for curve in plot.curves)]
    curves = [curve for plot in plots for curve in plot.curves]
    if plots:
        st.subheader(course.title, anchor=False)
        st.caption(" ".join([course.caption, *(curve.if_empty for curve in curves if not series.get(curve.series))]))
        for number, column in enumerate(st.columns([len(plot.curves) for plot in plots])):
            with column:
                show_chart(plot_chart(plots[number], series), f"course-{number}")
    return {curve.series for curve in curves}
