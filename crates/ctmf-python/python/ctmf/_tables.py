"""Python's tables as the columns that the native reader takes. The reader gives them meaning."""

import os
from collections.abc import Iterable, Mapping, Sized
from itertools import pairwise
from typing import Any, TypeAlias

from ._errors import InputError
from ._values import cell_of, is_a

Columns: TypeAlias = dict[str, Any]
NativeColumns: TypeAlias = list[tuple[str, Any]]
#: A path; a name and columns; or a graph's name, nodes, edges, and whether it is directed.
Table: TypeAlias = str | tuple[str, NativeColumns] | tuple[str, NativeColumns, NativeColumns, bool]

_LAST_INT64 = 2**63 - 1


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def file_table(path: Any) -> Table:
    os.stat(path)  # Python's own error says best what is wrong with a path.
    return os.path.join(os.curdir, "-") if path == "-" else os.fsdecode(path)


def native_column(values: Any) -> Any:
    """A buffer of 64-bit numbers where that loses nothing, and else a list of cells."""
    if is_a(values, "pyarrow", "Array") or is_a(values, "pyarrow", "ChunkedArray"):
        values = values.to_numpy(zero_copy_only=False) if _is_full(values) else list(values)
    if is_a(values, "polars", "Series") and values.dtype.is_float():
        values = values.to_numpy()  # Iterating would widen narrow floats.
    if is_a(values, "pandas", "Series") or is_a(values, "pandas", "Index"):
        if not is_a(values.dtype, "numpy", "dtype") or values.dtype.kind not in "iuf":
            # Iterating over a column of Arrow floats, or of categories, would widen them.
            inner = getattr(values.dtype, "categories", values).dtype
            narrow = getattr(inner, "numpy_dtype", inner) == "float32"
            items = values.to_numpy("float32", na_value=float("nan")) if narrow else values
            pairs = zip(items, values.isna(), strict=True)
            return [cell_of(None if is_blank else value) for value, is_blank in pairs]
        values = values.to_numpy()
    if is_a(values, "numpy", "ndarray"):
        if values.ndim != 1:
            raise InputError(f"a column is one-dimensional, not of shape {values.shape}")
        kind, size = values.dtype.kind, values.dtype.itemsize
        if is_a(values, "numpy.ma", "MaskedArray"):
            values = list(values)
        elif kind == "i" or (kind == "u" and values.max(initial=0) <= _LAST_INT64):
            return values.astype("=i8", order="C", copy=False)
        elif kind == "f":
            # Widening a narrow float would change its shortest decimal.
            return (values if size == 8 else values.astype(str)).astype(
                "=f8", order="C", copy=False
            )
    return [cell_of(value) for value in values]


def _is_full(array: Any) -> bool:
    """Whether an Arrow array is of plain numbers, with none missing."""
    return not array.null_count and str(array.type).startswith(("int", "uint", "float", "double"))


def is_column(value: object) -> bool:
    return isinstance(value, Sized) and not isinstance(value, str | bytes | Mapping)


def is_record(value: object) -> bool:
    """Whether it is a named tuple."""
    return isinstance(value, tuple) and hasattr(value, "_asdict")


def is_arrow_table(value: object) -> bool:
    return is_a(value, "pyarrow", "Table") or is_a(value, "pyarrow", "RecordBatch")


def has_labels(index: Any) -> bool:
    """Whether a pandas index does more than count the rows."""
    is_range = is_a(index, "pandas", "RangeIndex")
    return not (is_range and index.name is None and (index.start, index.step) == (0, 1))


def with_index(frame: Any, columns: Columns) -> Columns:
    """`columns`, after an unnamed index that may hold the nodes, as `to_csv` would write them."""
    has_names = any(header.lower() in ("id", "name") for header in columns)
    if frame.index.names != [None] or not (has_names or has_labels(frame.index)):
        return columns
    return {"": frame.index, **columns}


def by_name(pairs: Iterable[tuple[object, Any]], kind: str) -> Columns:
    """Columns by their headers as text, which must differ."""
    columns: Columns = {}
    for header, values in pairs:
        if str(header) in columns:
            raise InputError(f'{kind}: two columns have the same name, "{header}"')
        columns[str(header)] = values
    return columns


def columns_of(table: Any, kind: str, positional: tuple[str, ...]) -> Columns:
    """The columns of a DataFrame, an array, a dict of columns, or a list of dicts or tuples."""
    if is_a(table, "pandas", "DataFrame"):
        columns = by_name(table.items(), kind)
        for level, name in enumerate(table.index.names):
            if name is not None:
                columns.setdefault(str(name), table.index.get_level_values(level))
        return columns
    if is_a(table, "numpy", "ndarray") and table.dtype.names:
        return {name: table[name] for name in table.dtype.names}
    if is_arrow_table(table):
        return by_name(zip(table.column_names, table.columns, strict=True), kind)
    if isinstance(table, Mapping):
        return _checked(by_name(table.items(), kind), kind)
    if hasattr(table, "columns"):
        # Such a frame gives its columns where a list gives rows.
        raise InputError(f"{kind}: convert this {type(table).__name__} to pandas or Arrow")
    if not hasattr(table, "__iter__"):
        raise TypeError(f"{kind} cannot be a {type(table).__name__}")

    shape = f"{kind} needs named columns"
    if positional:
        shape += f", or just these in order: {', '.join(positional)}"
    if is_a(table, "numpy", "ndarray"):
        if not positional or table.ndim != 2 or table.shape[1] != len(positional):
            raise InputError(f"{shape}; this array has shape {table.shape}")
        return dict(zip(positional, table.T, strict=True))
    rows = [row._asdict() if is_record(row) else row for row in table]
    if rows and is_a(rows[0], "pandas", "DataFrame"):
        raise InputError(f"{kind} is one table; give several the same headers, and concat them")
    if all(isinstance(row, Mapping) for row in rows) and rows:
        headers = dict.fromkeys(header for row in rows for header in row)
        return by_name(((header, [row.get(header) for row in rows]) for header in headers), kind)
    if isinstance(table, tuple) and positional and len(rows) == len(positional):
        if all(isinstance(row, list) and len(row) == len(rows) for row in rows):
            advice = "give a list of rows, or a dict of columns"
            raise InputError(f"{kind}: this tuple of lists could be rows or columns; {advice}")
        if not any(isinstance(row, tuple) for row in rows):
            return _checked(dict(zip(positional, rows, strict=True)), kind)
    if not all(is_column(row) and len(row) == len(positional) for row in rows):
        raise InputError(shape)
    headers = dict.fromkeys(positional or ["node"])
    return {header: [row[index] for row in rows] for index, header in enumerate(headers)}


def _checked(columns: Columns, kind: str) -> Columns:
    if not all(map(is_column, columns.values())) or len(set(map(len, columns.values()))) > 1:
        raise InputError(f"{kind}: the columns must be lists or arrays of one length")
    return columns


def alignment_notes(kind: str, table: Any) -> list[str]:
    """A note if `table` is a dict of Series that a DataFrame would pair in another way."""
    columns = table.items() if isinstance(table, Mapping) else ()
    indexes = [(header, own.index) for header, own in columns if is_a(own, "pandas", "Series")]
    for (one, first), (other, second) in pairwise(indexes):
        if not first.equals(second) and not set(first).isdisjoint(second):
            return [
                f'{kind}: the Series "{one}" and "{other}" differ in their index, and are paired'
                " by position; to pair them by label, give a DataFrame"
            ]
    return []


def native_columns(columns: Columns) -> NativeColumns:
    return [(header, native_column(values)) for header, values in columns.items()]


def native_table(kind: str, columns: Columns) -> Table:
    return kind, native_columns(columns)
