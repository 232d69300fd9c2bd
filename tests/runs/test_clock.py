"""The time limit is for searching: what a run needs is loaded before its clock starts."""

import subprocess
import sys

import pytest

from tests.support import ROOT

# In a process of its own, where nothing is loaded yet.
WATCHED_RUN = """
import sys
from numba.core import event
from engine import read_instance
from engine.runs import Progress, Settings, execute

class Watched(Progress):
    def begin(self, instance, context):
        super().begin(instance, context)
        self.modules = set(sys.modules)
        event.register("numba:compiler_lock", kernels)

kernels, progress = event.RecordingListener(), Watched()
execute(read_instance(sys.argv[2]), Settings(sys.argv[1], iterations=20), progress)
print(sorted(set(sys.modules) - progress.modules), len(kernels.buffer))
"""


@pytest.mark.parametrize(
    ("method", "sample"),
    [
        *(("auto", "relay"), ("dri", "meals"), ("c3", "lockers")),
        *(("exact", "lockers"), ("beam", "lockers"), ("annealing", "lockers")),
    ],
)
def test_no_library_or_kernel_is_loaded_on_the_clock(method, sample):
    command = [sys.executable, "-c", WATCHED_RUN, method, str(ROOT / "sample_data" / sample)]
    assert subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout == "[] 0\n"
