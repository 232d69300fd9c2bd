"""Setting memory aside for one search, since the kernels allocate none."""

import math

import numpy as np

from engine.kernels.arrays import (
    NOWHERE,
    SETUPS,
    Problem,
    Records,
    Singles,
)
from engine.kernels.simd import WIDTH
from engine.model.travel import EARTH_RADIUS_KM
from engine.search.core.families import RATES, deal_families, models
from engine.search.core.state import (
    HOLDS,
    LATENESS_FIELDS,
    LISTS,
    LOAD,
    MARK,
    QUEUES,
    ROUTE,
    SCRATCH,
    SLOT,
    SPARE,
    STATUS,
    TALLY,
    TIMING,
    WHERE,
    State,
)
from engine.search.core.time_cost import TIMING_ROOM
from engine.search.simd.pair_scans import NOTES

# Rows are as long as the day has stops, unless that would reserve more positions than this in all.
MOST_POSITIONS = 2_000_000
SHORTEST_ROW = 256
# The SIMD copy's relative error from single precision, and the most from flattening the globe: 285 km from the middle.
ROUNDING = 2e-6
MOST_DISTORTION = 1e-3
CACHE_LINE = 64
# The SIMD copy of a travel table takes 256 MB at so many places. Larger days are vectorised part by part.
MOST_PLACES = 4000


def new_state(problem: Problem) -> State:
    fleet, orders = int(problem.vehicle_types["count"].sum()), problem.orders
    stops = len(problem.nodes) - 2 * len(problem.vehicle_types)
    stops += min(stops, int(problem.vehicle_types["max_reloads"].max()))
    width = min(stops, max(MOST_POSITIONS // fleet, SHORTEST_ROW)) + int(orders["pickups"].max()) + 4
    rows = SPARE * fleet + 3
    flat, simd_error = _flattened(problem)
    blocks = width // WIDTH + 1 if simd_error < math.inf else 1
    fields = LOAD + problem.load_changes.shape[1] + LATENESS_FIELDS * problem.has_lateness
    fields += bool(problem.rules & SETUPS)
    tally = np.zeros(1, TALLY)
    tally["simd_error"] = simd_error
    skip_costs = problem.orders["skip_cost"]
    tally["usual_skip_cost"] = np.median(skip_costs[skip_costs > 0]) if skip_costs.any() else math.inf
    stock = deal_families(problem)
    families = _family_lanes(problem, stock)
    tally["has_families"], tally["has_sizes"] = len(families) < len(stock), models(problem).any()
    return State(
        slots=np.zeros((rows, width), SLOT),
        loads=np.zeros((rows, width if problem.loads_vary else 1, problem.load_changes.shape[1])),
        routes=np.zeros(rows, ROUTE),
        marks=np.zeros(fleet, MARK),
        seen=np.zeros(fleet + 1, np.int64),
        lists=np.zeros(fleet + 1, LISTS),
        where=np.zeros(len(problem.nodes), WHERE),
        status=np.zeros(len(orders), STATUS),
        queues=np.zeros(len(orders), QUEUES),
        stock=stock,
        rows=np.zeros(fleet, np.int32),
        families=families,
        idle=np.zeros(len(families), np.int64),
        scratch=np.zeros(3 * width, SCRATCH),
        timing=np.zeros(width + TIMING_ROOM, TIMING),
        tally=tally,
        blocks=_blocks(blocks, rows, fields),
        notes=_blocks(blocks, NOTES),
        flat=flat,
        legs=np.zeros((0, 0, 4), np.float32),
        line=np.zeros(width, np.uint32),
        fleet=fleet,
    )


def _blocks(*shape: int) -> Singles:
    """Rows of lanes, none of which straddles two cache lines."""
    size = math.prod(shape) * WIDTH
    memory = np.zeros(size + WIDTH, np.float32)
    return memory[-memory.ctypes.data % CACHE_LINE // memory.itemsize :][:size].reshape(*shape, WIDTH)


def _family_lanes(problem: Problem, stock: Records) -> Singles:
    families = _blocks(int(stock["family"].max()) + 1, HOLDS + problem.capacity.shape[1])
    rates = (problem.vehicle_types[cost] for cost in RATES)
    families[stock["family"], :, stock["lane"]] = np.column_stack([np.arange(len(stock)), *rates, problem.capacity])
    return families


def _flattened(problem: Problem) -> tuple[Singles, float]:
    """The nodes on a plane through their middle, and the SIMD copy's relative error."""
    stops = problem.nodes[problem.nodes["order"] != NOWHERE]
    # The SIMD copy never serves a stop early, which may be the only way to keep a later, hard window.
    needs_earliness = stops["early_cost"].any() and np.isfinite(stops["latest"]).any()
    is_too_large = problem.has_table and len(set(problem.nodes["place"])) > MOST_PLACES
    if problem.has_speeds or needs_earliness or is_too_large or problem.vehicle_types["tag"].any():
        return np.zeros((1, 2), np.float32), math.inf
    if problem.has_table:
        return np.zeros((len(problem.nodes), 2), np.float32), ROUNDING
    points = np.column_stack([problem.nodes[axis] for axis in "xyz"])
    middle, distortion = points.mean(0), 0.0
    points -= middle
    if problem.geographic:
        distortion = float((points**2).sum(1).max()) / (2 * EARTH_RADIUS_KM**2)
        points = points @ np.linalg.svd(middle[None])[2][1:].T
    flat = np.where(problem.nodes["reach"][:, None] > 0, points[:, :2], np.inf).astype(np.float32, order="C")
    return flat, ROUNDING + distortion if distortion <= MOST_DISTORTION else math.inf
