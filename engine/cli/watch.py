"""A run as the terminal shows it: a progress bar, and a Ctrl-C that keeps the best plan."""

import math
import signal
import sys
from collections.abc import Callable
from threading import Event, Thread

from engine.model import format_amount
from engine.runs import Outcome, Progress
from engine.runs.execute import COMPILING

SECONDS_BETWEEN_FRAMES = 0.2


class _Announcing(Progress):
    def stage(self, text: str) -> None:
        super().stage(text)
        if text == COMPILING:
            print(f"{text}.", file=sys.stderr, flush=True)


def execute_in_view(run: Callable[[Progress], Outcome], seconds: float) -> Outcome:
    progress, done = _Announcing(), Event()

    def on_interrupt(*_: object) -> None:
        # Before the search starts there is no plan to keep, and a second Ctrl-C means now.
        if progress.elapsed == 0 or progress.cancel.is_set():
            raise KeyboardInterrupt
        progress.cancel.set()

    drawer = Thread(target=_draw, args=(progress, seconds, done), daemon=True)
    usual = signal.signal(signal.SIGINT, on_interrupt)
    drawer.start()
    try:
        return run(progress)
    finally:
        done.set()
        drawer.join()
        signal.signal(signal.SIGINT, usual)


def _draw(progress: Progress, seconds: float, done: Event) -> None:
    if not sys.stderr.isatty():
        return
    from tqdm import tqdm

    while progress.elapsed == 0:
        if done.wait(SECONDS_BETWEEN_FRAMES):
            return
    total = seconds if math.isfinite(seconds) else None
    layout = "{desc} |{bar}| {n:.0f} of {total:g} s{postfix}" if total else "{desc}: {n:.0f} s{postfix}"
    with tqdm(desc=progress.text, total=total, bar_format=layout, leave=False, dynamic_ncols=True) as bar:
        while not done.wait(SECONDS_BETWEEN_FRAMES):
            bar.n = min(progress.elapsed, seconds)
            if best := progress.best:
                figures = f"cost {format_amount(best.cost)}, vehicles {len(best.routes)}, unserved {len(best.unserved)}"
                bar.set_postfix_str(figures, refresh=False)
            bar.set_description_str(progress.text)
