"""Words for a plan made around locks: what has moved, why orders are left out, and what its loads do not show."""

from collections.abc import Iterator
from dataclasses import replace

from engine.analysis.reasons import explain_unserved
from engine.dispatch.draft import Draft
from engine.dispatch.fetching import fetched_from
from engine.dispatch.locks import Locks
from engine.dispatch.replanning.rest import AT_DEPOT, Rest
from engine.model import RELOAD, Plan, Unserved, evaluate, format_amount
from engine.model.words import counted
from engine.search import Homes

ALL_LEFT = "Its goods are at the depot, and every vehicle has left, is locked or has ended its shift."
NONE_FREE = "Every vehicle is locked or has finished."


def moves_text(before: Plan, after: Plan, homes: Homes) -> str:
    placed = len({own.order_id for own in before.unserved} - {own.order_id for own in after.unserved})
    first = f"{counted(placed, 'order')} got a vehicle. " * bool(placed)
    if not (moved := homes.moved(after)):
        return f"{first}No {'other ' * bool(placed)}order changed vehicle."
    why = f", each to save at least {format_amount(homes.move_cost)} or to keep a rule" * bool(homes.move_cost)
    return f"{first}{counted(len(moved), 'order')} changed vehicle{why}."


def carried_on(plan: Plan, locks: Locks) -> Iterator[str]:
    """A plan has depot goods loaded at the last reload before their delivery, so this shows nowhere else."""
    for name, visits in plan.visits().items():
        if (part := locks.parts.get(name)) and RELOAD in (free := visits[locks.count(name) :]):
            later = [visit.order_id for visit in free[free.index(RELOAD) :] if visit.order_id in part.on_board]
            if later:
                yield (
                    f"{name} keeps order{'s' * (len(later) > 1)} {', '.join(later)} on board while it reloads. "
                    "There is room for that, but the load that is shown before the reload leaves it out."
                )


def explained(plan: Plan, rest: Rest, draft: Draft) -> Plan:
    """The reasons are those that hold for the rest of the day, since a locked vehicle is not free."""
    if not plan.unserved:
        return plan
    left, locks, known = rest.instance, draft.locks, {entry.order_id: entry.reason for entry in draft.plan.unserved}
    of_rest = replace(evaluate(left, rest.part_of(plan.visits())), unserved=plan.unserved)
    unserved, can_load = [], any(AT_DEPOT in vehicle.skills for vehicle in left.vehicles)
    for entry in explain_unserved(left, of_rest, tries_routes=not locks.parts).unserved:
        if entry.order_id not in left.order_by_id:
            reason = known.get(entry.order_id, entry.reason)
        elif locks and not left.vehicles:
            reason = NONE_FREE
        elif AT_DEPOT in left.order_by_id[entry.order_id].skills and not can_load:
            reason = ALL_LEFT
        else:
            reason = f"With the locks as they are: {entry.reason}" if locks else entry.reason
        if source := fetched_from(left.order_by_id.get(entry.order_id)):
            reason = f"Its goods must be fetched {source}. {reason}"
        unserved.append(Unserved(entry.order_id, reason))
    return replace(plan, unserved=tuple(unserved))
