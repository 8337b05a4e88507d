"""The result of a batch."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import Error
from ._results import Number, Paged, Record, frame, number, parse

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Statistic:
    """One quantity over the solved scenarios. Standard errors have meaning only for samples."""

    #: The fraction of scenarios in which it is above zero.
    probability: float
    probability_error: float
    mean: float
    mean_error: float
    lowest: Number
    highest: Number


def _statistic(figures: tuple[float, float, float, float, str, str]) -> Statistic:
    return Statistic(*figures[:4], number(figures[4]), number(figures[5]))


class Summary(Paged):
    """What a batch comes to. Two are equal if all their exact sums and names are."""

    def __init__(
        self,
        native: _native.Summary,
        names: list[str],
        lines: str | None,
        describe: Callable[[], str],
        render: Callable[[], str],
    ) -> None:
        self._render = render
        self._native, self._names, self._lines, self._describe = native, names, lines, describe
        solved, failed, _ = native.counts()
        #: The number of scenarios solved. The statistics cover just these.
        self.solved: int = solved
        #: The number of scenarios that gave an error.
        self.failed: int = failed
        self.objective: Statistic = _statistic(native.totals()[0])
        #: The sum of all shortfalls; its probability is that of anyone being short.
        self.total_shortfall: Statistic = _statistic(native.totals()[1])
        #: Each commodity's shortfall, in input order.
        self.shortfalls: list[Statistic] = [_statistic(row) for row in native.shortfalls()]
        #: Each commodity's flow when maximizing; otherwise empty.
        self.flows: list[Statistic] = [_statistic(row) for row in native.flows()]
        #: The names and objectives of the ten worst scenarios.
        self.worst: list[tuple[str, Number]] = [(n, number(value)) for n, value in native.worst()]
        #: The names and errors of the first ten scenarios that failed.
        self.failures: list[tuple[str, str]] = native.failures()

    @cached_property
    def commodities(self) -> "DataFrame":
        """Each commodity's probability of shortfall, and its expected and worst shortfall."""
        columns = [
            "name",
            "probability",
            "probability_error",
            "expected",
            "expected_error",
            "worst",
        ]
        values = (
            (name, s.probability, s.probability_error, s.mean, s.mean_error, s.highest)
            for name, s in zip(self._names, self.shortfalls, strict=True)
        )
        return frame([dict(zip(columns, row, strict=True)) for row in values], columns)

    @cached_property
    def outcomes(self) -> list[Record]:
        """What `--format jsonl` writes, a dict for each scenario. Needs `outcomes=True`."""
        if self._lines is None:
            raise Error("outcomes are kept only if the batch is run with outcomes=True")
        return [parse(line) for line in self._lines.split("\n") if line]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Summary):
            return NotImplemented
        return (self._native, self._lines) == (other._native, other._lines)

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "_text": self._text, "_describe": None}

    @cached_property
    def _text(self) -> str:
        return self._describe().rstrip()

    def __str__(self) -> str:
        return self._text
