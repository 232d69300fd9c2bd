"""Clusters: how a method splits the day, before any routing and after a run."""

import streamlit as st

from engine.methods import METHODS
from engine.model import RoutewrightError
from engine.runs.descriptions import settings_text
from engine.views.clustering import Clustering, cluster_name
from engine.views.maps.clusters import cluster_layers
from engine.views.text import markdown_text
from engine.whatif.comparison import ranked_plans
from pages.components.shell import current
from pages.components.shell.frame import CLUSTERS, require_history, shell, title_bar
from pages.components.shell.workspace import workspace
from pages.components.tuning.cluster_details import cluster_figures, cluster_table, cluster_tabs, space_time_view
from pages.components.tuning.cluster_form import cluster_form, clustering_methods, preview, with_trips
from pages.components.tuning.run_panel import require_outcome, run_notes
from pages.components.widgets.map import show_map

MAP_HEIGHT = 500
SELECTOR_HEIGHT = 54
TRY = "Try other clusters"

shell(CLUSTERS)
heading = title_bar(CLUSTERS.title)
history = require_history()
day, run = history.day, current.run()
shows_run = False
if run and (run.job.outcome.result.clusters if run.job.outcome else METHODS[run.job.settings.method].cluster):
    views = [f"Clusters of {markdown_text(run.title.lower())}", TRY]
    view = heading.segmented_control(
        "View", views, default=views[0], required=True, key=f"cluster-view-{run.id}", label_visibility="collapsed"
    )
    shows_run = view != TRY


def draw_map(clustering: Clustering, selected: int | None) -> None:
    show_map(cluster_layers(clustering, selected), day.instance.geographic, "cluster-map", MAP_HEIGHT, in_place=True)


def cluster_selector(clustering: Clustering) -> int | None:
    numbers, hint = range(len(clustering.clusters)), "All clusters, or select one"
    return st.selectbox("Cluster", numbers, None, cluster_name, placeholder=hint, label_visibility="collapsed")


if shows_run:
    run, outcome = require_outcome()
    day = run.day
    if not outcome.result.clusters:  # It ended just now, with none.
        st.rerun()
    clustering = with_trips(Clustering(outcome.instance, outcome.result.clusters, outcome.plan), day, run.job.settings)
    st.caption(f"{markdown_text(settings_text(run.job.settings))}. The plan costs {outcome.plan.cost:,.2f}.")
    cluster_figures(clustering, ranked_plans(workspace(), day, run.job.settings)[0])
    on_map, beside = st.columns([1, 1])
    with beside:
        selected = cluster_selector(clustering)
        cluster_table(clustering, selected, MAP_HEIGHT - SELECTOR_HEIGHT)
    with on_map:
        draw_map(clustering, selected)
    run_notes(outcome)
    cluster_tabs(clustering, outcome.result.phases, selected)
    st.stop()

if not clustering_methods():
    st.info("None of the installed methods splits a day into clusters.")
    st.stop()
st.caption("Some methods split the day into clusters and route each apart. Change a setting, and see them redrawn.")
figures = st.container()
form, on_map = st.columns([2, 5], gap="medium")
try:
    with form:
        settings = cluster_form(run.job.settings if run else None, day.instance)
    objections = settings.objections(day.instance)
    with heading.container(width="content"):  # Its spinner must not shift the map, which would then reload.
        clusters = () if objections else preview(day, settings)
except RoutewrightError as error:
    objections, clusters = [str(error)], ()
if not clusters:
    on_map.warning(markdown_text(" ".join(objections)) or "This day has no orders that can be clustered.")
    st.stop()

clustering = with_trips(Clustering(day.instance, clusters), day, settings)
with form:
    if st.button("Route these clusters", type="primary", icon=":material/play_arrow:"):
        current.open_here(history.start(settings))
        st.rerun()
with on_map:
    selected = cluster_selector(clustering)
    draw_map(clustering, selected)
with figures:
    cluster_figures(clustering, next(iter(ranked_plans(workspace(), day, settings)), None))
table, chart = st.columns([2, 3], gap="medium")
with table:
    st.header("Each cluster", anchor=False)
    cluster_table(clustering, selected, MAP_HEIGHT)
with chart:
    st.header("Space and time", anchor=False)
    space_time_view(clustering, selected)
