"""The kinds of network, and how each one's nodes map to names and back."""

from collections.abc import Hashable, Mapping
from functools import cached_property
from itertools import compress
from typing import Any

from ._errors import InputError
from ._tables import (
    Columns,
    NativeColumns,
    Table,
    alignment_notes,
    columns_of,
    file_table,
    is_path,
    native_columns,
    native_table,
)
from ._values import is_a, plain, text_of


class Network:
    """Files, whose nodes are their names."""

    def __init__(self, tables: list[Table]) -> None:
        self.tables = tables
        self.notes: list[str] = []

    def with_ids(self, scenarios: Columns) -> Columns:
        """`scenarios`, with the caller's own edges and nodes as the reader knows them."""
        return scenarios

    def has_node(self, node: Hashable) -> bool:
        """Whether `node` is known to be one of the caller's own nodes."""
        return False

    def name_of(self, node: Any) -> str:
        return text_of(node)

    def with_names(self, columns: Columns, header: str, is_filtered: bool) -> Columns:
        """`columns`, with the nodes under `header` in a form that the reader knows them by."""
        return columns

    def header(self, kind: str, item: Any) -> str:
        """The reader's name for what heads a column of a profile of `kind`."""
        return text_of(item)

    def let_go(self, end_headers: list[str]) -> None:
        """Once it is read, keeps only what names nodes and arcs, safe from the caller's edits."""
        self.tables = []

    def nodes_by_name(self) -> Mapping[str, Hashable]:
        """The caller's own nodes, where they are not just their names."""
        return {}


class Arrays(Network):
    """Columns in memory."""

    def __init__(self, columns: Columns) -> None:
        super().__init__([native_table("network", columns)])
        self._columns = columns
        self.notes = alignment_notes("network", columns)

    def let_go(self, end_headers: list[str]) -> None:
        super().let_go(end_headers)
        self._columns = {header: _copy(self._columns[header]) for header in end_headers}

    def nodes_by_name(self) -> Mapping[str, Hashable]:
        ends = self._columns.values()
        distinct = (set(end.tolist() if _is_whole(end) else map(plain, end)) for end in ends)
        return {text_of(node): node for nodes in distinct for node in nodes}


def _copy(column: Any) -> Any:
    if is_a(column, "pyarrow", "Array") or is_a(column, "pyarrow", "ChunkedArray"):
        return column  # These cannot be edited.
    return column.copy() if hasattr(column, "copy") else list(column)


def _is_whole(column: Any) -> bool:
    return getattr(getattr(column, "dtype", None), "kind", "") in ("i", "u")


class Graph(Network):
    """A NetworkX graph of any of the four kinds."""

    def __init__(self, graph: Any) -> None:
        self._edges, self._is_directed = list(graph.edges), graph.is_directed()
        self._names: dict[Hashable, str] = {}
        self._nodes: dict[str, Hashable] = {}
        #: The nodes whose text is that of an earlier one, as with 1 and "1".
        self._renamed: dict[Hashable, str] = {}
        for node in graph:
            if not isinstance(node, str) and not text_of(node):
                raise InputError(f"the graph has the node {node!r}, which is a missing value")
            name = text_of(node) or repr(node)
            if name in self._nodes:
                name = self._renamed[node] = f"{node!r} #{len(self._nodes)}"
            self._names[node], self._nodes[name] = name, node

        edges = list(graph.edges(data=True))
        ends = [("", [self._names[edge[end]] for edge in edges]) for end in (0, 1)]
        of_edges = _attributes([edge[2] for edge in edges], graph.graph.get("edge_default"))
        of_nodes = _attributes(list(graph.nodes.values()), graph.graph.get("node_default"))
        self._has_keys_as_ids = _keys_need_ids(self._edges, dict(of_edges))
        if self._has_keys_as_ids:
            of_edges += native_columns({"id": [edge[2] for edge in self._edges]})
        # An id such as "#2" comes before that position, which "#+2" stands for too.
        cells = (cell for _, column in of_edges for cell in column)
        self._mark = "#+" if any(text.startswith("#") for text, _ in cells) else "#"
        nodes = [("", list(self._nodes)), *of_nodes]
        super().__init__([("network", nodes, [*ends, *of_edges], graph.is_directed())])

    def keep(self, kept: list[bool]) -> None:
        """Counts only the edges that are kept, as the reader's positions do."""
        self._edges = list(compress(self._edges, kept))

    @cached_property
    def _rows(self) -> dict[Hashable, str]:
        rows: dict[Hashable, str] = {}
        for row, (tail, head, *key) in enumerate(self._edges, 1):
            rows[(tail, head, *key)] = f"{self._mark}{row}"
            if not self._is_directed:
                rows[(head, tail, *key)] = f"{self._mark}{row}"
        return rows

    @cached_property
    def _keys(self) -> dict[str, str]:
        """The rows of a multigraph's edges by key, where the reader does not know the keys."""
        if self._has_keys_as_ids or not _are_named(self._edges):
            return {}
        return {edge[2]: f"{self._mark}{row}" for row, edge in enumerate(self._edges, 1)}

    def with_ids(self, scenarios: Columns) -> Columns:
        if not {"change", "id"} <= scenarios.keys():
            return scenarios
        names = {"arc": self._rows, "reverse": self._rows, "node": self._names}
        ids = []
        for change, own in zip(scenarios["change"], map(plain, scenarios["id"]), strict=True):
            name = names.get(change, self._renamed).get(own) if isinstance(own, Hashable) else None
            if change == "reverse" and name and (edge := self._edges[int(name[1:]) - 1]) != own:
                raise InputError(
                    f"the graph has the edge {own!r} as {edge!r}, so its reverse capacity is from"
                    f" {edge[1]!r} to {edge[0]!r}; name it in that order"
                )
            if not name and change in ("arc", "reverse") and isinstance(own, str):
                name = self._keys.get(own)
            ids.append(name or own)
        return {**scenarios, "id": ids}

    def header(self, kind: str, item: Any) -> str:
        names = self._rows if kind == "arc" else self._renamed
        keyed = self._keys.get(item) if kind == "arc" else None
        return names.get(plain(item)) or keyed or super().header(kind, item)

    def has_node(self, node: Hashable) -> bool:
        return node in self._names

    def name_of(self, node: Any) -> str:
        for own in (node, plain(node)):
            if isinstance(own, Hashable) and own in self._names:
                return self._names[own]
        raise InputError(f"node {plain(node)!r} is not in the graph")

    def with_names(self, columns: Columns, header: str, is_filtered: bool) -> Columns:
        def name_of(node: Any) -> str:
            try:
                return self.name_of(node)
            except InputError:
                # The reader refuses it in turn, unless the row is left out.
                if is_filtered and text_of(node) not in self._nodes:
                    return text_of(node)
                raise

        if header not in columns:
            return columns
        return {**columns, header: [name_of(node) for node in columns[header]]}

    def nodes_by_name(self) -> Mapping[str, Hashable]:
        return self._nodes


def _are_named(edges: list[Any]) -> bool:
    """Whether they are a multigraph's, and their keys are distinct names, as in WNTR."""
    keys = {edge[2] for edge in edges if len(edge) == 3}
    return len(keys) == len(edges) and all(isinstance(key, str) for key in keys)


def _keys_need_ids(edges: list[Any], attributes: Mapping[str, Any]) -> bool:
    """Whether some key could be taken for a row number or a group, unless the keys are the ids."""
    if "id" in attributes or not _are_named(edges):
        return False
    taken = {text for text, _ in attributes.get("group", [])}
    taken.update(str(row) for row in range(1, len(edges) + 1))
    return any(key in taken for *_, key in edges)


def _attributes(items: list[Mapping[Any, Any]], defaults: Any) -> NativeColumns:
    """Each attribute as a column. `defaults` are those that NetworkX keeps from a GraphML file."""
    defaults = defaults if isinstance(defaults, Mapping) else {}
    names = dict.fromkeys(name for item in [*items, defaults] for name in item)
    return native_columns(
        {str(name): [item.get(name, defaults.get(name)) for item in items] for name in names}
    )


def network_of(network: Any) -> Network:
    if is_a(network, "networkx", "Graph"):
        return Graph(network)
    if is_path(network):
        return Network([file_table(network)])
    if isinstance(network, list | tuple) and network and all(map(is_path, network)):
        return Network([file_table(path) for path in network])
    return Arrays(columns_of(network, "network", ("from", "to", "capacity")))
