"""Our own search, for a number of steps, with its plan checked."""

from concurrent.futures import ThreadPoolExecutor

from engine import search
from engine.model import RunContext, evaluate


def solved(instance, iterations=3000, start=None, keep=(), **limits):
    with ThreadPoolExecutor(2) as executor:
        context = RunContext(iterations=iterations, executor=executor, **limits)
        plan = evaluate(instance, search.solve(instance, context, start, keep=keep))
    assert plan.faults == ()
    return plan
