"""Exceptions and warnings."""

import inspect
import warnings
from collections.abc import Iterable


class Error(ValueError):
    """The base of ctmf's exceptions."""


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
        warnings.warn(note, InputWarning, stacklevel=level)
