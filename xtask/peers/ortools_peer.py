"""Times OR-Tools on an instance that `cargo xtask compare` wrote, and prints seconds and answer.

The file holds 64-bit integers: the numbers of nodes, arcs and commodities, and the terminal; then
each arc's tail, head and capacity; then each commodity's node, requirement and weight; then
each arc's cost.
"""

import sys
import time
from pathlib import Path

import numpy as np
import numpy.typing as npt
from ortools.graph.python import max_flow, min_cost_flow

Array = npt.NDArray[np.int64]


class Instance:
    """A network with a super-source, whose feeding arcs come last."""

    def __init__(self, path: str) -> None:
        data = np.fromfile(path, dtype="<i8")
        self.source, arc_count, _, self.terminal = (int(value) for value in data[:4])
        rows = data[4:-arc_count].reshape(-1, 3)
        arcs, commodities = rows[:arc_count], rows[arc_count:]
        nodes, self.requirements, self.weights = commodities.T
        self.tails = np.concatenate([arcs[:, 0], np.full(len(nodes), self.source)]).astype(np.int32)
        self.heads = np.concatenate([arcs[:, 1], nodes]).astype(np.int32)
        self.capacities = np.concatenate([arcs[:, 2], self.requirements])
        self.costs = np.concatenate([data[-arc_count:], -self.weights])


def plain_flow(instance: Instance) -> tuple[float, int]:
    """One maximum flow with priorities ignored. The answer is its value."""
    solver = max_flow.SimpleMaxFlow()
    solver.add_arcs_with_capacity(instance.tails, instance.heads, instance.capacities)
    start = time.perf_counter()
    status = solver.solve(instance.source, instance.terminal)
    seconds = time.perf_counter() - start
    if status != solver.OPTIMAL:
        sys.exit(f"OR-Tools says {status}")
    return seconds, solver.optimal_flow()


def with_bypass(instance: Instance) -> tuple[min_cost_flow.SimpleMinCostFlow, Array]:
    """A min-cost solver for the instance, and the numbers of its arcs."""
    total = int(instance.requirements.sum())
    solver = min_cost_flow.SimpleMinCostFlow()
    arcs = solver.add_arcs_with_capacity_and_unit_cost(
        instance.tails, instance.heads, instance.capacities, instance.costs
    )
    # What is not served takes a free bypass, which spares the solver a maximum flow of its own.
    solver.add_arc_with_capacity_and_unit_cost(instance.source, instance.terminal, total, 0)
    solver.set_node_supply(instance.source, total)
    solver.set_node_supply(instance.terminal, -total)
    return solver, arcs


def cheapest_flows(instance: Instance, outages: list[Array]) -> tuple[float, int]:
    """A min-cost flow for each set of closed arcs. The answer is the sum of weighted shortfalls."""
    worth = int(instance.requirements @ instance.weights)
    solver, arcs = with_bypass(instance)
    answer = 0
    start = time.perf_counter()
    for closed in outages:
        capacities = instance.capacities.copy()
        capacities[closed] = 0
        solver.set_arc_capacities(arcs, capacities)
        if (status := solver.solve()) != solver.OPTIMAL:
            sys.exit(f"OR-Tools says {status}")
        # Each objective counts by its position, so that errors cannot cancel out.
        answer = (answer * 31 + worth + solver.optimal_cost()) % (1 << 61)
    return time.perf_counter() - start, answer


def cheapest_flow(instance: Instance) -> tuple[float, int]:
    """One min-cost flow. The answer is its weighted shortfall and cost, modulo 2^61."""
    solver, arcs = with_bypass(instance)
    start = time.perf_counter()
    if (status := solver.solve()) != solver.OPTIMAL:
        sys.exit(f"OR-Tools says {status}")
    seconds = time.perf_counter() - start
    worth = int(instance.requirements @ instance.weights)
    return seconds, (worth + int(solver.flows(arcs) @ instance.costs)) % (1 << 61)


def main() -> None:
    mode, path, *rest = sys.argv[1:]
    instance = Instance(path)
    if mode == "max-flow":
        print(*plain_flow(instance))
    elif mode == "cheapest":
        print(*cheapest_flow(instance))
    else:
        lines = Path(rest[0]).read_text().splitlines() if rest else [""]
        print(*cheapest_flows(instance, [np.array(line.split(), np.int64) for line in lines]))


if __name__ == "__main__":
    main()
