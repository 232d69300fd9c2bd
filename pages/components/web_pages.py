"""Pages that run in the browser on their own, with their libraries written into them."""

from functools import cache
from importlib.resources import files
from pathlib import Path

from engine.exports.markup import templates

FOLDER = Path(__file__).parent / "web"


@cache
def leaflet_file(name: str) -> str:
    source = (files("js_lib_leaflet") / "static" / "js_lib_leaflet" / name).read_text(encoding="utf-8")
    return source.partition("//# sourceMappingURL")[0]


def web_page(template: str, **values: object) -> str:
    return templates(FOLDER).get_template(template).render(leaflet=leaflet_file, **values)
