"""The best plan's cost as a run goes on."""

from collections.abc import Sequence
from dataclasses import replace

import plotly.graph_objects as go

from engine.analysis.gaps import MOST_USEFUL_GAP, NO_USEFUL_BOUND, gap
from engine.model.words import counted
from engine.runs import TracePoint
from engine.views.charts.frame import new_chart
from engine.views.colours import ACCENT, CAUTION
from engine.views.text import chart_text


def cost_chart(trace: Sequence[TracePoint], elapsed: float, height: int = 260) -> go.Figure:
    trace = [*trace, replace(trace[-1], seconds=max(elapsed, trace[-1].seconds))]
    figure = new_chart(height)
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
    if (bound := trace[-1].bound) is not None:
        line = {"shape": "hv", "color": CAUTION}
        figure.add_scatter(name="Lower bound", x=seconds, y=[point.bound for point in trace], mode="lines", line=line)
        if gap(trace[-1].cost, bound) > MOST_USEFUL_GAP:
            figure.data[-1].update(name=NO_USEFUL_BOUND, visible="legendonly")
    figure.update_xaxes(title="Seconds", range=[0, 1.01 * seconds[-1]])
    return figure.update_yaxes(title="Cost of the best plan", tickformat=",~f")


def add_level(figure: go.Figure, name: str, cost: float, colour: str, is_shown: bool = True) -> None:
    """A dashed line across a cost chart. One that is not shown is in the legend, where a click brings it up."""
    figure.add_scatter(
        name=chart_text(name),
        x=[0, figure.data[0].x[-1]],
        y=[cost, cost],
        mode="lines",
        line={"dash": "dash", "color": colour, "width": 1.5},
        hovertemplate="%{y:,.2f}",
        visible=is_shown or "legendonly",
    )
