"""Times the ctmf Python package for `cargo xtask compare`."""

import signal
import sys
import time

import numpy as np

import ctmf


def arrays(path: str) -> None:
    """From NumPy arrays to the objective. ortools_peer.py describes the file."""
    data = np.fromfile(path, dtype="<i8")
    rows = data[4 : -data[1]].reshape(-1, 3)
    network, commodities = rows[: data[1]], rows[data[1] :]
    columns = dict(zip(("node", "requirement", "weight"), commodities.T, strict=True))
    # The Rust side has solved before it is timed, too.
    ctmf.shortfall(network, columns, terminal=data[3])
    start = time.perf_counter()
    solution = ctmf.shortfall(network, columns, terminal=data[3])
    print(time.perf_counter() - start, solution.objective)


def cluster(path: str) -> None:
    """A batch of a minute on one worker, and on two; and what a task costs beyond its work."""
    from distributed import Client, LocalCluster

    from ctmf import _cluster

    start = time.perf_counter()
    ctmf.batch("shortfall", path, sample=200_000, threads=1)
    count = int(200_000 * 60 / (time.perf_counter() - start))
    seconds, summaries = [], []
    for workers in (1, 2):
        with (
            LocalCluster(
                n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
            ) as local,
            Client(local) as client,
        ):
            start = time.perf_counter()
            summaries.append(ctmf.batch("shortfall", path, sample=count, client=client))
            seconds.append(time.perf_counter() - start)
            if workers == 2:
                # Tasks of one scenario. The client and the scheduler are both in this process.
                _cluster.TASK_SECONDS, start = 0, time.process_time()
                ctmf.batch("shortfall", path, sample=2000, client=client)
                per_task = (time.process_time() - start) / 2000
    if summaries[0] != summaries[1]:
        sys.exit("one worker and two disagree")
    print(f"{count} samples: one worker {seconds[0]:.1f} s, two {seconds[1]:.1f} s,", end=" ")
    print(f"{seconds[0] / seconds[1]:.2f} times as fast.")
    print(f"A task costs the client and the scheduler {1000 * per_task:.1f} ms of processor time.")

    signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.alarm(1)
    start = time.perf_counter()
    try:
        ctmf.batch("shortfall", path, sample=10**15)
    except KeyboardInterrupt:
        print(f"An interrupt ends a local batch in {time.perf_counter() - start - 1:.2f} s.")


if __name__ == "__main__":
    {"arrays": arrays, "cluster": cluster}[sys.argv[1]](sys.argv[2])
