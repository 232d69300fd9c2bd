"""Which package may import which, and what must not be loaded on the way to a quick command."""

import ast
import subprocess
import sys

import pytest

from engine.methods import METHODS
from tests.support import ROOT

MAY_IMPORT = {
    "model": set(),
    "formats": {"model"},
    "kernels": {"model", "folders"},
    "mip": {"model", "kernels"},
    "search": {"model", "kernels", "mip"},
    "clustering": {"model"},
    "analysis": {"model"},
    "maps": {"model", "formats", "folders"},
    "exports": {"model", "formats", "analysis", "maps"},
    "exact": {"model", "kernels", "mip", "search", "analysis"},
    "methods": {"model", "kernels", "search", "clustering", "exact", "analysis"},
    "runs": {"model", "kernels", "methods", "analysis", "search"},
    "store": {"model", "formats", "methods", "analysis", "runs", "folders"},
    "dispatch": {"model", "formats", "search", "methods", "analysis", "runs", "store"},
    "whatif": {"model", "dispatch", "formats", "search", "exact", "methods", "analysis", "maps", "runs", "store"},
    "views": {"model", "formats", "analysis", "maps", "exports", "methods", "runs", "dispatch", "whatif"},
    "samples": {"model", "formats", "maps", "folders"},
}
SLOW_TO_LOAD = {
    "pandas",
    "sklearn",
    "ortools",
    "pulp",
    "openpyxl",
    "requests",
    "streamlit",
    "scipy.optimize",
    "plotly",
    "folium",
}


def imports_of(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{file} has a relative import."
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_imports_follow_the_arrows():
    wrong = []
    for file in (ROOT / "engine").rglob("*.py"):
        package = file.relative_to(ROOT / "engine").parts[0]
        is_on_top = package == "cli" or package.endswith(".py")
        for top, *rest in imports_of(file):
            is_ours = top == "engine" and not is_on_top
            if top in ("streamlit", "pages") or (
                is_ours and (not rest or rest[0] not in {package, *MAY_IMPORT[package]})
            ):
                wrong.append(f"{file.relative_to(ROOT)} imports {'.'.join([top, *rest])}")
    assert wrong == []


@pytest.mark.parametrize(("module", "unwanted"), [("cli", SLOW_TO_LOAD | {"numba"}), ("cli.watch", SLOW_TO_LOAD)])
def test_slow_libraries_are_loaded_only_when_needed(module, unwanted):
    code = f"import sys, engine.{module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert unwanted & set(loaded) == set()


def test_the_dashboard_knows_no_method_by_name():
    files = [ROOT / "app.py", *(ROOT / "pages").rglob("*.py"), *(ROOT / "engine" / "views").rglob("*.py")]
    wrong = []
    for file in files:
        nodes = ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        words = {node.value for node in nodes if isinstance(node, ast.Constant)}
        words |= {parts[2] for parts in imports_of(file) if parts[:2] == ["engine", "methods"]}
        wrong += [f"{file.relative_to(ROOT)} names {name}" for name in METHODS if name in words]
    assert wrong == []
