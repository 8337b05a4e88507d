"""The result of one solve."""

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import Error
from ._inputs import Problem
from ._results import Displayed, Number, Paged, Record, frame, number, parse

if TYPE_CHECKING:
    from pandas import DataFrame


class Solution(Paged):
    """Optimal flows. Numbers are exact: an `int` if whole, else a `Decimal`; None if unlimited."""

    #: How its problem differs from the inputs.
    _changes: tuple[str, ...] = ()

    def __init__(
        self, problem: Problem, native: _native.Solution, changes: Iterable[str] = ()
    ) -> None:
        self._problem, self._native, self._changes = problem, native, tuple(changes)

    @property
    def objective(self) -> Number:
        """The weighted flow, the total amount unmet, or the weighted shortfall."""
        return number(self._native.objective())

    @property
    def cost(self) -> Number | None:
        """The total cost, with `routes="cheapest"`."""
        cost = self._native.cost()
        return None if cost is None else number(cost)

    @property
    def feasible(self) -> bool:
        """Whether every requirement is met."""
        return self._native.is_feasible()

    @property
    def engine(self) -> str:
        """The engine that ran."""
        return self._native.engine()

    @cached_property
    def flows(self) -> list[Number]:
        """What each commodity gets, in input order."""
        return [number(flow) for flow in self._native.flows()]

    @cached_property
    def commodities(self) -> "DataFrame":
        """Columns: name, node, weight or priority, requirement, flow, shortfall."""
        rows = self._problem.with_nodes(self._report()["commodities"])
        ranking = "priority" if rows and "priority" in rows[0] else "weight"
        return frame(rows, ["name", "node", ranking, "requirement", "flow", "shortfall"])

    @cached_property
    def arcs(self) -> "DataFrame":
        """Columns: from, to, capacity, flow; id and reverse if an arc has one; gain with `explain`.

        A flow is negative on a two-way arc used from `to` to `from`.
        """
        rows = self._problem.with_nodes(
            self._report(arcs=True, explain=self._problem.details[2])["arcs"]
        )
        extras = [name for name in ("id", "gain", "reverse") if any(name in row for row in rows)]
        return frame(rows, ["from", "to", "capacity", "flow", *extras])

    @cached_property
    def terminals(self) -> "DataFrame":
        """The terminals or sources. Columns: name, node, capacity, flow."""
        report = self._report(arcs=True)
        rows = self._problem.with_nodes(report.get("terminals") or report["sources"])
        return frame(rows, ["name", "node", "capacity", "flow"])

    @property
    def sources(self) -> "DataFrame":
        """Another name for `terminals`."""
        return self.terminals

    @cached_property
    def paths(self) -> "DataFrame":
        """Columns: commodity (its position), name, amount, nodes, arcs (positions), cost if any."""
        rows = [
            {
                **path,
                "commodity": position,
                "name": commodity["name"],
                "nodes": [self._problem.node(name) for name in path["nodes"]],
            }
            for position, commodity in enumerate(self._report(paths=True)["commodities"])
            for path in commodity["paths"]
        ]
        return frame(
            rows,
            ["commodity", "name", "amount", "nodes", "arcs", *["cost"] * (self.cost is not None)],
        )

    @cached_property
    def explanation(self) -> "Explanation":
        """The bottlenecks, what to upgrade, and the proofs."""
        report = self._report(explain=True)
        proof = report.get("infeasibility")
        for holder in [*report["bottlenecks"], *([proof] if proof else [])]:
            self._problem.with_nodes(holder["cut"])
        certificate = {self._problem.node(n): tier for n, tier in report["certificate"].items()}
        self._problem.with_nodes(report["gains"])
        return Explanation(
            self._problem.fitted(self._native.explanation(self._problem.look[0])),
            {**report, "certificate": certificate},
        )

    def verify(self) -> None:
        """Checks the solution with the verifier, which shares no code with the engines."""
        if (fault := self._native.verify()) is not None:
            raise Error(fault)

    def to_json(self, *, arcs: bool = True, paths: bool = False, explain: bool = False) -> str:
        """The solution file that the command writes, and that `ctmf verify` checks."""
        return self._native.report("json", arcs, paths, explain, self._problem.look)

    def to_html(self) -> str:
        """The page that the command writes with `--format html`."""
        is_all, about = self._problem.look
        about = [*about, *(f"change: {change}" for change in self._changes)]
        return self._native.report("html", False, False, False, (is_all, about))

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)

    def to_dot(self) -> str:
        """A picture, for Graphviz."""
        return self._native.report("dot", False, False, False, self._problem.look)

    def __bool__(self) -> bool:
        """False only when `feasible` says no, so that `if ctmf.feasible(...)` is right."""
        return self._problem.method[0] != "feasible" or self.feasible

    def __str__(self) -> str:
        return self._problem.fitted(
            self._native.report("table", *self._problem.details, self._problem.look)
        )

    def _report(self, *, arcs: bool = False, paths: bool = False, explain: bool = False) -> Record:
        return parse(self.to_json(arcs=arcs, paths=paths, explain=explain))


class Explanation(Displayed):
    """Why commodities are short. `str` gives it in words; the attributes are as in the JSON."""

    def __init__(self, text: str, report: Record) -> None:
        self._text = text.strip()
        #: Each group of commodities, and the nearest cut that holds it back.
        self.bottlenecks: list[Record] = report["bottlenecks"]
        #: Every arc, node and terminal whose upgrade helps, the best first.
        self.gains: list[Record] = report["gains"]
        #: For each node behind a cut, the first tier whose cut that is.
        self.certificate: dict[object, int] = report["certificate"]
        #: The commodities and the cut that prove the requirements cannot be met, or None.
        self.infeasibility: Record | None = report.get("infeasibility")

    def __str__(self) -> str:
        return self._text
