"""A problem that is changed and solved again."""

from typing import Any, Literal, Unpack

from . import _native
from ._errors import InputError
from ._inputs import Options, Problem
from ._results import Number, number
from ._solution import Solution
from ._values import cell_of, text_of


class Live:
    """A problem that can be changed, and is solved again from the flow that it has.

    The arguments after `problem` are those of `shortfall`. Items go by their names, by "#N" for
    the Nth row, or by a NetworkX graph's own nodes and edges. A value of None is unlimited.
    Amounts are in the unit of the results.
    """

    def __init__(
        self,
        problem: Literal["maximize", "feasible", "shortfall"],
        network: Any,
        commodities: Any = None,
        **options: Unpack[Options],
    ) -> None:
        self._problem = Problem(problem, network, commodities, options)
        threads = self._problem.threads or 1
        self._native = _native.Live(self._problem.native, self._problem.method, threads)
        #: Each value that has been set, by its kind of change and its item.
        self._changes: dict[tuple[str, str], tuple[Any, str]] = {}

    def _set(self, change: str, item: Any, value: Any) -> None:
        [own] = self._problem.network.with_ids({"change": [change], "id": [item]})["id"]
        name, amount = text_of(own), "inf" if value is None else cell_of(value)[0]
        self._native.set(change, name, amount)
        # The same item may go by several names, so the latest comes last.
        self._changes.pop((change, name), None)
        self._changes[change, name] = item, amount

    def set_arc_capacity(self, arc: Any, capacity: Any) -> None:
        """Sets an arc's capacity. While that is 0, so is a reverse capacity not set here."""
        self._set("arc", arc, capacity)

    def set_reverse_capacity(self, arc: Any, capacity: Any) -> None:
        """Sets an arc's capacity from its second node to its first, as `graph.edges` has them."""
        self._set("reverse", arc, capacity)

    def set_node_capacity(self, node: Any, capacity: Any) -> None:
        """Sets a node's capacity, whether or not it had one."""
        self._set("node", node, capacity)

    def set_terminal_capacity(self, terminal: Any, capacity: Any) -> None:
        """Sets the capacity of a terminal or source."""
        self._set("terminal", terminal, capacity)

    def set_requirement(self, commodity: Any, requirement: Any) -> None:
        """Sets a commodity's requirement."""
        if requirement is None and (goal := self._problem.method[0]) != "maximize":
            raise InputError(f"{goal} needs a requirement, so that of {commodity!r} cannot be None")
        self._set("requirement", commodity, requirement)

    def set_weight(self, commodity: Any, weight: Any) -> None:
        """Sets a commodity's weight, or its priority if the commodities go by those."""
        self._set("weight", commodity, weight)

    def reset(self) -> None:
        """Takes back all changes."""
        self._native.reset()
        self._changes.clear()

    @property
    def objective(self) -> Number:
        """The objective now."""
        return number(self._native.objective())

    @property
    def flows(self) -> list[Number]:
        """What each commodity gets now, in input order."""
        return [number(flow) for flow in self._native.flows()]

    def solution(self) -> Solution:
        """The whole solution now, which later changes leave as it is."""
        changes = (
            f"{change} {item} is set to {amount}"
            for (change, _), (item, amount) in self._changes.items()
        )
        return Solution(self._problem, self._native.solution(), changes)
