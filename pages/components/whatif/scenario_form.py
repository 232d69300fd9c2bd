"""Changes of the planner's own: a few figures, and the orders and vehicles in tables."""

from collections.abc import Callable

import streamlit as st

from engine.formats import InputError
from engine.formats.limits import MOST_VEHICLES
from engine.maps import RoadError
from engine.model import Instance, Plan, SettingsError, format_amount
from engine.views.text import markdown_text
from engine.whatif.scenario_tables import edited_day
from engine.whatif.scenarios import Changes, Scenario, family_name, vehicles_in_use
from engine.whatif.working_day import FLEET_RULES, FleetRule
from pages.components.shell.workspace import Day
from pages.components.whatif.questions import fewer_meaning, hubs_to_offer
from pages.components.widgets.sheet_editors import sheet_editors, sheet_problems

RULES_PER_ROW = 4


def scenario_form(day: Day, plan: Plan | None) -> Callable[[], Scenario | None]:
    """Call what it returns to make the changed day. If there is none, that says why on the page."""
    changes = _figures(day, plan)
    sheets = sheet_editors(day) if st.toggle("Edit orders and vehicles in a table", key=f"edit-{day.id}") else {}

    def make() -> Scenario | None:
        try:
            edited = edited_day(day.instance, sheets) if sheets else Scenario(day.instance, "")
            # A plan says nothing of which vehicles stand idle in a fleet that has been edited.
            changed = changes.apply(
                edited.instance, plan if edited.instance.vehicles == day.instance.vehicles else None
            )
        except InputError as error:
            sheet_problems(error)
        except (RoadError, SettingsError) as error:
            st.error(markdown_text(str(error)))
        else:
            if words := ", ".join(filter(None, (edited.change, changed.change))):
                return Scenario(changed.instance, words)
            st.info("Nothing is changed yet. Set a figure above, or edit a table.")
        return None

    return make


def _figures(day: Day, plan: Plan | None) -> Changes:
    instance = day.instance
    fleet, demand, speed, capacity, windows = st.columns(5)

    def per_cent(label: str, hint: str) -> float:
        return st.number_input(f"{label}, ± %", -95.0, 1000.0, 0.0, 5.0, "%g", f"{label}-{day.id}", hint)

    vehicles = fleet.number_input(
        "Vehicles, more or fewer",
        1 - vehicles_in_use(instance, plan),
        MOST_VEHICLES - len(instance.vehicles),
        0,
        key=f"vehicles-{day.id}",
        help="Such as 2 for two more, or -2 for two fewer than the plan uses.",
    )
    with demand:
        more_demand = per_cent("Size of orders", "Every order's load changes by this much. The stops stay.")
    with speed:
        more_speed = per_cent("Speed", "With a travel table, its minutes change to match.")
    with capacity:
        more_capacity = per_cent("Capacity", "What every vehicle holds, of each kind of load.")
    wider = windows.number_input(
        "Wider windows, min",
        0.0,
        1440.0,
        0.0,
        15.0,
        "%g",
        f"windows-{day.id}",
        "Each window opens this much sooner and closes this much later. Shifts, breaks and releases stay as they are.",
    )
    if vehicles < 0:
        st.caption(fewer_meaning(instance, plan, -vehicles))
    like = _kind_to_add(instance) if vehicles > 0 else ""
    hubs = None
    if offered := hubs_to_offer(day):
        hubs = offered if st.toggle("Hand parcels over at hubs", bool(instance.hubs), key=f"hubs-{day.id}") else ()
    return Changes(vehicles, like, more_demand, more_speed, more_capacity, wider, hubs, _working_day(day))


def _working_day(day: Day) -> dict[str, float]:
    rules, given = list(FLEET_RULES.values()), {}
    with st.expander("The working day: hours, km, stops, breaks, reloading and overtime"):
        st.caption("A figure is set for the whole fleet. A blank field stays as it is.")
        for first in range(0, len(rules), RULES_PER_ROW):
            for column, rule in zip(st.columns(RULES_PER_ROW), rules[first : first + RULES_PER_ROW], strict=False):
                number = type(rule.usual)
                given[rule.field] = column.number_input(
                    rule.label,
                    number(rule.low),
                    number(rule.high),
                    None,
                    number(1),
                    "%d" if number is int else "%g",
                    f"{rule.field}-{day.id}",
                    rule.help,
                    placeholder=_today(rule, day.instance),
                )
    return {name: value for name, value in given.items() if value is not None}


def _today(rule: FleetRule, instance: Instance) -> str:
    values = rule.values(instance)
    return f"Now {' to '.join(dict.fromkeys(map(format_amount, (values[0], values[-1]))))}" if values else "Not set"


def _kind_to_add(instance: Instance) -> str:
    if len(kinds := instance.vehicle_types) == 1:
        return ""
    names = {kind[0].id: family_name(kind[0]) if len(kind) > 1 else kind[0].id for kind in kinds}
    names = {"": "Each kind in proportion"} | names
    return st.selectbox("Which kind to add", list(names), format_func=names.__getitem__, width=320)
