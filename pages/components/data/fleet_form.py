"""The step for the fleet and its depot, for files that do not give them."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine.formats.day.fleet import WORKING_DAY, VehicleKind
from engine.formats.declarations import DECLARED, Declaration
from engine.formats.intake.answers import names_in
from engine.formats.limits import MOST_VEHICLES
from engine.model import PROFILES, Instance, Vehicle
from engine.model.words import amount_text, counted
from engine.views.text import markdown_text
from pages.components.data.depot_form import depot_form, depot_text
from pages.components.data.draft import Draft
from pages.components.data.steps import bound, is_unfolded, later_title, step_heading
from pages.components.widgets.problem_table import problem_table

MOST_NAMED = 6
LARGEST = 1e12
PROFILE_WORDS = {"car": "Car or van", "truck": "Truck", "bicycle": "Bicycle", "foot": "On foot"}
# The working day's fields, as they stand side by side.
EXAMPLES = (
    {"max_duration": "9 h", "max_km": "200", "max_stops": "40"},
    {"break_duration": "30 min", "break_earliest": "11:30", "break_latest": "13:30", "break_after": "6 h"},
    {"reload_duration": "20 min", "max_trips": "2"},
    {"overtime_after": "8 h", "overtime_cost_per_hour": "10"},
)


def fleet_step(draft: Draft, day: Instance) -> None:
    """`day` is the survey's, which has the orders."""
    lacking, title = draft.found.lacking, later_title(draft, 3, "Fleet")
    with st.container(border=True, gap="xsmall", key="fleet-step"):
        if not lacking:
            step_heading(title, f"{counted(len(day.vehicles), 'vehicle')}, from your file.", is_done=True)
            return
        is_done = bool(draft.depot and not draft.fleet_trouble)
        bar = step_heading(title, f"{_summary(draft, day)} {depot_text(draft)}", is_done)
        is_known = lacking == "depot" or (draft.is_fleet_known and draft.fleet.suits(draft.found.load_names))
        if is_unfolded(draft, bar, "fleet", not (is_done and is_known), "Change the fleet"):
            if lacking == "depot":
                depot_form(draft, day)
            else:
                _fleet_form(draft, day)
        if draft.fleet_trouble:
            problem_table(draft.fleet_trouble.problems, "in the fleet")


def _summary(draft: Draft, day: Instance) -> str:
    if draft.found.lacking == "depot":
        return f"{counted(len(day.vehicles), 'vehicle')}, from your file."
    loads = list(draft.found.load_names.values())
    shift = [draft.fleet.typed.get(name, "").strip() for name in ("shift_start", "shift_end")]
    hours = " ".join(f"{word} {time}" for word, time in zip(("from", "until"), shift, strict=True) if time)
    return markdown_text(
        ", ".join(filter(None, [*(_kind_text(kind, loads) for kind in draft.fleet.kinds), hours])) + "."
    )


def _kind_text(kind: VehicleKind, loads: list[str]) -> str:
    limits = " and ".join(amount_text(kind.capacities[own], own) for own in loads if own in kind.capacities)
    drivers = kind.drivers[: kind.count]
    names = f" ({', '.join(drivers[:MOST_NAMED])}{', …' * (len(drivers) > MOST_NAMED)})" if drivers else ""
    way = "" if kind.profile in ("car", kind.name) else " on foot" if kind.profile == "foot" else f" by {kind.profile}"
    return f"{kind.count:,} × {kind.name}{way}{f' for {limits}' if limits else ''}{names}"


def _fleet_form(draft: Draft, day: Instance) -> None:
    vehicles, depot = st.columns([3, 2], gap="medium")
    with vehicles:
        for at in range(len(draft.fleet.kinds)):
            _kind_row(draft, day, at)
        _common_terms(draft, day)
        with st.expander("The working day: limits, a break, reloading and overtime"):
            st.caption("Leave blank what does not apply. A duration is a number of minutes, or such as 8:30 or 8 h.")
            for examples in EXAMPLES:
                row = st.container(horizontal=True, vertical_alignment="bottom")
                for declared in (declared for declared in WORKING_DAY if declared.name in examples):
                    with row:
                        _typed(draft, declared, f"Such as {examples[declared.name]}")
    with depot:
        depot_form(draft, day)


def _kind_row(draft: Draft, day: Instance, at: int) -> None:
    kind, is_one_of_several = draft.fleet.kinds[at], len(draft.fleet.kinds) > 1

    def field(name: str, value: object, read: Any = lambda typed: typed, options: Any = None) -> dict[str, Any]:
        return bound(
            f"kind-{at}-{name}",
            value,
            lambda new: draft.set_fleet(draft.fleet.with_kind(at, **{name: read(new)})),
            options,
        )

    def set_capacity(load: str, capacity: float | None) -> None:
        draft.set_fleet(draft.fleet.with_capacity(at, load, capacity))

    with st.container(border=is_one_of_several, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.text_input("Kind of vehicle", **field("name", kind.name, lambda name: name.strip() or "van"))
            st.number_input("Vehicles", 0, MOST_VEHICLES, **field("count", kind.count))
            for load in draft.found.load_names.values():
                label = f"Capacity, {markdown_text(load)}" if load else "Capacity"
                most = float(kind.capacities[load]) if load in kind.capacities else None
                own = bound(f"kind-{at}-for-{load}", most, partial(set_capacity, load))
                hint = "The most that each has on board at once, in the unit of the orders' loads."
                st.number_input(label, 0.0, LARGEST, step=1.0, format="%g", placeholder="No limit", help=hint, **own)
            hint = DECLARED[Vehicle]["fixed_cost"].help
            st.number_input(
                "Fixed cost",
                0.0,
                LARGEST,
                step=1.0,
                format="%g",
                help=hint,
                **field("fixed_cost", float(kind.fixed_cost)),
            )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.text_input(
                "Drivers",
                placeholder="If you like, such as Ann, Bilal, Chen",
                help="A name for each vehicle, with commas between. Routes and driver sheets then carry these names.",
                **bound(
                    f"kind-{at}-drivers",
                    ", ".join(kind.drivers),
                    lambda text: draft.set_fleet(draft.fleet.with_drivers(at, text)),
                ),
            )
            if draft.found.ground == "globe":
                hint = (
                    "Which roads it may use, and how fast it is on them. This counts once you have a map of the area."
                )
                own = field("profile", kind.profile, options=PROFILES)
                st.selectbox("Travels as", format_func=PROFILE_WORDS.__getitem__, help=hint, width=150, **own)
            if kind.skills or any(order.skills for order in day.orders):
                skills = field("skills", ", ".join(sorted(kind.skills)), lambda text: frozenset(names_in(text)))
                st.text_input("Skills", help="Some orders ask for these. Put commas between them.", **skills)
            if is_one_of_several:
                st.button(
                    "Remove",
                    f"kind-{at}-remove",
                    type="tertiary",
                    icon=":material/delete:",
                    on_click=lambda: draft.set_fleet(draft.fleet.without_kind(at)),
                )


def _common_terms(draft: Draft, day: Instance) -> None:
    def field(name: str, shown_as: type = float) -> dict[str, Any]:
        return bound(
            f"fleet-{name}",
            shown_as(getattr(draft.fleet, name)),
            lambda new: draft.set_fleet(replace(draft.fleet, **{name: new})),
        )

    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        st.button(
            "Add another kind of vehicle",
            type="tertiary",
            icon=":material/add:",
            on_click=lambda: draft.set_fleet(draft.fleet.with_another_kind()),
        )
        st.checkbox("Vehicles return to the depot", **field("returns", bool))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _typed(draft, DECLARED[Vehicle]["shift_start"], "Any time")
        _typed(draft, DECLARED[Vehicle]["shift_end"], "No limit")
        if not (day.table or (draft.destination.day and draft.destination.day.instance.is_on_roads)):
            st.number_input("Speed, km/h", 1.0, LARGEST, step=5.0, format="%g", **field("speed"))
        st.number_input("Cost per km", 0.0, LARGEST, step=0.1, format="%g", **field("cost_per_km"))


def _typed(draft: Draft, declared: Declaration, placeholder: str) -> None:
    name = declared.name
    st.text_input(
        declared.label if declared.kind.unit == "min" else declared.title,
        placeholder=placeholder,
        help=declared.help,
        **bound(
            f"fleet-{name}",
            draft.fleet.typed.get(name, ""),
            lambda text: draft.set_fleet(draft.fleet.with_typed(name, text)),
        ),
    )
