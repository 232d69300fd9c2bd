"""How one plan differs from another, which may be of another day: its routes, its orders, and all that in words."""

from typing import Literal, NamedTuple

from engine.analysis.clusters import carriers
from engine.analysis.figures import key_figures
from engine.model import Instance, Plan
from engine.model.words import counted

SAME_COST = 0.005
# Two runs of one search often differ by up to this share of the cost.
SMALL_SHARE = 0.01
NO_FINDING = "No conclusion can be drawn, because any difference may come from a run that was too short."
Fate = Literal["no longer served", "now served", "changed vehicle", "not in the day", "new in the day"]


class Solved(NamedTuple):
    instance: Instance
    plan: Plan


class OrderChange(NamedTuple):
    order_id: str
    fate: Fate
    before: list[str]
    after: list[str]


def order_changes(base: Solved, other: Solved) -> list[OrderChange]:
    """Every order that does not fare the same, the lost ones first. Vehicles go by their names, as drivers do."""
    before, after = carriers(base.plan), carriers(other.plan)
    changes = []
    for name in base.instance.order_by_id | other.instance.order_by_id:
        olds, news = before.get(name, []), after.get(name, [])
        fate: Fate
        if name not in other.instance.order_by_id:
            fate = "not in the day"
        elif name not in base.instance.order_by_id:
            fate = "new in the day"
        elif set(olds) == set(news):
            continue
        else:
            fate = "changed vehicle" if olds and news else "now served" if news else "no longer served"
        changes.append(OrderChange(name, fate, olds, news))
    return sorted(changes, key=lambda change: (change.fate != "no longer served", change.fate != "now served"))


def priority_edge(base: Plan, other: Plan) -> int:
    """1 if priorities make `other` the better plan although it serves no more orders, -1 for the reverse, and else 0.

    It agrees with `Plan.rank`, but goes by the orders that only one of them serves: weights hold for one day only.
    """

    def only_in(plan: Plan, rival: Plan) -> list[float]:
        left_out = _left_out(rival)
        orders = {at.order_id: at.order for route in plan.routes for at in route.stops if at.order_id in left_out}
        return sorted((order.priority for order in orders.values() if order.skip_cost is None), reverse=True)

    gained, lost = only_in(other, base), only_in(base, other)
    return (gained > lost and len(gained) <= len(lost)) - (gained < lost and len(gained) >= len(lost))


def is_fair_saving(dear: Plan, cheap: Plan) -> bool:
    """Whether `cheap` does no less than `dear` for its money, so that what it costs less is saved."""
    serves_as_many = key_figures(cheap.routes).orders >= key_figures(dear.routes).orders
    leaves_no_more = len(cheap.unserved) <= len(dear.unserved) and cheap.required_unserved <= dear.required_unserved
    keeps_the_rules = not cheap.faults and cheap.window_rules == dear.window_rules
    return serves_as_many and leaves_no_more and keeps_the_rules and priority_edge(dear, cheap) >= 0


def sum_up(base: Plan, other: Plan) -> str:
    """What `other` does against `base`, in sentences whose subject is "It". Whatever is lost comes before the cost."""
    old, new = key_figures(base.routes), key_figures(other.routes)
    more_served, more_left = new.orders - old.orders, len(other.unserved) - len(base.unserved)
    clauses = [f"breaks {counted(len(other.faults), 'rule')}"] if other.faults else []
    if more_served:
        clauses.append(f"serves {_more(more_served, 'order')}")
    if other.unserved:
        clauses.append(f"{'leaves' if more_left else 'still leaves'} {counted(len(other.unserved), 'order')} unserved")
    else:
        clauses.append("leaves none unserved" if more_served else "serves every order")
    clauses.append(_cost_clause(base, other))
    if more_vehicles := new.vehicles - old.vehicles:
        clauses.append(f"uses {_more(more_vehicles, 'vehicle')}")
    if (more_trips := new.trips - old.trips) != more_vehicles:
        clauses.append(f"makes {_more(more_trips, 'trip') if more_trips else 'as many trips'}")
    if longer := round(new.overtime - old.overtime):
        clauses.append(f"has {abs(longer):,} min {'more' if longer > 0 else 'less'} overtime")
    if abs(later := round(new.late - old.late)):
        clauses.append(f"has {abs(later):,} min {'more' if later > 0 else 'less'} lateness")
    return " ".join([f"It {', '.join(clauses[:-1])} and {clauses[-1]}.", *_cautions(base, other, more_served)])


def money(amount: float, whole: float) -> str:
    """Such as "12.50 (3.1%)"."""
    return f"{amount:,.2f}" + (f" ({amount / whole:.1%})" if whole > 0 else "")


def _cost_clause(base: Plan, other: Plan) -> str:
    dearer = other.cost - base.cost
    if abs(dearer) < SAME_COST:
        return "costs the same"
    if dearer < 0 and is_fair_saving(base, other):
        return f"saves {money(-dearer, base.cost)}"
    return f"costs {money(abs(dearer), base.cost)} {'more' if dearer > 0 else 'less'}"


def _cautions(base: Plan, other: Plan, more_served: int) -> list[str]:
    cautions, dearer, edge = [], other.cost - base.cost, priority_edge(base, other)
    if dearer <= -SAME_COST and other.faults:
        cautions.append("The lower cost is no saving, because the plan cannot be driven as it stands.")
    elif edge:
        which = "serves" if edge > 0 else "leaves out"
        cautions.append(f"It {which} orders of a higher priority, which counts before their number and the cost.")
    elif dearer <= -SAME_COST and (more_served < 0 or other.required_unserved > base.required_unserved):
        cautions.append("The lower cost is no saving, because less of the work is done.")
    if base.faults:
        cautions.append(f"The plan that it is set against breaks {counted(len(base.faults), 'rule')}.")
    if base.window_rules != other.window_rules:
        cautions.append("The two price early and late minutes differently, so their costs do not mean the same.")
    if not edge and len(base.unserved) == len(other.unserved) and _left_out(base) != _left_out(other):
        cautions.append("The unserved orders are not the same ones.")
    is_proven = base.status == other.status == "optimal"
    if not cautions and not more_served and not is_proven and SAME_COST <= abs(dearer) < SMALL_SHARE * base.cost:
        cautions.append("A difference this small can be the luck of the search.")
    return cautions


def worth_of(things: str, having: Plan, lacking: Plan) -> str:
    """What the hubs or the lockers save, from a plan with them and a plan without."""
    if having.faults or lacking.faults or having.window_rules != lacking.window_rules:
        return f"These plans do not show what the {things} save, because they do not keep the same rules."
    if (edge := priority_edge(lacking, having)) > 0:
        return f"Without the {things}, orders of a higher priority would be left unserved."
    if edge < 0:
        return f"No saving from the {things} was found: the plan with them leaves out orders of a higher priority."
    if len(lacking.unserved) > len(having.unserved):
        return f"Without the {things}, {counted(len(lacking.unserved), 'order')} would be left unserved."
    if len(lacking.unserved) < len(having.unserved) or lacking.required_unserved < having.required_unserved:
        return f"No saving from the {things} was found: the plan with them leaves more of the work undone."
    if lacking.cost - having.cost < SAME_COST:
        return f"No saving from the {things} was found: the plan without them costs no more."
    return f"The {things} save {money(lacking.cost - having.cost, lacking.cost)} of the cost without them."


def _left_out(plan: Plan) -> set[str]:
    return {unserved.order_id for unserved in plan.unserved}


def _more(count: int, noun: str) -> str:
    return f"{counted(abs(count), noun)} {'more' if count > 0 else 'fewer'}"
