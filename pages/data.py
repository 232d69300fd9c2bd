"""Data: bring a day in, and check that it was read as meant."""

import streamlit as st

from pages.components import current
from pages.components.day_shape import day_shape
from pages.components.figures import day_figures
from pages.components.layers import depot_layer, order_layer
from pages.components.map import show_map
from pages.components.shell import DATA, HOME, SOLVE, go, link, shell, title_bar
from pages.components.tables import fleet_table, hub_table, order_table
from pages.components.text import markdown_text
from pages.components.upload import template_downloads, upload_box, upload_trouble
from pages.components.zone_layers import has_zones
from pages.components.zoning import is_formed, zone_view

shell(DATA)
title_bar(DATA.title)
files, templates = st.columns(2, gap="medium")
with files:
    upload_box()
with templates:
    template_downloads()
if upload_trouble():
    st.stop()

day = current.day()
if day is None:
    st.markdown(
        """
##### What the files hold
| File | One row for each | Needs | May also have |
| --- | --- | --- | --- |
| `orders.csv` | stop | `order_id`, and `lat`, `lon` or `x`, `y` | `type`, `place`, `earliest`, `latest`, \
`service`, `quantity`, `skills`, and columns of your own |
| `vehicles.csv` | kind of vehicle | `vehicle_id`, `start_lat`, `start_lon` | `count`, `capacity`, `shift_start`, \
`shift_end`, `speed`, `fixed_cost`, `cost_per_km`, `cost_per_hour` |
| `hubs.csv`, if orders may change vehicle | hub | `hub_id`, and a position | `earliest`, `latest`, `service` |

With orders alone, you are asked for the fleet here. For mobile lockers, list each parking place and time slot with the
`type` option, its `fee` and no `order_id`, and zones are formed for you.
"""
    )
    link(HOME, "No files at hand? Try a sample")
    st.stop()

instance = day.instance
with st.container(horizontal=True, vertical_alignment="bottom"):
    st.header(markdown_text(day.title), anchor=False)
    if st.button("Plan this day", type="primary", icon=":material/arrow_forward:"):
        go(SOLVE)
for notice in instance.notices:
    st.info(markdown_text(notice))
day_figures(instance)
with_zones = has_zones(instance) or is_formed(day)
tabs = ["Zones" if with_zones else "Map", "Heat map and spread", "Orders", "Vehicles"] + ["Hubs"] * bool(instance.hubs)
on_map, shape, orders, vehicles, *hubs = st.tabs(tabs, key="data-tab", on_change="rerun")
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
if hubs and hubs[0].open:
    with hubs[0]:
        hub_table(instance)
