"""How the kernels are compiled and cached.

Kernels allocate nothing, so they are built without reference counting, which would otherwise cost more than the work
whenever a named tuple of arrays is passed on.
"""

import hashlib
import re
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from filelock import FileLock, Timeout
from numba.core import event, types

from engine.folders import kernel_folder
from engine.kernels.pipeline import EntryPipeline, PartPipeline

F = TypeVar("F", bound=Callable[..., Any])

_ROOT = Path(__file__).parents[2]
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "fastmath": {"nnan", "nsz"},
}
# They have no kernels, but decide what kernels are compiled to.
_WITHOUT_KERNELS = __name__, "engine.kernels.pipeline", "engine.kernels.references"
_PART: dict[str, Any] = {"no_cpython_wrapper": True, "pipeline_class": PartPipeline}


def kernel(function: F) -> F:
    """A compiled function that only kernels call. Left unsaid, `forceinline` would be that of its first caller."""
    return _compiled_once(numba.njit(forceinline=False, **_PART, **_OPTIONS)(function))


def inlined(function: F) -> F:
    """A kernel that is short or has one caller, and is compiled into it."""
    return _compiled_once(numba.njit(forceinline=True, **_PART, **_OPTIONS)(function))


def entry(function: F) -> F:
    """A kernel that Python calls. It is cached on disk with all that it calls."""
    usual = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = _cache_folder(function.__module__)  # type: ignore[attr-defined]
    try:
        return _compiled_by_one(numba.njit(cache=True, pipeline_class=EntryPipeline, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = usual  # type: ignore[attr-defined]


def is_cached(kernel: Any) -> bool:
    return bool(kernel.overloads or kernel._cache._cache_file._load_index())


def is_being_compiled(kernel: Any) -> bool:
    """By another process or thread."""
    with suppress(Timeout), _lock(kernel).acquire(timeout=0):
        return False
    return not is_cached(kernel)


def _lock(kernel: Any) -> FileLock:
    return FileLock(f"{kernel._cache._cache_file._index_path}.lock")


def _compiled_by_one(dispatcher: Any) -> Any:
    """Other processes wait for the one that has begun, and then find the kernel in the cache."""
    compile_or_load = dispatcher.compile

    def in_turn(signature: Any) -> Any:
        if not is_cached(dispatcher):
            event.broadcast(event.Event("numba:compile", event.EventStatus.START))
        with _lock(dispatcher):
            return compile_or_load(signature)

    dispatcher.compile = in_turn
    return dispatcher


def _compiled_once(dispatcher: Any) -> Any:
    """Numba would compile a copy for each constant and each width of integer that a function is called with."""
    template_for = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        return types.int64 if isinstance(kind, types.Integer) else types.unliteral(kind)

    dispatcher.get_call_template = lambda arguments, named: template_for(
        tuple(map(widened, arguments)), {name: widened(kind) for name, kind in named.items()}
    )
    return dispatcher


@inlined
def wide(number: int) -> int:
    """With 64 bits, like any argument. Records hold narrower integers, and a tuple's type depends on the widths."""
    return number


@cache
def _source(module: str) -> bytes:
    file = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return file.read_bytes() if file.exists() else b""


def _compiled_sources(module: str) -> dict[str, bytes]:
    """The module, and all modules with kernels that it imports, directly or through each other."""
    found, pending = {}, [module]
    while pending:
        name = pending.pop()
        if name not in found and (b"kernels.compiler import" in _source(name) or name in _WITHOUT_KERNELS):
            found[name] = _source(name)
            pending += re.findall(r"^from (engine\S+) import", found[name].decode(), re.MULTILINE)
    return found


@cache
def _cache_folder(module: str) -> str:
    """Named after the sources, because Numba does not notice a change to a function in another file."""
    name = hashlib.sha256(b"".join(_compiled_sources(module).values())).hexdigest()
    folder = kernel_folder() / name[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return tempfile.mkdtemp(prefix="routewright-kernels-")
    return str(folder)


class _Announcer(event.Listener):
    def __init__(self, announce: Callable[[], None]) -> None:
        self.pending = [announce]
        self.thread = threading.current_thread()

    def on_start(self, _: Any) -> None:
        if self.pending and threading.current_thread() is self.thread:
            self.pending.pop()()

    def on_end(self, _: Any) -> None: ...


@contextmanager
def on_compiling(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if this thread has to compile a kernel, and not if it finds them all in the cache."""
    with event.install_listener("numba:compile", _Announcer(announce)):
        yield
