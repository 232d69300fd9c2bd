"""The commands and their flags."""

from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import get_args

from engine.cli.day import GEOCODER_HELP, OSRM_HELP, add_day_arguments
from engine.cli.outputs import add_output_arguments
from engine.model import Objective

START_FROM_HELP = "plan again from this plan.json, which may be for a slightly different day, and move few orders"
MOVE_COST_HELP = "with --start-from, what moving an order to another vehicle must save (default: from the plan's cost)"
SCHEDULER_HELP = "solve subproblems on this Dask cluster, such as tcp://127.0.0.1:8786"
ALLOW_HOST_HELP = "another name that the dashboard is opened under, such as a proxy's. May be repeated"
TILES_HELP = 'the tile server for days that no map file covers, as an address with {z}, {x} and {y}, or "off"'
MAP_HELP = "add this OpenStreetMap file (.osm.pbf) to the kept maps, for addresses, roads and streets"


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="routewright",
        description="Plans delivery routes. With no command it opens the dashboard.",
        epilog="Exit status: 0 with a plan, 1 where check finds a broken rule, 2 for bad input.",
    )
    parser.add_argument("--version", action="version", version=f"routewright {_version()}")
    parser.add_argument("--port", type=_port, help="the dashboard's port (default: the first free one from 8501)")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    parser.add_argument("--allow-host", action="append", default=[], metavar="NAME", help=ALLOW_HOST_HELP)
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser window")
    parser.add_argument("--scheduler", metavar="ADDRESS", help=SCHEDULER_HELP)
    parser.add_argument("--map", type=Path, metavar="FILE", help=MAP_HELP)
    parser.add_argument("--osrm", metavar="URL", help=OSRM_HELP)
    parser.add_argument("--tiles", metavar="URL", help=TILES_HELP)
    parser.add_argument("--geocoder", metavar="KIND=URL", help=GEOCODER_HELP)
    commands = parser.add_subparsers(dest="command", title="commands")

    solve = commands.add_parser(
        "solve", help="plan a day", description="Plan a day. Ctrl-C keeps the best plan so far."
    )
    add_day_arguments(solve)
    add_output_arguments(solve)
    add = solve.add_argument
    add("--method", default="auto", help="how to plan (default: %(default)s)")
    add("--time-limit", type=float, metavar="SECONDS", help="default: 10, or none with --iterations")
    add("--iterations", type=int, metavar="N", help="stop after N steps, so that the run can be repeated exactly")
    add("--seed", type=int, default=0, metavar="N", help="default: %(default)s")
    add("--workers", type=int, default=1, metavar="N", help="threads to search with (default: %(default)s)")
    add("--scheduler", metavar="ADDRESS", default=SUPPRESS, help=SCHEDULER_HELP)
    add("--start-from", type=Path, metavar="PLAN", help=START_FROM_HELP)
    add("--move-cost", type=float, metavar="COST", help=MOVE_COST_HELP)
    add("--objective", choices=get_args(Objective), default="cost", help="what comes first (default: %(default)s)")
    add(
        "--window-penalty",
        type=float,
        metavar="COST",
        help="allow early and late stops at this cost per minute, where a stop has no cost of its own",
    )
    add("--late-at-end", action="store_true", help="service must end inside the window, and not merely begin")
    add(
        "--set",
        type=_assignment,
        action="extend",
        nargs="+",
        default=[],
        metavar="NAME=VALUE",
        help="method parameters",
    )

    check = commands.add_parser("check", help="check a plan", description="Check a plan against every rule of a day.")
    add_day_arguments(check)
    check.add_argument("plan", type=Path, metavar="PLAN", help="a plan.json")
    add_output_arguments(check)
    return parser


def _version() -> str:
    try:
        return version("routewright")
    except PackageNotFoundError:
        return "(not installed)"


def _port(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65535):
        raise ArgumentTypeError(f"a port is a number from 1 to 65535, not {text!r}")
    return int(text)


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals):
        raise ArgumentTypeError(f"write NAME=VALUE, not {text!r}")
    return name.strip(), value
