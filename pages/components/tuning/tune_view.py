"""What the Tune page draws of the day: the clusters that the settings give, or else the open run's routes."""

import streamlit as st

from engine.methods import METHODS
from engine.model.words import counted
from engine.runs import Settings
from engine.runs.descriptions import changed_parameters
from engine.views.clustering import Clustering, cluster_name
from engine.views.maps.clusters import cluster_layers
from engine.views.maps.routes import depot_layer, order_layer, plan_layers
from engine.views.text import markdown_text
from engine.whatif.comparison import ranked_plans, rules_of
from pages.components.shell.workspace import Day, Run, workspace
from pages.components.tuning.cluster_details import cluster_figures, cluster_table, cluster_tabs, space_time_view
from pages.components.tuning.cluster_preview import preview, with_trips
from pages.components.widgets.map import show_map

MAP_HEIGHT, TABLE_HEIGHT = 320, 460


def has_settings(run: Run, settings: Settings) -> bool:
    """Whether the form still describes this run, its limits apart."""
    own = run.job.settings
    is_like = (own.method, own.seed, rules_of(own)) == (settings.method, settings.seed, rules_of(settings))
    return is_like and not changed_parameters(own, settings)


def clustering_of(day: Day, settings: Settings, run: Run | None) -> Clustering | None:
    """Those of `run` once it has any, and else those that a run would start from. Raises `RoutewrightError`."""
    if run and (outcome := run.job.outcome) and outcome.result.clusters:
        return with_trips(Clustering(outcome.instance, outcome.result.clusters, outcome.plan), run.day, settings)
    clusters = preview(day, settings) if METHODS[settings.method].cluster else ()
    return with_trips(Clustering(day.instance, clusters), day, settings) if clusters else None


def day_map(day: Day, clustering: Clustering | None, run: Run | None) -> int | None:
    """The cluster that is selected."""
    instance, selected = day.instance, None
    with st.container(horizontal=True, vertical_alignment="center", height=40, border=False):
        if clustering:
            count = counted(len(clustering.clusters), "zone" if clustering.are_zones else "cluster")
            when = f"of {markdown_text(run.title)}" if run and clustering.plan else "before routing"
            st.markdown(f"**{count}** {when}", width="stretch")
            numbers, hint = range(len(clustering.clusters)), "All clusters"
            selected = st.selectbox(
                "Cluster", numbers, None, cluster_name, placeholder=hint, label_visibility="collapsed", width=160
            )
            layers = cluster_layers(clustering, selected)
        elif run and (outcome := run.job.outcome):
            st.markdown(f"**The routes** of {markdown_text(run.title)}, which has no clusters")
            layers = plan_layers(outcome.instance, outcome.plan)
        else:
            st.markdown("**The day's orders.** These settings give no clusters.")
            layers = [order_layer(instance), depot_layer(instance, instance.vehicles)]
    show_map(layers, instance.geographic, "cluster-map", MAP_HEIGHT, in_place=True)
    return selected


def cluster_section(
    day: Day, settings: Settings, clustering: Clustering, run: Run | None, selected: int | None
) -> None:
    st.header("The clusters in detail", anchor=False)
    outcome = run.job.outcome if run and clustering.plan else None
    plans = ranked_plans(workspace(), run.day if run and outcome else day, settings)
    cluster_figures(clustering, next(iter(plans), None))
    if outcome:
        cluster_table(clustering, selected, TABLE_HEIGHT)
        cluster_tabs(clustering, outcome.result.phases, selected)
        return
    table, chart = st.columns([2, 3], gap="medium")
    with table:
        st.subheader("Each cluster", anchor=False)
        cluster_table(clustering, selected, TABLE_HEIGHT)
    with chart:
        st.subheader("Space and time", anchor=False)
        space_time_view(clustering, selected)
