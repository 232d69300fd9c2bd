"""When each customer can expect the vehicle, as a table to send messages from."""

import math
from datetime import timedelta

from engine.exports.summary import warning
from engine.formats.cells.times import DAY
from engine.formats.cells.writing import csv_text, note_headers
from engine.formats.plans.plan_csv import as_text
from engine.formats.tables.columns import plain_name
from engine.model import Activity, Instance, Notes, Plan, PlannedStop

USUAL_WIDTH, NARROWEST, WIDEST = 60, 5, 720
# A window begins on a multiple of the largest of these that is at most a quarter of its width.
STEPS = 30, 15, 5
BEFORE, AFTER = ("order_id", "action", "place"), ("vehicle_id", "date", "planned_arrival", "from", "to", "remark")


def plan_to_arrival_windows(instance: Instance, plan: Plan, width: int = USUAL_WIDTH) -> str:
    """A row for each pickup and delivery. Unserved orders follow with no times, as those customers need word too."""
    rows: list[tuple[dict[str, str], Notes]] = []
    for route in plan.routes:
        for at in route.stops:
            if not at.kind.is_at_hub:
                cells = _planned(instance, at, arrival_window(at, width, route.depart), warning(plan))
                rows.append((cells | {"vehicle_id": route.vehicle.id}, at.stop.notes))
    for entry in plan.unserved:
        order = instance.order_by_id.get(entry.order_id)
        stop = (order.deliveries or order.pickups)[0] if order else None
        cells = {"order_id": entry.order_id, "remark": f"Not served. {entry.reason}".strip()}
        rows.append((cells | {"place": stop.location.place if stop else ""}, stop.notes if stop else ()))
    after = [column for column in AFTER if column != "date" or instance.date]
    own = note_headers((notes for _, notes in rows), lambda header: plain_name(header) in (*BEFORE, *after))
    table = [[*BEFORE, *own.values(), *after]]
    for cells, notes in rows:
        cells |= {own[header]: cell for header, cell in notes}
        table.append([cells.get(column, "") for column in table[0]])
    return csv_text([as_text(cell) for cell in row] for row in table)


def arrival_window(at: Activity, width: int, depart: float = 0.0) -> tuple[int, int]:
    """Around the planned start, and moved or cut to fit each side of the stop's own window that the plan keeps."""
    start, step = round(at.start), next((step for step in STEPS if 4 * step <= width), STEPS[-1])
    opens = round(at.stop.earliest)
    closes = round(at.stop.latest) if at.stop.latest < math.inf else math.inf
    lowest = max(opens if opens <= start else 0, int(depart // step) * step)
    highest = closes if closes >= start else math.inf
    centred = math.floor((start - width / 2) / step + 0.5) * step
    first = int(max(min(centred, highest - width), lowest))
    return first, int(min(first + width, highest))


def _planned(instance: Instance, at: PlannedStop, window: tuple[int, int], warned: str) -> dict[str, str]:
    days = window[0] // DAY if instance.date and instance.clock_times else 0
    off = [
        f"Planned {round(minutes)} min {side} the order's own window."
        for side, minutes in (("before", at.early), ("after", at.late))
        if round(minutes)
    ]
    times = {"planned_arrival": round(at.start), "from": window[0], "to": window[1]}
    return {
        "order_id": at.order_id,
        "action": at.action,
        "place": at.location.place,
        "date": str(instance.date + timedelta(days)) if instance.date else "",
        **{
            column: instance.format_time(minutes - days * DAY) if instance.clock_times else str(minutes)
            for column, minutes in times.items()
        },
        "remark": " ".join([*off, warned]).strip(),
    }
