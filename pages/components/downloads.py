"""A plan as files. Each is made only when it is asked for."""

import streamlit as st

from engine.formats import plan_to_csv, plan_to_json
from engine.runs import Outcome
from pages.components.text import file_stem
from pages.components.workspace import Run


def plan_downloads(run: Run, outcome: Outcome) -> None:
    plan = outcome.plan
    routes_name = f"{file_stem(run.day.title)}-run-{run.number}-routes.csv"
    downloads = (
        ("Routes as CSV", lambda: plan_to_csv(outcome.instance, plan), routes_name, "text/csv"),
        ("plan.json", lambda: plan_to_json(plan), "plan.json", "application/json"),
    )
    for label, make, name, media_type in downloads:
        st.download_button(label, make, name, media_type, icon=":material/download:", on_click="ignore")
