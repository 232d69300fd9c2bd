"""How much could still be saved, where that is known."""

import streamlit as st

from engine.analysis.gaps import bound_sentence
from engine.model import Plan
from engine.whatif.known_bounds import useful_bound
from pages.components.shell.frame import GAPS, link
from pages.components.shell.workspace import Run, workspace


def bound_line(run: Run, plan: Plan) -> None:
    if bound := useful_bound(workspace(), run, plan):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(bound_sentence(plan.cost, bound.value), width="content")
            link(GAPS, "See the gaps", run)
