"""Data: bring a day in step by step, and check that it was read as meant."""

import streamlit as st

from engine.analysis.lockers import has_zones
from engine.views.maps.routes import depot_layer, order_layer
from engine.views.text import markdown_text
from pages.components.data.column_form import column_step
from pages.components.data.correcting import correction_form, correction_notice
from pages.components.data.day_shape import day_shape
from pages.components.data.day_tables import fleet_table, hub_table, order_table
from pages.components.data.destination import destination_step
from pages.components.data.distances import distance_form, estimate_text
from pages.components.data.draft import open_draft
from pages.components.data.fleet_form import fleet_step
from pages.components.data.planning import day_warnings, forget_click, plan_buttons, plan_step, quiet_notices
from pages.components.data.problem_fixes import problem_fixes
from pages.components.data.upload import file_step, steps_ahead
from pages.components.data.zoning import is_formed, zone_view
from pages.components.maps.address_step import address_step
from pages.components.shell import current
from pages.components.shell.frame import DATA, HOME, link, shell, title_bar
from pages.components.widgets.figures import day_figures
from pages.components.widgets.map import show_map

with st.container():  # Before the menu, whose links carry the day that this may open.
    draft = open_draft()
shell(DATA)
title_bar(DATA.title)
day = current.day() if draft is None or draft.is_ready else None

with st.container(gap="xsmall"):
    file_step(draft, day is not None)
    with st.container(gap="xsmall"):  # Always there, so that the later steps keep their place.
        if draft and not draft.found.problems:
            destination_step(draft.destination)
        correction_notice()
        if draft and draft.found.problems:
            problem_fixes(draft)
    if draft and draft.found.columns:
        column_step(draft)
    if draft and draft.found.addresses:
        address_step(draft)
    if draft and draft.found.day:
        fleet_step(draft, draft.found.day)
        plan_step(draft, day)
    if not (draft or day):
        steps_ahead()
        link(HOME, "No files at hand? Try a sample")
if draft and draft.has_missed_a_map:
    st.rerun()
if day is None:
    if not (draft and draft.roads):
        forget_click()
    st.stop()

instance = day.instance
with st.container(horizontal=True, vertical_alignment="center"):
    st.header(markdown_text(day.title), anchor=False)
    if not draft:
        plan_buttons(day)
if not draft:
    day_warnings(instance)
day_figures(instance)
quiet_notices(instance)
if estimate := estimate_text(instance):
    st.caption(estimate if draft else f"{estimate} The Distances tab changes that.")
with_zones = has_zones(instance) or is_formed(day)
tabs = ["Zones" if with_zones else "Map", "Heat map and spread", "Orders", "Vehicles", "Correct the day", "Distances"]
tabs += ["Hubs"] * bool(instance.hubs)
on_map, shape, orders, vehicles, correcting, distances, *hubs = st.tabs(tabs, key="data-tab", on_change="rerun")
if on_map.open:
    with on_map:
        if with_zones:
            zone_view(day)
        else:
            layers = [order_layer(instance), depot_layer(instance, instance.vehicles)]
            show_map(layers, instance.geographic, "day-map", height=400)
if shape.open:
    with shape:
        day_shape(instance, day.id)
if orders.open:
    with orders:
        order_table(instance)
if vehicles.open:
    with vehicles:
        fleet_table(instance)
if correcting.open:
    with correcting:
        correction_form(day)
if distances.open:
    with distances:
        distance_form(day, not (draft and "circuity" in draft.found.open_allowances))
if hubs and hubs[0].open:
    with hubs[0]:
        hub_table(instance)
