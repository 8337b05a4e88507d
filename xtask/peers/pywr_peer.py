"""Times Pywr on a basin that `cargo xtask compare` wrote, and prints seconds and users' flows."""

import json
import sys
import time
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np
from pywr.core import Input, Link, Model, Output, Storage
from pywr.parameters import ArrayIndexedParameter
from pywr.recorders import NumpyArrayNodeRecorder


def main() -> None:
    basin = json.loads(Path(sys.argv[1]).read_text())
    first = date(2000, 1, 1)
    model = Model(
        start=str(first),
        end=str(first + timedelta(basin["days"] - 1)),
        timestep=1,
        solver="glpk-edge",
    )

    def amount(values: list[float]) -> Any:
        return values[0] if len(values) == 1 else ArrayIndexedParameter(model, np.array(values))

    reaches = [Link(model, f"reach {reach}") for reach in range(basin["reaches"])]
    for tail, head, capacity in basin["arcs"]:
        arc = Link(model, f"arc {tail}", max_flow=capacity)
        reaches[tail].connect(arc)
        arc.connect(reaches[head])
    for node, values in basin["streams"]:
        Input(model, f"stream {node}", max_flow=amount(values)).connect(reaches[node])
    for node, weight, capacity in basin["lakes"]:
        lake = Storage(
            model, f"lake {node}", max_volume=capacity, initial_volume=capacity / 2, cost=-weight
        )
        reaches[node].connect(lake)
        lake.connect(reaches[node])
    recorders = []
    for node, weight, values in basin["users"]:
        user = Output(model, f"user {node}", max_flow=amount(values), cost=-weight)
        reaches[node].connect(user)
        recorders.append(NumpyArrayNodeRecorder(model, user))
    model.setup()
    start = time.perf_counter()
    model.run()
    seconds = time.perf_counter() - start
    print(json.dumps([seconds, [recorder.data[:, 0].tolist() for recorder in recorders]]))


if __name__ == "__main__":
    main()
