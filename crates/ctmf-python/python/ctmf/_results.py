"""What solutions and summaries share: exact numbers, DataFrames and display."""

import html
import json
from collections.abc import Callable
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from pandas import DataFrame

Number: TypeAlias = int | Decimal
Record: TypeAlias = dict[str, Any]


def number(text: str) -> Number:
    return int(text) if text.lstrip("-").isdigit() else Decimal(text)


def parse(text: str) -> Record:
    record: Record = json.loads(text, parse_float=Decimal)
    return record


def frame(records: list[Record], columns: list[str]) -> "DataFrame":
    """A DataFrame that rounds nothing: a column is int64 where it can be, and else of objects."""
    try:
        import pandas
    except ImportError as error:
        raise ImportError("DataFrames need pandas: pip install 'ctmf[pandas]'") from error

    def series(values: list[Any]) -> Any:
        is_uniform = len(set(map(type, values))) == 1
        return pandas.Series(values, dtype=None if is_uniform else object)

    return pandas.DataFrame({name: series([r.get(name) for r in records]) for name in columns})


class Displayed:
    """Shows its text at a prompt and in a notebook."""

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"


class Paged(Displayed):
    """Shows its text at a prompt, and its page in a notebook."""

    #: Makes the page.
    _render: Callable[[], str] | None = None

    @cached_property
    def _page(self) -> str:
        assert self._render is not None
        return self._render()

    def to_html(self) -> str:
        """The page that the command writes with `--format html`."""
        return self._page

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_page": self._page, "_render": None}

    def _repr_html_(self) -> str:
        style = 'sandbox="allow-scripts" style="width: 100%; height: 760px; border: 0"'
        page = html.escape(self.to_html())
        return f'<iframe title="ctmf" {style} srcdoc="{page}"></iframe>'
