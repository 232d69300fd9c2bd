"""The tabs under the board."""

from collections.abc import Callable, Sequence

import streamlit as st

from engine.analysis.figures import key_figures
from engine.analysis.lockers import has_zones
from engine.model import Instance, Plan, PlannedRoute
from engine.runs import Outcome
from engine.runs.descriptions import outcome_text
from engine.views.charts.load import load_chart
from engine.views.charts.timeline import fleet_timeline, window_timeline
from engine.views.text import markdown_text
from pages.components.board.bound_line import bound_line
from pages.components.board.hub_details import hub_details
from pages.components.board.journey import journey_view
from pages.components.board.working_day import has_working_day, working_day
from pages.components.board.zone_details import zone_details
from pages.components.data.distances import distance_note
from pages.components.shell.workspace import Run
from pages.components.whatif.questions import question_button, worth_questions
from pages.components.widgets.chart import show_chart
from pages.components.widgets.figures import cost_table, plan_figures
from pages.components.widgets.paging import paged
from pages.components.widgets.tables import route_table, stop_table

TABLE_HEIGHT = 460
VEHICLES_PER_PAGE = 20
LOADS_PER_PAGE = 8
STOPS_PER_PAGE = 40


def route_details(run: Run, outcome: Outcome, selection: Sequence[str]) -> None:
    """Only the open tab is worked out, and the first costs next to nothing."""
    instance, plan = outcome.instance, outcome.plan
    chosen = [route for route in plan.routes if not selection or route.vehicle.id in selection]
    views: dict[str, Callable[[], None]] = {"Key figures": lambda: _summary(run, outcome)}
    if plan.routes:
        views["Vehicles"] = lambda: route_table(instance, plan, selection, TABLE_HEIGHT)
        views["Time windows"] = lambda: _windows(instance, chosen)
        views["Load"] = lambda: _load(instance, chosen)
        views["Stops"] = lambda: _stops(instance, chosen)
    views["Costs"] = lambda: cost_table(plan)
    if has_working_day(plan):
        views["Working day"] = lambda: working_day(instance, chosen)
    if plan.routes and instance.hubs:
        views["Hand-overs"] = lambda: _hand_overs(instance, plan, selection)
        views["Journeys"] = lambda: journey_view(instance, plan, selection)
        views["Hubs"] = lambda: hub_details(instance, plan, selection)
    if plan.routes and has_zones(instance):
        views["Zones"] = lambda: zone_details(instance, plan, chosen)
    for tab, view in zip(st.tabs(list(views), key="route-tab", on_change="rerun"), views.values(), strict=True):
        if tab.open:
            with tab:
                view()


def _summary(run: Run, outcome: Outcome) -> None:
    plan_figures(outcome.instance, outcome.plan)
    bound_line(run, outcome.plan)
    st.caption(f"{markdown_text(run.title)}. {outcome_text(outcome)}")
    distance_note(outcome.instance, outcome.plan)
    for note in outcome.result.notes:
        st.info(markdown_text(note))
    for question in worth_questions(run.day.instance):
        with st.container(horizontal=True, vertical_alignment="center"):
            question_button(question, run.day, run)
            st.caption(question.meaning, width="content")


def _hand_overs(instance: Instance, plan: Plan, selection: Sequence[str]) -> None:
    routes = list(plan.routes)
    if len(routes) > VEHICLES_PER_PAGE:
        routes.sort(key=lambda route: route.vehicle.id not in selection)
    page = paged(routes, VEHICLES_PER_PAGE, "Vehicles", f"timeline-page-{hash(tuple(selection))}")
    show_chart(fleet_timeline(instance, page, selection), "timeline")


def _stops(instance: Instance, routes: Sequence[PlannedRoute]) -> None:
    totals = key_figures(routes)
    off_window = totals.late_stops + totals.early_stops
    label = f"Only the late and early stops ({off_window:,}), the worst first"
    stop_table(instance, routes, bool(off_window) and st.toggle(label, key="only-off-window"))


def _windows(instance: Instance, routes: Sequence[PlannedRoute]) -> None:
    by_name = {route.vehicle.id: route for route in routes}
    name = st.selectbox("Vehicle", list(by_name), width=280, label_visibility="collapsed")
    steps = paged(range(1, len(by_name[name].activities) - 1), STOPS_PER_PAGE, "Stops", "window-page")
    show_chart(window_timeline(instance, by_name[name], steps), "windows")


def _load(instance: Instance, routes: Sequence[PlannedRoute]) -> None:
    kinds, dimension = instance.dimensions, 0
    if len(kinds) > 1:
        dimension = st.radio(
            "Kind of load", range(len(kinds)), 0, lambda kind: markdown_text(kinds[kind] or "units"), horizontal=True
        )
    show_chart(load_chart(instance, paged(routes, LOADS_PER_PAGE, "Vehicles", "load-page"), dimension), "load")
