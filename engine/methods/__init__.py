"""The methods that a planner can pick, by name."""

from typing import Any

from engine.methods.auto import AUTO
from engine.methods.method import Cluster, Method, Phase, Result
from engine.methods.parameters import Parameter, Parameters

METHODS: dict[str, Method[Any]] = {method.name: method for method in (AUTO,)}

__all__ = ["METHODS", "Cluster", "Method", "Parameter", "Parameters", "Phase", "Result"]
