"""Amounts and factors that change from period to period."""

import sys
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from ._errors import InputError
from ._tables import (
    Columns,
    Table,
    by_name,
    columns_of,
    file_table,
    has_labels,
    is_arrow_table,
    is_column,
    is_path,
    native_column,
    native_table,
)
from ._values import cell_of, is_a, is_pandas


def is_number(value: Any) -> bool:
    return not is_column(value) and cell_of(value)[1]


def _is_value(value: Any) -> bool:
    return value is None or is_number(value)


def _is_row(item: Any) -> bool:
    """Whether an item of a list is one period, and not a table such as a dict of columns."""
    return isinstance(item, Mapping) and not (item and all(map(is_column, item.values())))


def each_profile(option: str, options: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Each table or number under the keyword `option`, with its kind."""
    kinds = options.get(option)
    if not isinstance(kinds, Mapping | None):
        raise InputError(f'{option} is a dict by kind, as in {{"requirement": ...}}')
    for kind, given in (kinds or {}).items():
        is_flat = isinstance(given, list | tuple | range) or getattr(given, "ndim", 0) == 1
        if is_flat and not is_pandas(given) and all(map(_is_value, given)):
            yield kind, {"all": list(given)}
        elif isinstance(given, list) and not all(map(_is_row, given)):
            yield from ((kind, _joined(own, f"{kind} {option}")) for own in given)
        else:
            yield kind, _joined(given, f"{kind} {option}")


def _joined(table: Any, name: str) -> Any:
    """A dict of Series as a frame with their index, and any other table as it is."""
    series = list(table.values()) if isinstance(table, Mapping) else []
    if not series or not all(is_a(own, "pandas", "Series") for own in series):
        return table
    if not all(own.index.equals(series[0].index) for own in series):
        raise InputError(f"{name}: its Series differ in their index; align them in a DataFrame")
    pandas = sys.modules["pandas"]
    headers = pandas.Index(list(table), dtype=object, tupleize_cols=False)
    return pandas.concat(series, axis=1).set_axis(headers, axis=1)


def profile_table(kind: str, table: Any, name_of: Callable[[Any], str]) -> Table:
    """A table with a row for each period. `name_of` turns its headers into the reader's names."""
    if is_path(table):
        return file_table(table)
    if is_arrow_table(table) and table.schema.pandas_metadata:
        table = table.to_pandas()  # Arrow keeps the labels of a pandas frame in its last columns.
    if is_a(table, "pandas", "Series"):
        table = table.to_frame("all" if table.name is None else table.name)
    name = f"{kind} profile"

    def named(columns: Mapping[Any, Any]) -> Columns:
        return by_name(((name_of(header), values) for header, values in columns.items()), name)

    if isinstance(table, Mapping):
        table = named(table)
    elif isinstance(table, list) and all(isinstance(row, Mapping) for row in table):
        table = [named(row) for row in table]
    elif is_arrow_table(table):
        table = named(columns_of(table, name, ()))
    if not is_a(table, "pandas", "DataFrame"):
        return native_table(name, columns_of(table, name, ()))
    columns = [(name_of(header), native_column(values)) for header, values in table.items()]
    if has_labels(table.index):
        labels = [
            " ".join(map(str, own)) if isinstance(own, tuple) else str(own) for own in table.index
        ]
        columns.insert(0, ("", labels))
    return name, columns


def own_index(options: Mapping[str, Any], is_labelled: bool) -> Any:
    """The caller's own index of the periods, if any. One that only counts gives way to labels."""
    given = (own for option in ("profile", "scale") for _, own in each_profile(option, options))
    indexes = [own.index for own in given if is_pandas(own)]
    usable = [*filter(has_labels, indexes), *([] if is_labelled else indexes)]
    return usable[0] if usable else None
