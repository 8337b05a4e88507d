"""The options that solves and batches share, and the problem that they describe."""

import os
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property, partial
from typing import Any, Literal, TypeAlias, TypedDict

from . import _native
from ._errors import InputError, warn
from ._networks import Graph, Network, network_of
from ._profiles import each_profile, is_number, profile_table
from ._results import Record
from ._tables import (
    Table,
    alignment_notes,
    columns_of,
    file_table,
    is_column,
    is_path,
    is_record,
    native_table,
    with_index,
)
from ._values import is_a, text_of

#: The names of a goal, an engine, a tie rule and a kind of routes.
Method: TypeAlias = tuple[str, str, str, str]


class Reading(TypedDict, total=False):
    """The command's options for reading, as keywords."""

    terminal: Any
    terminals: Any
    source: Any
    sources: Any
    nodes: Any
    undirected: bool
    column: Mapping[str, str | list[str]]
    where: Mapping[str, Any] | Iterable[str] | str
    missing_capacity: int | float | Decimal | str | None
    decimal: Literal["point", "comma"] | None
    encoding: str | None
    quiet: bool
    profile: Mapping[str, Any]
    scale: Mapping[str, Any]
    period: int | None


class Options(Reading, total=False):
    """The command's options, as keywords."""

    engine: Literal["auto", "labeling", "edmonds-karp", "dinic", "push-relabel", "ibfs"]
    ties: Literal["order", "proportional", "any"]
    routes: Literal["any", "cheapest"]
    threads: int | None
    arcs: bool
    paths: bool
    explain: bool
    all: bool


@dataclass
class Request:
    """What the native reader takes."""

    tables: list[tuple[str, Table]]
    terminal: list[str]
    source: list[str]
    undirected: bool
    column: list[tuple[str, str]]
    conditions: list[str]
    missing_capacity: str | None
    decimal: str | None
    encoding: str | None
    period: int | None
    profiles: list[tuple[str, bool, Table]] = field(default_factory=list)
    factors: list[tuple[str, str]] = field(default_factory=list)
    periods: int | None = None
    step: str | None = None
    per: str | None = None
    purposes: list[str] = field(default_factory=list)

    def add_profiles(self, network: Network, options: Reading) -> None:
        for option, multiplies in [("profile", False), ("scale", True)]:
            for kind, own in each_profile(option, options):
                if multiplies and is_number(own):
                    self.factors.append((kind, text_of(own)))
                else:
                    table = profile_table(kind, own, partial(network.header, kind))
                    self.profiles.append((kind, multiplies, table))


def whole(name: str, value: Any, least: int, most: int) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or not least <= value <= most:
        raise InputError(f"{name} is a whole number from {least} to {most}, not {value!r}")
    return int(value)


def check_keywords(options: Mapping[str, Any], known: Iterable[str]) -> None:
    for keyword in options.keys() - set(known):
        common = ", ".join(known)
        raise TypeError(f"unexpected keyword {keyword!r}; beside its own, the options are {common}")


def _several(value: Any) -> list[Any]:
    """A tuple is one value, as it may be a node."""
    is_flat = isinstance(value, list | set | range) or getattr(value, "ndim", 0) == 1
    return list(value) if is_flat else [value]


def _conditions(where: Any) -> list[str]:
    if isinstance(where, Mapping):
        for key in (key for key, value in where.items() if not _several(value)):
            raise InputError(f"where: {key!r} has no values, so no row could match")
        return [f"{key}={text_of(one)}" for key, value in where.items() for one in _several(value)]
    return [where] if isinstance(where, str) else list(where or [])


def _choices(column: Any) -> dict[str, Any]:
    shape = 'column is a dict from field to header, as in {"network.capacity": "rating"}'
    try:
        choices = dict(column or {})
    except (TypeError, ValueError):
        raise InputError(shape) from None
    for name, headers in choices.items():
        if not all(isinstance(own, str) for own in [name, *_several(headers)]):
            raise InputError(f"{shape}; {name!r}: {headers!r} is not text")
    return choices


def _names(network: Network, nodes: Any) -> list[str]:
    if nodes is None:
        return []
    if isinstance(nodes, Mapping) or is_a(nodes, "pandas", "DataFrame"):
        raise InputError("terminal and source take nodes; a table goes in terminals or sources")
    # A tuple may well be one node, so only what cannot be a node is taken for several.
    several = not isinstance(nodes, Hashable) or isinstance(nodes, range)
    return [network.name_of(node) for node in (nodes if several else [nodes])]


def _is_undirected(options: Reading) -> bool:
    value: Any = options.get("undirected")
    if value and isinstance(value, str) and not options.get("quiet"):
        warn([f"undirected={value!r} is text, which counts as True; pass True or False"])
    return bool(value)


def request_of(
    network: Network,
    commodities: Any,
    options: Reading,
    stores: Any,
    routes: str,
    purposes: Iterable[str],
) -> Request:
    column = _choices(options.get("column"))
    given = {
        "commodities": commodities,
        "terminals": options.get("terminals"),
        "sources": options.get("sources"),
        "nodes": options.get("nodes"),
        "stores": None if isinstance(stores, list | tuple) and not stores else stores,
    }
    conditions = _conditions(options.get("where"))

    def is_filtered(kind: str) -> bool:
        return any(own.strip().lower().startswith(kind) for own in conditions)

    tables = [("network", table) for table in network.tables]
    notes = list(network.notes)
    for kind, table in given.items():
        if table is not None:
            header = str(column.get(f"{kind}.node", "node"))
            tables.append((kind, _table(kind, table, network, header, is_filtered(kind))))
            notes += alignment_notes(kind, table)
    warn([] if options.get("quiet") else notes)
    missing = options.get("missing_capacity")
    period = options.get("period")
    request = Request(
        period=None if period is None else whole("period", period, 1, 2**62),
        tables=tables,
        terminal=_names(network, options.get("terminal")),
        source=_names(network, options.get("source")),
        undirected=_is_undirected(options),
        column=[(name, one) for name, header in column.items() for one in _several(header)],
        conditions=conditions,
        missing_capacity=None if missing is None else text_of(missing),
        decimal=options.get("decimal"),
        encoding=options.get("encoding"),
        purposes=[*purposes, *["costs"] * (routes == "cheapest")],
    )
    if isinstance(network, Graph) and is_filtered("network"):
        network.keep(_native.kept_edges(request))
    request.add_profiles(network, options)
    return request


class Problem:
    """A problem that has been read, and the options to solve it with."""

    def __init__(
        self,
        goal: str,
        network: Any,
        commodities: Any,
        options: Options,
        call: tuple[str, Mapping[str, Any]] | None = None,
        stores: Any = None,
        **study: Any,
    ) -> None:
        """`call` is the function of a study and its own arguments, for a page to state.

        `study` sets further attributes of the request.
        """
        check_keywords(options, Options.__annotations__)
        routes = options.get("routes", "any")
        self.method = (goal, options.get("engine", "auto"), options.get("ties", "order"), routes)
        # The reader would blame the network if the problem's name were left out.
        if not isinstance(goal, str):
            raise InputError("the first argument is the problem: maximize, feasible or shortfall")
        for name, value in zip(("engine", "ties", "routes"), self.method[1:], strict=True):
            if not isinstance(value, str):
                raise TypeError(f"{name} is a name, not {value!r}")
        self.details = (
            bool(options.get("arcs")),
            bool(options.get("paths")),
            bool(options.get("explain")),
        )
        threads = options.get("threads")
        self.threads = None if threads is None else whole("threads", threads, 1, 4096)
        function, arguments = call or (goal, {})
        given = {"network": network, "commodities": commodities, **arguments, **options}
        said = (
            f"{key}={_brief(value)}"
            for key, value in given.items()
            if value is not None and value is not False
        )
        #: Whether text has every row, and what a page says of the inputs, options and notes.
        self.look = (bool(options.get("all")), [f"{function}: {', '.join(said)}"])
        self._quiet = bool(options.get("quiet"))

        self.network = network_of(network)
        purposes = study.pop("purposes", [])
        request = request_of(self.network, commodities, options, stores, routes, purposes)
        self.native = _native.Problem(replace(request, **study))
        self.network.let_go(self.native.end_headers())
        # People are totals and capacities are rates, so no one unit is that of both.
        if "travel" not in purposes and (unit := self.native.unit()):
            self.look[1].append(f"Capacities and requirements are in {unit}.")
        self.note(self.native.notes())

    def __getstate__(self) -> dict[str, Any]:
        """Only what a solution needs of it."""
        return {
            "method": self.method,
            "details": self.details,
            "look": self.look,
            "_nodes": self._nodes,
        }

    def note(self, notes: Iterable[str]) -> None:
        notes = list(notes)
        self.look[1].extend(f"note: {note}" for note in notes)
        warn([] if self._quiet else notes)

    def fitted(self, text: str) -> str:
        """Text for people, on two screens unless all of it is wanted."""
        return (text if self.look[0] else _native.abridged(text)).rstrip()

    @cached_property
    def _nodes(self) -> Mapping[str, Hashable]:
        return self.network.nodes_by_name()

    def node(self, name: str) -> Hashable:
        """The caller's own node that goes by `name`."""
        return self._nodes.get(name, name)

    def with_nodes(self, records: list[Record]) -> list[Record]:
        """Gives the records of a report the caller's own nodes."""
        for record in records:
            for key in record.keys() & {"node", "from", "to"}:
                record[key] = self.node(record[key])
        return records


def _brief(value: Any) -> str:
    """A plain value as it was given, and anything large by its type."""
    if isinstance(value, dict) and len(value) <= 20:
        return "{" + ", ".join(f"{key!r}: {_brief(own)}" for key, own in value.items()) + "}"
    if isinstance(value, list | tuple) and len(value) <= 5:
        return f"[{', '.join(map(_brief, value))}]"
    is_plain = is_path(value) or isinstance(value, int | float | Decimal)
    return str(value) if is_plain else f"a {type(value).__name__}"


def _table(kind: str, table: Any, network: Network, node_header: str, is_filtered: bool) -> Table:
    if is_path(table):
        return file_table(os.fspath(table))
    if kind not in ("commodities", "stores"):
        if is_a(table, "numpy", "ndarray") and table.ndim == 1 and not table.dtype.names:
            table = table.tolist()
        if is_a(table, "pandas", "Series"):
            # Its index could hold the nodes, or just count them.
            raise InputError(f"{kind} cannot be a Series; give its .to_dict() or its .tolist()")
        if isinstance(table, Mapping) and not any(map(is_column, table.values())):
            table = {"node": list(table), "capacity": list(table.values())}
        elif isinstance(table, list | set) and all(_is_node(row, network) for row in table):
            table = {"node": list(table)}
    columns = network.with_names(columns_of(table, kind, ()), node_header, is_filtered)
    if kind == "nodes" and is_a(table, "pandas", "DataFrame"):
        columns = with_index(table, columns)
    return native_table(kind, columns)


def _is_node(row: Any, network: Network) -> bool:
    """Whether an item of a list is a node, and not a row. A graph's node may be a named tuple."""
    return isinstance(row, Hashable) and (not is_record(row) or network.has_node(row))
