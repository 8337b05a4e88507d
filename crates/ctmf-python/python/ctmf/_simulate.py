"""A problem over time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Unpack

from . import _native
from ._errors import Error, InputError
from ._inputs import Options, Problem, whole
from ._profiles import own_index
from ._results import Number, Paged, Record, frame, parse
from ._values import duration

if TYPE_CHECKING:
    from distributed import Client
    from pandas import DataFrame

_LOSSES = ("shortfall", "short_periods", "events")


@dataclass(frozen=True)
class Estimate:
    """A mean over the samples, and one standard error: 0 if not sampled, NaN from one sample."""

    mean: Number
    error: float


def _estimate(record: Record) -> Estimate:
    return Estimate(record["mean"], float("nan" if record["error"] is None else record["error"]))


class Simulation(Paged):
    """What `simulate` found. Two are equal if all their figures are."""

    def __init__(
        self, text: str, json: str, nodes: list[Any], index: Any, render: Callable[[], str]
    ) -> None:
        self._render, self._index = render, index
        self._text, self._json, self._nodes = text.rstrip(), json, nodes
        self._report = parse(json)
        self.periods: int = self._report["periods"]
        self.samples: int = self._report["samples"]
        #: The weighted amount unserved.
        self.objective = _estimate(self._report["objective"])
        #: The amount unserved (EUE).
        self.shortfall = _estimate(self._report["shortfall"])
        #: The periods in which anyone is short (LOLE).
        self.short_periods = _estimate(self._report["short_periods"])
        #: The runs of such periods (LOLF).
        self.events = _estimate(self._report["events"])
        #: The total cost, with `routes="cheapest"`.
        self.cost = _estimate(self._report["cost"]) if "cost" in self._report else None

    @cached_property
    def commodities(self) -> "DataFrame":
        """Columns: name, node; shortfall, short_periods and events, each with its `_error`."""
        parts = {
            key + end: (key, part)
            for key in _LOSSES
            for end, part in [("", "mean"), ("_error", "error")]
        }
        rows = [
            {
                "name": own["name"],
                "node": node,
                **{name: own[key][part] for name, (key, part) in parts.items()},
            }
            for own, node in zip(self._report["commodities"], self._nodes, strict=True)
        ]
        return frame(rows, ["name", "node", *parts])

    @cached_property
    def worst_periods(self) -> "DataFrame":
        """The ten worst. Columns: period (from 1), label, shortfall, probability."""
        return frame(self._report["worst_periods"], ["period", "label", "shortfall", "probability"])

    @cached_property
    def flows(self) -> "DataFrame":
        """Each commodity's mean rate, with a row for each period. Needs `series=True`."""
        return self._series("commodities", "flows")

    @cached_property
    def contents(self) -> "DataFrame":
        """Each store's mean content at the end of each period. Needs `series=True`."""
        return self._series("stores", "contents")

    def _series(self, items: str, key: str) -> "DataFrame":
        owners = self._report[items]
        if not all(key in own for own in owners):
            raise Error(f"{key} are kept only if the simulation is run with series=True")
        places = [str(place) for place in range(len(owners))]
        rows = [
            dict(zip(places, row, strict=True))
            for row in zip(*(own[key] for own in owners), strict=True)
        ]
        table = frame(rows, places).reindex(range(self.periods))
        table = table.set_axis([own["name"] for own in owners], axis="columns")
        if self._index is not None:
            return table.set_axis(self._index[: self.periods])
        return table.set_axis(self._report.get("labels", range(1, self.periods + 1)))

    def to_json(self) -> str:
        """What the command writes with `--format json`."""
        return self._json

    def __eq__(self, other: object) -> bool:
        return self._json == other._json if isinstance(other, Simulation) else NotImplemented

    def __str__(self) -> str:
        return self._text


def simulate(
    network: Any,
    commodities: Any = None,
    *,
    stores: Any = None,
    step: Any = None,
    periods: int | None = None,
    sample: int | None = None,
    seed: int = 0,
    foresight: bool = False,
    series: bool = False,
    client: "Client | None" = None,
    **options: Unpack[Options],
) -> Simulation:
    """The least weighted shortfall in each period of a day or a year.

    `profile` and `scale` map a kind (requirement, source, terminal, arc or node) to a table with a
    row for each period, or to a list of such. A list of numbers is a table with the one column
    `all`, and a scale may be a single number. `stores` is a table. With `sample`, items fail and
    are repaired in so many runs, on `threads` local threads or on the cluster of a Dask `client`;
    the result is the same either way. The other arguments are those of `shortfall` and of the
    command.
    """
    for keyword in filter(options.get, ("arcs", "paths", "explain", "period")):
        raise InputError(f"{keyword} is for one period: call shortfall with period=N")
    if seed and sample is None:
        raise InputError("seed is for sample, which is not given")
    arguments = {"stores": stores, "step": step, "periods": periods, "foresight": foresight}
    problem = Problem(
        "shortfall",
        network,
        commodities,
        options,
        ("simulate", {**arguments, "sample": sample, "seed": None if sample is None else seed}),
        stores,
        step=None if step is None else duration("step", step),
        periods=None if periods is None else whole("periods", periods, 1, 2**62),
        purposes=["simulation"] if sample is None else ["simulation", "failures"],
    )
    count = 1 if sample is None else whole("sample", sample, 1, 2**63)
    manner = (
        None if sample is None else whole("seed", seed, 0, 2**64 - 1),
        bool(foresight),
        bool(series),
    )
    native = _native.Simulation(problem.native, problem.method, manner)
    if sample is not None and not native.can_fail():
        problem.note(
            ["nothing has an outage probability, or an mttf and an mttr, so all samples are alike"]
        )
    if native.ignores_weights():
        problem.note(["with foresight, the stores' weights or priorities are ignored"])
    record = native.run(0, count if client is None else 0, problem.threads or 0)
    if client is not None:
        from ._cluster import Base, build_simulation, run

        base = Base(partial(build_simulation, native.to_text(), problem.method, manner))
        run(client, base, count, lambda start, stop: (None, start, stop), record)
    json = native.report(record, "json", problem.look)
    report = parse(json)
    nodes = [problem.node(own["node"]) for own in report["commodities"]]
    index = own_index(options, "labels" in report)
    text = problem.fitted(native.report(record, "table", problem.look))
    return Simulation(text, json, nodes, index, lambda: native.report(record, "html", problem.look))
