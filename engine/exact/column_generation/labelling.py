"""The pricing problem: the route of least reduced cost, by labelling in the order of time.

A label is a path from the source. It may return to an order only once it has forgotten it, by passing a stop whose
neighbourhood lacks that order. Run on the reversed graph first, the kernel then joins the two halves of each route.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.kernels.arrays import NOWHERE, Floats, Integers, Record, Records, record
from engine.kernels.compiler import entry, inlined, kernel, wide
from engine.kernels.simd import first_lane

DONE, UNFINISHED, OUT_OF_ROOM = range(3)
# The two words of a label hold its open pairs on a day that has pairs, and otherwise the states of the cuts.
FLAGS = 128

NODE = record(
    earliest=np.float64,
    latest=np.float64,
    due=np.float64,
    late_cost=np.float64,
    value=np.float64,  # What the visit costs, less the dual of its order.
    load=np.float64,
    second_load=np.float64,
    toggles=np.int64,  # The flags that a visit changes, and those that outlast it.
    more_toggles=np.int64,
    keeps=np.int64,
    more_keeps=np.int64,
    closes_pair=np.bool_,
    neighbours=np.int32,  # How many orders it can remember. The first is its own.
    degree=np.int32,
)
# Service can start from `time` to `unhurried` at `cost`. To start later takes paid waiting.
LABEL = record(
    cost=np.float64,
    time=np.float64,
    unhurried=np.float64,
    load=np.float64,
    second_load=np.float64,
    flags=np.int64,
    more_flags=np.int64,
    memory=np.int32,
    node=np.int32,
    parent=np.int32,
    is_kept=np.bool_,
)
ENTRY = record(time=np.float64, label=np.int64)
FOUND = record(value=np.float64, label=np.int64, other=np.int64)
TALLY = record(used=np.int64, waiting=np.int64, free=np.int64, kept=np.int64, work=np.int64)


class Graph(NamedTuple):
    """`minutes` run from the start of one service to the arrival at the next."""

    nodes: Records
    costs: Floats
    minutes: Floats
    successors: NDArray[np.int32]
    near: NDArray[np.int32]  # [node, bit]: the order that the bit of its memory stands for.
    bit_of: NDArray[np.int8]  # [node, order], or NOWHERE.
    last_chance: Floats  # [node, bit]: after this time, that order can no longer be begun.
    pair_due: Floats  # [node, flag]: after this time, that pair can no longer be delivered.
    penalties: Floats  # [flag]: the dual of each cut.
    capacity: float
    second_capacity: float
    pay: float
    halfway: float
    sink: int
    has_pairs: bool
    is_plain: bool  # Time, cost and memory alone decide dominance.
    is_rough: bool  # Memory does not count in dominance, so the cheapest route may be missed.
    most_rivals: int  # With fewer than the room for them, likewise.


class Labels(NamedTuple):
    pool: Records
    heap: Records
    rivals: Records  # [node, place]: the labels so far that no later one has beaten.
    rival_counts: Integers
    least: Floats  # [node, memory]: the least cost so far of a label that remembers no more than that.
    remembered: Integers
    found: Records  # [node]: the best route whose first half ends there.
    tally: Records
    halves: Records  # The labels of the other direction, by node and then by cost. None on the way back.
    first_half: Integers


@entry
def extend_labels(graph: Graph, labels: Labels, work: int) -> int:
    """Go on for about so much work. The last slot of the pool is scratch."""
    tally, pool = labels.tally[0], labels.pool
    tally.work = 0
    while tally.waiting and tally.work < work:
        if tally.used + len(graph.nodes) + 1 >= len(pool):
            return OUT_OF_ROOM
        number = _pop(labels)
        label = pool[number]
        memory = _memory_in_effect(graph, label)
        if _is_dominated(graph, labels, label, memory):
            label.parent, tally.free = tally.free, number
            continue
        if not _keep(graph, labels, label, memory):
            return OUT_OF_ROOM
        if label.is_kept:
            _extend(graph, labels, number)
    return UNFINISHED if tally.waiting else DONE


@inlined
def _memory_in_effect(graph: Graph, label: Record) -> int:
    """An order that is out of reach might as well be remembered. The node's own always is, and has no bit here."""
    if graph.is_rough:
        return 0
    memory: int = label.memory
    for bit in range(1, graph.nodes[label.node].neighbours):
        memory |= int(label.time > graph.last_chance[label.node, bit]) << bit
    return memory >> 1


@inlined
def _penalty(graph: Graph, flags: int, more_flags: int) -> float:
    total = 0.0
    while flags:
        total, flags = total + graph.penalties[first_lane(flags)], flags & (flags - 1)
    while more_flags:
        total, more_flags = total + graph.penalties[64 + first_lane(more_flags)], more_flags & (more_flags - 1)
    return total


@inlined
def _beats(graph: Graph, one: Record, other: Record) -> bool:
    """Apart from time and memory."""
    lead = other.cost - one.cost - graph.pay * max(other.unhurried - one.unhurried, 0.0)
    if (lead < 0) | (one.load > other.load) | (one.second_load > other.second_load):
        return False
    flags, more_flags = one.flags & ~other.flags, one.more_flags & ~other.more_flags
    return bool((flags | more_flags) == 0 or (not graph.has_pairs and _penalty(graph, flags, more_flags) <= lead))


@kernel
def _is_dominated(graph: Graph, labels: Labels, label: Record, memory: int) -> bool:
    """By a label that has been kept. None of those is later."""
    if labels.least[label.node, memory] > label.cost:
        return False
    if graph.is_plain:
        return True
    rivals, count = labels.rivals[label.node], labels.rival_counts[label.node]
    for place in range(count - 1, -1, -1):
        rival = rivals[place]
        if (rival.cost <= label.cost) & (rival.memory & ~memory == 0) and _beats(graph, rival, label):
            labels.tally[0].work += count - place
            return True
    labels.tally[0].work += count
    return False


@inlined
def _keep(graph: Graph, labels: Labels, label: Record, memory: int) -> bool:
    """False if there is no room."""
    node, tally = label.node, labels.tally[0]
    if not graph.is_plain:
        rivals, count = labels.rivals[node], 0
        for place in range(labels.rival_counts[node]):
            rival = rivals[place]
            if not ((label.cost <= rival.cost) & (memory & ~rival.memory == 0) and _beats(graph, label, rival)):
                if count < place:
                    rivals[count] = rival
                count += 1
        labels.rival_counts[node] = count
        tally.work += count
        if count >= graph.most_rivals:
            return graph.most_rivals < len(rivals)
        rivals[count] = label
        rivals[count].memory, labels.rival_counts[node] = memory, count + 1
    least, size, superset = labels.least[node], 1 if graph.is_rough else 1 << (graph.nodes[node].neighbours - 1), memory
    while superset < size:
        least[superset] = min(least[superset], label.cost)
        superset = (superset + 1) | memory
    label.is_kept = True
    tally.kept += 1
    return True


@inlined
def _extend(graph: Graph, labels: Labels, number: int) -> None:
    label, new = labels.pool[number], labels.pool[len(labels.pool) - 1]
    here, memory, count = label.node, wide(label.memory), 0
    while memory:
        labels.remembered[count] = graph.near[here, first_lane(memory)]
        memory, count = memory & (memory - 1), count + 1
    labels.tally[0].work += 10 * graph.nodes[here].degree
    for rank in range(graph.nodes[here].degree):
        there = graph.successors[here, rank]
        node, minutes = graph.nodes[there], graph.minutes[here, there]
        time, cost = max(label.time + minutes, node.earliest), label.cost + graph.costs[here, there]
        if time > node.latest:
            continue
        is_joined = time > graph.halfway or there == graph.sink
        if is_joined:
            first = labels.first_half[there]
            if first == labels.first_half[there + 1] or cost + labels.halves[first].cost >= labels.found[here].value:
                continue
        elif graph.is_plain and labels.least[there, 0] <= cost + node.value:
            continue
        is_open = (label.flags & node.toggles) | (label.more_flags & node.more_toggles) != 0
        if graph.has_pairs and is_open != node.closes_pair:
            continue
        memory = 0
        for index in range(count):
            bit = graph.bit_of[there, labels.remembered[index]]
            memory |= 0 if bit == NOWHERE else 1 << bit
        if memory & 1 and not node.closes_pair:
            continue
        new.cost, new.time, new.unhurried, new.memory = cost, time, label.unhurried + minutes, memory
        new.flags, new.more_flags = label.flags & node.keeps, label.more_flags & node.more_keeps
        new.load, new.second_load, new.node, new.parent, new.is_kept = (
            label.load,
            label.second_load,
            there,
            number,
            False,
        )
        if is_joined:
            _join(graph, labels, new, here)
        elif _visit(graph, new, node) and not _is_dominated(graph, labels, new, _memory_in_effect(graph, new)):
            _push(labels, new)


@inlined
def _visit(graph: Graph, new: Record, node: Record) -> bool:
    """Add the visit to a label that has just arrived. False if that cannot lead to a route."""
    new.cost += node.value + graph.pay * max(node.earliest - new.unhurried, 0.0)
    new.cost += node.late_cost * max(new.time - node.due, 0.0)
    if not graph.has_pairs:
        new.cost += _penalty(graph, new.flags & node.toggles, new.more_flags & node.more_toggles)
    new.unhurried, new.memory = max(min(new.unhurried, node.latest), new.time), new.memory | 1
    new.flags, new.more_flags = new.flags ^ node.toggles, new.more_flags ^ node.more_toggles
    new.load, new.second_load = new.load + node.load, new.second_load + node.second_load
    is_possible = (new.load <= graph.capacity) & (new.second_load <= graph.second_capacity)
    for word in range(2 if graph.has_pairs else 0):
        flags = new.more_flags if word else new.flags
        while flags:
            is_possible &= new.time <= graph.pair_due[new.node, 64 * word + first_lane(flags)]
            flags &= flags - 1
    return bool(is_possible)


@inlined
def _join(graph: Graph, labels: Labels, new: Record, last: int) -> None:
    """With the best half that begins where the label has just arrived. That half's times are negative."""
    found = labels.found[last]
    if graph.has_pairs and new.flags | new.more_flags:
        return
    for place in range(labels.first_half[new.node], labels.first_half[new.node + 1]):
        half = labels.halves[place]
        value = new.cost + half.cost
        if value >= found.value:
            break
        labels.tally[0].work += 1
        fits = (new.load + half.load <= graph.capacity) & (new.second_load + half.second_load <= graph.second_capacity)
        if fits & (new.time <= -half.time) & (new.memory & half.memory == 0):
            value += graph.pay * max(-half.unhurried - new.unhurried, 0.0)
            value += _penalty(graph, new.flags & half.flags, new.more_flags & half.more_flags)
            if value < found.value:
                found.value, found.label, found.other = value, new.parent, place


@inlined
def _push(labels: Labels, new: Record) -> None:
    tally, heap = labels.tally[0], labels.heap
    number = tally.free
    if number == NOWHERE:
        number, tally.used = tally.used, tally.used + 1
    else:
        tally.free = labels.pool[number].parent
    labels.pool[number] = new
    # Of labels with the same time, as after waiting for a window, the cheapest comes first and beats the others.
    at, key = tally.waiting, new.time
    tally.waiting += 1
    while at and _is_before(labels, key, number, heap[(at - 1) >> 1]):
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at].time, heap[at].label = key, number


@inlined
def _is_before(labels: Labels, time: float, number: int, other: Record) -> bool:
    return bool(time < other.time or (time == other.time and labels.pool[number].cost < labels.pool[other.label].cost))


@inlined
def _pop(labels: Labels) -> int:
    tally, heap = labels.tally[0], labels.heap
    tally.waiting -= 1
    first, key, number, at = heap[0].label, heap[tally.waiting].time, heap[tally.waiting].label, 0
    while 2 * at + 1 < tally.waiting:
        child = 2 * at + 1
        if child + 1 < tally.waiting and _is_before(labels, heap[child + 1].time, heap[child + 1].label, heap[child]):
            child += 1
        if _is_before(labels, key, number, heap[child]):
            break
        heap[at] = heap[child]
        at = child
    heap[at].time, heap[at].label = key, number
    return int(first)
