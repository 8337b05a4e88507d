"""Times a loop of OR-Tools maximum flows over a year's hours, and prints seconds and shortfall."""

import json
import sys
import time
from pathlib import Path

import numpy as np
from ortools.graph.python import max_flow

UNITS = 10**6


def main() -> None:
    model = json.loads(Path(sys.argv[1]).read_text())
    source = 1 + max(max(arc[:2]) for arc in model["arcs"])
    solver = max_flow.SimpleMaxFlow()
    for tail, head, capacity in model["arcs"]:
        solver.add_arc_with_capacity(tail, head, round(capacity * UNITS))
        solver.add_arc_with_capacity(head, tail, round(capacity * UNITS))
    ends = [(source, node) for node in model["sources"]]
    ends += [(node, source + 1) for node in model["loads"]]
    changing = np.array([solver.add_arc_with_capacity(*end, 0) for end in ends], np.int32)
    hours = np.round(np.array(model["hours"]) * UNITS).astype(np.int64)
    unserved = int(hours[:, len(model["sources"]) :].sum())
    start = time.perf_counter()
    for capacities in hours:
        solver.set_arcs_capacity(changing, capacities)
        solver.solve(source, source + 1)
        unserved -= solver.optimal_flow()
    print(json.dumps([time.perf_counter() - start, [[unserved / UNITS]]]))


if __name__ == "__main__":
    main()
