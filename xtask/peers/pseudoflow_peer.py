"""Times Hochbaum's pseudoflow to the minimum cut, and prints seconds and the flow's value."""

import sys
import time

import numpy as np
import thinhpf
from ortools_peer import Instance


def main() -> None:
    instance = Instance(sys.argv[1])
    if instance.requirements.sum() >= 2**31:
        sys.exit("thinhpf counts in 32 bits")
    nodes = instance.source + 1
    solver = thinhpf.hpf(nodes, len(instance.tails), label_order="hf", root_order="fifo")
    solver.add_node(nodes)
    solver.set_source(instance.source)
    solver.set_sink(instance.terminal)
    ends = instance.tails.astype(np.uint32), instance.heads.astype(np.uint32)
    solver.add_edges(*ends, instance.capacities.astype(np.int32))
    start = time.perf_counter()
    solver.mincut()
    print(time.perf_counter() - start, solver.compute_maxflow())


if __name__ == "__main__":
    main()
