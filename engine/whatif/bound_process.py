"""The child process that bounds a plan. It reads one pickled task, and writes a line of JSON for each piece of news.

In a process of its own, it takes neither the GIL nor the compiler from pages and runs, and can be ended at any moment.
"""

import json
import os
import pickle
import sys
import threading

from engine.exact import plan_bound
from engine.model import RunContext

# Above a run's, so that a planner's runs get most of a core that they share with it.
NICENESS = 10


def main() -> None:
    news = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # Whatever a solver prints is no news.

    def tell(kind: str, value: float | str) -> None:
        print(json.dumps([kind, value]), file=news, flush=True)

    instance, plan, seconds = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    if sys.platform != "win32":
        os.nice(NICENESS)
    try:
        plan_bound.prepare(instance)
        tell("began", "")
        plan_bound.plan_bound(instance, plan, RunContext(seconds), lambda bound: tell("bound", float(bound)))
    except plan_bound.ContradictedBound as error:
        tell("contradicted", str(error))
    else:
        tell("finished", "")


def _end_with_parent() -> None:
    """The pipe closes however the server ends, even if it is killed."""
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    main()
