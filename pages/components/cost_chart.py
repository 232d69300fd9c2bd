"""The best plan's cost as a run goes on."""

from collections.abc import Sequence
from dataclasses import replace

import plotly.graph_objects as go

from engine.runs import TracePoint
from pages.components.charts import new_chart
from pages.components.colours import ACCENT, CAUTION
from pages.components.text import counted


def cost_chart(trace: Sequence[TracePoint], elapsed: float) -> go.Figure:
    trace = [*trace, replace(trace[-1], seconds=max(elapsed, trace[-1].seconds))]
    figure = new_chart(260)
    seconds = [point.seconds for point in trace]
    figure.add_scatter(
        name="Best plan",
        x=seconds,
        y=[point.cost for point in trace],
        mode="lines",
        line={"shape": "hv", "color": ACCENT},
        text=[f"{counted(point.vehicles, 'vehicle')}, {point.unserved:,} unserved" for point in trace],
        hovertemplate="%{y:,.2f} after %{x:.1f} s<br>%{text}<extra></extra>",
    )
    if trace[-1].bound is not None:
        line = {"shape": "hv", "color": CAUTION}
        figure.add_scatter(name="Lower bound", x=seconds, y=[point.bound for point in trace], mode="lines", line=line)
    figure.update_xaxes(title="Seconds", rangemode="tozero")
    return figure.update_yaxes(title="Cost of the best plan", tickformat=",~f")
