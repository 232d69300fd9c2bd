"""Plans side by side. The first is the base, against which every difference is taken."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from engine.analysis.differences import NO_FINDING, Solved, order_changes, priority_edge, sum_up, worth_of
from engine.analysis.figures import key_figures
from engine.analysis.flows import cumulative_flows
from engine.analysis.news import news
from engine.dispatch.history import History
from engine.model import Instance
from engine.model.words import counted
from engine.runs.descriptions import settings_text
from engine.views.charts.flows import overlaid_flow_chart
from engine.views.maps.routes import plan_layers
from engine.views.text import duration, markdown_text
from engine.whatif.family import has_same_plan, real_day
from engine.whatif.scenarios import WITHOUT_HUBS
from pages.components.shell.frame import BOARD, link
from pages.components.shell.workspace import Run, workspace
from pages.components.whatif.adopting import adopt_button
from pages.components.whatif.questions import EVERY_POINT
from pages.components.widgets.chart import show_chart
from pages.components.widgets.map import show_map
from pages.components.widgets.paging import paged
from pages.components.widgets.tables import ROWS_PER_PAGE, show_rows

MAP_HEIGHT = 400
MOST_DRIVERS = 12
DONE_WITHOUT = {WITHOUT_HUBS: "hubs", EVERY_POINT: "lockers"}


class Side(NamedTuple):
    name: str
    run: Run
    solved: Solved

    @property
    def is_starved(self) -> bool:
        return bool(self.run.job.outcome and self.run.job.outcome.is_starved)


def verdicts(base: Side, others: Sequence[Side]) -> None:
    with st.container(border=True, key="verdict"):
        for other in others:
            with st.container(horizontal=True, vertical_alignment="center"):
                with st.container(gap="xsmall"):
                    _verdict(base, other)
                if _can_be_adopted(other.run):
                    adopt_button(other.run, "verdict", is_primary=len(others) == 1)
        if _can_be_adopted(base.run):
            adopt_button(base.run, "verdict", f"Adopt {markdown_text(base.name)}")


def _can_be_adopted(run: Run) -> bool:
    """An earlier version is restored on the board instead, which also brings back its day."""
    history = History(workspace(), real_day(workspace(), run.day))
    is_version = any(version.run_id == run.id for version in history.versions)
    return not (is_version or run is history.pending or has_same_plan(run, history.run))


def _verdict(base: Side, other: Side) -> None:
    if base.is_starved or other.is_starved:
        st.markdown(f"**{markdown_text(other.name)}.** {NO_FINDING}")
    else:
        things = DONE_WITHOUT.get(other.run.day.change) if other.run.day.parent_id == base.run.day.id else None
        if things:
            st.subheader(worth_of(things, base.solved.plan, other.solved.plan), anchor=False)
        st.markdown(f"**{markdown_text(other.name)}.** {sum_up(base.solved.plan, other.solved.plan)}")
    if real_day(workspace(), base.run.day).id == real_day(workspace(), other.run.day).id:
        st.markdown(markdown_text(_drivers_text(base.solved, other.solved)))


def _drivers_text(base: Solved, other: Solved) -> str:
    moved = sum(change.fate == "changed vehicle" for change in order_changes(base, other))
    orders = f"{counted(moved, 'order')} {'changes' if moved == 1 else 'change'}" if moved else "No order changes"
    if not (drivers := news(base.plan, other.plan).drivers):
        return f"{orders} vehicle, and every driver's route is the same."
    more = f" and {len(drivers) - MOST_DRIVERS:,} more" if len(drivers) > MOST_DRIVERS else ""
    differ = "route differs" if len(drivers) == 1 else "routes differ"
    return f"{orders} vehicle. {len(drivers):,} {differ} in stops or times: {', '.join(drivers[:MOST_DRIVERS])}{more}."


def figure_table(sides: Sequence[Side]) -> None:
    plans = [side.solved.plan for side in sides]
    totals = [key_figures(plan.routes) for plan in plans]
    # Green would praise a lower figure that comes from doing less.
    edges = [priority_edge(plans[0], plan) for plan in plans]
    does_less = [
        total.orders < totals[0].orders or edge < 0 or bool(plan.faults)
        for total, edge, plan in zip(totals, edges, plans, strict=True)
    ]
    is_doubtful = [side.is_starved or sides[0].is_starved for side in sides]
    whole = "{:,.0f}".format
    rows: list[list[str]] = []

    def add(label: str, values: Sequence[float], text: Callable[[float], str], is_trouble: bool = False) -> None:
        cells = [text(values[0])]
        for value, is_less, in_doubt, edge in zip(values[1:], does_less[1:], is_doubtful[1:], edges[1:], strict=True):
            size, has_risen = text(abs(value - values[0])), value > values[0]
            is_neutral = label == "Orders served" or (label == "Orders unserved" and edge != 0)
            tint = "gray" if is_neutral or (is_less and not has_risen) else "green"
            tint = ("red" if is_trouble else "orange") if has_risen and not is_neutral else tint
            difference = "" if in_doubt or size == text(0) else f" :{tint}-badge[{'+' if has_risen else '−'}{size}]"
            cells.append(text(value) + difference)
        rows.append([label, *cells])

    add("Cost", [plan.cost for plan in plans], "{:,.2f}".format)
    add("Orders served", [total.orders for total in totals], whole)
    add("Orders unserved", [len(plan.unserved) for plan in plans], whole, is_trouble=True)
    if any(plan.faults for plan in plans):
        add("Rules broken", [len(plan.faults) for plan in plans], whole, is_trouble=True)
    add("Vehicles used", [total.vehicles for total in totals], whole)
    if any(total.trips > total.vehicles for total in totals):
        add("Trips", [total.trips for total in totals], whole)
    add("Distance", [total.km for total in totals], "{:,.1f} km".format)
    add("On duty", [total.on_duty for total in totals], duration)
    for label, name in (("Overtime", "overtime"), ("Waiting", "waiting"), ("Late", "late"), ("Early", "early")):
        if any(values := [round(getattr(total, name), 1) for total in totals]):
            add(label, values, duration, is_trouble=name == "late")
    rows.append(["Settings", *(f":small[{markdown_text(settings_text(side.run.job.settings))}]" for side in sides)])
    headers = [" ", *(markdown_text(side.name) for side in sides)]
    st.table(dict(zip(headers, zip(*rows, strict=True), strict=True)), border="horizontal", hide_index=True)


def maps(base: Side, others: Sequence[Side]) -> None:
    shown = [base, *paged(others, 2, "Other plans", "map-page")]
    for column, side in zip(st.columns(len(shown)), shown, strict=True):
        with column:
            link(BOARD, markdown_text(side.name), side.run)
            instance = side.solved.instance if side is base else _in_colours_of(base.solved, side.solved)
            show_map(plan_layers(instance, side.solved.plan), instance.geographic, f"map-{side.run.id}", MAP_HEIGHT)
    st.caption("A vehicle has the same colour in every plan.")


def _in_colours_of(base: Solved, other: Solved) -> Instance:
    """Colours go by place in the fleet, so each vehicle is put where it stands in the first plan's."""
    fleet = base.instance.vehicle_by_id | other.instance.vehicle_by_id
    return replace(other.instance, vehicles=tuple(fleet.values()))


def overlaid_flows(sides: Sequence[Side]) -> None:
    flows = {side.name: cumulative_flows(*side.solved) for side in sides}
    if not any(flow.orders for flow in flows.values()):
        st.info("No vehicle goes out in these plans, so nothing flows.")
        return
    instance = sides[0].solved.instance
    st.caption("Dotted lines count what has begun, and solid lines what is done. Between them is what is under way.")
    for column, (title, curves) in zip(
        st.columns(2),
        {"Orders so far": ("picked_up", "delivered"), "Vehicles so far": ("out", "back")}.items(),
        strict=True,
    ):
        with column:
            show_chart(overlaid_flow_chart(instance, flows, title, curves), f"overlaid-{curves[0]}")


def changed_orders(base: Side, others: Sequence[Side]) -> None:
    other = others[0]
    if len(others) > 1:
        other = others[st.selectbox("Plan", range(len(others)), 0, lambda at: others[at].name, width=360)]
    if not (changes := order_changes(base.solved, other.solved)):
        st.info("Every order stays on the same vehicle.")
        return
    counts = Counter(change.fate for change in changes)
    st.markdown(f"**Orders:** {', '.join(f'{count:,} {fate}' for fate, count in counts.items())}.")
    st.caption("An order has changed vehicle if another driver would find it on their sheet.")
    reasons = {unserved.order_id: unserved.reason for unserved in other.solved.plan.unserved}
    show_rows(
        [
            {
                "Order": change.order_id,
                "What changed": change.fate,
                "Was on": ", ".join(change.before),
                "Is on": ", ".join(change.after),
                "Why it is not served": reasons.get(change.order_id, ""),
            }
            for change in paged(changes, ROWS_PER_PAGE, "Orders", "changed-page")
        ]
    )
