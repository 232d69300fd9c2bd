"""Timelines: a row for each vehicle, and a row for each of one vehicle's stops against its window."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from engine.analysis.figures import is_early, is_late
from engine.model import Instance, PlannedRoute
from pages.components.charts import new_chart, time_axis
from pages.components.colours import CAUTION, MUTED, SLATE, TROUBLE, faded, vehicle_colours
from pages.components.text import action_text, chart_text, duration, period, visit_lines

LONGEST_LABEL = 44
THICKNESS = {
    **{"Window": 0.86, "Driving": 0.26, "Waiting": 0.07},
    **{"Pickup": 0.62, "Delivery": 0.62, "Late": 0.14, "Early": 0.14},
}
MARKS = {"Late": ("triangle-down", TROUBLE), "Early": ("triangle-up", CAUTION)}


class Span(NamedTuple):
    kind: str
    row: int
    start: float
    end: float
    colour: str
    tip: str


def fleet_timeline(instance: Instance, routes: Sequence[PlannedRoute], selection: Collection[str] = ()) -> go.Figure:
    colours = vehicle_colours(instance)
    spans: list[Span] = []
    for row, route in enumerate(routes):
        name = route.vehicle.id
        colour = colours[name] if not selection or name in selection else MUTED
        for step in range(len(route.stops) + 1):
            spans += _step_spans(instance, route, step, row, colour)
    figure = _chart([span for span in spans if span.kind not in MARKS], [route.vehicle.id for route in routes], 30)
    _add_marks(figure, spans, in_legend=True)
    time_axis(figure, instance, min(route.depart for route in routes), max(route.finish for route in routes))
    return figure


def window_timeline(instance: Instance, route: PlannedRoute, steps: Sequence[int]) -> go.Figure:
    """`steps` are consecutive indices of the route's stops."""
    colour = vehicle_colours(instance)[route.vehicle.id]
    spans, labels = [], []
    for row, step in enumerate(steps):
        spans += _step_spans(instance, route, step, row, colour)
        planned = route.stops[step]
        what, place = f"{planned.order_id} {action_text(instance, route, step)}", planned.stop.location.place
        is_paired = bool(instance.order_by_id[planned.order_id].pickups)
        labels.append(f"{step + 1}. {f'{what}, {place}' if place and is_paired else place or what}")
    first, last = min(span.start for span in spans), max(span.end for span in spans)
    margin = (last - first) / 10
    first, last = max(first - margin, 0.0), last + margin
    for row, step in enumerate(steps):
        stop = route.stops[step].stop
        tip = f"Window: {period(instance, stop.earliest, stop.latest)}"
        spans.append(Span("Window", row, stop.earliest, min(stop.latest, 2 * last), faded(MUTED, 0.3), tip))
    figure = _chart(spans, labels, 24)
    _add_marks(figure, spans, in_legend=False)
    time_axis(figure, instance, first, last)
    return figure


def _add_marks(figure: go.Figure, spans: list[Span], in_legend: bool) -> None:
    """A triangle over each late or early stop, which shows however few the minutes."""
    for kind, (symbol, colour) in MARKS.items():
        if marked := [span for span in spans if span.kind == kind]:
            figure.add_scatter(
                name=kind,
                showlegend=in_legend,
                x=[span.end if kind == "Late" else span.start for span in marked],
                y=[span.row - 0.36 for span in marked],
                mode="markers",
                marker={"symbol": symbol, "color": colour, "size": 10},
                hovertext=[span.tip for span in marked],
                hoverinfo="text",
            )


def _step_spans(instance: Instance, route: PlannedRoute, step: int, row: int, colour: str) -> list[Span]:
    """The drive to a stop and what happens there; one past the last stop is the drive to the end."""
    left = route.stops[step - 1].end if step else route.depart
    arrive = route.stops[step].arrive if step < len(route.stops) else route.finish
    spans = [Span("Driving", row, left, arrive, faded(colour, 0.45), f"Driving, {duration(arrive - left)}")]
    if step < len(route.stops):
        planned = route.stops[step]
        tip = chart_text(*visit_lines(instance, route, step))
        if planned.wait:
            spans.append(Span("Waiting", row, arrive, planned.start, SLATE, f"Waiting, {duration(planned.wait)}"))
        kind = "Pickup" if planned.action in ("pickup", "collect") else "Delivery"
        spans.append(Span(kind, row, planned.start, planned.end, colour, tip))
        if is_late(planned):
            spans.append(Span("Late", row, planned.stop.latest, planned.start, TROUBLE, tip))
        if is_early(planned):
            spans.append(Span("Early", row, planned.start, planned.stop.earliest, CAUTION, tip))
    return spans


def _chart(spans: list[Span], labels: list[str], row_height: int) -> go.Figure:
    figure = new_chart(90 + row_height * len(labels))
    for kind, thickness in THICKNESS.items():
        if not (bars := [span for span in spans if span.kind == kind]):
            continue
        colours = [span.colour for span in bars]
        marker: dict[str, object] = {"color": colours, "line": {"width": 0}}
        if kind == "Delivery":
            marker["line"] = {"width": 0.8, "color": colours}  # So that a stop that takes no time still shows.
        elif kind == "Pickup":  # Hollow, as on the map.
            marker = {"color": "white", "line": {"width": 1.2, "color": colours}}
        figure.add_bar(
            name=kind,
            orientation="h",
            base=[span.start for span in bars],
            x=[span.end - span.start for span in bars],
            y=[span.row for span in bars],
            width=thickness,
            marker=marker,
            hovertext=[span.tip for span in bars],
            hoverinfo="text",
        )
    short = [chart_text(label if len(label) <= LONGEST_LABEL else f"{label[:LONGEST_LABEL]}…") for label in labels]
    rows = list(range(len(labels)))
    figure.update_yaxes(tickvals=rows, ticktext=short, range=[len(rows) - 0.4, -0.6], showgrid=False, zeroline=False)
    return figure.update_yaxes(fixedrange=True)
