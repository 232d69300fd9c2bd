"""No page interprets what a user has typed or imported.

Every text of a day and of its runs is given a mark, and every page is walked: each tab, expander, button, switch, box
and uploader on it. All that the pages send is searched for the mark. A field counts as Markdown unless it is
listed as plain, so a new page, widget or field of the model is covered with no change here.
"""

import io
import json
import re
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from functools import partial

import openpyxl
import pytest
from google.protobuf.message import Message
from streamlit.dataframe_util import convert_arrow_bytes_to_pandas_df
from streamlit.runtime.scriptrunner_utils.script_run_context import ScriptRunContext
from streamlit.testing.v1 import AppTest

from engine.methods.method import Cluster, Phase, Result
from engine.model import RoutewrightError, evaluate
from engine.runs import Settings, execute
from engine.store.exchange import scenario_from_json, scenario_to_json
from engine.store.records import to_text
from engine.views.text import markdown_text
from engine.whatif.sweep_records import start_sweep
from engine.whatif.sweeps import FLEET, Axis, Sweep, knobs
from engine.whatif.tuning.search import KIND as SEARCH
from engine.whatif.tuning.search import SearchRecord
from pages.components.shell import workspace as workspaces
from pages.components.shell.frame import PAGES
from tests.support import ROOT, day, delivery, shipment, stop, van

IMAGE, TAG = "![m](x)", "<u>"
MARK = IMAGE + TAG
SHEET = "`m`"  # A sheet's name cannot hold brackets.
ESCAPED = markdown_text(IMAGE)
# By the last names on the way to a field. Ids and addresses are not shown at all.
# The board puts its data into text nodes only, which tests/browser/test_files_and_roads.py checks.
PLAIN = re.compile(
    r"\.(id|form_id|query_string|text\.body|code\.code_text|(selectbox|multiselect)\.(options|raw_values?)"
    r"|text_(input|area)\.(default|value|placeholder)|dataframe\..*|bidi_component\.json)$"
)
HTML = re.compile(r"\.(plotly_chart\.spec|component_instance\.json_args|iframe\.srcdoc|html\.body)$")
QUICK = Settings(iterations=20)
NOTES = (("own column", "own cell"),)
DAYS = {
    "depot": day(
        [
            *(delivery(f"to {x}", x, load=(1, 1), latest=90, notes=NOTES) for x in (-9, -8, 8, 9)),
            delivery("piano", 3, load=(9, 1)),
            delivery("cold", 4, load=(1, 1), skills=["fridge"]),
            shipment("reserved", [], [stop("door", 5, load=(3, 1))], allowed_vehicles=frozenset("u")),
        ],
        [van(name, capacity=(2, 9), skills=["lift"], max_stops=3, notes=NOTES) for name in "uvw"],
        dimensions=("crates", "kg"),
        notices=("notice",),
    ),
    "hubs and zones": day(
        [
            shipment("across", [stop("p", 1, latest=10)], [stop("d", 99)]),
            shipment("zone", [], [stop("a", 5, fee=1), stop("b", 5, 2, fee=2)]),
        ],
        [van("west", shift_end=110), van("east", 100, shift_start=20, shift_end=160)],
        hubs=(stop("mid", 50),),
    ),
}


def workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.title = SHEET
    for row in (["order_id", "x", "y", MARK], [MARK, MARK, 1, MARK]):
        book.active.append(row)
    book.create_sheet(f"{SHEET} 2").append([MARK])
    book.save(content)
    return content.getvalue()


# Each is offered to every uploader. Most are refused, in words that quote them.
FILES = [
    (f"{MARK}.csv", f"order_id,x,y,quantity,{MARK}\n{MARK},1,2,3,{MARK}".encode(), "text/csv"),
    (f"{MARK}.csv", f"vehicle_id,order_id,x,y,latest,{MARK}\n{MARK},{MARK},{MARK},2,{MARK},1".encode(), "text/csv"),
    (f"{MARK}.xlsx", workbook(), "application/octet-stream"),
    (f"{MARK}.json", f'{{"{MARK}": "{MARK}"}}'.encode(), "application/json"),
]
VALUES = {
    "button": lambda _: [True],
    "toggle": lambda toggle: [not toggle.value],
    "checkbox": lambda box: [not box.value],
    "selectbox": lambda box: [0] if box.options and box.value is None else [],
    "text_input": lambda box: [MARK] if box.value else [],
    "file_uploader": lambda uploader: [[file] if uploader.accept_multiple_files else file for file in FILES],
}


def marked(value):
    """With the mark before every text in it."""
    if isinstance(value, str):
        return MARK + value
    if is_dataclass(value):
        names = (field.name for field in fields(value) if field.init and field.name != "profile")
        return replace(value, **{name: marked(getattr(value, name)) for name in names})
    if isinstance(value, tuple | frozenset):
        return getattr(value, "_make", type(value))(map(marked, value))
    return value


def imported(scenario):
    """The day and runs of a scenario file, with the mark before every further text that the import lets pass."""
    for key, text in sorted(set(re.findall(r'("\w+":)"([^"]*)"', scenario))):
        if MARK not in text and key != '"shortfall":':  # It would make every run too short to be compared.
            trial = scenario.replace(f'{key}"{text}"', f'{key}"{MARK}{text}"')
            with suppress(RoutewrightError):
                scenario_from_json("scenario.json", trial.encode())
                scenario = trial
    return scenario_from_json("scenario.json", scenario.encode())


def outcomes(instance):
    """A rough plan with all that a method can add, one that breaks rules, one with a bound, and a poorer one."""
    solved = execute(instance, QUICK)
    plan, ids, routes = solved.plan, tuple(instance.order_by_id), solved.plan.visits()
    rough = Result(
        routes,
        notes=(MARK,),
        clusters=(Cluster(ids[:1]), Cluster(ids[1:])),
        phases=(Phase(MARK, plan.cost, 0, 1.0),),
        series={MARK: ((0.0, 1.0), (1.0, 2.0))},
        figures={MARK: 1.0},
        shortfall=MARK,
    )
    yield replace(solved, result=rough)
    overloaded = evaluate(instance, {instance.vehicles[0].id: [visit for own in routes.values() for visit in own]})
    bounded = replace(plan, status="feasible" if instance.hubs else "optimal", lower_bound=plan.cost)
    for other in (overloaded, bounded, evaluate(instance, {})):
        yield replace(solved, plan=other, result=Result(other.visits(), shortfall=""))


def fail(*_):
    raise RoutewrightError(MARK)


def fill(space, instance):
    """The runs to open the pages on. They come from a scenario file, and their day has a parent and a sweep."""
    original = space.add_day(marked(instance), MARK)
    for outcome in outcomes(original.instance):
        last = space.add_plan(original, QUICK, outcome, MARK)
    original.note = last.note = MARK
    last.job.state = "interrupted"
    filed = imported(scenario_to_json(space, original))
    copy, runs = filed.days[0], filed.runs
    copy.parent_id, copy.change = original.id, MARK
    space.add_scenario(filed)
    space.add_plan(copy, Settings(origin="upload"), runs[1].job.outcome, MARK)
    runs.append(space.start(copy, QUICK, MARK, runner=fail))
    start_sweep(space, copy, None, Sweep(QUICK, (Axis.of(knobs(QUICK.method)[FLEET], "1, 2"),), seeds=1))
    searched = SearchRecord(copy.id, QUICK, 60, ("removed",), {"boldness": MARK}, state="finished", error=MARK)
    space.put(SEARCH, copy.root_id, to_text(searched))
    for run in space.runs():
        run.job.ended.wait()
    return runs


def texts(message, path=""):
    for field, value in message.ListFields():
        where = f"{path}.{field.name}"
        for item in [value] if isinstance(value, Message | str | bytes | int | float) else value:
            if isinstance(item, Message):
                yield from texts(item, where)
            elif where.endswith("dataframe.columns"):
                yield from ((".column.help", column.get("help") or "") for column in json.loads(item).values())
            elif isinstance(item, str):
                yield where, item
            elif where.endswith("arrow_data.data"):
                yield where, convert_arrow_bytes_to_pandas_df(item).to_csv()


def fault(where, text):
    if HTML.search(where):
        # Plotly's JSON spells out "<". In a script of the replay that is the very escape that is wanted.
        return TAG in (text if ".iframe." in where else text.replace("\\u003c", "<").replace("\\u003e", ">")) and "HTML"
    if PLAIN.search(where):
        return ESCAPED in text and not where.endswith("id") and "escaped, though shown as it is"
    return ((IMAGE in text or SHEET in text) and "Markdown") or (markdown_text(ESCAPED) in text and "escaped twice")


@pytest.fixture(scope="module")
def days():
    """The runs of each, in a workspace of their own, in which the pages' buttons start no run and delete nothing."""
    space = workspaces.Workspace()
    days = [fill(space, instance) for instance in DAYS.values()]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(space, "start", lambda *_, **__: days[0][0])
        patch.setattr(space.bounder, "start", lambda *_: None)
        patch.setattr("pages.components.tuning.search_panel.start_search", lambda *_: None)
        patch.setattr(space, "delete", lambda _: None)
        for keeping in ("put", "drop"):
            patch.setattr(space, keeping, lambda *_: None)
        patch.setattr(workspaces, "Workspace", lambda _: space)
        workspaces.workspace.clear()
        yield days
    workspaces.workspace.clear()
    space.close()


@pytest.fixture
def sent(monkeypatch):
    """Every text that goes to the browser, even in a toast or before a change of page, with the field that holds it."""
    found, enqueue = set(), ScriptRunContext.enqueue

    def listen(context, message):
        found.update(texts(message.delta))
        enqueue(context, message)

    monkeypatch.setattr(ScriptRunContext, "enqueue", listen)
    return found


def moves(app):
    """What can be done on the page as it stands, by name."""
    for tabs in app.get("tab_container"):
        for tab in tabs.children.values() if tabs.proto.id else ():
            yield f"tab {tab.label}", partial(unfold, tabs.proto.id, tab.label)
    for expander in (*app.expander, *app.status):
        if expander.proto.id:
            yield f"expander {expander.label}", partial(unfold, expander.proto.id, True)
    for kind, values in VALUES.items():
        for number, widget in enumerate(app.get(kind)):
            for choice, value in enumerate([] if widget.disabled else values(widget)):
                yield f"{kind} {widget.label} {choice}", partial(enter, kind, number, value)


def unfold(element_id, value, app):
    """A tab or expander whose content is drawn only when it is open. Its id ends in its key."""
    app.session_state[element_id.split("-", 2)[2]] = value


def enter(kind, number, value, app):
    """With the mark in every empty text box, and the widget's form submitted."""
    widget = app.get(kind)[number]
    for box in app.text_input:
        if not (box.value or box.disabled):
            box.set_value(MARK)
    (widget.select_index if kind == "selectbox" else widget.set_value)(value)
    if kind != "button" and widget.form_id:
        next(button for button in app.button if button.form_id == widget.form_id).click()


def walk(page, query, tried):
    """Makes each move once, on the page as it was when the move was found."""
    paths = [()]
    for path in paths:
        app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120).switch_page(page.script)
        app.query_params.update(query)
        app.run()
        for move in path:
            move(app)
            app.run()
        assert not app.exception
        if app.title and app.title[0].value == page.title:
            for name, move in moves(app):
                if name not in tried:
                    tried.add(name)
                    paths.append((*path, move))


def assert_escaped(sent):
    assert any(ESCAPED in text for _, text in sent)
    faults = [
        (kind, where, text[max(text.find(IMAGE) - 40, 0) :][:120])
        for where, text in sent
        if (kind := fault(where, text))
    ]
    assert not faults, "\n".join(map(str, sorted(faults)))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.title)
def test_no_page_interprets_users_text(page, days, sent):
    tried = set()
    for runs in days:
        for run in runs:
            others = [other.id for other in runs if other is not run]
            walk(page, {"run": run.id, "with": others, "vehicle": run.day.instance.vehicles[0].id}, tried)
    assert_escaped(sent)
