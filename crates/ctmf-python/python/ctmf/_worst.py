"""The worst few failures."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, Literal, Unpack

from . import _native
from ._errors import InputError
from ._inputs import Options, Problem, whole
from ._results import Number, Paged, Record, parse
from ._solution import Solution

_KINDS = ("arcs", "nodes", "terminals", "sources")


@dataclass
class Quest:
    """What the native search takes."""

    failures: int
    among: list[str]
    top: int
    time_limit: float | None
    threads: int


class Worst(Paged):
    """What `worst` found. Items are dicts, as in the command's JSON."""

    def __init__(
        self, problem: Problem, text: str, json: str, page: _native.Page, native: _native.Solution
    ) -> None:
        self._text, self._json = problem.fitted(text), json
        self._render = page.render
        report = parse(json)
        for item in (item for own in report["top"] for item in own["failed"]):
            for key in ["name"] if item["kind"] == "node" else item.keys() & {"from", "to"}:
                item[key] = problem.node(item[key])
        #: The objective under the worst set.
        self.objective: Number = report["objective"]
        #: The objective with no failure.
        self.base: Number = report["base"]
        #: Whether no set does worse.
        self.proved: bool = report["proved"]
        #: An objective that no set can pass.
        self.bound: Number = report["bound"]
        #: The worst sets, each with its `objective` and the items that `failed`.
        self.top: list[Record] = report["top"]
        #: The worst set; empty if none does any harm.
        self.failed: list[Record] = self.top[0]["failed"] if self.top else []
        #: What each commodity loses by it, in input order.
        self.losses: list[Number] = report["losses"]
        #: The state that it leaves.
        lost = (f"{item['kind']} {item['name']} has failed" for item in self.failed)
        self.solution = Solution(problem, native, lost)

    def to_json(self) -> str:
        """What the command writes with `--format json`."""
        return self._json

    def __str__(self) -> str:
        return self._text


def worst(
    problem: Literal["maximize", "feasible", "shortfall"],
    network: Any,
    commodities: Any = None,
    *,
    failures: int,
    among: str | Iterable[str] = "arcs",
    top: int = 1,
    time_limit: float | timedelta | None = None,
    **options: Unpack[Options],
) -> Worst:
    """The set of at most `failures` items whose loss makes the objective worst.

    `among` is one or more of arcs, nodes, terminals and sources; rows that are `protected` cannot
    fail. At `time_limit` seconds or on Ctrl-C, it gives the worst so far, with `proved` false. The
    other arguments are those of `shortfall`.
    """
    kinds = [kind.strip() for kind in (among.split(",") if isinstance(among, str) else among)]
    for kind in set(kinds) - set(_KINDS):
        raise InputError(f"among: {kind!r} is not one of {', '.join(_KINDS)}")
    counts = whole("failures", failures, 0, 2**62), whole("top", top, 1, 2**62)
    if isinstance(time_limit, timedelta):
        time_limit = time_limit.total_seconds()
    if time_limit is not None and not hasattr(time_limit, "__float__"):
        raise InputError(f"time_limit is a number of seconds, not {time_limit!r}")
    arguments = {"failures": failures, "among": kinds, "top": top, "time_limit": time_limit}
    call = f"worst {problem}", arguments
    base = Problem(problem, network, commodities, options, call, purposes=["protection"])
    quest = Quest(counts[0], kinds, counts[1], time_limit, base.threads or 0)
    return Worst(base, *_native.worst(base.native, base.method, quest, base.details, base.look))
