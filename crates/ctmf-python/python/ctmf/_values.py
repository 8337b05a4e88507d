"""Python's values as the cells that the native reader takes."""

import struct
import sys
from datetime import timedelta
from decimal import Context, Decimal, Inexact
from fractions import Fraction
from typing import Any

from ._errors import InputError

_LARGEST_HALF = 65504


def is_a(value: object, module: str, name: str) -> bool:
    """`isinstance` for a class of an optional package, without importing that."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def is_pandas(value: object) -> bool:
    return is_a(value, "pandas", "Series") or is_a(value, "pandas", "DataFrame")


def _shortest_half(value: float) -> float:
    """The shortest decimal that is the same 16-bit float."""
    decimals = (float(f"{value:.{digits}g}") for digits in range(1, 6))
    fitting = (own for own in decimals if abs(own) <= _LARGEST_HALF)
    return next((own for own in fitting if struct.pack("e", own) == struct.pack("e", value)), value)


def plain(value: Any) -> Any:
    """The Python value that a NumPy or Arrow scalar stands for, also within tuples and lists."""
    kind = type(value)
    if kind is str or kind is int or kind is float:
        return value
    if kind is tuple or kind is list:
        return kind(map(plain, value))
    if is_a(value, "pyarrow", "Scalar"):
        if value.is_valid and str(value.type) == "halffloat":
            return _shortest_half(float(value.as_py()))
        if value.is_valid and str(value.type) == "float":
            return float(value.cast("string").as_py())
        return plain(value.as_py())
    if is_a(value, "numpy", "floating"):
        # Widening a narrow float would change its shortest decimal.
        return float(str(value))
    if is_a(value, "numpy", "generic") and value.dtype.kind in "biuSU":
        return value.item()
    if is_a(value, "numpy", "ndarray") and value.ndim == 1:
        return [plain(item) for item in value]
    return value


def _is_missing(value: Any) -> bool:
    if isinstance(value, float | Decimal):
        return Decimal(value).is_nan()
    return type(value).__name__ in ("NAType", "NaTType", "MaskedConstant") or (
        is_a(value, "numpy", "datetime64") and str(value) == "NaT"
    )


def cell_of(value: object) -> tuple[str, bool]:
    """A value as text, and whether it is a number. A float gives its shortest decimal."""
    value = plain(value)
    if isinstance(value, str):
        return str(value), False
    if value is None:
        return "", False
    if _is_missing(value):
        return "NaN", True
    if isinstance(value, Fraction):
        try:
            exact = Context(prec=800, traps=[Inexact])
            return str(exact.divide(Decimal(value.numerator), Decimal(value.denominator))), True
        except Inexact:
            raise InputError(f"the fraction {value} has no exact decimal; round it") from None
    if isinstance(value, float):
        return str(value).removesuffix(".0"), True
    return str(value), isinstance(value, int | Decimal)


def text_of(value: object) -> str:
    """A value as a name; blank if it is missing."""
    cell = cell_of(value)
    return "" if cell == ("NaN", True) else cell[0]


def duration(name: str, value: object) -> str:
    """A length of time, which counts in the tables' own unit."""
    if isinstance(value, timedelta) or is_a(value, "numpy", "timedelta64"):
        advice = f"divide it by that unit, as in {name} / timedelta(hours=1)"
        raise InputError(f"{name} is a number in the tables' unit of time; {advice}")
    return text_of(value)
