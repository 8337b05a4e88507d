"""The model as it is read."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, Unpack

from . import _native
from ._errors import InputError
from ._inputs import Reading, check_keywords, request_of
from ._networks import network_of
from ._results import Displayed, Number, Record, frame, parse
from ._values import duration

if TYPE_CHECKING:
    from pandas import DataFrame

_PURPOSES = {
    "simulate": ["simulation", "failures"],
    "evacuate": ["travel"],
    "worst": ["protection"],
}


def check(
    network: Any,
    commodities: Any = None,
    *,
    stores: Any = None,
    routes: Literal["any", "cheapest"] = "any",
    study: Literal["simulate", "evacuate", "worst"] | None = None,
    step: Any = None,
    per: Any = None,
    all: bool = False,
    **options: Unpack[Reading],
) -> "Check":
    """Shows what the inputs are taken to mean, and solves nothing.

    The arguments are those of `shortfall`, `simulate` and `evacuate` that say how to read.
    With `study`, it reads as that function does. A network alone will do.
    """
    check_keywords(options, Reading.__annotations__)
    if routes not in ("any", "cheapest"):
        raise InputError(f'routes: "{routes}" is not one of any, cheapest')
    if study is not None and study not in _PURPOSES:
        raise InputError(f'study: "{study}" is not one of {", ".join(_PURPOSES)}')
    if step is not None and study not in ("simulate", "evacuate"):
        raise InputError('step needs study="simulate" or study="evacuate"')
    if per is not None and study != "evacuate":
        raise InputError('per needs study="evacuate"')
    purposes = [] if study is None else _PURPOSES[study]
    request = request_of(network_of(network), commodities, options, stores, routes, purposes)
    request.step = None if step is None else duration("step", step)
    request.per = None if per is None else duration("per", per)
    text, json = _native.check(request)
    return Check(text if all else _native.abridged(text), json)


class Check(Displayed):
    """The model as read. `str` gives it in words; the attributes are as in the JSON."""

    def __init__(self, text: str, json: str) -> None:
        self._text, self._json = text.rstrip(), json
        report = parse(json)
        #: For each table: its rows, its fields, and the columns left out.
        self.tables: list[Record] = report["tables"]
        #: What the terminals or sources can handle together; None if unlimited.
        self.supply: Number | None = report["supply"]
        self.requirement: Number | None = report["requirement"]
        #: The separate pieces of the network, the largest first.
        self.pieces: list[Record] = report["pieces"]
        #: The commodities that have no route.
        self.unreachable: list[Record] = report["unreachable"]
        #: The warnings that solving would give.
        self.notes: list[str] = report["notes"]

    @cached_property
    def columns(self) -> "DataFrame":
        """Every column of every table, with its field; that is None if it is left out."""
        rows = [
            {**table, **column}
            for table in self.tables
            for column in [*table["fields"], *table["left_out"]]
        ]
        return frame(rows, ["table", "column", "field", "unit", "range", "could_matter"])

    def to_json(self) -> str:
        """What `ctmf check --format json` writes."""
        return self._json

    def __str__(self) -> str:
        return "\n".join([self._text, *(f"note: {note}" for note in self.notes)])
