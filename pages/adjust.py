"""Adjust: change a plan by hand, lock a part of it and re-optimise the rest, or bring the routes that you drive."""

import streamlit as st

from engine.views.text import markdown_text
from pages.components.board.adjust_forms import lock_form, move_form
from pages.components.board.adjust_orders import order_forms
from pages.components.board.adjust_views import draft_actions, draft_figures, draft_map, draft_stops
from pages.components.board.drafting import Drafting
from pages.components.board.driven import driven_routes
from pages.components.shell.frame import BOARD, broken_rules, require_day, shell, title_bar
from pages.components.tuning.run_panel import require_outcome, run_notes

shell(BOARD)
heading = title_bar(BOARD.title)
day = require_day()
by_hand, today = st.tabs(["Change this plan", "Routes you drive today"], key="adjust-tab", on_change="rerun")

if today.open:
    with today:
        driven_routes(day)
    st.stop()

with by_hand:
    run, outcome = require_outcome()
    drafting = Drafting(run, outcome)
    draft = drafting.draft
    with heading:
        draft_actions(drafting)
    draft_figures(drafting)
    with st.container(key="draft-notices"):
        if draft.plan.faults:
            broken_rules(draft.plan.faults, "This plan")
        if not draft.steps:
            run_notes(outcome)
    on_map, beside = st.columns([3, 2])
    with beside:
        if refusal := drafting.take_refusal():
            st.toast(markdown_text(refusal), icon=":material/block:", duration="long")
        moving, ordering, locking = st.tabs(
            ["Move an order", "Add or cancel", "Lock and re-optimise"], key="change-tab"
        )
        with moving:
            in_view = move_form(drafting)
        with ordering:
            order_forms(drafting)
        with locking:
            lock_form(drafting)
    with on_map:
        draft_map(draft, in_view)
    draft_stops(draft, in_view)
