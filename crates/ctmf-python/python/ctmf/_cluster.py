"""A batch or a simulation as Dask tasks, each a range of scenarios or samples.

Dask runs a task again if its worker dies, and a task's result depends on its range alone. Each
range is merged once, in order, so no scenario is lost or counted twice.
"""

import threading
import time
import uuid
from collections import deque
from collections.abc import Callable
from typing import Any, TypeAlias

from distributed import Client, WorkerPlugin, get_worker

from . import _native
from ._errors import InputError
from ._inputs import Method

Work: TypeAlias = tuple[int | None, int, int] | str

#: Long enough to hide the cost of a task, short enough that little is lost with a worker.
TASK_SECONDS = 0.5
TASKS_PER_THREAD = 3


class Base(WorkerPlugin):
    """The base problem. Dask sends a plugin once to each worker, also to those that join later."""

    def __init__(
        self,
        build: Callable[[], _native.Study | _native.Simulation],
        lines: tuple[bool, bool, bool] | None = None,
    ) -> None:
        self.name = f"ctmf-{uuid.uuid4().hex}"
        self._build, self._lines = build, lines

    def setup(self, worker: Any) -> None:
        # Solving here would stall the worker's event loop, so the first task does it.
        self._lock = threading.Lock()
        self._study: _native.Study | _native.Simulation | None = None

    def teardown(self, worker: Any) -> None:
        if self._study is not None:
            self._study.cancel()

    def solve(self, work: Work) -> tuple[str, str, float]:
        with self._lock:
            study = self._study = self._study or self._build()
        start = time.perf_counter()
        if isinstance(study, _native.Simulation):
            assert isinstance(work, tuple)
            return study.run(work[1], work[2], 1).to_text(), "", time.perf_counter() - start
        summary, lines = study.run(work, 1, self._lines)
        return summary.to_text(), lines, time.perf_counter() - start


def build_study(problem: str, method: Method) -> _native.Study:
    return _native.Study.from_text(problem, method)


def build_simulation(
    timeline: str, method: Method, manner: tuple[int | None, bool, bool]
) -> _native.Simulation:
    return _native.Simulation.from_text(timeline, method, manner)


def solve_range(name: str, work: Work) -> tuple[str, str, float]:
    base = get_worker().plugins[name]
    assert isinstance(base, Base)
    return base.solve(work)


def run(
    client: Client,
    base: Base,
    count: int,
    work: Callable[[int, int], Work],
    summary: _native.Summary | _native.Record,
) -> str:
    """Merges `count` scenarios into `summary`, and returns their lines."""
    if not hasattr(client, "register_plugin"):
        raise TypeError(f"client is a distributed.Client, not a {type(client).__name__}")
    if client.status == "closed":
        raise InputError("the client is closed")
    pending: deque[tuple[int, Any]] = deque()
    lines: list[str] = []
    start, size, threads, counted_at = 0, 16, 1, -float("inf")
    client.register_plugin(base)
    try:
        while start < count or pending:
            if time.monotonic() > counted_at + 1:
                threads, counted_at = max(1, sum(client.nthreads().values())), time.monotonic()
            while start < count and len(pending) < TASKS_PER_THREAD * threads:
                # Ranges shrink toward the end, so that the workers finish together.
                share = max((count - start) // (2 * threads), size // 8, 1)
                stop = min(count, start + min(size, share))
                future = client.submit(solve_range, base.name, work(start, stop), pure=False)
                pending.append((stop - start, future))
                start = stop

            scenarios, future = pending[0]
            part, text, seconds = future.result()
            pending.popleft()
            summary.merge_text(part)
            lines.append(text)
            size = max(1, int(scenarios * min(8.0, TASK_SECONDS / max(seconds, 1e-6))))
    finally:
        if client.status == "running":
            client.cancel([future for _, future in pending])
            client.unregister_worker_plugin(base.name)
    return "".join(lines)
