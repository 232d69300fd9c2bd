"""The rounds of section 3.6 on one offer of ways, and how a day's time is divided among the offers."""

from collections.abc import Iterable
from itertools import count
from typing import NamedTuple

from engine.methods.beam.parameters import BeamParameters
from engine.methods.beam.rounds import Day, Round
from engine.methods.beam.ways.legs import cluster_legs
from engine.methods.beam.ways.offers import Offer, Ways
from engine.model import RunContext

FIRST_WIDTH = 5
WIDENING = 4.0
LEAST_WIDENING = 1.5
# The most that the beam widens to by itself: against the clock, and when the run has to be repeatable.
WIDEST = 20_000
WIDEST_REPEATABLE = 320
# Shares of the time that is left when each phase begins.
CLUSTERING_SHARE = 0.2
FIRST_ROUTING_SHARE = 0.6
ROUND_SHARE = 0.7
SEVERAL_WAYS_SHARE = 0.15
ONE_CLUSTER_SHARE = 0.5
# Further offers are tried until this share of the whole time is gone.
TRYING_SHARE = 0.5
# The best offer is clustered again with these costs of a cluster, in trip lengths.
OTHER_CLUSTER_COSTS = (10.0, 2.0, 25.0)
FINALISTS = 3
# A wider beam is not expected to bring a plan's cost below this share.
WITHIN_REACH = 0.75


class Played(NamedTuple):
    """`ended` is in seconds from the start of the run."""

    number: int
    width: int
    round: Round
    cluster_costs: list[float]
    states: int
    ended: float


class Trial:
    """One offer, clustered, and the rounds that it has had. They can be taken up again later."""

    def __init__(self, offer: Offer, parameters: BeamParameters, context: RunContext) -> None:
        self.offer, self.parameters, self._run = offer, parameters, context
        for_clusters = context.share(CLUSTERING_SHARE)
        self.clusters = cluster_legs(offer.legs, parameters, lambda: for_clusters.should_stop, offer.cluster_cost)
        self.day = Day(offer.legs, list(self.clusters.values()), parameters, context)
        self.played: list[Played] = []
        self._rounds = min(parameters.rounds, parameters.rounds if context.iterations is None else context.iterations)
        self._was_cut = self._are_moving = False
        self._routing = self._finishing = 0.0

    @property
    def best(self) -> Played:
        return min(self.played, key=lambda one: one.round.plan.rank(self._run.objective))

    @property
    def rank(self) -> tuple[int, int, int, float]:
        return self.best.round.plan.rank(self._run.objective)

    @property
    def seconds(self) -> float:
        """What its last round took."""
        return self._routing + self._finishing

    def play(self, context: RunContext, must_finish: bool = False) -> bool:
        """One more round, unless it would repeat the last or not fit in the time. Says whether there was one."""
        day, number = self.day, len(self.played) + 1
        if (width := self._next_width(context)) is None:
            return False
        which = f", with {self.offer.words}" if day.legs.instance.hubs else ""
        context.observer.stage(f"Round {number}: routing the clusters with a beam of {width:,}{which}")
        began, is_first = context.elapsed, number == 1
        share = FIRST_ROUTING_SHARE if is_first and not day.is_one_cluster else 1.0
        routed = day.route_clusters(width, context.share(share), is_first and not self.parameters.beam_width)
        self._routing = context.elapsed - began
        context.observer.stage(f"Round {number}: chaining the work onto the vehicles{which}")
        made = day.finish(routed, context, must_finish)
        self._finishing = context.elapsed - began - self._routing
        if made is None:
            return False
        states = sum(part.states for part in routed)
        self.played.append(Played(number, width, made, day.cluster_costs(routed), states, self._run.elapsed))
        self._was_cut = any(part.was_cut for part in routed)
        self._are_moving = day.multipliers.update(made.selected) and (self._was_cut or not day.is_one_cluster)
        return True

    def _next_width(self, context: RunContext) -> int | None:
        if not self.played:
            return self.parameters.beam_width or FIRST_WIDTH
        width, rounds_left = self.played[-1].width, self._rounds - len(self.played)
        if rounds_left <= 0 or context.remaining < self.seconds or context.should_stop:
            return None
        # Only ways that lie in several clusters need many rounds. Otherwise the time is better spent on width.
        needs_rounds = self._are_moving and self.day.legs.choices.max() > 1 and not self.day.is_one_cluster
        wider = width
        if self._was_cut and not self.parameters.beam_width:
            wider = self._widened(width, rounds_left if needs_rounds else 1, context)
        return wider if wider != width or self._are_moving else None

    def _widened(self, width: int, rounds_left: int, context: RunContext) -> int:
        if context.iterations is not None:
            return min(int(width * WIDENING), WIDEST_REPEATABLE)
        factor = (ROUND_SHARE * context.remaining / rounds_left - self._finishing) / max(self._routing, 1e-6)
        if factor >= LEAST_WIDENING * WIDENING:
            return min(int(width * WIDENING), WIDEST)
        return min(int(width * factor), WIDEST) if factor >= LEAST_WIDENING else width


class Contest:
    """The trials that have a plan. The first is that of the direct ways, which also wins a tie."""

    def __init__(self, direct: Trial, context: RunContext) -> None:
        self.direct, self.trials, self._context = direct, [direct], context
        self._shown: Played | None = None
        self._show_best()

    @property
    def leader(self) -> Trial:
        return min(self.trials, key=lambda trial: trial.rank)

    def hold(self, ways: Ways | None) -> None:
        """Give every offer a first round, and the rest of the time to those that may still come out cheapest."""
        context = self._context
        self._try(ways.offers() if ways else [])
        if single := self._best_single(1):
            self._try(single[0].offer._replace(cluster_cost=cost) for cost in OTHER_CLUSTER_COSTS)
        for trial in (*self._best_single(FINALISTS), self.direct) if single else ():
            self._go_on(trial, 1.0, rounds=1)
        # A step limit gives the direct ways all their rounds, so that hubs can never make the plan dearer.
        if context.iterations is not None or self._is_within_reach(self.direct):
            self._go_on(self.direct, 1.0)
        for trial in self.trials[1:]:
            if not trial.offer.legs.spare_ways:
                share = ONE_CLUSTER_SHARE if trial.day.is_one_cluster else SEVERAL_WAYS_SHARE
                self._go_on(trial, share if single and trial is not self.leader else 1.0)
        for trial in self._best_single(1):
            self._go_on(trial, 1.0)
        self._go_on(self.direct, 1.0)

    def _try(self, offers: Iterable[Offer]) -> None:
        context = self._context
        waiting = iter(offers)
        while context.elapsed < (until := self._last_moment_to_try()) and not context.should_stop:
            if (offer := next(waiting, None)) is None:
                return
            last = self.trials[-1]
            if context.elapsed + last.seconds * len(offer.legs.offered) / len(last.offer.legs.offered) > until:
                return
            trial = Trial(offer, self.direct.parameters, context)
            if not any(_are_alike(trial, other) for other in self.trials) and trial.play(context):
                self.trials.append(trial)
                self._show_best()

    def _last_moment_to_try(self) -> float:
        return self._context.seconds * (TRYING_SHARE if len(self.trials) > 1 else 1)

    def _best_single(self, most: int) -> list[Trial]:
        """Of the trials that offer each order one way, and some a hub."""
        return sorted((one for one in self.trials if one.offer.legs.spare_ways), key=lambda one: one.rank)[:most]

    def _is_within_reach(self, trial: Trial) -> bool:
        return (*trial.rank[:-1], WITHIN_REACH * trial.rank[-1]) <= self.leader.rank

    def _go_on(self, trial: Trial, share: float, rounds: int | None = None) -> None:
        context = self._context.share(share)
        for _ in count() if rounds is None else range(rounds):
            if not trial.play(context):
                break
            self._show_best()

    def _show_best(self) -> None:
        if (best := self.leader.best) is not self._shown and not self._context.should_stop:
            self._shown = best
            self._context.observer.offer(best.round.plan.visits)


def _are_alike(one: Trial, other: Trial) -> bool:
    parts = [{members.tobytes() for members in trial.clusters.values()} for trial in (one, other)]
    return one.offer.legs is other.offer.legs and parts[0] == parts[1]
