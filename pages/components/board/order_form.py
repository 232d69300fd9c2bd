"""The dialog for editing an order, or adding one."""

import streamlit as st

from engine.dispatch.history import History
from engine.views.text import markdown_text
from pages.components.board.forms.changing import as_seen, closing_dialog
from pages.components.board.forms.order_fields import OrderFields, forget_order_fields

AFTER_LOCK = (
    "Vehicles that have left take no more goods from the depot until they reload. To have one come back for this "
    "order, report it as urgent under **Something happened**."
)


def edit_order(history: History, order_id: str | None = None) -> None:
    """With no id, or that of an order whose row could not be read, it adds one."""
    is_known = order_id in history.day.instance.order_by_id
    title = f"Order {markdown_text(order_id or '')}" if is_known else "Add an order"
    st.dialog(title, width="large", on_dismiss=forget_order_fields)(_form)(as_seen(history), order_id, is_known)


def _form(history: History, order_id: str | None, is_known: bool) -> None:
    draft = history.draft()
    if draft and order_id in draft.locks.begun_orders():
        st.caption(":material/lock: It has a locked stop, whose place, load and length can no longer change.")
    elif draft and draft.locks.parts and not is_known:
        st.caption(AFTER_LOCK)
    fields = OrderFields.kept(history.day.instance, order_id, "order")
    if fields.draw("Save the order" if is_known else "Add the order"):
        with closing_dialog(history, fields.slot):
            if (edited := fields.edited()).words:
                history.correct(edited.day, edited.words)
            forget_order_fields()
