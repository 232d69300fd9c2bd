"""The board's scripts and styles. Streamlit takes each as one text, so the files are joined here."""

from functools import cache
from pathlib import Path

from engine.views.maps.leaflet import leaflet_file
from engine.views.maps.streets import streets_script
from engine.views.web.page import FOLDER as TEMPLATES

FOLDER = Path(__file__).parent / "browser"


@cache
def board_source(suffix: str) -> str:
    """The scripts share one scope, and at their top level only declare, so their order does not matter."""
    return "\n".join(path.read_text(encoding="utf-8") for path in sorted(FOLDER.glob(f"*.{suffix}")))


def map_library() -> dict[str, str]:
    """Leaflet, and `groundMap`: the replay's `baseMap`, with its streets and tiles as arguments."""
    base = (TEMPLATES / "base_map.js").read_text(encoding="utf-8")
    ground = f"function groundMap(STREETS, TILES, ...rest) {{\n{streets_script()}\n{base}\nreturn baseMap(...rest);}}"
    return {"script": f"{leaflet_file('leaflet.js')}\n{ground}", "style": leaflet_file("leaflet.css")}
