"""The orders that a plan leaves out."""

import streamlit as st

from engine.model import Plan
from pages.components.paging import paged
from pages.components.text import markdown_text

UNSERVED_PER_PAGE = 25


def unserved_orders(plan: Plan) -> None:
    page = paged(plan.unserved, UNSERVED_PER_PAGE, "Orders", "unserved-page")
    columns = {
        "Order": [markdown_text(unserved.order_id) for unserved in page],
        "Why": [markdown_text(unserved.reason) for unserved in page],
    }
    st.table(columns, border="horizontal", hide_index=True)
