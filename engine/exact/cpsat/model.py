"""Cibaku, Das and Park's model (1) to (20), with the product's further rules, written for CP-SAT.

Their big-M rows become rows that hold only if the leg is driven. A stop is visited by one vehicle, so its start time
and load need no vehicle index. A route's end has its own time, since their (10) with (11) forbids coming back.
"""

import math
from collections import defaultdict
from itertools import pairwise, product
from typing import Any

from ortools.sat.python import cp_model

from engine.exact.cpsat.network import DEPOT, Network
from engine.exact.plan_bound import checked
from engine.model import Instance, Objective, Order, Plan, Routes, Vehicle
from engine.model.evaluation.rules import LOAD_TOLERANCE

LOAD_STEPS = 1_000_000
COST_STEPS = 1e10
LARGEST_OBJECTIVE = 2.0**52


class RouteModel:
    def __init__(self, instance: Instance, start: Plan, objective: Objective) -> None:
        self.instance, self.network, self.model = instance, Network(instance), cp_model.CpModel()
        self.nodes, self.costs = self.network.nodes, list[tuple[float, cp_model.IntVar]]()
        # Serving orders comes before vehicles, and vehicles before cost, by weights that outweigh any likely saving.
        outweighs = 100 * (start.cost + 1)
        self._per_vehicle = outweighs if objective == "vehicles" else 0.0
        self._per_unserved = outweighs * (len(instance.vehicles) + 1) if start.required_unserved else 0.0
        self.counts_only_cost = not (self._per_vehicle or self._per_unserved)

        self.starts = [self.model.new_int_var(opens, max(opens, closes), "") for opens, closes in self.network.windows]
        self.drives: dict[str, dict[tuple[int, int], cp_model.IntVar]] = {}
        self.visits = {vehicle.id: self._add_route(vehicle) for vehicle in instance.vehicles}
        self.visited = [self._add_stop(index) for index in range(len(self.nodes))]
        self._add_orders()
        for dimension in range(len(instance.dimensions)):
            self._add_loads(dimension)
        # Prices are rounded down to whole steps: with decimals, the solver's bound came out short by constant costs.
        most = sum(price * max(variable.proto.domain) for price, variable in self.costs)
        self._steps_per_unit = min(COST_STEPS / (start.cost + 1), LARGEST_OBJECTIVE / (most + 1))
        self.model.minimize(sum(int(price * self._steps_per_unit) * variable for price, variable in self.costs))
        self._suggest(start)

    def bound(self, solver: cp_model.CpSolver, plan: Plan) -> float:
        """The solver's bound, less what the objective adds to this plan's cost."""
        surcharge = self._per_vehicle * len(plan.routes) + self._per_unserved * plan.required_unserved
        return checked(max(solver.best_objective_bound / self._steps_per_unit - surcharge, 0.0), plan)

    def routes(self, solver: cp_model.CpSolver) -> Routes:
        routes = defaultdict(list)
        for name, drives in self.drives.items():
            following = dict(pair for pair, driven in drives.items() if solver.boolean_value(driven))
            index = DEPOT
            while (index := following.get(index, DEPOT)) != DEPOT:
                routes[name].append(self.nodes[index].visit)
        return dict(routes)

    def _add_route(self, vehicle: Vehicle) -> list[cp_model.IntVar]:
        """(3) to (11). Gives, for each stop, whether this vehicle visits it."""
        model, network = self.model, self.network
        opens = network.ticks(vehicle.shift_start)
        depart, finish = (model.new_int_var(opens, max(opens, network.limit(vehicle.shift_end)), "") for _ in range(2))
        goes_out, visits = model.new_bool_var(""), [model.new_bool_var("") for _ in self.nodes]
        circuit: list[Any] = [(0, 0, ~goes_out)]
        for index, visit in enumerate(visits):
            circuit.append((index + 1, index + 1, ~visit))
            model.add_implication(visit, goes_out)
        drives, busy = self.drives.setdefault(vehicle.id, {}), []
        for origin, destination, km, ticks in network.legs[vehicle.id]:
            driven = drives[origin, destination] = model.new_bool_var("")
            circuit.append((origin + 1, destination + 1, driven))
            before = depart if origin == DEPOT else self.starts[origin]
            after = finish if destination == DEPOT else self.starts[destination]
            model.add(after >= before + ticks).only_enforce_if(driven)
            self.costs.append((km * vehicle.cost_per_km, driven))
            busy.append(ticks * driven)
        model.add_circuit(circuit)
        self.costs.append((vehicle.fixed_cost + self._per_vehicle, goes_out))
        if vehicle.cost_per_hour:
            paid = model.new_int_var(0, network.limit(math.inf), "")
            model.add(paid >= finish - depart - 1)
            model.add(paid >= sum(busy))  # Implied, but the linear relaxation would not see it.
            self.costs.append((vehicle.cost_per_hour / 60 / network.per_minute, paid))
        return visits

    def _add_stop(self, index: int) -> cp_model.IntVar:
        """(2), (17) and (18). Gives whether any vehicle visits it."""
        model, network, stop, start = self.model, self.network, self.nodes[index].stop, self.starts[index]
        visited = model.new_bool_var("")
        model.add(sum(visits[index] for visits in self.visits.values()) == visited)
        if network.windows[index][0] > network.windows[index][1]:
            model.add(visited == 0)
        self.costs.append((stop.fee, visited))
        early, late = network.ticks(stop.earliest) - 1 - start, start - network.limit(stop.latest)
        for price, miss in ((stop.early_cost, early), (stop.late_cost, late)):
            if price:
                ticks = model.new_int_var(0, network.limit(math.inf) + max(-network.ticks(stop.latest), 0), "")
                model.add(ticks >= miss).only_enforce_if(visited)
                self.costs.append((price / network.per_minute, ticks))
        return visited

    def _add_orders(self) -> None:
        """(19) and (20), for several pickups and a choice of deliveries, and the ride limit."""
        model, shortest, turns = self.model, self.network.shortest_ticks(), self._turns()
        indices = defaultdict(list)
        for index, node in enumerate(self.nodes):
            indices[node.order.id, node.visit.action].append(index)
        for order in self.instance.orders:
            pickups, deliveries = indices[order.id, "pickup"], indices[order.id, "delivery"]
            # Exactly one stop of each part is visited, or none of any.
            parts = [[pickup] for pickup in pickups] + [deliveries] * bool(deliveries)
            for visits, (one, other) in product(self.visits.values(), pairwise(parts)):
                model.add(sum(visits[index] for index in one) == sum(visits[index] for index in other))
            self._add_choice(order, sum(self.visited[index] for index in parts[0]))
            for pickup, delivery in product(pickups, deliveries):
                chosen, apart = self.visited[delivery], self.starts[delivery] - self.starts[pickup]
                if math.isinf(shortest[pickup, delivery]):
                    model.add(chosen == 0)
                    continue
                model.add(apart >= int(shortest[pickup, delivery])).only_enforce_if(chosen)
                longest = self.network.limit(self.nodes[pickup].stop.service + order.max_ride)
                model.add(apart <= longest).only_enforce_if(chosen)
                if turns:
                    model.add(turns[delivery] > turns[pickup]).only_enforce_if(chosen)

    def _add_choice(self, order: Order, served: Any) -> None:
        if order.skip_cost is None and not self._per_unserved:
            self.model.add(served == 1)
        else:
            left_out = self.model.new_bool_var("")
            self.model.add(served + left_out == 1)
            self.costs.append((self._per_unserved if order.skip_cost is None else order.skip_cost, left_out))

    def _turns(self) -> list[cp_model.IntVar]:
        """Where a leg takes no time, start times do not say which stop comes first. Then the stops are numbered."""
        between = [(name, leg) for name, legs in self.network.legs.items() for leg in legs if DEPOT not in leg[:2]]
        if all(leg.ticks for _, leg in between):
            return []
        turns = [self.model.new_int_var(0, len(self.nodes), "") for _ in self.nodes]
        for name, (origin, destination, *_) in between:
            self.model.add(turns[destination] > turns[origin]).only_enforce_if(self.drives[name][origin, destination])
        return turns

    def _add_loads(self, dimension: int) -> None:
        """(12) to (15). An order without pickups is on board from the start."""
        model = self.model
        amounts = [
            stop.load[dimension] if visit.action == "pickup" or not order.pickups else 0.0
            for visit, order, stop in self.nodes
        ]
        total, capacities = sum(amounts), [vehicle.capacity[dimension] for vehicle in self.instance.vehicles]
        if total <= min(capacities):
            return
        scale = 1.0 if total <= LOAD_STEPS and not any(amount % 1 for amount in amounts) else LOAD_STEPS / total
        steps, picked = [math.floor(amount * scale) for amount in amounts], defaultdict[str, int](int)
        for node, step in zip(self.nodes, steps, strict=True):
            picked[node.order.id] += step
        changes = [
            step if visit.action == "pickup" else -picked[order.id] if order.pickups else -step
            for (visit, order, _), step in zip(self.nodes, steps, strict=True)
        ]
        limits = [math.floor((min(capacity, total) + LOAD_TOLERANCE) * scale) for capacity in capacities]
        loads = [model.new_int_var(0, max(limits), "") for _ in self.nodes]
        for (name, visits), limit in zip(self.visits.items(), limits, strict=True):
            at_start = model.new_int_var(0, limit, "")
            loaded = (steps[index] * visits[index] for index, node in enumerate(self.nodes) if not node.order.pickups)
            model.add(at_start == sum(loaded))
            for load, visit in zip(loads, visits, strict=True):
                model.add(load <= limit).only_enforce_if(visit)
            for (origin, destination), driven in self.drives[name].items():
                if destination != DEPOT:
                    before = at_start if origin == DEPOT else loads[origin]
                    model.add(loads[destination] >= before + changes[destination]).only_enforce_if(driven)

    def _suggest(self, start: Plan) -> None:
        index_of, routes = {node.visit: index for index, node in enumerate(self.nodes)}, start.visits()
        for name, drives in self.drives.items():
            path = set(pairwise([DEPOT, *(index_of[visit] for visit in routes.get(name, ())), DEPOT]))
            for pair, driven in drives.items():
                self.model.add_hint(driven, pair in path)
        for route in start.routes:
            for planned in route.stops:
                self.model.add_hint(self.starts[index_of[planned.visit]], self.network.ticks(planned.start))
