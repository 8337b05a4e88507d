"""Times one OR-Tools maximum flow in a pruned expansion; prints seconds, its value and its arcs."""

import heapq
import json
import sys
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
from ortools.graph.python import max_flow

UNITS = 1000
UNLIMITED = 10**13


def distances(starts: list[int], roads: list[tuple[int, int, int]]) -> dict[int, int]:
    onward = defaultdict(list)
    for tail, head, steps in roads:
        onward[tail].append((head, steps))
    found: dict[int, int] = {}
    queue = [(0, start) for start in sorted(starts)]
    while queue:
        distance, node = heapq.heappop(queue)
        if node not in found:
            found[node] = distance
            for head, steps in onward[node]:
                heapq.heappush(queue, (distance + steps, head))
    return found


def main() -> None:
    model = json.loads(Path(sys.argv[1]).read_text())
    last, zones, exits = model["last"], model["zones"], set(model["exits"])
    roads = [
        (tail, head, round(capacity * UNITS), int(steps))
        for tail, head, capacity, steps in model["roads"]
        if tail not in exits and (head in exits or not zones[head])
    ]
    early = distances([own[0] for own in model["people"]], [(r[0], r[1], r[3]) for r in roads])
    late = distances(list(exits), [(r[1], r[0], r[3]) for r in roads])
    first, nodes = {}, 2 + len(model["people"])
    for node in sorted(early.keys() & late.keys()):
        first[node] = nodes - early[node]
        nodes += max(0, last + 1 - late[node] - early[node])

    solver = max_flow.SimpleMaxFlow()
    for tail, head, capacity, steps in roads:
        if tail in first and head in first:
            now = np.arange(early[tail], last + 1 - steps - late[head], dtype=np.int32)
            ends = first[tail] + now, first[head] + now + steps
            solver.add_arcs_with_capacity(*ends, np.full(len(now), capacity))
    for hub, (node, people) in enumerate(model["people"], 2):
        solver.add_arc_with_capacity(0, hub, round(people * UNITS))
        for step in range(last + 1 - late[node]) if node in first else []:
            solver.add_arc_with_capacity(hub, first[node] + step, UNLIMITED)
    for node in exits & first.keys():
        for step in range(early[node], last + 1):
            solver.add_arc_with_capacity(first[node] + step, 1, UNLIMITED)
    start = time.perf_counter()
    solver.solve(0, 1)
    seconds = time.perf_counter() - start
    print(json.dumps([seconds, [[solver.optimal_flow() / UNITS, solver.num_arcs()]]]))


if __name__ == "__main__":
    main()
