"""The one map: layers of points and lines on a canvas, over street tiles or a plain ground. It needs no internet."""

import base64
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import folium
import streamlit as st
from branca.element import Element, MacroElement
from folium.template import Template
from streamlit_folium import st_folium

from pages.components.colours import GROUND, INK
from pages.components.shapes import Layer, Style
from pages.components.web_pages import leaflet_file

CLOSEST_STREET_ZOOM = 16


class _Verbatim(Element):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class _Drawing(MacroElement):
    """In place of `folium.GeoJson`, which compiles its data as a template several times, and takes seconds over it."""

    _template = Template("""
        {% macro script(this, kwargs) %}
        (function (layer) {
            const styleOf = feature => layer.styles[feature.properties.style];
            const tags = [];
            function tag(feature, position) {
                const text = document.createElement("div");
                text.innerHTML = feature.properties.label;
                text.className = "map-label";
                text.style.cssText = "position:absolute;transform:translate(-50%,calc(-100% - 10px));padding:0 4px;"
                    + "white-space:nowrap;text-align:center;font:11px/13px sans-serif;border-radius:3px;"
                    + "background:#ffffffe0;color:{{ this.ink }};border:1px solid " + styleOf(feature).color;
                tags.push(text);
                const icon = L.divIcon({html: text, className: "", iconSize: [0, 0]});
                return L.marker(position, {icon, interactive: false, keyboard: false});
            }
            function thinTags() {
                const shown = [];
                for (const text of tags) {
                    const a = text.getBoundingClientRect();
                    const covers = b => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
                    const isFree = !shown.some(covers);
                    text.style.visibility = isFree ? "" : "hidden";
                    if (isFree) shown.push(a);
                }
            }
            function point(feature, position) {
                if (feature.properties.label) return tag(feature, position);
                const style = styleOf(feature);
                if (feature.properties.number === undefined) return L.circleMarker(position, style);
                const badge = document.createElement("div");
                badge.textContent = feature.properties.number;
                badge.style.cssText = "box-sizing:border-box;height:22px;border-radius:11px;display:grid;"
                    + "place-content:center;font:600 11px sans-serif";
                badge.style.background = style.fillColor;
                badge.style.border = style.weight + "px solid " + style.color;
                badge.style.color = style.fillColor === "#ffffff" ? "{{ this.ink }}" : "#ffffff";
                return L.marker(position, {icon: L.divIcon({html: badge, className: "", iconSize: [22, 22]})});
            }
            L.geoJson(layer.features, {style: styleOf, pointToLayer: point})
                .bindTooltip(shape => shape.feature.properties.tip, {sticky: true})
                .on("add", ({target}) => {
                    if (!tags.length) return;
                    target._map.on("zoomend moveend resize", thinTags);
                    setTimeout(thinTags);
                })
                .addTo({{ this._parent.get_name() }});
        })({{ this.data }});
        {% endmacro %}
    """)

    def __init__(self, layer: Layer) -> None:
        super().__init__()
        self.data, self.ink = layer.to_json(), INK

    def render(self, **kwargs: Any) -> None:  # type: ignore[override]
        script = self._template.module.__dict__["script"](self, kwargs)
        self.get_root().script.add_child(_Verbatim(script), name=self.get_name())  # type: ignore[attr-defined]


class _Ground(MacroElement):
    colour = GROUND
    _template = Template("""
        {% macro script(this, kwargs) %}
        {{ this._parent.get_name() }}.getContainer().style.background = "{{ this.colour }}";
        {% endmacro %}
    """)


@cache
def _leaflet(name: str, media_type: str) -> str:
    content = leaflet_file(name).encode()
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def _empty_map(layers: Sequence[Layer], geographic: bool) -> folium.Map:
    """Framed for the layers."""
    options: dict[str, Any] = {"tiles": None, "prefer_canvas": True, "zoomSnap": 0.25, "font_size": "12px"}
    if geographic:
        drawn = folium.Map(control_scale=True, **options)
        folium.TileLayer("OpenStreetMap", opacity=0.55).add_to(drawn)
    else:
        drawn = folium.Map(crs="Simple", minZoom=-20, attributionControl=False, **options)
    drawn.default_js = [("leaflet", _leaflet("leaflet.js", "text/javascript"))]
    drawn.default_css = [("leaflet_css", _leaflet("leaflet.css", "text/css"))]
    if framed := [location for layer in layers if layer.frames_view for location in layer.locations]:
        xs, ys = [location.x for location in framed], [location.y for location in framed]
        corners = [(min(ys), min(xs)), (max(ys), max(xs))]
        room = (48, 44) if any(layer.has_labels for layer in layers) else (24, 24)
        drawn.fit_bounds(corners, room, (room[0], 24), max_zoom=CLOSEST_STREET_ZOOM)
    _Ground().add_to(drawn)
    return drawn


def show_map(
    layers: Sequence[Layer],
    geographic: bool,
    key: str,
    height: int = 500,
    on_pick: Callable[[int], None] | None = None,
    in_place: bool = False,
) -> None:
    """With `in_place`, new layers with the same extent replace the old without reloading the map or losing its zoom."""
    if not any(layer.locations for layer in layers):
        st.info("There is no map, because the places have names but no positions.")
        return

    def picked() -> None:
        shape = (st.session_state.get(key) or {}).get("last_active_drawing") or {}
        if on_pick and "pick" in shape.get("properties", {}):
            on_pick(shape["properties"]["pick"])

    drawn, group = _empty_map(layers, geographic), folium.FeatureGroup() if in_place else None
    for layer in layers:
        _Drawing(layer).add_to(group or drawn)
    st_folium(
        drawn,
        feature_group_to_add=group,
        key=key,
        height=height,
        use_container_width=True,
        returned_objects=["last_active_drawing"] if on_pick else [],
        on_change=picked,
        render=False,
    )
    legend = {words: style for layer in layers for words, style in layer.legend.items()}
    st.html(f'<div style="font-size:.85rem">{" ".join(_legend_entry(*entry) for entry in legend.items())}</div>')


def _legend_entry(words: str, style: Style) -> str:
    dot = f"width:12px;height:12px;border-radius:50%;background:{style.fillColor};border:2px solid {style.color}"
    if style.dashArray:
        dot = f"width:22px;border-top:2px dotted {style.color}"
    row = "display:inline-flex;vertical-align:middle;align-items:center;gap:.35em;margin-right:1.1em"
    return f'<span style="{row}"><span style="{dot}"></span>{words}</span>'
