"""The fields of one order, which follow from the declared columns and from the day's own."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count

import streamlit as st

from engine.dispatch.locks import Refused
from engine.exports.contacts import is_name, is_phone
from engine.formats.cells import kinds
from engine.model import Instance, Order, Stop
from engine.views.text import markdown_text
from engine.whatif.order_cells import (
    Column,
    Edited,
    OrderCells,
    StopCells,
    columns_of,
    new_stop,
    order_cells,
    own_columns,
    stop_titles,
    with_order,
)
from engine.whatif.order_places import PlaceCells, Places

STATE = "order-fields"
PER_ROW, FIELD_WIDTH = 4, 220
ALWAYS_SHOWN = "earliest", "latest", "service", "quantity"
WAYS = {"address": "By address", "position": "By position", "known": "At one of the day's places"}


def forget_order_fields() -> None:
    st.session_state.pop(STATE, None)


class OrderFields:
    """It lives as long as its dialog, and holds the stops that have been added or removed there."""

    def __init__(self, day: Instance, order_id: str | None, key: str) -> None:
        self.day, self.key, self.places = day, key, Places(day)
        self._first = self._typed = order_cells(self.places, order_id)
        self._stops, self._numbers = dict(enumerate(self._first.stops)), count(len(self._first.stops))
        self._typed_stops = dict(self._stops)
        self._doubts: tuple[str, ...] = ()
        own = [header for header in own_columns(day) if header not in self.places.address_headers]
        usual = {"customer": any(map(is_name, own)), "phone": any(map(is_phone, own))}
        self._own = [name for name, is_there in usual.items() if not is_there] + own
        self._columns: dict[type, list[Column]] = {owner: list(columns_of(day, owner)) for owner in (Stop, Order)}
        self._in_use = {
            column.name
            for owner, items in ((Stop, list(day.stops())), (Order, day.orders))
            for column in self._columns[owner]
            if column.declared.name in ALWAYS_SHOWN or any(column.value(at) != column.declared.blank for at in items)
        }

    @staticmethod
    def kept(day: Instance, order_id: str | None, purpose: str) -> "OrderFields":
        key, fields = f"{purpose}-{order_id or ''}", st.session_state.get(STATE)
        if fields is None or fields.key != key or fields.day is not day:
            fields = st.session_state[STATE] = OrderFields(day, order_id, key)
        return fields

    def draw(self, confirm: str) -> bool:
        """Whether the button with that label was clicked. A refusal belongs in `slot`, above it."""
        first, stops = self._first, dict(sorted(self._stops.items(), key=lambda pair: not pair[1].is_pickup))
        sides = [stop.is_pickup for stop in stops.values()]
        idle = {"release"} if any(sides) else {"max_ride"}
        usual, rare = self._split(Order, idle)
        with st.container(horizontal=True):
            name = first.id
            if first.origin is None:
                name = st.text_input("Order id", name or _next_id(self.day), 80, f"{self.key}-id", width=FIELD_WIDTH)
            cells = self._cells(usual, first.cells, self.key)
        self._typed_stops = {
            number: self._stop(number, stop, title, has_pickups=any(sides))
            for (number, stop), title in zip(stops.items(), stop_titles(sides), strict=True)
        }
        if rare:
            with st.expander(f"More about the order: {_listed(rare)}"):
                cells |= self._cells(rare, first.cells, self.key)
        self._typed = OrderCells(name, tuple(self._typed_stops.values()), cells, first.origin)
        self.slot = st.empty()
        with st.container(horizontal=True):
            is_sent = st.button(confirm, f"{self.key}-confirm", type="primary")
            st.space("stretch")
            self._add_button("Add a pickup", True, "Goods are fetched there, and not loaded at the depot.")
            label = "Add a delivery" if all(sides) else "Add another window or place"
            self._add_button(label, False, "The order is delivered once, at whichever option suits the plan best.")
        return is_sent

    def edited(self) -> Edited:
        """An address that is in doubt is refused once, so that the planner sees what was made of it."""
        with st.spinner("Finding the place and the way there"):
            edited = with_order(self.places, self._typed)
        is_new, self._doubts = edited.doubts not in ((), self._doubts), edited.doubts
        if is_new:
            raise Refused(f"{' '.join(edited.doubts)} Correct the address, or click again to accept that.")
        return edited

    def _split(self, owner: type, idle: set[str]) -> tuple[list[Column], list[Column]]:
        """Those that the day uses, and the others."""
        columns = [column for column in self._columns[owner] if column.declared.name not in idle]
        return [c for c in columns if c.name in self._in_use], [c for c in columns if c.name not in self._in_use]

    def _stop(self, number: int, stop: StopCells, title: str, has_pickups: bool) -> StopCells:
        key = f"{self.key}-{number}"
        usual, rare = self._split(
            Stop, {"return_quantity"} if stop.is_pickup else {"quantity"} if has_pickups else set()
        )
        with st.container(border=True, gap="xsmall"):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"**{title}**", width="content")
                way = stop.place.way
                if len(ways := self.places.ways) > 1:
                    way = st.radio(
                        "Its place is given as",
                        ways,
                        ways.index(way),
                        WAYS.__getitem__,
                        f"{key}-way",
                        horizontal=True,
                        label_visibility="collapsed",
                        width="stretch",
                    )
                if len(self._stops) > 1:
                    st.button("Remove", f"{key}-remove", type="tertiary", on_click=self._remove, args=(number,))
            place = self._place(stop.place._replace(way=way), key)
            cells, notes = self._cells(usual, stop.cells, key), {}
            for start in range(0, len(self._own), PER_ROW):
                with st.container(horizontal=True):
                    for header in self._own[start : start + PER_ROW]:
                        label, cell = markdown_text(header[:1].upper() + header[1:]), stop.notes.get(header, "")
                        notes[header] = st.text_input(label, cell, key=f"{key}-own-{header}")
            if rare:
                with st.expander(f"More about this stop: {_listed(rare)}", type="compact"):
                    cells |= self._cells(rare, stop.cells, key)
        return replace(stop, place=place, cells=cells, notes=notes)

    def _place(self, place: PlaceCells, key: str) -> PlaceCells:
        if place.way == "address":
            hint = "Street and number, town"
            return place._replace(
                address=st.text_input("Address", place.address, key=f"{key}-address", placeholder=hint)
            )
        if place.way == "known":
            labels = list(self.places.known)
            chosen = labels.index(place.known) if place.known in labels else None
            return place._replace(known=st.selectbox("Place", labels, chosen, key=f"{key}-known") or "")
        axes = {"y": "Latitude", "x": "Longitude"} if self.day.geographic else {"x": "x", "y": "y"}
        with st.container(horizontal=True):
            typed = {
                name: st.text_input(label, getattr(place, name), key=f"{key}-place-{name}")
                for name, label in {"name": "Name of the place", **axes}.items()
            }
        return place._replace(name=typed["name"], x=typed["x"], y=typed["y"])

    def _cells(self, columns: Sequence[Column], given: Mapping[str, str], key: str) -> dict[str, str]:
        cells, rows = {}, -(-len(columns) // (PER_ROW + 1))
        for row in range(rows):
            with st.container(horizontal=True):
                for column in columns[row * len(columns) // rows : (row + 1) * len(columns) // rows]:
                    cells[column.name] = st.text_input(
                        column._replace(dimension=markdown_text(column.dimension)).title,
                        given.get(column.name, ""),
                        key=f"{key}-cell-{column.name}",
                        help=column.declared.help,
                        placeholder="Any time" if column.declared.kind is kinds.TIME else None,
                        width="stretch" if len(columns) > 2 else FIELD_WIDTH,
                    )
        return cells

    def _add_button(self, label: str, is_pickup: bool, help: str) -> None:
        st.button(label, f"{self.key}-add-{is_pickup}", help, self._add, (is_pickup,), icon=":material/add:")

    def _remove(self, number: int) -> None:
        if len(self._stops) > 1:
            self._stops.pop(number, None)

    def _add(self, is_pickup: bool) -> None:
        """Another window begins as a copy of the last, and the first pickup takes the delivery's load."""
        stops, blank = list(self._typed_stops.values()), new_stop(self.places, is_pickup)
        deliveries = [stop for stop in stops if not stop.is_pickup]
        if is_pickup and len(deliveries) == len(stops):
            loads = (column.name for column in self._columns[Stop] if column.declared.name == "quantity")
            blank = replace(blank, cells={**blank.cells, **{name: deliveries[0].cells.get(name, "") for name in loads}})
        elif deliveries and not is_pickup:
            last = deliveries[-1]
            blank = replace(last, cells={**last.cells, "earliest": "", "latest": ""}, is_copy=True)
        self._stops[next(self._numbers)] = blank


def _listed(columns: Sequence[Column]) -> str:
    return ", ".join(dict.fromkeys(column.declared.label.lower() for column in columns))


def _next_id(day: Instance) -> str:
    return next(name for number in count(1) if (name := f"new-{number}") not in day.order_by_id)
