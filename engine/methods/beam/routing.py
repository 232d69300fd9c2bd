"""Routing inside one cluster (section 3.4): its task for the dynamic program, and the routes that come back."""

from typing import NamedTuple

import numpy as np

from engine.kernels.arrays import DEPOT_DELIVERY, NOWHERE, Floats, Integers, Problem, Records
from engine.kernels.subproblem import nodes_of, subproblem
from engine.methods.beam import arrays
from engine.methods.beam.arrays import Beam, Task
from engine.methods.beam.parameters import BeamParameters
from engine.methods.beam.pricing import fill_table
from engine.methods.beam.program import expand_states
from engine.methods.beam.ways.legs import Legs
from engine.model import RunContext

# The kernel looks at about so many visits before Python looks at the clock.
VISITS_PER_SLICE = 100_000
EXPRESS_MINUTES = 120.0
# A minute on the clock weighs this much of a minute's driving, if all of a cluster's windows are narrow.
HASTE = 0.4
# The counts run to the cluster's last window, or for so many minutes after its last opening.
OPEN_ENDED_HORIZON = 600.0
MOST_BYTES = 2**30


class Routed(NamedTuple):
    """Visit by visit: its node, its vehicle's place in the fleet, and its start. `cost` is the program's own."""

    nodes: Integers
    vehicles: Integers
    starts: Floats
    cost: float
    states: int
    was_cut: bool
    is_finished: bool

    @property
    def routes(self) -> list[Integers]:
        return np.split(self.nodes, np.flatnonzero(np.diff(self.vehicles)) + 1) if len(self.nodes) else []


class Job(NamedTuple):
    """All that one cluster needs, to be routed anywhere. `nodes` gives the day's number for each of its own."""

    problem: Problem
    task: Task
    nodes: Integers


def job_for(
    legs: Legs,
    day: Problem,
    members: Integers,
    fleet: Integers,
    prices: tuple[Floats, Floats],
    parameters: BeamParameters,
    is_whole_day: bool,
) -> Job:
    """`prices` holds each member's reward and worth. For the whole day, the program times the hand-overs itself."""
    vehicle_types, fleet = np.unique(fleet, return_inverse=True)
    problem, nodes = _part(day, members, vehicle_types)
    own = np.zeros(len(members), arrays.LEG)
    own["order"] = np.unique(legs.order[members], return_inverse=True)[1]
    ways, own["way"], sizes = np.unique(legs.way[members], return_inverse=True, return_counts=True)
    own["way_size"], own["worth"] = sizes[own["way"]], prices[1]
    best_way = np.zeros(len(members))
    np.maximum.at(best_way, own["order"], np.bincount(own["way"], own["worth"])[own["way"]])
    _weigh(problem, own, prices[0], 1 / legs.way_sizes[ways][own["way"]], parameters)

    stops, by_reward = problem.nodes[: problem.vehicle_types["start"].min()], parameters.ranking == "reward"
    driving = (
        day.vehicle_types["per_km"][vehicle_types] / day.vehicle_types["pace"][vehicle_types]
        + day.vehicle_types["per_minute"][vehicle_types]
    )
    shift = (
        problem.nodes["latest"][problem.vehicle_types["end"]]
        - problem.nodes["earliest"][problem.vehicle_types["start"]]
    )
    is_pressing = stops["closes"] - stops["opens"] < min(shift.max() / 2, OPEN_ENDED_HORIZON)
    task = Task(
        legs=own,
        spots=_spots(legs, problem, members, own, is_whole_day),
        fleet=fleet.astype(np.int64),
        most_worth=float(best_way.sum()),
        horizon=float(min(stops["closes"].max(), stops["opens"].max() + OPEN_ENDED_HORIZON)),
        cost_weight=float(by_reward),
        minute_weight=0.0 if by_reward else parameters.vehicle_weight,
        haste=HASTE * float(driving.mean() * is_pressing.mean()) if by_reward else 0.0,
        looks_ahead=parameters.look_ahead,
        is_metric=not day.has_table,
        has_start_loads=bool((stops["action"] == DEPOT_DELIVERY).any()),
    )
    return Job(problem, task, nodes)


def _part(day: Problem, members: Integers, vehicle_types: Integers) -> tuple[Problem, Integers]:
    """With a table of its own, by node."""
    orders = day.orders[members]
    part, numbers = subproblem(day, orders, nodes_of(orders), vehicle_types)
    table = np.empty((len(numbers), len(numbers), 2))
    fill_table(day, part.nodes, table)
    if day.has_table:
        part.vehicle_types["pace"] = 1.0
    return part._replace(table=table), numbers


def _weigh(problem: Problem, own: Records, rewards: Floats, shares: Floats, parameters: BeamParameters) -> None:
    """Equation (26), or the four criteria of section 3.7, as what each loading and unloading takes off the score."""
    if parameters.ranking == "counts":
        own["for_unloading"] = shares * parameters.unserved_weight
        own["for_loading_early"] = shares * (parameters.waiting_weight - parameters.riding_weight)
        own["for_unloading_early"] = shares * parameters.riding_weight
        return
    first = problem.orders["first"]
    last = first + problem.orders["pickups"] + problem.orders["deliveries"] - 1
    is_express = problem.nodes["closes"][last] - problem.nodes["opens"][first] <= EXPRESS_MINUTES
    picked = np.where(is_express, parameters.mu_express_picked, parameters.mu_picked)
    delivered = np.where(is_express, parameters.mu_express_delivered, parameters.mu_delivered)
    own["for_loading"] = parameters.rho * picked * rewards
    own["for_unloading"] = parameters.rho * (delivered - picked) * rewards


def _spots(legs: Legs, problem: Problem, members: Integers, own: Records, is_whole_day: bool) -> Records:
    nodes, orders = problem.nodes, problem.orders
    spots = np.zeros(len(nodes), arrays.SPOT)
    marks = np.random.default_rng(0).integers(2**62, size=(2, len(nodes)))
    places = np.unique(
        np.column_stack([nodes[field] for field in ("x", "y", "z", "place")]), axis=0, return_inverse=True
    )
    spots["visited_mark"], spots["place_mark"] = marks[0, nodes["key"]], marks[1, places[1].ravel()]
    spots["drop"] = spots["collection"] = spots["boarding"] = NOWHERE
    for number, leg in enumerate(members.tolist()):
        way, unloading = legs.way[leg], orders["first"][number] + orders["pickups"][number]
        step, size = leg - legs.first_leg[way], legs.way_sizes[way]
        if size > 1 and not is_whole_day:
            continue  # The timetable keeps its ties.
        max_ride = legs.instance.orders[legs.order[leg]].max_ride
        own["is_tied"][number] = size > 1 or max_ride < np.inf
        if step + 1 < size:
            spots["collection"][unloading], spots["drop"][unloading + 1] = unloading + 1, unloading
        elif max_ride < np.inf:
            options = spots[unloading : unloading + orders["deliveries"][number]]
            options["boarding"], options["max_ride"] = number - step, max_ride
    return spots


def route_cluster(job: Job, width: int, context: RunContext) -> Routed:
    """The best finished state that the program has found when it ends, or when the context stops it."""
    beam, is_finished = _new_beam(job, width), False
    while not is_finished and not context.should_stop:
        is_finished = expand_states(job.problem, job.task, beam, VISITS_PER_SLICE // len(job.task.legs))
    best, tally = beam.labels[-1], beam.tally[0]
    path = beam.trails[-1, : best["length"]]
    starts = beam.trails[-1]["start"][job.problem.nodes["key"][path["node"]]]
    figures = float(best["cost"]), int(tally["states"]), bool(tally["was_cut"])
    return Routed(job.nodes[path["node"]], path["vehicle"].astype(np.int64), starts, *figures, is_finished)


def _new_beam(job: Job, width: int) -> Beam:
    stops = int(job.problem.vehicle_types["start"].min())
    width = max(min(width, MOST_BYTES // (arrays.LAYERS * (stops * arrays.TRAIL.itemsize + arrays.LABEL.itemsize))), 1)
    slots = arrays.LAYERS * (width + 1)
    beam = Beam(
        labels=np.zeros(slots + 1, arrays.LABEL),
        trails=np.zeros((slots + 1, stops), arrays.TRAIL),
        loads=np.zeros((slots + 1, job.problem.load_changes.shape[1], 2)),
        heaps=np.arange(slots).reshape(arrays.LAYERS, -1),
        sizes=np.array([1, 0, 0]),
        buckets=np.full((arrays.LAYERS, 2 << width.bit_length()), NOWHERE),
        scratch=np.zeros(stops + 1, arrays.SCRATCH),
        tally=np.zeros(1, arrays.TALLY),
        width=width,
    )
    beam.labels["vehicle"][0], beam.trails["start"][0] = NOWHERE, arrays.UNVISITED
    beam.tally["following"], beam.tally["ending"] = 1, 2
    return beam
