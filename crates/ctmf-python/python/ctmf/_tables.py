"""Python's tables as the columns that the native reader takes. The reader gives them meaning."""

import os
import sys
from collections.abc import Mapping, Sized
from decimal import Context, Decimal, Inexact
from fractions import Fraction
from typing import Any, TypeAlias

from ._errors import InputError

Columns: TypeAlias = dict[str, Any]
#: A path; or a name, the columns, and the nodes that exist besides those in them.
Table: TypeAlias = str | tuple[str, list[tuple[str, Any]], list[str] | None]

_LAST_INT64 = 2**63 - 1


def is_a(value: object, module: str, name: str) -> bool:
    """`isinstance` for a class of an optional package, without importing that."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def file_table(path: Any) -> Table:
    os.stat(path)  # Python's own error says best what is wrong with a path.
    return os.path.join(os.curdir, "-") if path == "-" else os.fsdecode(path)


def text_of(value: object) -> str:
    """A value as a cell. A float gives its shortest decimal, and None a blank."""
    if value is None:
        return ""
    if isinstance(value, Fraction):
        try:
            exact = Context(prec=800, traps=[Inexact])
            return str(exact.divide(Decimal(value.numerator), Decimal(value.denominator)))
        except Inexact:
            raise InputError(f"the fraction {value} has no exact decimal; round it") from None
    text = str(value)
    return text.removesuffix(".0") if isinstance(value, float) else text


def native_column(values: Any) -> Any:
    """A buffer of 64-bit numbers where that loses nothing, and else a list of text."""
    if is_a(values, "pandas", "Series") or is_a(values, "pandas", "Index"):
        if not is_a(values.dtype, "numpy", "dtype") or values.dtype.kind not in "iuf":
            pairs = zip(values, values.isna(), strict=True)
            return ["" if is_blank else text_of(value) for value, is_blank in pairs]
        values = values.to_numpy()
    if is_a(values, "numpy", "ndarray"):
        if values.ndim != 1:
            raise InputError(f"a column is one-dimensional, not of shape {values.shape}")
        kind, size = values.dtype.kind, values.dtype.itemsize
        if is_a(values, "numpy.ma", "MaskedArray"):
            values = values.tolist()
        elif kind == "i" or (kind == "u" and values.max(initial=0) <= _LAST_INT64):
            return values.astype("=i8", order="C", copy=False)
        elif kind == "f":
            # Widening a narrow float would change its shortest decimal.
            return (values if size == 8 else values.astype(str)).astype(
                "=f8", order="C", copy=False
            )
    return [text_of(value) for value in values]


def is_column(value: object) -> bool:
    return isinstance(value, Sized) and not isinstance(value, str | bytes | Mapping)


def columns_of(table: Any, kind: str, positional: tuple[str, ...]) -> Columns:
    """The columns of a DataFrame, an array, a dict of columns, or a list of dicts or tuples."""
    if is_a(table, "pandas", "DataFrame"):
        if not table.columns.is_unique:
            raise InputError(f"{kind}: two columns have the same name")
        columns = {str(header): table[header] for header in table.columns}
        for level, name in enumerate(table.index.names):
            if name is not None:
                columns.setdefault(str(name), table.index.get_level_values(level))
        return columns
    if is_a(table, "numpy", "ndarray") and table.dtype.names:
        return {name: table[name] for name in table.dtype.names}
    if isinstance(table, Mapping):
        return _checked({str(header): values for header, values in table.items()}, kind)
    if not hasattr(table, "__iter__"):
        raise TypeError(f"{kind} cannot be a {type(table).__name__}")

    shape = f"{kind} needs named columns"
    if positional:
        shape += f", or just these in order: {', '.join(positional)}"
    if is_a(table, "numpy", "ndarray"):
        if not positional or table.ndim != 2 or table.shape[1] != len(positional):
            raise InputError(f"{shape}; this array has shape {table.shape}")
        return dict(zip(positional, table.T, strict=True))
    rows = list(table)
    if all(isinstance(row, Mapping) for row in rows) and rows:
        headers = dict.fromkeys(header for row in rows for header in row)
        return {str(header): [row.get(header) for row in rows] for header in headers}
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


def native_table(kind: str, columns: Columns, nodes: list[str] | None = None) -> Table:
    return kind, [(header, native_column(values)) for header, values in columns.items()], nodes
