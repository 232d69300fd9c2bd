"""The cumulative flow-count diagram: step curves, with the time spent between them shaded."""

from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from engine.analysis.flows import Count, Flows
from engine.model import Instance
from pages.components.charts import new_chart, time_axis
from pages.components.colours import ACCENT, CAUTION, INK, faded
from pages.components.text import duration, moment

MOST_STEPS = 1500


class Curve(NamedTuple):
    """`band` names the area between this curve and the one before it."""

    name: str
    steps: Count
    colour: str
    band: str = ""
    band_colour: str = ""


def order_flow_chart(instance: Instance, flows: Flows) -> go.Figure:
    curves = [
        Curve("Ready", flows.ready, CAUTION),
        Curve("Picked up", flows.picked_up, ACCENT, f"Waiting for pickup: {duration(flows.waiting)}", CAUTION),
        Curve("Delivered", flows.delivered, INK, f"On board: {duration(flows.on_board)}", ACCENT),
    ]
    return _chart(instance, flows, curves, "Orders so far", 370)


def vehicle_flow_chart(instance: Instance, flows: Flows) -> go.Figure:
    curves = [
        Curve("Out", flows.out, ACCENT),
        Curve("Back", flows.back, INK, f"On duty: {duration(flows.on_duty)}", INK),
    ]
    return _chart(instance, flows, curves, "Vehicles so far", 230)


def _chart(instance: Instance, flows: Flows, curves: list[Curve], title: str, height: int) -> go.Figure:
    first, last = min(flows.ready.times[0], flows.out.times[0]), max(flows.delivered.times[-1], flows.back.times[-1])
    times = sorted({first, last}.union(*(curve.steps.times for curve in curves)))
    if len(times) > MOST_STEPS:  # More steps than the screen has pixels.
        times = np.linspace(first, last, MOST_STEPS).tolist()
    moments = [moment(instance, time) for time in (first, *times)]
    counts = [[0, *map(curve.steps.at, times)] for curve in curves]
    figure = new_chart(height)
    shared = {"x": [first, *times], "mode": "lines", "line_shape": "hv"}
    for curve, count in zip(curves, counts, strict=True):
        fill = {"fill": "tonexty", "fillcolor": faded(curve.band_colour, 0.18)} if curve.band else {}
        figure.add_scatter(
            name=curve.band, y=count, line_width=0, showlegend=bool(fill), hoverinfo="skip", **fill, **shared
        )
    for curve, count in zip(curves, counts, strict=True):
        tip = f"%{{y:,}} {curve.name.lower()} by %{{text}}<extra></extra>"
        figure.add_scatter(
            name=curve.name, y=count, line_color=curve.colour, text=moments, hovertemplate=tip, legendrank=1, **shared
        )
    figure.update_layout(hovermode="x unified", margin={"l": 64}, xaxis_unifiedhovertitle_text=" ")
    figure.update_yaxes(title=title, rangemode="tozero", tickformat=",d", dtick=1 if counts[0][-1] < 6 else None)
    time_axis(figure, instance, first, last)
    return figure
