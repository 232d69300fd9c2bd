"""The clusters that settings give before any routing, remembered so that the page stays quick."""

from dataclasses import replace

import streamlit as st

from engine.methods import METHODS, Cluster
from engine.methods.method import Trips
from engine.runs import Settings
from engine.views.clustering import Clustering
from pages.components.shell.workspace import Day

REMEMBERED_CLUSTERINGS = 32
# The trips of more orders could not be told apart on the map, and would be slow to cluster a second time.
MOST_ORDERS_AS_TRIPS = 300


def preview(day: Day, settings: Settings) -> tuple[Cluster, ...]:
    """The clusters that a run with these settings starts from."""
    values, described = settings.method_parameters().values(), METHODS[settings.method].parameters.describe()
    shaping = [values[own.name] for own in described if own.shapes_clusters]
    return _preview(day.id, repr((settings.method, shaping, settings.seed, settings.window_rules())), day, settings)


@st.cache_resource(max_entries=REMEMBERED_CLUSTERINGS, show_spinner="Clustering")
def _preview(day_id: str, settings_text: str, _day: Day, _settings: Settings) -> tuple[Cluster, ...]:
    cluster = METHODS[_settings.method].cluster
    assert cluster is not None
    return cluster(_settings.window_rules().apply(_day.instance), _settings.method_parameters(), _settings.seed)


def with_trips(clustering: Clustering, day: Day, settings: Settings) -> Clustering:
    """Unchanged unless the settings give these very clusters again, which a run cut short by the clock may not."""
    if len(clustering.instance.orders) > MOST_ORDERS_AS_TRIPS:
        return clustering
    trips = _trips(day.id, repr((settings.method_parameters(), settings.window_rules())), day, settings)
    if not trips or [own.order_ids for own in trips.of_orders] != [own.order_ids for own in clustering.clusters]:
        return clustering
    return replace(clustering, trips=Clustering(trips.day, trips.clusters))


@st.cache_resource(max_entries=REMEMBERED_CLUSTERINGS, show_spinner=False)
def _trips(day_id: str, settings_text: str, _day: Day, _settings: Settings) -> Trips | None:
    trips = METHODS[_settings.method].trips
    return trips(_settings.window_rules().apply(_day.instance), _settings.method_parameters()) if trips else None
