"""Routes: the plan on a map, on a timeline and in tables."""

import streamlit as st

from engine.model.words import counted
from engine.runs.descriptions import outcome_text
from engine.views.maps.routes import plan_layers
from engine.views.text import markdown_text
from pages.components.board.downloads import plan_downloads
from pages.components.board.route_details import route_details
from pages.components.board.unserved import unserved_orders
from pages.components.data.distances import distance_note
from pages.components.shell import current
from pages.components.shell.frame import BOARD, shell, title_bar
from pages.components.shell.selector import vehicle_selector
from pages.components.tuning.run_panel import require_outcome, run_notes
from pages.components.whatif.questions import question_button, worth_questions
from pages.components.widgets.figures import plan_figures
from pages.components.widgets.map import show_map
from pages.components.widgets.tables import route_table

MAP_HEIGHT = 500
SELECTOR_HEIGHT = 54

shell(BOARD)
heading = title_bar(BOARD.title)
run, outcome = require_outcome()
instance, plan = outcome.instance, outcome.plan
with heading:
    st.caption(f"{markdown_text(run.title)}. {outcome_text(outcome)}", width="content")
    plan_downloads(run, outcome)

plan_figures(instance, plan)
run_notes(outcome)
if questions := list(worth_questions(run.day.instance)):
    with st.container(horizontal=True, vertical_alignment="center"):
        for question in questions:
            question_button(question, run.day, run)
            st.caption(question.meaning, width="content")
if plan.unserved:
    label = f":red[**{counted(len(plan.unserved), 'order')} not served.**] See why"
    with st.expander(label, expanded=not plan.routes, icon=":material/error:"):
        unserved_orders(run, plan)


def toggle(route_index: int) -> None:
    name = plan.routes[route_index].vehicle.id
    current.select([] if current.selection(plan) == [name] else [name])


on_map, beside = st.columns([3, 2])
with beside:
    if plan.routes:
        selection = vehicle_selector(plan, "Select vehicles here, in the table or on the map")
        route_table(instance, plan, selection, MAP_HEIGHT - SELECTOR_HEIGHT)
    else:
        selection = []
        st.info("No vehicle goes out in this plan.")
with on_map:
    show_map(plan_layers(instance, plan, selection), instance.geographic, "plan-map", MAP_HEIGHT, toggle)
    distance_note(instance, plan)

if plan.routes:
    route_details(instance, plan, selection)
