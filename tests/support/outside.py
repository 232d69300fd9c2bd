"""Reference cases and an independent referee, where they lie beside the checkout."""

import importlib
import json
import sys
from pathlib import Path

import pytest

from engine.formats import plan_to_json

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(not (SHARED / "cases").is_dir(), reason="The reference data is absent.")


def referee(instance_path, plan):
    """The referee's verdict, with `cost` and `faults`."""
    sys.path.insert(0, str(SHARED / "tools"))
    try:
        module = importlib.import_module("referee")
    finally:
        sys.path.pop(0)
    return module.judge(module.read_instance(instance_path), json.loads(plan_to_json(plan)))
