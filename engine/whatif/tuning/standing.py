"""How a run's plan stands against the best known plan of its day, under the same rules."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from engine.analysis.gaps import LEVEL, gap, gap_text
from engine.model import Plan
from engine.model.words import counted
from engine.store.entries import Run
from engine.whatif.comparison import Planned


class Standing(NamedTuple):
    """`rival` is the best of the other plans. `brief` is for a list."""

    kind: Literal["alone", "best", "level", "behind"]
    brief: str
    sentence: str
    rival: Planned | None = None


def standing(run: Run, plan: Plan, ranked: Sequence[Planned]) -> Standing:
    """`ranked` is what `ranked_plans` gives for the run's day and settings."""
    rival = next((other for other in ranked if other.run is not run), None)
    if rival is None:
        return Standing("alone", "The only plan", "The day has no other plan under the same rules to measure it by.")
    own, theirs = (judged.rank(run.job.settings.objective) for judged in (plan, rival.plan))
    who, share = f"{rival.run.title}, at {rival.plan.cost:,.2f}", gap(plan.cost, rival.plan.cost)
    if own[:-1] > theirs[:-1]:
        brief, words = _shortcoming(plan, rival.plan)
        return Standing("behind", brief, f"It {words} the best known plan ({who}). That comes before cost.", rival)
    if own[:-1] < theirs[:-1]:
        words = _shortcoming(rival.plan, plan)[1]
        return Standing("best", "Best known", f"This is the best known plan. The next ({who}) {words} it.", rival)
    if abs(share) < LEVEL:
        return Standing("level", "Level with the best", f"It costs the same as the best known plan ({who}).", rival)
    brief, amount = gap_text(plan.cost, rival.plan.cost), f"{abs(plan.cost - rival.plan.cost):,.2f}"
    if share < 0:
        return Standing("best", "Best known", f"This is the best known plan, {brief} of the next ({who}).", rival)
    return Standing("behind", brief, f"It is {brief} the best known plan ({who}), which costs {amount} less.", rival)


def _shortcoming(worse: Plan, better: Plan) -> tuple[str, str]:
    """What it loses on before cost: for a list, and for the middle of a sentence."""
    if len(worse.faults) > len(better.faults):
        return "Breaks rules", "breaks more rules than"
    if worse.rank()[1] == better.rank()[1]:
        more = counted(len(worse.routes) - len(better.routes), "vehicle")
        return f"{more} more", f"uses {more} more than"
    if (fewer := worse.required_unserved - better.required_unserved) > 0:
        return f"{counted(fewer, 'order')} fewer", f"serves {counted(fewer, 'order')} fewer than"
    return "Leaves out priority orders", "leaves out orders of a higher priority than"
