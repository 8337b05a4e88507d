"""The kinds of network, and how each one's nodes map to names and back."""

from collections.abc import Hashable, Mapping
from typing import Any

from ._errors import InputError, warn
from ._tables import Columns, Table, columns_of, file_table, is_a, is_path, native_table, text_of


class Network:
    """Files, whose nodes are their names."""

    def __init__(self, tables: list[Table]) -> None:
        self.tables = tables

    def node_table(self, column: dict[str, str]) -> Columns | None:
        """The node capacities that the network itself holds, if `column` asks for them."""
        return None

    def with_ids(self, scenarios: Columns) -> Columns:
        """`scenarios`, with the caller's own edges and nodes as the reader knows them."""
        return scenarios

    def name_of(self, node: Any) -> str:
        return text_of(node)

    def with_names(self, columns: Columns, header: str) -> Columns:
        """`columns`, with the nodes under `header` in a form that the reader knows them by."""
        return columns

    def nodes_by_name(self, end_headers: list[str]) -> Mapping[str, Hashable]:
        """The caller's own nodes, where they are not just their names."""
        return {}


class Arrays(Network):
    """Columns in memory."""

    def __init__(self, columns: Columns) -> None:
        super().__init__([native_table("network", columns)])
        self._columns = columns

    def nodes_by_name(self, end_headers: list[str]) -> Mapping[str, Hashable]:
        ends = (self._columns[header] for header in end_headers)
        distinct = (set(end.tolist() if hasattr(end, "tolist") else end) for end in ends)
        return {text_of(node): node for nodes in distinct for node in nodes}


class Graph(Network):
    """A NetworkX graph of any of the four kinds."""

    def __init__(self, graph: Any, column: dict[str, str], unlimited: bool) -> None:
        """Takes its own entries out of `column`. If `unlimited`, no capacity means no limit."""
        self._graph = graph
        self._names: dict[Hashable, str] = {}
        self._nodes: dict[str, Hashable] = {}
        for node in graph:
            name = text_of(node) or repr(node)
            if name in self._nodes:
                name = f"{node!r} #{len(self._nodes)}"
            self._names[node], self._nodes[name] = name, node

        edges = list(graph.edges(data=True))
        columns: Columns = {
            "from": [self._names[edge[0]] for edge in edges],
            "to": [self._names[edge[1]] for edge in edges],
            "directed": [graph.is_directed()] * len(edges),
        }
        for field in ("capacity", "id", "outage"):
            chosen = column.pop(f"network.{field}", None)
            values = [edge[2].get(field if chosen is None else chosen) for edge in edges]
            is_present = any(value is not None for value in values)
            if chosen and edges and not is_present:
                raise InputError(f"no edge has the attribute {chosen!r}, which column names")
            if field == "capacity":
                columns[field] = ["inf" if v is None and unlimited else v for v in values]
                if unlimited:
                    warn(_doubts(edges, values, chosen))
            elif is_present:
                columns[field] = values
        super().__init__([native_table("network", columns, list(self._nodes))])

    def node_table(self, column: dict[str, str]) -> Columns | None:
        chosen = column.pop("nodes.capacity", None)
        values = self._graph.nodes(data="capacity" if chosen is None else chosen)
        limits = {node: value for node, value in values if value is not None}
        if chosen and not limits:
            raise InputError(f"no node has the attribute {chosen!r}, which column names")
        if chosen is None and limits:
            advice = "to bound the flow at nodes, add --column nodes.capacity=capacity"
            warn([f"node attribute 'capacity' is ignored; {advice}"])
        return {"node": list(limits), "capacity": list(limits.values())} if chosen else None

    def with_ids(self, scenarios: Columns) -> Columns:
        if not {"change", "id"} <= scenarios.keys():
            return scenarios
        rows: dict[Hashable, str] = {}
        for row, (tail, head, *key) in enumerate(self._graph.edges, 1):
            rows[(tail, head, *key)] = f"#{row}"
            if not self._graph.is_directed():
                rows[(head, tail, *key)] = f"#{row}"
        names = {"arc": rows, "node": self._names}
        pairs = zip(scenarios["change"], scenarios["id"], strict=True)
        ids = [
            names.get(change, {}).get(own, own) if isinstance(own, Hashable) else own
            for change, own in pairs
        ]
        return {**scenarios, "id": ids}

    def name_of(self, node: Any) -> str:
        if not isinstance(node, Hashable) or node not in self._names:
            raise InputError(f"node {node!r} is not in the graph")
        return self._names[node]

    def with_names(self, columns: Columns, header: str) -> Columns:
        if header not in columns:
            return columns
        return {**columns, header: [self.name_of(node) for node in columns[header]]}

    def nodes_by_name(self, end_headers: list[str]) -> Mapping[str, Hashable]:
        return self._nodes


def _doubts(edges: list[Any], capacities: list[Any], chosen: str | None) -> list[str]:
    """A note on unlimited edges, where they look like a slip and not like NetworkX's convention."""
    absent = sum(capacity is None for capacity in capacities)
    if chosen and absent:
        return [f"{absent} of {len(edges)} edges have no {chosen!r}, so they are unlimited"]
    others = sorted({repr(name) for edge in edges for name in edge[2]}) if absent else []
    if others and absent == len(edges):
        found = f"no edge has a 'capacity' (found {', '.join(others[:10])}), so all are unlimited"
        return [f"{found}; name an attribute with --column network.capacity=NAME"]
    return []


def network_of(network: Any, column: dict[str, str], unlimited: bool) -> Network:
    if is_a(network, "networkx", "Graph"):
        return Graph(network, column, unlimited)
    if is_path(network):
        return Network([file_table(network)])
    if isinstance(network, list | tuple) and network and all(map(is_path, network)):
        return Network([file_table(path) for path in network])
    return Arrays(columns_of(network, "network", ("from", "to", "capacity")))
