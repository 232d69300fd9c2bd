"""The methods that a planner can pick, by name."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Any

from engine.methods.method import Cluster, Method, Phase, Result
from engine.methods.parameters import Parameter, Parameters


class _Methods(Mapping[str, Method[Any]]):
    """Each is the `METHOD` of the module with its name, which is loaded on first use so that a run starts quickly."""

    def __init__(self, *names: str) -> None:
        self._names = names

    def __getitem__(self, name: str) -> Method[Any]:
        if name not in self._names:
            raise KeyError(name)
        method: Method[Any] = import_module(f"{__name__}.{name}").METHOD
        return method

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


METHODS = _Methods("auto", "dri", "c3", "exact", "beam", "annealing")

__all__ = ["METHODS", "Cluster", "Method", "Parameter", "Parameters", "Phase", "Result"]
