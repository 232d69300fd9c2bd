from contextlib import closing
from dataclasses import replace
from threading import Event

import pytest

from engine.dispatch.adoption import adopt, what_ifs
from engine.dispatch.events import vehicle_out
from engine.dispatch.history import History
from engine.dispatch.locks import Refused
from engine.store.exchange import scenario_from_json, scenario_to_json
from engine.store.library import Library
from engine.whatif.answers import answer
from engine.whatif.scenarios import Changes
from tests.support import day, delivery, random_instance, van
from tests.support.drafts import STEPS, draft_of, sequences, starts

DAY = day(
    [delivery(n, x, load=1) for n, x in zip("abc", (10, 20, -10), strict=True)], [van(n, capacity=2) for n in "uvw"]
)


@pytest.fixture
def library(tmp_path):
    with closing(Library(tmp_path)) as own:
        yield own


@pytest.fixture
def history(library):
    stored = library.add_day(DAY, "Monday")
    library.add_plan(stored, STEPS, draft_of(DAY, v="ab", w="c").outcome())
    return History(library, stored)


def settled(history):
    if history.pending:
        history.pending.job.ended.wait()
    return History(history.library, history.root)


def finished(run):
    run.job.ended.wait()
    return run


def with_order(instance, name, x):
    return replace(instance, orders=(*instance.orders, delivery(name, x, load=1)))


def test_a_correction_changes_the_day_in_place_and_is_undone_with_its_re_planning(library, history):
    first = history.run
    history.correct(with_order(DAY, "d", -11), "Added order d.")
    history = settled(history)
    assert ([own.title for own in library.days()], history.day.title) == (["Monday"], "Monday")
    assert sequences(history.draft().plan)["w"] in ("cd", "dc") and history.tries() == [first]
    history.undo()
    assert (history.run, history.day.instance) == (first, DAY)
    history.redo()
    assert (len(history.day.instance.orders), history.draft().plan.unserved) == (4, ())
    library.delete(history.day)
    assert (library.days(), library.runs()) == ([], [])


def test_a_later_run_is_a_try_until_it_is_adopted(library, history):
    first, tried = history.run, finished(history.start(STEPS))
    assert settled(history).run is first
    assert adopt(library, tried).draft().plan == tried.job.outcome.plan
    assert set(tried.job.outcome.plan.visits()) == {"v", "w"}


def test_a_try_is_still_one_in_a_scenario_file(library, history):
    finished(history.start(STEPS))
    library.add_scenario(imported := scenario_from_json("day.json", scenario_to_json(library, history.day).encode()))
    assert History(library, imported.days[0]).run.number == 1


def test_a_what_if_that_is_adopted_keeps_the_corrections_made_since(library, history):
    asked = finished(answer(library, history.day, history.run, Changes(capacity=100).apply(DAY))[1])
    history.correct(with_order(DAY, "d", 15), "Added order d.")
    assert [own.title for own in what_ifs(library, settled(history).day)] == ["Vehicles 100% larger"]
    draft = settled(adopt(library, asked)).draft()
    assert ([own.id for own in draft.day.orders], draft.plan.unserved) == (list("abcd"), ())
    assert draft.day.vehicles[0].capacity == (4,)


def test_a_try_from_the_morning_does_not_undo_an_event(library, history):
    tried = finished(history.start(STEPS))
    history.change(lambda draft: vehicle_out(draft, "v", 12), replans=True)
    history = settled(history)
    assert history.news().drivers and "b" in [own.stop.order_id for own in history.news().customers]
    history.mark_told()
    assert history.news() == ([], [])
    plan = settled(adopt(library, tried)).draft().plan
    assert (starts(plan)["v"], plan.unserved, plan.faults) == ([10], (), ())


def test_a_change_to_a_plan_that_is_no_longer_current_is_refused(library, history):
    other = History(library, history.day)
    history.change(lambda draft: draft.moved("c", "u", 0))
    with pytest.raises(Refused, match="another window"):
        other.change(lambda draft: draft.taken_off("a"))


def test_while_the_day_is_planned_again_it_can_only_be_undone(library, history, monkeypatch):
    may_end = Event()
    monkeypatch.setattr("engine.dispatch.saved_drafts.replan", lambda *_, **__: may_end.wait() and 1 / 0)
    history.correct(with_order(DAY, "d", 15), "Added order d.")
    with pytest.raises(Refused, match="being planned again"):
        history.change(lambda draft: draft.taken_off("a"))
    history.undo()
    assert (history.pending, history.day.instance) == (None, DAY)
    history.redo()
    history.replan()
    may_end.set()
    history = settled(history)
    assert "not planned again" in history.trouble and history.draft().plan.unserved[0].order_id == "d"


def test_revisions_share_a_travel_table_in_the_store(library, tmp_path):
    instance = random_instance(1, {"table"})
    history = History(library, library.add_day(instance))
    for count in (3, 2):
        history.correct(replace(instance, orders=instance.orders[:count]), "Cancelled an order.")
    assert "float64" not in history.day.text()
    with closing(Library(tmp_path)) as other:
        assert History(other, other.days()[0]).day.instance == replace(instance, orders=instance.orders[:2])
