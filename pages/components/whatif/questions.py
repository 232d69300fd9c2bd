"""The what-ifs that take one click."""

from collections.abc import Iterator
from functools import partial

import streamlit as st

from engine.analysis.lockers import every_point_day, is_zone
from engine.model import Instance, Plan, Stop
from engine.model.words import counted
from engine.views.text import markdown_text
from engine.whatif.answers import plan_of, settings_of
from engine.whatif.day_questions import Question, day_questions
from engine.whatif.even_work import answer_evenly, evens_out
from engine.whatif.scenarios import Changes, Scenario, has_load_limits, has_windows, vehicles_in_use
from pages.components.shell.workspace import Day, Run, workspace
from pages.components.whatif.asking import ask, go_compare

EVERY_POINT = "trucks visit every point"
CARDS_PER_ROW = 3


def hubs_to_offer(day: Day) -> tuple[Stop, ...]:
    """Its own, or those of the nearest day that it was copied from."""
    found: Day | None = day
    while found and not found.instance.hubs:
        found = workspace().day(found.parent_id) if found.parent_id else None
    return found.instance.hubs if found else ()


def fewer_meaning(instance: Instance, plan: Plan | None, fewer: int) -> str:
    fleet, in_use = len(instance.vehicles), vehicles_in_use(instance, plan)
    if in_use < fleet:
        return (
            f"The plan uses {in_use:,} of the {fleet:,} vehicles, so this means {in_use - fewer:,}: "
            "the idle ones go, and then the least busy."
        )
    return f"{counted(fleet - fewer, 'vehicle')} in place of {fleet:,}." + (" The least busy go." if plan else "")


def worth_questions(instance: Instance) -> Iterator[Question]:
    if instance.hubs:
        meaning = "The same day with no hand-overs: each order stays on one vehicle."
        yield Question("What do the hubs save?", meaning, partial(Changes(hubs=()).apply, instance))
    if _has_lockers(instance):
        meaning = "Trucks visit every point of each zone instead, pay no parking, and are as many as it takes."
        yield Question("What do the lockers save?", meaning, lambda: Scenario(every_point_day(instance), EVERY_POINT))


def _has_lockers(instance: Instance) -> bool:
    """Several windows at one door are options too, but are no zone to visit point by point."""
    return any(is_zone(order) and len({stop.location for stop in order.deliveries}) > 1 for order in instance.orders)


def quick_questions(day: Day, plan: Plan | None) -> Iterator[Question]:
    instance = day.instance

    def asking(text: str, meaning: str, changes: Changes) -> Question:
        return Question(text, meaning, partial(changes.apply, instance, plan))

    yield from worth_questions(instance)
    yield from day_questions(instance, plan)
    if not instance.hubs and (hubs := hubs_to_offer(day)):
        yield asking("What if we had the hubs back?", f"{counted(len(hubs), 'hub')}, as before.", Changes(hubs=hubs))
    fleet, in_use = len(instance.vehicles), vehicles_in_use(instance, plan)
    if fewer := min(in_use - 1, 2):
        words = "two vehicles" if fewer == 2 else "one vehicle"
        yield asking(f"What if we had {words} fewer?", fewer_meaning(instance, plan, fewer), Changes(vehicles=-fewer))
    idle = f" The plan leaves {fleet - in_use:,} idle as it is." if in_use < fleet else ""
    yield asking(
        "What if we had two vehicles more?", f"{fleet + 2:,} in place of {fleet:,}.{idle}", Changes(vehicles=2)
    )
    if has_windows(instance):
        meaning = "Each opens 30 minutes sooner and closes 30 minutes later."
        yield asking("What if the windows were an hour wider?", meaning, Changes(windows=30))
    yield asking("What if traffic were 20% slower?", "Every drive takes a quarter longer.", Changes(speed=-20))
    if has_load_limits(instance):
        yield asking(
            "What if orders were 20% larger?", "The same stops, each with a fifth more load.", Changes(demand=20)
        )
        yield asking("What if vehicles held 20% more?", "Larger vehicles, at the same costs.", Changes(capacity=20))


def question_button(question: Question, day: Day, base: Run | None) -> None:
    if st.button(question.text, icon=":material/play_arrow:"):
        ask(day, base, question.scenario())


def question_cards(day: Day, base: Run | None) -> None:
    plan = plan_of(base)
    cards = [partial(_question_card, question) for question in quick_questions(day, plan)]
    if vehicles_in_use(day.instance, plan) > 1 and not evens_out(settings_of(base)):
        cards.append(partial(_even_card))
    for first in range(0, len(cards), CARDS_PER_ROW):
        for column, card in zip(st.columns(CARDS_PER_ROW), cards[first : first + CARDS_PER_ROW], strict=False):
            with column.container(border=True, height="stretch", gap="xsmall"):
                card(day, base)


def _question_card(question: Question, day: Day, base: Run | None) -> None:
    question_button(question, day, base)
    st.caption(markdown_text(question.meaning))


def _even_card(day: Day, base: Run | None) -> None:
    if st.button("What if the work were shared evenly?", icon=":material/play_arrow:"):
        go_compare(answer_evenly(workspace(), day, base))
    st.caption("The same day planned afresh, with the drivers' hours evened out. The answer shows what that costs.")
