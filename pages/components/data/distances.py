"""What a day's distances rest on, and changing that: their circuity, or real roads."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from engine.formats import BadRows, InputError
from engine.formats.intake.answers import USUAL_CIRCUITY
from engine.maps import wants_roads
from engine.maps.day_work import has_roads, put_on_roads
from engine.maps.files.jobs import Job
from engine.maps.files.library import Stopped
from engine.maps.places import all_points
from engine.maps.shapes import street_shapes
from engine.model import Instance, Plan, format_amount
from engine.model.instance import HIGHEST_CIRCUITY
from engine.model.words import counted
from engine.views.text import markdown_text, period
from pages.components.data.correcting import apply_correction
from pages.components.maps.adding import map_form
from pages.components.maps.progress import job_progress
from pages.components.shell.workspace import Day, map_jobs
from pages.components.widgets.problem_table import problem_table

ROADS = "onto-roads"


def estimate_text(instance: Instance) -> str:
    """Empty if the distances are not estimates of roads."""
    if instance.table or not (instance.geographic or instance.circuity != 1):
        return ""
    factor = (
        "with no allowance for roads" if instance.circuity == 1 else f"× {format_amount(instance.circuity)} for roads"
    )
    return f"Distances and driving times are estimates: straight lines, {factor}."


def distance_note(instance: Instance, plan: Plan) -> None:
    if text := estimate_text(instance):
        st.caption(text)
    elif instance.is_on_roads and any(
        street_shapes(instance, r.path, r.vehicle.profile) is None for r in plan.routes[-1:]
    ):
        st.caption("Distances are by road. The lines are straight, because their map or road server is not at hand.")
    elif (table := instance.table) and not table.by_road:
        has_one_number = np.array_equal(table.km, table.minutes, equal_nan=True)
        units = " Its numbers count both as km and as minutes, whatever their real unit." * has_one_number
        st.caption(f"Distances and driving times are from the travel table.{units}")


def distance_form(day: Day, offers_factor: bool = True) -> None:
    instance = day.instance
    if instance.table:
        source = "along real roads" if instance.table.by_road else "from your travel table"
        st.write(f"Distances and driving times between {counted(len(instance.table.places), 'place')} are {source}.")
    else:
        st.write("Each drive is the straight line times a detour factor, at the vehicle's speed.")
        if offers_factor:
            _circuity_form(day)
    if wants_roads(instance):
        if has_roads(instance) and not map_jobs().is_adding:
            _road_form(day)
        else:
            st.markdown("**For real roads, add a map of the area.** A river or a one-way street can double a drive.")
            map_form("distances", all_points(instance))
    if speeds := instance.speeds:
        periods = [
            period(instance, *span) for span in zip(speeds.starts, [*speeds.starts[1:], float("inf")], strict=True)
        ]
        columns = {"Time of day": periods, "Share of the usual speed": [f"{factor:.0%}" for factor in speeds.factors]}
        st.dataframe(columns, hide_index=True, width=420)


def _circuity_form(day: Day) -> None:
    now = day.instance.circuity
    with st.container(horizontal=True, vertical_alignment="bottom"):
        hint = f"How much longer the roads are than the straight line. In a town, {USUAL_CIRCUITY} is a fair guess."
        suggested = USUAL_CIRCUITY if now == 1 else now
        factor = st.number_input("Detour factor", 1.0, HIGHEST_CIRCUITY, suggested, 0.05, help=hint, width=180)
        if st.button("Use this factor", disabled=factor == now):
            apply_correction(day, replace(day.instance, circuity=factor))


def _road_form(day: Day) -> None:
    key = f"{ROADS}-{day.id}"
    job: Job[Instance] | None = st.session_state.get(key)
    if job and job.is_active:
        job_progress(job, ROADS)
        return
    if job and job.result:
        del st.session_state[key]
        apply_correction(day, job.result)
    trouble = job.error if job else None
    may_skip = isinstance(trouble, BadRows)
    if isinstance(trouble, InputError):
        problem_table(trouble.problems, "before this day can be planned on roads")
    elif trouble and not isinstance(trouble, Stopped):
        st.error(markdown_text(str(trouble)))
    if st.button("Use real roads, and leave those orders unserved" if may_skip else "Use real roads", type="primary"):
        st.session_state[key] = Job("Roads", partial(put_on_roads, day.instance, may_skip, {}))
        st.rerun()
