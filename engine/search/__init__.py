"""Our own search, for the VRPTW, the PDPTW and their richer variants.

It is ruin and recreate (SISR) with 2-opt*, under simulated annealing, compiled with Numba.
"""

from engine.kernels.compiler import on_compiling
from engine.model import BASIC_RULES
from engine.model.rules_used import named_rules
from engine.search.core.state import Tuning
from engine.search.preparing import compile_steps, is_compiled, prepare, without_waiting
from engine.search.solve import evened, solve
from engine.search.stability import Homes

SUPPORTS = BASIC_RULES | named_rules(
    Instance="hubs speeds profile_tables",
    Vehicle="max_stops max_km max_duration overtime_after overtime_cost_per_hour reload_duration max_trips reload_at "
    "break_duration break_earliest break_latest break_after",
    Order="release allowed_vehicles priority",
    Stop="setup phase returned",
)

__all__ = [
    "SUPPORTS",
    "Homes",
    "Tuning",
    "compile_steps",
    "evened",
    "is_compiled",
    "on_compiling",
    "prepare",
    "solve",
    "without_waiting",
]
