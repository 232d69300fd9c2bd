"""plan.json, written and read back."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from engine.formats.cells.text import decode
from engine.formats.problems import InputProblem, Report, refusal
from engine.model import (
    RELOAD,
    Action,
    Activity,
    Instance,
    Plan,
    PlannedStop,
    Timing,
    Unserved,
    Visit,
    evaluate,
    format_amount,
)
from engine.model.window_rules import HIGHEST_PENALTY, WindowRules

FORMAT_VERSION = 1
DECIMALS = 9
LARGEST = 1e100


def plan_to_json(plan: Plan) -> str:
    routes = [
        {
            "vehicle_id": route.vehicle.id,
            "depart": round(route.depart, DECIMALS),
            "stops": [_entry(activity) for activity in route.on_the_way],
        }
        for route in plan.routes
    ]
    document = {
        "format_version": FORMAT_VERSION,
        "method": plan.method,
        "status": plan.status,
        "cost": plan.cost,
        "lower_bound": plan.lower_bound,
        "window_penalty": plan.window_rules.penalty,
        "late_at_end": plan.window_rules.late_at_end,
        "routes": routes,
        "unserved": [{"order_id": entry.order_id, "reason": entry.reason} for entry in plan.unserved],
    }
    return json.dumps(document, indent=1) + "\n"


def _entry(activity: Activity) -> dict[str, Any]:
    names = activity.visit._asdict() if isinstance(activity, PlannedStop) else {"action": activity.action}
    return {**names, "start": round(activity.start, DECIMALS)}


def write_plan(plan: Plan, path: str | Path) -> None:
    try:
        Path(path).write_text(plan_to_json(plan), encoding="utf-8")
    except OSError as error:
        raise refusal(str(path), f"It cannot be written: {error.strerror}.") from None


def read_plan(instance: Instance, path: str | Path) -> Plan:
    return plan_from_json(instance, _text_of(path), str(path))


def read_routes(path: str | Path) -> dict[str, list[Visit]]:
    """Only who visits what, with no day to judge it on."""
    fields = _Fields(str(path))
    routes, _, faults = _routes(_load(_text_of(path), str(path)), fields)
    fields.report.raise_problems()
    if faults:
        raise refusal(str(path), "It has two routes for one vehicle.")
    return routes


def _text_of(path: str | Path) -> str:
    try:
        return decode(str(path), Path(path).read_bytes(), Report())
    except OSError as error:
        raise refusal(str(path), f"It cannot be read: {error.strerror}.") from None


def plan_from_json(instance: Instance, text: str, file: str = "plan.json") -> Plan:
    """The plan, evaluated at its own times and under its own window rules.

    `instance` is the day as it was read. Broken rules and false claims are in its `faults`.
    """
    document = _load(text, file)
    fields = _Fields(file)
    routes, timings, faults = _routes(document, fields)
    reasons = {
        fields.text(entry, "order_id", where): fields.text(entry, "reason", where, default="").strip()
        for where, entry in fields.objects(document, "unserved", default=[])
    }
    cost = fields.number(document, "cost")
    bound = None if document.get("lower_bound") is None else fields.number(document, "lower_bound")
    method = fields.text(document, "method", default="")
    status = fields.choice(document, "status", ("feasible", "optimal"), default="feasible")
    window_rules = fields.window_rules(document)
    fields.report.raise_problems()

    plan = evaluate(window_rules.apply(instance), routes, timings)
    left_out = {entry.order_id for entry in plan.unserved}
    for order_id in reasons:
        if order_id not in instance.order_by_id and order_id not in left_out:
            faults.append(f"There is no order {order_id}.")
        elif order_id not in left_out:
            faults.append(f"Order {order_id} is both served and listed as unserved.")
    faults += [f"Order {e.order_id} is left out with no reason." for e in plan.unserved if not reasons.get(e.order_id)]
    slack = 0.01 + 1e-6 * abs(plan.cost)
    if abs(cost - plan.cost) > slack:
        faults.append(f"The plan states a cost of {format_amount(cost)}, but costs {format_amount(plan.cost)}.")
    if bound is not None and bound > plan.cost + slack:
        faults.append(f"The lower bound, {format_amount(bound)}, is above the cost, {format_amount(plan.cost)}.")
    return replace(
        plan,
        unserved=tuple(Unserved(e.order_id, reasons.get(e.order_id) or e.reason) for e in plan.unserved),
        faults=(*plan.faults, *faults),
        method=method,
        status=status,
        lower_bound=bound,
        window_rules=window_rules,
    )


def _load(text: str, file: str) -> dict[str, Any]:
    try:
        document = json.loads(text.removeprefix("\ufeff"))
    except json.JSONDecodeError as error:
        raise refusal(file, f"This is not JSON: {error.msg}.", error.lineno) from None
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict):
        raise refusal(file, "This is not a plan: it should be one JSON object, with routes.")
    version = document.get("format_version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        hint = " It was made by a newer Routewright." if isinstance(version, int) and version > FORMAT_VERSION else ""
        raise refusal(file, f"Its format_version is {version!r}, and only {FORMAT_VERSION} can be read.{hint}")
    return document


class _Fields:
    """Takes fields from JSON objects. One that is missing or of the wrong type is reported, and a stand-in given."""

    def __init__(self, file: str) -> None:
        self.file, self.report = file, Report()

    def text(self, parent: dict[str, Any], key: str, where: str = "", default: str | None = None) -> str:
        value = default if parent.get(key) is None else parent[key]
        return str(value) if self._expect(type(value) in (str, int), where + key, "text") else ""

    def number(self, parent: dict[str, Any], key: str, where: str = "") -> float:
        value: Any = parent.get(key)
        is_number = type(value) in (int, float) and abs(value) < LARGEST
        return float(value) if self._expect(is_number, where + key, "a finite number") else 0.0

    def choice(
        self, parent: dict[str, Any], key: str, allowed: tuple[str, ...], where: str = "", default: str = ""
    ) -> Any:
        value = parent.get(key, default)
        return value if self._expect(value in allowed, where + key, " or ".join(allowed)) else allowed[0]

    def objects(
        self, parent: dict[str, Any], key: str, where: str = "", default: list[Any] | None = None
    ) -> list[tuple[str, dict[str, Any]]]:
        items: Any = parent.get(key, default)
        is_list = isinstance(items, list) and all(isinstance(item, dict) for item in items)
        if not self._expect(is_list, where + key, "a list of objects"):
            return []
        return [(f"{where}{key}[{index}].", item) for index, item in enumerate(items)]

    def window_rules(self, document: dict[str, Any]) -> WindowRules:
        penalty, at_end = document.get("window_penalty"), document.get("late_at_end", False)
        is_penalty = penalty is None or (type(penalty) in (int, float) and 0 <= penalty <= HIGHEST_PENALTY)
        self._expect(is_penalty, "window_penalty", f"null or a number from 0 to {HIGHEST_PENALTY:,.0f}")
        self._expect(isinstance(at_end, bool), "late_at_end", "true or false")
        return WindowRules(penalty if is_penalty else None, at_end is True)

    def _expect(self, holds: bool, path: str, what: str) -> bool:
        if not holds:
            self.report.problems.append(InputProblem(self.file, None, "", f"{path} must be {what}."))
        return holds


def _routes(document: dict[str, Any], fields: _Fields) -> tuple[dict[str, list[Visit]], dict[str, Timing], list[str]]:
    routes: dict[str, list[Visit]] = {}
    timings, faults = {}, []
    for where, route in fields.objects(document, "routes"):
        vehicle_id, visits, starts, breaks = fields.text(route, "vehicle_id", where), [], list[float](), list[float]()
        for at, stop in fields.objects(route, "stops", where):
            action = fields.choice(stop, "action", (*get_args(Action), "reload", "break"), at)
            if action == "reload":
                visits.append(RELOAD)
            elif action != "break":
                visits.append(Visit(action, fields.text(stop, "order_id", at), fields.text(stop, "stop_id", at)))
            (breaks if action == "break" else starts).append(fields.number(stop, "start", at))
        if visits and vehicle_id in routes:
            faults.append(f"Vehicle {vehicle_id} has two routes. Only the first was checked.")
        elif visits:
            routes[vehicle_id], timings[vehicle_id] = (
                visits,
                Timing(fields.number(route, "depart", where), starts, breaks),
            )
    return routes, timings, faults
