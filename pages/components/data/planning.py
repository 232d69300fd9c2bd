"""The last step: what is allowed for, what to check, and the way to a plan."""

import os
import re
from functools import partial

import streamlit as st

from engine.analysis.forewarnings import NO_TIME, forewarnings, stops_take_no_time
from engine.dispatch.history import History
from engine.formats import BadRows, InputError
from engine.formats.problems import CHECK
from engine.maps import RoadError
from engine.model import Instance
from engine.model.instance import HIGHEST_CIRCUITY
from engine.model.words import counted
from engine.runs import Settings
from engine.views.text import markdown_text
from engine.whatif.corrections import plan_under_way
from pages.components.data.draft import Draft
from pages.components.data.problem_fixes import going_on_without
from pages.components.data.steps import bound, later_title, step_heading
from pages.components.maps.progress import job_progress
from pages.components.shell.frame import BOARD, SOLVE, go
from pages.components.shell.workspace import Day, workspace
from pages.components.widgets.problem_table import problem_table

WANTED = "wanted-page"
FEWEST_SECONDS, MOST_SECONDS, STOPS_PER_SECOND = 2, 30, 40
MOST_CORES = 4
# Each with its label, least, most, step and help.
ALLOWANCES = {
    "service": ("Minutes per stop", 0.0, 1440.0, 1.0, "For every stop whose time your file does not give."),
    "cost_per_hour": ("Cost per hour", 0.0, 1e9, 5.0, "For a driver's time, waiting included. At 0, waiting is free."),
    "circuity": (
        "Detour factor for roads",
        1.0,
        HIGHEST_CIRCUITY,
        0.05,
        "Roads are this many times as long as the straight line. In a town, 1.3 is a fair guess.",
    ),
}


def plan_step(draft: Draft, day: Day | None) -> None:
    """`day` is None while the draft makes none."""
    is_on_roads = bool(draft.roads or (day and day.instance.table))
    names = [name for name in draft.found.open_allowances if not (name == "circuity" and is_on_roads)]
    with st.container(border=True, gap="xsmall", key="plan-step"):
        summary = "Your file does not give these, so change them to suit. They are remembered." * bool(names)
        step_heading(later_title(draft, 4, "Plan"), summary)
        with st.container(gap="xsmall"):  # Always there, so that the fields and buttons are not made anew.
            if day:
                day_warnings(day.instance, "service" in names, lists_addresses=False)
            _roads(draft)
            _day_trouble(draft)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for name in names:
                label, least, most, step, hint = ALLOWANCES[name]
                own = bound(f"allow-{name}", float(getattr(draft.allowances, name)), partial(draft.allow, name))
                st.number_input(label, least, most, step=step, format="%g", help=hint, width=190, **own)
            st.space("stretch")
            plan_buttons(day, draft)


def plan_buttons(day: Day | None, draft: Draft | None = None) -> None:
    """A click is noted in the session, as it would be lost if a map that is loading cut this redraw short."""
    note = partial(st.session_state.__setitem__, WANTED)
    is_coming = bool(draft and draft.roads)
    is_off = not (day or is_coming)
    history = History(workspace(), day) if day else None
    is_planned = bool(history and (history.run or plan_under_way(history)))
    labels = ("Try other settings", "See the plan") if is_planned else ("Choose settings first", "Plan this day")
    st.button(labels[0], type="tertiary", disabled=is_off, on_click=note, args=(SOLVE,))
    icon = ":material/arrow_forward:"
    st.button(labels[1], type="primary", icon=icon, disabled=is_off, on_click=note, args=(BOARD,))
    if is_coming or not ((wanted := st.session_state.pop(WANTED, None)) and day and history):
        return
    if draft:
        draft.accept()
    if wanted == BOARD and is_planned:
        go(BOARD, day if history.run else plan_under_way(history))
    settings = _usual_settings(day.instance)
    if wanted == SOLVE or settings.objections(day.instance):
        go(SOLVE)
    go(BOARD, history.start(settings))


def _usual_settings(instance: Instance) -> Settings:
    seconds = min(FEWEST_SECONDS + sum(1 for _ in instance.stops()) // STOPS_PER_SECOND, MOST_SECONDS)
    return Settings(time_limit=float(seconds), workers=min(max((os.cpu_count() or 1) // 2, 1), MOST_CORES))


def forget_click() -> None:
    """For a redraw with no day to plan, so that a later one does not start a run unasked."""
    st.session_state.pop(WANTED, None)


def day_warnings(instance: Instance, expects_service: bool = False, lists_addresses: bool = True) -> None:
    warnings = [notice.removeprefix(CHECK) for notice in instance.notices if notice.startswith(CHECK)]
    if not lists_addresses:
        warnings = [re.sub(r"(?s)(?<= worth a look\.) Row .*", "", warning) for warning in warnings]
    if (expects_service or instance.geographic or instance.clock_times) and stops_take_no_time(instance):
        warnings.append(NO_TIME)
    warnings += forewarnings(instance)
    if instance.rejections:
        warnings.append(f"{counted(len(instance.rejections), 'order')} left out, and listed as unserved in every plan.")
    if warnings:
        st.warning(_listed(warnings), icon=":material/warning:")


def quiet_notices(instance: Instance) -> None:
    if notices := [notice for notice in instance.notices if not notice.startswith(CHECK)]:
        st.caption(_listed(notices))


def _listed(lines: list[str]) -> str:
    return "\n".join(f"{'- ' * (len(lines) > 1)}{markdown_text(line)}" for line in lines)


def _roads(draft: Draft) -> None:
    if draft.roads:
        job_progress(draft.roads, "roads", "Go on with straight lines")
        if WANTED in st.session_state:
            st.caption("The day is planned as soon as it is on the roads.")
    elif draft.off_roads:
        with st.container(horizontal=True, vertical_alignment="center"):
            words = f"**This day uses straight lines, not the map's roads.** {markdown_text(draft.off_roads)}"
            st.warning(words, icon=":material/warning:")
            st.button("Try the roads again", on_click=draft.try_again)


def _day_trouble(draft: Draft) -> None:
    if (trouble := draft.day_trouble) is None:
        return
    if isinstance(trouble, InputError):
        problem_table(trouble.problems, "before this day can be planned")
    else:
        st.error(markdown_text(str(trouble)))
    with st.container(horizontal=True):
        if isinstance(trouble, BadRows):
            st.button(going_on_without(trouble.orders), on_click=setattr, args=(draft, "skip_off_roads", True))
        if isinstance(trouble, RoadError):
            st.button("Try again", on_click=draft.try_again)
        if isinstance(trouble, InputError | RoadError) and draft.found.ground == "globe":
            st.button("Go on with straight lines", on_click=setattr, args=(draft, "straight_lines", True))
