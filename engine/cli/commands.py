"""What each command does. Each returns its exit status."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from engine.analysis.forewarnings import NO_TIME, forewarnings, stops_take_no_time
from engine.analysis.gaps import proof_sentence
from engine.cli.day import read_day
from engine.cli.outputs import for_outputs
from engine.compiling import start_compiling
from engine.exports import export
from engine.exports.arrival_windows import USUAL_WIDTH, plan_to_arrival_windows
from engine.exports.geojson import ON_A_PLANE
from engine.formats import read_plan
from engine.formats.plans.plan_json import read_routes
from engine.formats.research.text_formats import is_research
from engine.formats.research.vrplib_format import is_vrplib
from engine.formats.tables.columns import COLUMNS
from engine.model import Instance, Plan, RoutewrightError, format_amount

UNSERVED_SHOWN = 10
OPENING_BYTES = 4096


def solve(options: Namespace) -> int:
    if not (files := _files(options)):
        raise RoutewrightError("Say where to write the plan, with --out FILE or --report FILE.")
    for out in files:
        _refuse_unwritable(out, options.instance)
    if options.move_cost is not None and not options.start_from:
        raise RoutewrightError("--move-cost needs --start-from, which names the plan whose orders are to stay.")
    earlier = read_routes(options.start_from) if options.start_from else None
    instance = for_outputs(read_day(options), options)

    # Imported here so that the other commands, and bad input, do not wait for Numba to load.
    from engine import search
    from engine.cli.watch import execute_in_view
    from engine.dispatch.replanning.start_from import start_from
    from engine.runs import Settings, execute

    settings = Settings(
        options.method,
        dict(options.set),
        options.time_limit,
        options.iterations,
        options.seed,
        options.workers,
        options.objective,
        options.window_penalty,
        options.late_at_end,
    )
    _forewarn(settings.window_rules().apply(instance), options.instance)
    for caution in (cautions := settings.cautions(instance)):
        print(f"Warning: {caution}", file=sys.stderr)
    if earlier is None:
        run = partial(execute, instance, settings, scheduler=options.scheduler)
    elif options.scheduler:
        raise RoutewrightError("--start-from plans on this computer alone, so leave out --scheduler.")
    else:
        run = partial(start_from, instance, earlier, settings, move_cost=options.move_cost)
    if not search.is_compiled():
        start_compiling("simd")  # This process compiles the rest of the search meanwhile.
    outcome = execute_in_view(run, settings.seconds)
    _write(outcome.instance, outcome.plan, options)

    if outcome.stopped:
        print("Stopped early. This is the best plan so far.")
    for note in outcome.result.notes:
        if note not in cautions:
            print(note)
    _summarise(instance, outcome.plan)
    if proven := proof_sentence(outcome.plan):
        print(proven)
    if outcome.is_starved:
        print(f"Warning: this run was too short to be trusted. {outcome.result.shortfall}", file=sys.stderr)
    print(f"Planned in {outcome.seconds:.1f} s, and written to {', '.join(map(str, files))}.")
    return 0


def check(options: Namespace) -> int:
    for out in _files(options):
        _refuse_unwritable(out, options.instance)
        _refuse_unwritable(out, options.plan)
    instance = for_outputs(read_day(options), options)
    plan = read_plan(instance, options.plan)
    _write(plan.window_rules.apply(instance), plan, options)
    _summarise(instance, plan)
    print(f"Broken rules: {len(plan.faults):,}" if plan.faults else "The plan keeps every rule.")
    for fault in plan.faults:
        print(f"  {fault}")
    return 1 if plan.faults else 0


def _forewarn(instance: Instance, source: Path) -> None:
    is_told = any(notice.startswith("Stops take no time") for notice in instance.notices)
    if stops_take_no_time(instance) and not is_told and not _is_research(source):
        print(f"Notice: {NO_TIME} Give the minutes in a service column, or with --service.", file=sys.stderr)
    for warning in forewarnings(instance):
        print(f"Warning: {warning}", file=sys.stderr)


def _is_research(source: Path) -> bool:
    if not source.is_file():
        return False
    with source.open("rb") as file:
        opening = file.read(OPENING_BYTES).decode("utf-8-sig", errors="replace")
    return is_research(opening) or is_vrplib(opening)


def _files(options: Namespace) -> list[Path]:
    """All that the command is to write."""
    if options.arrival_width and not options.arrival_windows:
        raise RoutewrightError("--arrival-width needs --arrival-windows FILE.")
    files = list(options.out)
    flags = dict.fromkeys(map(os.path.realpath, files), "--out")
    for flag, file in (("--report", options.report), ("--arrival-windows", options.arrival_windows)):
        if file is not None:
            if (other := flags.setdefault(os.path.realpath(file), flag)) != flag:
                raise RoutewrightError(f"{file}: {other} and {flag} need a file each.")
            files.append(file)
    return files


def _write(instance: Instance, plan: Plan, options: Namespace) -> None:
    for out in options.out:
        content = export(instance, plan, out.suffix)
        with _writing(out):
            out.write_bytes(content)
        if out.suffix.lower() == ".geojson" and not instance.geographic:
            print(f"Notice: {out}: {ON_A_PLANE}", file=sys.stderr)
    if options.arrival_windows:
        content = plan_to_arrival_windows(instance, plan, options.arrival_width or USUAL_WIDTH).encode()
        with _writing(options.arrival_windows):
            options.arrival_windows.write_bytes(content)
    if options.report:
        from engine.views.web.report import plan_to_report  # Plotly is loaded only when it is needed.

        content = plan_to_report(instance, plan, instance.name).encode()
        with _writing(options.report):
            options.report.write_bytes(content)


def _summarise(instance: Instance, plan: Plan) -> None:
    print(f"Orders served  {instance.order_count - len(plan.unserved):,} of {instance.order_count:,}")
    print(f"Vehicles used  {len(plan.routes):,} of {len(instance.vehicles):,}")
    print(f"Distance       {format_amount(sum(route.km for route in plan.routes))} km")
    print(f"Cost           {format_amount(plan.cost)}")
    if plan.window_rules:
        print(f"Planned with   {plan.window_rules}")
    for entry in plan.unserved[:UNSERVED_SHOWN]:
        print(f"Unserved {entry.order_id}: {entry.reason}")
    if len(plan.unserved) > UNSERVED_SHOWN:
        print(f"... and {len(plan.unserved) - UNSERVED_SHOWN:,} more unserved orders, listed in the plan.")


def _refuse_unwritable(out: Path, instance: Path) -> None:
    """Try the file before the work is done, and leave it as it was."""
    with _writing(out):
        existed = out.exists()
        if existed and instance.exists():
            is_table = out.suffix.lower() in (".csv", ".xlsx") and out.stem.lower() in COLUMNS
            if out.samefile(instance) or (is_table and out.parent.samefile(instance)):
                raise RoutewrightError(f"{out}: This is the input. Choose another file for the plan.")
        out.open("a").close()
        if not existed:
            out.resolve().unlink()


@contextmanager
def _writing(out: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RoutewrightError(f"{out}: It cannot be written: {error.strerror}.") from None
