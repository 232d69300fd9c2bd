"""Time to the first whole plan, final cost and peak memory of `auto`, on generated days or on a given one."""

import argparse
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from benchmarks.common import markdown_table, run_method
from engine import read_instance, search, write_plan
from engine.formats import instance_to_tables
from engine.samples.parcels import parcel_day

HEADER = "day", "orders", "reading, s", "first whole plan, s", "its cost", "final cost", "vehicles", "unserved", "MB"


def measure(path: Path, seconds: float, workers: int, out: Path | None) -> list[object]:
    search.prepare()
    began = time.monotonic()
    instance = read_instance(path)
    reading = time.monotonic() - began
    outcome = run_method(instance, "auto", time_limit=seconds, workers=workers)
    plan, whole = outcome.plan, next((point for point in outcome.trace if not point.unserved), None)
    if out:
        write_plan(plan, out)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    first = (whole.seconds, whole.cost) if whole else (None, None)
    return [path.name, len(instance.orders), reading, *first, plan.cost, len(plan.routes), len(plan.unserved), peak]


def generate(orders: int, folder: Path) -> Path:
    folder.mkdir()
    for name, text in instance_to_tables(parcel_day(orders)).items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="+", help="a number of orders to generate, or the path of an instance")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--out", type=Path, help="where to write the last plan")
    options = parser.parse_args()
    rows = []
    # A process for each task, so that each peak of memory is its own.
    with (
        tempfile.TemporaryDirectory() as scratch,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        for day in options.days:
            path = pool.submit(generate, int(day), Path(scratch, day)).result() if day.isdecimal() else Path(day)
            rows.append(pool.submit(measure, path, options.time_limit, options.workers, options.out).result())
    print(markdown_table(HEADER, rows))


if __name__ == "__main__":
    main()
