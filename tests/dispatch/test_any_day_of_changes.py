"""Random edits, events, remedies, what-ifs and undos: no locked stop ever moves, and no order is lost."""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest

from engine.dispatch import events
from engine.dispatch.adoption import adopt
from engine.dispatch.history import History
from engine.dispatch.locks import Refused
from engine.dispatch.placing import good_place
from engine.formats.validate import validate
from engine.runs import Settings
from engine.store.exchange import scenario_from_json, scenario_to_json
from engine.store.library import Library
from engine.whatif.answers import answer
from engine.whatif.remedying import open_remedies, remedied
from engine.whatif.scenarios import Changes
from tests.support import random_instance, with_working_day

STEPS = Settings(iterations=150)
SEEDS, ACTIONS = 24, 22


class Planner:
    """Each action notes which orders the day should have afterwards, apart from the code under test."""

    def __init__(self, seed, folder=None):
        self.random, self.library = Random(seed), Library(folder)
        instance = random_instance(seed, orders=16, vehicles=5)
        instance = with_working_day(instance, seed, scale=2) if seed % 2 else instance
        self.spare = list(instance.orders[11:])
        self.day = self.library.add_day(replace(instance, orders=instance.orders[:11]))
        self.library.start(self.day, STEPS).job.ended.wait()
        self.orders, self.clock, self.asked = set(self.day.instance.order_by_id), 0.0, []

    def history(self):
        if pending := History(self.library, self.day).pending:
            pending.job.ended.wait()
        return History(self.library, self.day)

    def order(self, draft):
        return self.random.choice(draft.day.orders).id

    def vehicle(self, draft):
        return self.random.choice([route.vehicle for route in draft.plan.routes] + [draft.day.vehicles[-1]]).id

    def later(self, draft):
        self.clock = draft.locks.now + self.random.choice((0, 3, 8, 15))
        return self.clock

    def move(self, history, draft):
        name, vehicle = self.order(draft), self.vehicle(draft)
        place = (self.random.randint(0, 5),) if self.random.random() < 0.5 else good_place(draft, name, vehicle)
        history.change(lambda own: own.moved(name, vehicle, *place))

    def take_off(self, history, draft):
        history.change(lambda own: own.taken_off(self.order(draft)))

    def pin(self, history, draft):
        history.change(lambda own: own.pinned(self.order(draft)))

    def lock(self, history, draft):
        whole = [self.vehicle(draft)] * (self.random.random() < 0.3)
        history.change(lambda own: own.locked([*draft.locks.vehicles, *whole], self.later(draft)))

    def cancel(self, history, draft):
        name = self.order(draft)
        history.change(lambda own: own.cancelled(name))
        self.orders.remove(name)

    def add(self, history, draft):
        if new := next((own for own in self.spare if own.id not in self.orders), None):
            day = replace(draft.day, orders=(*draft.day.orders, new))
            if self.random.random() < 0.5:
                history.correct(day, "Added an order.")
            else:
                history.change(lambda own: events.urgent_order(own, day, new.id, self.later(draft)), replans=True)
            self.orders.add(new.id)

    def change_a_window(self, history, draft):
        chosen, opens = self.random.choice(list(draft.day.stops())), self.random.randint(0, 80)
        day = draft.day.with_stops(lambda s: replace(s, earliest=opens, latest=opens + 20) if s is chosen else s)
        history.correct(day, "Changed a window.")

    def lose_a_vehicle(self, history, draft):
        goods = self.random.choice(("fetch", "brought back", "depot"))
        history.change(lambda own: events.vehicle_out(own, self.vehicle(draft), self.later(draft), goods), True)

    def run_late(self, history, draft):
        self.late, minutes = self.vehicle(draft), self.random.choice((5, 30))
        history.change(lambda own: events.running_late(own, self.late, self.later(draft), minutes), True)

    def remedy(self, history, draft):
        name = self.random.choice(draft.plan.unserved).order_id if draft.plan.unserved else None
        if found := name and open_remedies(draft, name):
            history.change(lambda own: remedied(own, found[0]))
            assert name in {visit.order_id for visit in history.draft().plan.visits()[found[0].vehicle.id]}

    def replan(self, history, _):
        history.replan()

    def ask(self, history, draft):
        changes = self.random.choice(
            (Changes(vehicles=1), Changes(vehicles=-1), Changes(windows=10), Changes(demand=20))
        )
        if len(draft.plan.routes) > 1:
            self.asked.append(answer(self.library, history.day, history.run, changes.apply(draft.day, draft.plan))[1])
        self.asked.append(history.start(STEPS))
        for run in self.asked:
            run.job.ended.wait()

    def adopt(self, *_):
        if self.asked:
            adopt(self.library, self.random.choice(self.asked))


CHANGES = [
    getattr(Planner, name)
    for name in [
        "move",
        "move",
        "take_off",
        "pin",
        "lock",
        "cancel",
        "add",
        "add",
        "change_a_window",
        "lose_a_vehicle",
        "run_late",
        "remedy",
        "remedy",
        "replan",
        "ask",
        "adopt",
        "adopt",
    ]
]


def timetable(draft):
    return {r.vehicle.id: [(s.action, s.stop.id, s.location, s.start) for s in r.stops] for r in draft.plan.routes}


def real_orders(draft):
    return {name for name in draft.day.order_by_id if "(first leg)" not in name}


def assert_the_past_stands(before, after, is_event):
    """An event may cut short or delay the drive that is under way. Nothing else touches that either."""
    old, new, now = timetable(before), timetable(after), after.locks.now
    for route in before.plan.routes:
        name = route.vehicle.id
        past = [line for line in old[name] if line[-1] < now]
        locked = old[name][: len(before.locks.parts[name].stops)] if name in before.locks.parts else []
        for fixed in (past,) if is_event else (past, locked):
            assert new.get(name, [])[: len(fixed)] == fixed
    for name, lines in new.items():
        assert [line for line in lines if line[-1] < now - 1e-3] == [x for x in old.get(name, []) if x[-1] < now - 1e-3]
        assert name not in before.locks.out or lines == old[name]


def assert_goods_and_pins_stay(before, after):
    old, new = ({s.order_id: r.vehicle.id for r in own.plan.routes for s in r.stops} for own in (before, after))
    for route in before.plan.routes:
        name = route.vehicle.id
        if (
            route.depart < before.locks.now - 1e-3
            and route.trips == 1
            and name not in after.locks.out - before.locks.out
        ):
            from_depot = [
                {n for n, own in where.items() if own == name and not draft.day.order_by_id[n].pickups}
                for where, draft in ((old, before), (new, after))
            ]
            if next(own for own in after.plan.routes if own.vehicle.id == name).trips == 1:
                assert from_depot[0] & after.day.order_by_id.keys() == from_depot[1]


def play(planner, done):
    states = {}
    for _ in range(ACTIONS):
        history = planner.history()
        before, number = history.draft(), history.current.number
        states[number] = timetable(before), before.locks, set(planner.orders)
        if planner.random.random() < 0.15:
            planner.random.choice((history.undo, history.undo, history.redo))()
            after = planner.history().draft()
            *expected, orders = states[history.current.number]
            assert [timetable(after), after.locks] == expected
            planner.orders = set(orders)
            done["undo"] += history.current.number != number
        else:
            action = planner.random.choice(CHANGES)
            try:
                action(planner, history, before)
            except Refused:
                assert planner.history().current.number == number
            history = planner.history()
            after = history.draft()
            assert not history.trouble
            assert_the_past_stands(before, after, action in (Planner.lose_a_vehicle, Planner.run_late))
            assert_goods_and_pins_stay(before, after)
            if action in (Planner.replan, Planner.adopt, Planner.add):
                old, new = ({s.order_id: r.vehicle.id for r in d.plan.routes for s in r.stops} for d in (before, after))
                assert all(old.get(name) == new.get(name) for name in before.locks.pins & after.locks.pins)
            done[action.__name__] += history.current.number != number and bool(before.locks.parts)
        served = {stop.order_id for route in after.plan.routes for stop in route.stops}
        left = {entry.order_id for entry in after.plan.unserved if entry.reason}
        assert real_orders(after) == planner.orders
        assert (served | left, served & left) == (set(after.day.order_by_id), set())
        validate(after.day)


def test_no_locked_stop_moves_and_no_order_is_lost():
    done = Counter()
    for seed in range(SEEDS):
        planner = Planner(seed)
        try:
            play(planner, done)
        except AssertionError as error:
            raise AssertionError(f"Seed {seed}: {[own.words for own in planner.history().versions]}") from error
        finally:
            planner.library.close()
    assert {name for name, count in done.items() if count} == {"undo", *(own.__name__ for own in CHANGES)} - {"ask"}


@pytest.mark.parametrize("seed", (1, 2))
def test_every_version_is_the_same_after_a_restart_and_in_a_scenario_file(seed, tmp_path):
    def versions(library, day):
        history = History(library, day)
        runs = [library.run(version.run_id) for version in history.versions]
        plans = [(run.day.instance, run.job.outcome.plan, library.locks(run)) for run in runs]
        return history.current.number, history.to_redo and history.to_redo.words, len(history.tries()), plans

    planner = Planner(seed, tmp_path)
    play(planner, Counter())
    expected, text = versions(planner.library, planner.day), scenario_to_json(planner.library, planner.day)
    planner.library.close()
    library = Library(tmp_path)
    library.add_scenario(imported := scenario_from_json("day.json", text.encode()))
    assert versions(library, library.day(planner.day.id)) == versions(library, imported.days[0]) == expected
    assert len(library.revisions(planner.day)) > 2
    library.close()
