"""What the exports say about a plan as a whole, and about each of its vehicles."""

import math
from dataclasses import asdict

from engine.analysis.figures import KeyFigures, fullest, key_figures, limits_used
from engine.analysis.gaps import proof_sentence
from engine.formats.plans.stop_list import Cells
from engine.model import Instance, Plan, PlannedRoute
from engine.model.words import counted

NO_LATITUDES = "GPX needs latitudes and longitudes, and this day has none."
COST_NAMES = {
    "fixed": "Vehicles' fixed costs",
    "distance": "Distance",
    "hours": "Paid hours",
    "overtime": "Overtime, on top of paid hours",
    "fees": "Fees at stops",
    "detour": "Lockers' detours",
    "early": "Being early",
    "late": "Being late",
    "skipped": "Skipped orders",
}


def warning(plan: Plan) -> str:
    """Empty for a plan that keeps every rule."""
    count = len(plan.faults)
    return f"This plan breaks {counted(count, 'rule')}. Check it before anyone drives it." if count else ""


def standing(plan: Plan) -> str:
    """What is known about the plan, in a few sentences."""
    sentences = [warning(plan) or "The plan keeps every rule."]
    if proven := proof_sentence(plan):
        sentences.append(proven)
    if plan.window_rules:
        sentences.append(f"Planned with {plan.window_rules}.")
    return " ".join(sentences)


def plan_totals(instance: Instance, plan: Plan) -> dict[str, float]:
    totals = key_figures(plan.routes)
    return {
        "Cost": plan.cost,
        "Orders served": totals.orders,
        "Orders not served": len(plan.unserved),
        "Vehicles used": totals.vehicles,
        "Vehicles in the fleet": len(instance.vehicles),
        **({"Trips": totals.trips} if totals.trips > totals.vehicles else {}),
        "Stops": totals.stops,
        "Distance, km": float(totals.km),
        "On duty, hours": totals.on_duty / 60,
        **{f"{name}, hours": minutes / 60 for name, minutes in duty_parts(totals).items()},
        **({"Overtime, hours": totals.overtime / 60} if totals.overtime else {}),
        "Late stops": totals.late_stops,
        "Late in all, minutes": float(totals.late),
        "Early stops": totals.early_stops,
        "Early in all, minutes": float(totals.early),
    }


def duty_parts(totals: KeyFigures) -> dict[str, float]:
    """Minutes that add up to the time on duty."""
    rare = {"Parking": totals.parking, "Reloading": totals.reloading, "On breaks": totals.on_breaks}
    parts = {"Driving": totals.driving, "At stops": totals.service, "Waiting": totals.waiting}
    return parts | {name: minutes for name, minutes in rare.items() if minutes}


def cost_parts(plan: Plan) -> dict[str, float]:
    costs = asdict(plan.costs)
    return {words: costs[name] for name, words in COST_NAMES.items() if costs[name]}


def route_totals(route: PlannedRoute) -> Cells:
    totals, share = key_figures([route]), fullest(route)
    return {
        "vehicle_id": route.vehicle.id,
        "depart": route.depart,
        "arrive": route.finish,
        "stops": totals.stops,
        "orders": totals.orders,
        "total_km": round(route.km, 2),
        "hours": round(totals.on_duty / 60, 2),
        **({} if share is None else {"fullest_percent": round(100 * share)}),
        "late_stops": totals.late_stops,
        "late_minutes": round(totals.late, 1),
        "cost": round(route.costs.total, 2),
        **_working_day_totals(route, totals),
    }


def _working_day_totals(route: PlannedRoute, totals: KeyFigures) -> Cells:
    """Only for the rules that its vehicle has."""
    vehicle = route.vehicle
    cells: Cells = {}
    if vehicle.most_reloads or totals.trips > 1:
        cells["trips"] = totals.trips
    if vehicle.takes_breaks:
        cells |= {"breaks": len(route.breaks), "break_minutes": round(totals.on_breaks, 1)}
    if vehicle.overtime_after < math.inf:
        cells["overtime_minutes"] = round(totals.overtime, 1)
    return cells | {
        f"{name}_percent": round(100 * used / most) for name, (used, most) in limits_used(route).items() if most
    }
