"""How a plan that is being changed stands: its figures against the run's, its map and its stops."""

from collections.abc import Sequence

import streamlit as st

from engine.dispatch.draft import Draft
from engine.model import Activity, Plan, PlannedRoute
from engine.views.colours import INK
from engine.views.maps.layer import Layer, Style
from engine.views.maps.routes import plan_layers
from engine.views.text import markdown_text, moment, period, punctuality
from pages.components.board.drafting import Drafting
from pages.components.shell import current
from pages.components.shell.frame import COMPARE
from pages.components.widgets.map import show_map
from pages.components.widgets.tables import show_rows

MAP_HEIGHT = 470


def draft_actions(drafting: Drafting) -> None:
    is_untouched = len(drafting.history) == 1
    if drafting.source and is_untouched:
        both = {"run": drafting.source.id, "with": drafting.run.id}
        label = f"Compare with {markdown_text(drafting.source.title)}"
        st.page_link(COMPARE.script, label=label, icon=COMPARE.icon, query_params=both)
    st.button("Undo", icon=":material/undo:", on_click=drafting.undo, disabled=is_untouched)
    st.button("Start again", icon=":material/restart_alt:", on_click=drafting.start_again, disabled=is_untouched)
    st.button(
        "Save as a run",
        type="primary",
        icon=":material/save:",
        on_click=drafting.save,
        disabled=not drafting.draft.steps,
    )


def draft_figures(drafting: Drafting) -> None:
    draft, first = drafting.draft, drafting.history[0]
    formats = {
        "Cost": ",.2f",
        "Orders not served": ",",
        "Vehicles used": ",",
        "Distance, km": ",.1f",
        "Broken rules": ",",
    }
    with st.container(horizontal=True, border=True, horizontal_alignment="distribute", gap="medium"):
        for (label, form), now, before in zip(formats.items(), _figures(draft.plan), _figures(first.plan), strict=True):
            delta = f"{now - before:+{form}}" if f"{now:{form}}" != f"{before:{form}}" else None
            st.metric(label, f"{now:{form}}", delta, "inverse", width="content")
    if draft.steps:
        st.caption(
            f"{markdown_text(draft.steps[-1])} Not saved yet: differences are from {markdown_text(drafting.run.title)}."
        )
    else:
        st.caption(f"{markdown_text(drafting.run.title)}, unchanged. What you change here is saved as a new run.")


def _figures(plan: Plan) -> tuple[float, ...]:
    return plan.cost, len(plan.unserved), len(plan.routes), sum(route.km for route in plan.routes), len(plan.faults)


def draft_map(draft: Draft, in_view: Sequence[str]) -> None:
    style = Style(INK, weight=9, opacity=0.3)
    locked = Layer({"Locked": style._replace(weight=2, fillColor=INK)} if draft.locks.parts else {}, frames_view=False)
    for route in draft.plan.routes:
        locked.line([at.location for at in _locked_part(draft, route)], style, [route.vehicle.id, "Locked"])

    def toggle(route_index: int) -> None:
        names = [route.vehicle.id for route in draft.plan.routes[route_index : route_index + 1]]
        current.select([] if current.selection(draft.plan) == names else names)

    layers = [locked, *plan_layers(draft.instance, draft.plan, in_view)]
    show_map(layers, draft.instance.geographic, "draft-map", MAP_HEIGHT, toggle)


def draft_stops(draft: Draft, in_view: Sequence[str]) -> None:
    instance, routes = draft.instance, [route for route in draft.plan.routes if route.vehicle.id in in_view][:2]
    for column, route in zip(st.columns(2), routes, strict=False):
        locked = len(_locked_part(draft, route))
        rows: list[dict[str, object]] = [
            {
                "Stop": at.number,
                "Order": at.order.id if at.order else "",
                "Action": at.what,
                "Window": period(instance, at.stop.earliest, at.stop.latest) if at.order else "",
                "Starts": moment(instance, at.start),
                "Off window": punctuality(at),
                "Locked": "yes" if step < locked else "",
            }
            for step, at in enumerate(route.on_the_way, 1)
        ]
        with column:
            st.subheader(markdown_text(route.vehicle.id), anchor=False)
            show_rows(rows)


def _locked_part(draft: Draft, route: PlannedRoute) -> Sequence[Activity]:
    """From the start to the last locked stop, reload or break."""
    part = draft.locks.parts.get(route.vehicle.id)
    return part.activities if part else ()
