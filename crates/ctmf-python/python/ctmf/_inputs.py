"""The options that solves and batches share, and the problem that they describe."""

import os
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal, TypedDict

from . import _native
from ._errors import InputError, warn
from ._networks import Network, network_of
from ._tables import Table, columns_of, file_table, is_a, is_column, is_path, native_table, text_of


class Options(TypedDict, total=False):
    """The command's options, as keywords."""

    terminal: Any
    terminals: Any
    source: Any
    sources: Any
    nodes: Any
    undirected: bool
    column: Mapping[str, str]
    missing_capacity: int | float | Decimal | str | None
    decimal: Literal["point", "comma"] | None
    encoding: str | None
    engine: Literal["auto", "labeling", "edmonds-karp", "dinic", "push-relabel"]
    ties: Literal["order", "proportional", "any"]
    threads: int | None
    arcs: bool
    paths: bool
    explain: bool


@dataclass
class Request:
    """What the native reader takes."""

    tables: list[tuple[str, Table]]
    terminal: list[str]
    source: list[str]
    undirected: bool
    column: list[tuple[str, str]]
    missing_capacity: str | None
    decimal: str | None
    encoding: str | None


def whole(name: str, value: Any, least: int, most: int) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or not least <= value <= most:
        raise InputError(f"{name} is a whole number from {least} to {most}, not {value!r}")
    return int(value)


class Problem:
    """A problem that has been read, and the options to solve it with."""

    def __init__(self, goal: str, network: Any, commodities: Any, options: Options) -> None:
        for keyword in options.keys() - Options.__annotations__.keys():
            known = ", ".join(Options.__annotations__)
            raise TypeError(f"unexpected keyword {keyword!r}; the options are {known}")
        self.method = (goal, options.get("engine", "auto"), options.get("ties", "order"))
        self.details = (
            bool(options.get("arcs")),
            bool(options.get("paths")),
            bool(options.get("explain")),
        )
        threads = options.get("threads")
        self.threads = None if threads is None else whole("threads", threads, 1, 4096)

        column = dict(options.get("column") or {})
        missing = options.get("missing_capacity")
        self.network = network_of(network, column, unlimited=missing is None)
        given = {
            "commodities": commodities,
            "terminals": options.get("terminals"),
            "sources": options.get("sources"),
            "nodes": options.get("nodes"),
        }
        if given["nodes"] is None:
            given["nodes"] = self.network.node_table(column)
        tables = [("network", table) for table in self.network.tables]
        for kind, table in given.items():
            if table is not None:
                header = column.get(f"{kind}.node", "node")
                tables.append((kind, _table(kind, table, self.network, header)))
        request = Request(
            tables=tables,
            terminal=self._names(options.get("terminal")),
            source=self._names(options.get("source")),
            undirected=bool(options.get("undirected")),
            column=list(column.items()),
            missing_capacity=None if missing is None else text_of(missing),
            decimal=options.get("decimal"),
            encoding=options.get("encoding"),
        )
        self.native = _native.Problem(request)
        self.network.tables = []
        warn(self.native.notes())

    def _names(self, nodes: Any) -> list[str]:
        if nodes is None:
            return []
        if isinstance(nodes, Mapping) or is_a(nodes, "pandas", "DataFrame"):
            raise InputError("terminal and source take nodes; a table goes in terminals or sources")
        # A tuple may well be one node, so only what cannot be a node is taken for several.
        several = not isinstance(nodes, Hashable) or isinstance(nodes, range)
        return [self.network.name_of(node) for node in (nodes if several else [nodes])]

    @cached_property
    def _nodes(self) -> Mapping[str, Hashable]:
        return self.network.nodes_by_name(self.native.end_headers())

    def node(self, name: str) -> Hashable:
        """The caller's own node that goes by `name`."""
        return self._nodes.get(name, name)


def _table(kind: str, table: Any, network: Network, node_header: str) -> Table:
    if is_path(table):
        return file_table(os.fspath(table))
    if kind != "commodities":
        if is_a(table, "numpy", "ndarray") and table.ndim == 1 and not table.dtype.names:
            table = table.tolist()
        if is_a(table, "pandas", "Series"):
            # Its index could hold the nodes, or just count them.
            raise InputError(f"{kind} cannot be a Series; give its .to_dict() or its .tolist()")
        if isinstance(table, Mapping) and not any(map(is_column, table.values())):
            table = {"node": list(table), "capacity": list(table.values())}
        elif isinstance(table, list | set) and all(isinstance(row, Hashable) for row in table):
            table = {"node": list(table)}
    return native_table(kind, network.with_names(columns_of(table, kind, ()), node_header))
