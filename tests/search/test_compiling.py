"""A dashboard's first run does not wait for the SIMD steps, and no other run is ever left without them."""

from filelock import FileLock

from engine import search
from engine.kernels import compiler
from engine.model import RunContext
from engine.search.core.searcher import WITHOUT_SIMD
from engine.search.core.steps import run_simd_steps
from tests.support import day, delivery


def test_only_a_run_that_would_rather_not_wait_goes_without(monkeypatch):
    instance = day([delivery(f"o{n}", n, n % 3) for n in range(30)])
    search.prepare()
    try:
        with search.without_waiting():
            search.prepare()
            assert not WITHOUT_SIMD.is_set()
            with monkeypatch.context() as cold, FileLock(compiler._lock(run_simd_steps).lock_file):
                cold.setattr(compiler, "is_cached", lambda _: False)
                cold.setattr("engine.search.core.searcher.run_simd_steps", None)
                search.prepare()
                assert len(search.solve(instance, RunContext(iterations=100))["van"]) == 30
    finally:
        search.prepare()
    assert not WITHOUT_SIMD.is_set()
