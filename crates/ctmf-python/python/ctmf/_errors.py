"""Exceptions and warnings, worded for Python."""

import inspect
import re
import warnings
from collections.abc import Iterable

_FLAGS = [
    (r"--column '([\w.]+)=([^']*)'", r'column={"\1": "\2"}'),
    (r"--column ([\w.]+)=([\w.-]*)", r'column={"\1": "\2"}'),
    (r"--(decimal|ties) (\w+)", r'\1="\2"'),
    (r"--format csv", ".commodities"),
    (r"--format json", ".to_json()"),
    (r"--missing-capacity", "--missing_capacity"),
    (r"--(\w+) ([A-Z]+)\b", r"\1=\2"),
    (r"--(missing_capacity|terminal|source|column|encoding)\b", r"\1"),
]


def with_keywords(text: str) -> str:
    """Turns the command's flags in a message into the keywords that stand for them here."""
    for flag, keyword in _FLAGS:
        text = re.sub(r"(?<![^\s(])" + flag, keyword, text)
    return text


class Error(ValueError):
    """The base of ctmf's exceptions."""

    def __str__(self) -> str:
        return with_keywords(super().__str__())


class InputError(Error):
    """An input or an option is wrong or ambiguous. The message names the place and the cause."""


class UnboundedError(Error):
    """A commodity could send without bound. The message names it and its route."""


class InputWarning(UserWarning):
    """Something in an input was assumed, ignored or rounded."""


def warn(notes: Iterable[str]) -> None:
    """Warns of each note, at the caller's line outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for note in notes:
        warnings.warn(with_keywords(note), InputWarning, stacklevel=level)
