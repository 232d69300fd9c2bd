"""Flows: how orders and vehicles move through the day, as cumulative counts."""

import streamlit as st

from engine.analysis.flows import cumulative_flows
from pages.components.charts import show_chart
from pages.components.figures import figure_row
from pages.components.flow_chart import order_flow_chart, vehicle_flow_chart
from pages.components.run_panel import require_outcome
from pages.components.selector import vehicle_selector
from pages.components.shell import FLOWS, shell, title_bar
from pages.components.text import counted, duration

shell(FLOWS)
heading = title_bar(FLOWS.title)
_, outcome = require_outcome()
instance, plan = outcome.instance, outcome.plan
if not plan.routes:
    st.info("No vehicle goes out in this plan, so nothing flows. The Routes page says why.")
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
        "Most on board": counted(flows.picked_up.widest_lead(flows.delivered), "order"),
        "Most out at once": counted(flows.out.widest_lead(flows.back), "vehicle"),
    },
    {
        "Waiting for pickup": "All orders together. An order is ready when its pickup window opens. One with no "
        "such window, or loaded at the depot, is ready when the first shift starts.",
        "On board": "All orders together, from pickup or leaving the depot until delivery.",
    },
)
left_out = f" Not counted: {counted(len(plan.unserved), 'unserved order')}." if plan.unserved else ""
st.caption(
    "Each line counts up through the day. The height of a band is how many are waiting, on board or out at that "
    f"moment, and its area is their total time.{left_out}"
)
show_chart(order_flow_chart(instance, flows), "order-flows")
show_chart(vehicle_flow_chart(instance, flows), "vehicle-flows")
