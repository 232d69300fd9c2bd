"""Key figures at the top of a page."""

from collections.abc import Mapping

import streamlit as st

from engine.analysis.figures import key_figures
from engine.analysis.lockers import has_zones, is_zone
from engine.exports.summary import cost_parts
from engine.model import Instance, Plan
from engine.model.words import counted
from engine.views.text import duration, duty_text, headline_figures, load_text, markdown_text, period


def figure_row(figures: Mapping[str, str], helps: Mapping[str, str] | None = None) -> None:
    """Values are Markdown."""
    with st.container(horizontal=True, border=True, horizontal_alignment="distribute", gap="medium"):
        for label, value in figures.items():
            st.metric(label, value, help=(helps or {}).get(label), width="content")


def day_figures(instance: Instance) -> None:
    shifts = [(vehicle.shift_start, vehicle.shift_end) for vehicle in instance.vehicles] or [(0.0, 0.0)]
    load = tuple(map(sum, zip(*(order.load for order in instance.orders), strict=True)))
    only_zones = has_zones(instance) and all(map(is_zone, instance.orders))
    figures = {
        "Zones" if only_zones else "Orders": f"{len(instance.orders):,}",
        "Places and slots" if only_zones else "Stops": f"{sum(1 for _ in instance.stops()):,}",
        **({"Hubs": f"{len(instance.hubs):,}"} if instance.hubs else {}),
        "Vehicles": f"{len(instance.vehicles):,}",
        "Shifts" if instance.clock_times else "Shifts, in minutes": period(
            instance, min(start for start, _ in shifts), max(end for _, end in shifts)
        ),
    }
    figure_row(figures | ({"Total load": markdown_text(load_text(instance, load))} if any(load) else {}))


def plan_figures(instance: Instance, plan: Plan) -> None:
    totals = key_figures(plan.routes)
    figures = headline_figures(instance, plan, totals) | {"Waiting": duration(totals.waiting)}
    if instance.hubs:
        figures["Handed over"] = counted(totals.handed_over, "order")
    late, early = f"Late at {counted(totals.late_stops, 'stop')}", f"Early at {counted(totals.early_stops, 'stop')}"
    if totals.late_stops:
        figures[late] = f":red[{duration(totals.late)}]"
    if totals.early_stops:
        figures[early] = f":orange[{duration(totals.early)}]"
    helps = {
        "On duty": duty_text(totals),
        "Trips": "Each vehicle's first trip, and one more for each time that it reloads.",
        "Overtime": "All vehicles together: the time on duty past the point at which each one's overtime begins.",
        "Handed over": "Orders that are dropped at a hub and collected there later.",
        late: f"All stops together. The worst is {duration(totals.worst_late)} late.",
        early: f"All stops together. The worst is {duration(totals.worst_early)} early.",
    }
    figure_row(figures, helps)


def cost_table(plan: Plan) -> None:
    parts = cost_parts(plan)
    rows = [(name, f"{cost:,.2f}", f"{cost / plan.cost:.0%}" if plan.cost else "") for name, cost in parts.items()]
    rows.append(("**Total**", f"**{plan.cost:,.2f}**", ""))
    columns = dict(zip(("Part", "Cost", "Share"), zip(*rows, strict=True), strict=True))
    st.table(columns, border="horizontal", hide_index=True, width=520)
