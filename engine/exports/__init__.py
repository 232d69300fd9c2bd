"""A plan as files for people and for other programs."""

from collections.abc import Callable

from engine.exports.geojson import plan_to_geojson
from engine.formats import plan_to_csv, plan_to_json
from engine.model import Instance, Plan


def _workbook(instance: Instance, plan: Plan, title: str) -> bytes:
    from engine.exports.workbook import plan_to_workbook  # Its library is loaded only when it is needed.

    return plan_to_workbook(instance, plan, title)


def _driver_sheets(instance: Instance, plan: Plan, title: str) -> str:
    from engine.exports.driver_sheets import plan_to_driver_sheets

    return plan_to_driver_sheets(instance, plan, title)


def _driver_pages(instance: Instance, plan: Plan, title: str) -> bytes:
    from engine.exports.driver_pages import plan_to_driver_pages

    return plan_to_driver_pages(instance, plan, title)


def _gpx(instance: Instance, plan: Plan, title: str) -> bytes:
    from engine.exports.gpx import plan_to_gpx

    return plan_to_gpx(instance, plan, title)


_WRITERS: dict[str, Callable[[Instance, Plan, str], str | bytes]] = {
    ".csv": lambda instance, plan, _: plan_to_csv(instance, plan),
    ".xlsx": _workbook,
    ".geojson": plan_to_geojson,
    ".gpx": _gpx,
    ".html": _driver_sheets,
    ".zip": _driver_pages,
}


def export(instance: Instance, plan: Plan, suffix: str, title: str = "") -> bytes:
    """The file that a name with this ending calls for: one of `_WRITERS`, or else plan.json.

    `instance` is the day as it was solved, with the plan's window rules applied.
    """
    write = _WRITERS.get(suffix.lower())
    content = write(instance, plan, title or instance.name) if write else plan_to_json(plan)
    return content.encode() if isinstance(content, str) else content
