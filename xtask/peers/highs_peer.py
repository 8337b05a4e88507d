"""Times HiGHS on Wood's program for the worst arcs; prints seconds, and the objective if proved.

The best weighted flow equals its dual: potentials, with a price for each way that they fall along,
unless its arc has failed.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import highspy


def main() -> None:
    model = json.loads(Path(sys.argv[1]).read_text())
    heaviest = max(weight for _, _, weight in model["commodities"])
    unit = max(requirement for _, requirement, _ in model["commodities"]) / 1000
    solver: Any = highspy.Highs()
    options = {
        "output_flag": False,
        "threads": 1,
        "mip_rel_gap": 1e-7,
        "time_limit": model["limit"],
    }
    for option, value in options.items():
        solver.setOptionValue(option, value)
    potentials = [solver.addVariable(0, heaviest if own else 0) for own in range(model["vertices"])]
    failed = {arc: solver.addBinary() for arc in sorted({way[3] for way in model["ways"]} - {None})}
    for tail, head, capacity, arc in model["ways"]:
        fall = potentials[tail] - potentials[head]
        if capacity is not None:
            fall = fall - solver.addVariable(0, heaviest, capacity / unit)
        solver.addConstr(fall <= 0 if arc is None else fall - heaviest * failed[arc] <= 0)
    for vertex, requirement, weight in model["commodities"]:
        solver.addConstr(
            potentials[vertex] + solver.addVariable(0, weight, requirement / unit) >= weight
        )
    solver.addConstr(solver.qsum(failed.values()) <= model["failures"])

    start = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - start
    worth = sum(requirement * weight for _, requirement, weight in model["commodities"])
    is_proved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    print(json.dumps([seconds, [[worth - solver.getObjectiveValue() * unit] * is_proved]]))


if __name__ == "__main__":
    main()
