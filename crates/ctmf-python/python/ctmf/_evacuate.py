"""Who is out by when."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

from . import _native
from ._errors import Error, InputError
from ._inputs import Options, Problem, whole
from ._results import Number, Paged, Record, frame, parse
from ._values import duration

if TYPE_CHECKING:
    from pandas import DataFrame


class Evacuation(Paged):
    """What `evacuate` found. Times are in steps."""

    def __init__(self, problem: Problem, text: str, json: str, render: Callable[[], str]) -> None:
        self._render = render
        self._problem, self._text, self._json = problem, problem.fitted(text), json
        self._report = parse(json)
        #: How many have arrived by each step from 0.
        self.arrivals: list[Number] = self._report["arrivals"]
        #: The first step by which all who can get out are out; None if the horizon comes first.
        self.cleared: int | None = self._report["cleared"]
        #: For 50, 90, 99 and 100, the first step by which so many per cent of them are.
        self.out_by: dict[int, int | None] = {int(k): v for k, v in self._report["out_by"].items()}
        #: How many of each commodity get out, in input order.
        self.flows: list[Number] = [own["flow"] for own in self._report["commodities"]]
        #: Whether the whole curve is the best, and not only its last step.
        self.earliest: bool = self._report["earliest"]
        #: How long a step lasts, and the most time that rounding up to steps adds to a route.
        self.step: Number = self._report["step"]
        self.rounding: Number = self._report["rounding"]

    @property
    def delays(self) -> list[Record]:
        """The arcs, nodes and terminals that hold the clearing up."""
        if not self._problem.details[2]:
            raise Error("delays are kept only if the evacuation is run with explain=True")
        return self._problem.with_nodes([dict(own) for own in self._report.get("delays", [])])

    @cached_property
    def commodities(self) -> "DataFrame":
        """Columns: name, node, weight or priority, requirement, flow, stranded, out_by_50, ..."""
        rows = [
            {
                **own,
                "node": self._problem.node(own["node"]),
                **{f"out_by_{k}": v for k, v in own["out_by"].items()},
            }
            for own in self._report["commodities"]
        ]
        marks = [f"out_by_{percent}" for percent in self.out_by]
        rank = "priority" if any("priority" in own for own in rows[:1]) else "weight"
        return frame(rows, ["name", "node", rank, "requirement", "flow", "stranded", *marks])

    @cached_property
    def paths(self) -> "DataFrame":
        """Columns: commodity (its position), name, amount, departure, arrival, nodes, arcs."""
        if not self._problem.details[1]:
            raise Error("paths are kept only if the evacuation is run with paths=True")
        rows = [
            {
                **path,
                "commodity": position,
                "name": own["name"],
                "nodes": [self._problem.node(name) for name in path["nodes"]],
            }
            for position, own in enumerate(self._report["commodities"])
            for path in own["paths"]
        ]
        return frame(rows, ["commodity", "name", "amount", "departure", "arrival", "nodes", "arcs"])

    @cached_property
    def arcs(self) -> "DataFrame":
        """What enters each arc at each step. Columns: arc (its position), from, to, step, load."""
        if not self._problem.details[0]:
            raise Error("loads are kept only if the evacuation is run with arcs=True")
        node = self._problem.node
        rows = [
            {
                "arc": position,
                "from": node(arc[tail]),
                "to": node(arc[head]),
                "step": step,
                "load": load,
            }
            for position, arc in enumerate(self._report["arcs"])
            for key, tail, head in [("loads", "from", "to"), ("reverse_loads", "to", "from")]
            for step, load in enumerate(arc.get(key, []))
            if load
        ]
        return frame(rows, ["arc", "from", "to", "step", "load"])

    def to_json(self) -> str:
        """What the command writes with `--format json`."""
        return self._json

    def __str__(self) -> str:
        return self._text


def evacuate(
    network: Any,
    commodities: Any = None,
    *,
    step: Any = 1,
    per: Any = None,
    horizon: int | None = None,
    **options: Unpack[Options],
) -> Evacuation:
    """The most that any plan could get out by each step, when each arc takes its `time`.

    A requirement is a number of people, and a capacity is a rate for each `per` of the time. With
    `horizon`, weights decide who is out by that step. The other arguments are those of `shortfall`.
    """
    if options.get("routes") == "cheapest":
        raise InputError('an evacuation goes by time, and takes no routes="cheapest"')
    last = None if horizon is None else whole("horizon", horizon, 0, 2**62)
    unit = None if per is None else duration("per", per)
    call = "evacuate", {"step": step, "per": per, "horizon": horizon}
    length = duration("step", step)
    problem = Problem(
        "shortfall", network, commodities, options, call, step=length, per=unit, purposes=["travel"]
    )

    def reports(details: tuple[bool, bool, bool]) -> tuple[str, str, _native.Page]:
        given = problem.native, problem.method, length, last
        return _native.evacuate(*given, details, problem.look)

    text, json, page = reports(problem.details)
    has_all = problem.details[0] and problem.details[2]

    def render() -> str:
        """The page needs loads and delays, for which the plan may have to be made again."""
        return (page if has_all else reports((True, False, True))[2]).render()

    return Evacuation(problem, text, json, render)
