"""The figures, the table and the tabs of the clusters on the Tune page."""

from collections.abc import Sequence

import streamlit as st

from engine.analysis.clusters import SILHOUETTE_SAMPLE, last_stop, share_of_edges_cut, silhouettes
from engine.analysis.flows import flows_of_groups
from engine.analysis.lockers import places_of
from engine.methods import Phase
from engine.views.charts.clusters import MOST_POINTS, VIEWS, delivered_chart, space_time_chart
from engine.views.charts.flows import order_flow_chart, vehicle_flow_chart
from engine.views.clustering import Clustering, cluster_name
from engine.views.text import load_text, markdown_text
from engine.whatif.comparison import Planned
from pages.components.tuning.method_details import phase_table
from pages.components.widgets.chart import show_chart
from pages.components.widgets.figures import figure_row
from pages.components.widgets.paging import paged
from pages.components.widgets.tables import ROWS_PER_PAGE, Row, cluster_rows, show_rows

UNDEFINED = "–"


def cluster_figures(clustering: Clustering, best: Planned | None) -> None:
    if clustering.are_zones:
        _zone_figures(clustering)
        return
    grouped, noun = (clustering.trips, "Trips") if clustering.trips else (clustering, "Orders")
    sizes = [len(cluster.order_ids) for cluster in grouped.clusters]
    by_place, by_time = silhouettes(grouped.instance, grouped.members)
    cut = share_of_edges_cut(best.plan, clustering.members) if best else None
    figures = {
        "Clusters": f"{len(sizes):,}",
        f"{noun} in each": _span(sizes),
        "Silhouette by place": UNDEFINED if by_place is None else f"{by_place:.2f}",
        "Silhouette by time": UNDEFINED if by_time is None else f"{by_time:.2f}",
        "Edges cut": "No plan yet" if best is None else UNDEFINED if cut is None else f"{cut:.1%}",
    }
    if clustering.border:
        figures["Border orders"] = f"{len(clustering.border):,}"
    if clustering.knows_moves:
        figures["Orders moved"] = f"{len(clustering.moved):,}"
    scale = "near 1 they are well apart, near 0 they overlap. It takes two clusters or more."
    if len(grouped.members) > SILHOUETTE_SAMPLE:
        scale += f" Measured on a sample of {SILHOUETTE_SAMPLE:,} {noun.lower()}."
    whose = f" ({markdown_text(best.run.title.lower())})" if best else ""
    helps = {
        "Silhouette by place": f"How distinct the clusters are on the map: {scale}",
        "Silhouette by time": f"How distinct the clusters' time windows are: {scale}",
        "Edges cut": f"Of the legs between two orders in the day's best plan{whose}, the share that cross from one "
        "cluster to another. Routing each cluster alone cannot find those legs, so fewer is better. "
        "A plan that was made from these very clusters flatters them.",
        "Trips in each": "A trip is an order's direct way, or a part of a way through hubs. Each order has several "
        "ways here, of which the plan takes one.",
        "Border orders": "They belong to their cluster only weakly.",
        "Orders moved": "They ended on a vehicle that their cluster was not given.",
    }
    figure_row(figures, helps)


def _zone_figures(clustering: Clustering) -> None:
    zones = clustering.instance.orders
    figures = {
        "Zones": f"{len(zones):,}",
        "Places in each": _span([len(places_of(zone)) for zone in zones]),
        "Slots to choose from in each": _span([len(zone.deliveries) for zone in zones]),
    }
    figure_row(figures, {"Zones": "Each is one cluster of meeting points. They are formed on the Data page."})


def _span(sizes: Sequence[int]) -> str:
    return f"{min(sizes):,}" if min(sizes) == max(sizes) else f"{min(sizes):,} to {max(sizes):,}"


def cluster_table(clustering: Clustering, selected: int | None, height: int = 320) -> None:
    instance, rows = clustering.instance, []
    going_out = {route.vehicle.id for route in clustering.plan.routes} if clustering.plan else None
    for number, cluster in enumerate(clustering.clusters):
        loads = [instance.order_by_id[order_id].load for order_id in cluster.order_ids]
        row: Row = {
            "Zone": cluster.order_ids[0] if clustering.are_zones else "",
            "Trips": len(clustering.trips.clusters[number].order_ids) if clustering.trips else None,
            "Orders": None if clustering.are_zones else len(cluster.order_ids),
            "Load": load_text(instance, tuple(map(sum, zip(*loads, strict=True)))) if loads else "",
            "Vehicles": len(cluster.vehicle_ids) or None,
            "Used": len(going_out.intersection(cluster.vehicle_ids)) if going_out and cluster.vehicle_ids else None,
            "Cost": cluster.cost,
            "Border": len(cluster.border) or None,
            "Moved": sum(order_id in clustering.moved for order_id in cluster.order_ids) or None,
        }
        rows.append(row)
    helps = {
        "Vehicles": "How many the cluster was given.",
        "Used": "How many of them go out in the finished plan.",
        "Border": "Orders that belong to it only weakly.",
        "Moved": "Orders that ended on a vehicle that it was not given.",
    }
    config = {name: st.column_config.NumberColumn(format="%d", help=text) for name, text in helps.items()}
    cost = st.column_config.NumberColumn(format="%,.2f", help="Of its own routes, before any order moved.")
    cluster_rows(rows, config | {"Cost": cost}, selected, height)


@st.fragment
def cluster_tabs(clustering: Clustering, phases: Sequence[Phase], selected: int | None) -> None:
    """Only the open tab is worked out, and a change of tab leaves the map alone."""
    names = ["Space and time", "Phases and moved orders", "Flows"]
    space_time, improvement, flows = st.tabs(names, key="cluster-tab", on_change="rerun")
    if space_time.open:
        with space_time:
            space_time_view(clustering, selected)
    if improvement.open:
        with improvement:
            if phases:
                phase_table(phases)
            _moved_orders(clustering, selected)
    if flows.open:
        with flows:
            _flows(clustering, selected)


def space_time_view(clustering: Clustering, selected: int | None) -> None:
    noun, clustering = ("Trips", clustering.trips) if clustering.trips else ("Orders", clustering)
    orders = clustering.instance.orders
    if not any(last_stop(order).location.has_position for order in orders):
        st.info("There is no view of space and time, because the places have names but no positions.")
        return
    view = st.radio("Place", VIEWS, horizontal=True, label_visibility="collapsed", key="space-time-view")
    when = "stand at the time they are served" if clustering.plan else "are spread over their time windows"
    thinned = f" About {MOST_POINTS:,} orders or fewer stand for the day." if len(orders) > MOST_POINTS else ""
    st.caption(f"{noun} {when}. Clusters that overlap on the map may still be apart in time.{thinned}")
    show_chart(space_time_chart(clustering, view, selected), "space-time")


def _moved_orders(clustering: Clustering, selected: int | None) -> None:
    moved = [order_id for order_id in clustering.moved if selected in (None, *clustering.members[order_id])]
    if not clustering.knows_moves:
        st.info("This method gives its clusters no vehicles of their own, so no order counts as moved.")
    elif not moved:
        st.info("No order moved to a vehicle outside its cluster.")
    else:
        owners: dict[str, list[str]] = {}
        for number, cluster in enumerate(clustering.clusters):
            for name in cluster.vehicle_ids:
                owners.setdefault(name, []).append(cluster_name(number))
        rows: list[Row] = []
        for order_id in paged(moved, ROWS_PER_PAGE, "Orders", "moved-page"):
            vehicles = clustering.moved[order_id]
            row: Row = {
                "Moved order": order_id,
                "Place": last_stop(clustering.instance.order_by_id[order_id]).location.place,
                "From": clustering.names_of(order_id),
                "To": ", ".join(owner for name in vehicles for owner in owners.get(name, ["A spare vehicle"])),
                "On vehicle": ", ".join(vehicles),
                "Border order": "yes" if order_id in clustering.border else "",
            }
            rows.append(row)
        show_rows(rows)


def _flows(clustering: Clustering, selected: int | None) -> None:
    instance, plan = clustering.instance, clustering.plan
    chosen = clustering.clusters if selected is None else [clustering.clusters[selected]]
    flows = flows_of_groups(instance, plan, [cluster.order_ids for cluster in chosen]) if plan else []
    if not any(own.orders for own in flows):
        st.info("None of these orders is served, so nothing flows.")
    elif selected is None:
        st.caption("Select a cluster above to see how long its orders wait and ride, and when its vehicles are out.")
        show_chart(delivered_chart(clustering, flows), "cluster-deliveries")
    else:
        st.caption(f"The orders of {cluster_name(selected).lower()}, and the vehicles that carry them in the end.")
        show_chart(order_flow_chart(instance, flows[0]), "cluster-order-flows")
        show_chart(vehicle_flow_chart(instance, flows[0]), "cluster-vehicle-flows")
