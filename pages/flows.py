"""Flows: how orders and vehicles move through the day, as cumulative counts."""

import streamlit as st

from engine.analysis.flows import cumulative_flows
from engine.model.evaluation.hand_overs import hand_overs
from engine.model.words import counted
from engine.views.charts.flows import order_flow_chart, vehicle_flow_chart
from engine.views.charts.hubs import held_chart
from engine.views.text import duration
from pages.components.shell.frame import FLOWS, shell, title_bar
from pages.components.shell.selector import vehicle_selector
from pages.components.tuning.run_panel import require_outcome
from pages.components.widgets.chart import show_chart
from pages.components.widgets.figures import figure_row

shell(FLOWS)
heading = title_bar(FLOWS.title)
_, outcome = require_outcome()
instance, plan = outcome.instance, outcome.plan
if not plan.routes:
    st.info("No vehicle goes out in this plan, so nothing flows. The board says why.")
    st.stop()

with heading.container(width=440):
    selection = vehicle_selector(plan, "The whole plan, or select vehicles")
flows = cumulative_flows(instance, plan, selection)
figure_row(
    {
        "Orders": f"{flows.orders:,}",
        "Waiting for pickup": duration(flows.waiting),
        "Average wait": duration(flows.waiting / flows.orders),
        "On board": duration(flows.on_board),
        "Average ride": duration(flows.on_board / flows.orders),
        **({"At hubs": duration(flows.at_hubs)} if flows.dropped.times else {}),
        "Most on board": counted(flows.most_on_board, "order"),
        "Most out at once": counted(flows.out.widest_lead(flows.back), "vehicle"),
    },
    {
        "Waiting for pickup": "All orders together. An order is ready when its pickup window opens. One with no "
        "such window, or loaded at the depot, is ready when the first shift starts"
        + (", or at its release." if any(order.release for order in instance.orders) else "."),
        "On board": "All orders together, from pickup or leaving the depot until delivery, less any time at hubs.",
        "At hubs": "All orders together, from each drop to its collection.",
    },
)
left_out = f" Not counted: {counted(len(plan.unserved), 'unserved order')}." if plan.unserved else ""
followed = " An order that changes vehicle counts for its whole journey." if selection and flows.dropped.times else ""
st.caption(
    "Each line counts up through the day. The height of a band is how many are waiting, on board or out at that "
    f"moment, and its area is their total time.{followed}{left_out}"
)
show_chart(order_flow_chart(instance, flows), "order-flows")
show_chart(vehicle_flow_chart(instance, flows), "vehicle-flows")
if flows.dropped.times:
    carried = {stop.order_id for route in plan.routes if route.vehicle.id in selection for stop in route.stops}
    handed = [one for one in hand_overs(plan.routes) if not selection or one.drop.order_id in carried]
    st.header("Orders held at each hub", anchor=False)
    show_chart(held_chart(instance, handed), "hub-flows")
