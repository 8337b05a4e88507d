"""The three problems."""

from typing import Any, Unpack

from ._inputs import Options, Problem
from ._solution import Solution


def maximize(network: Any, commodities: Any = None, **options: Unpack[Options]) -> Solution:
    """The flows with the largest weighted sum. A requirement is an upper limit.

    The arguments are those of `shortfall`.
    """
    return _solve(Problem("maximize", network, commodities, options))


def feasible(network: Any, commodities: Any = None, **options: Unpack[Options]) -> Solution:
    """Whether all requirements can be met at once: see the result's `feasible`.

    The arguments are those of `shortfall`; weights are ignored.
    """
    return _solve(Problem("feasible", network, commodities, options))


def shortfall(network: Any, commodities: Any = None, **options: Unpack[Options]) -> Solution:
    """The flows with the least weighted sum of unmet requirements.

    `network` is a NetworkX graph, a DataFrame, an array of shape (arcs, 3), a tuple of three
    arrays, a dict of columns, a list of (from, to, capacity), or one or more files. `commodities`
    is a DataFrame, a list of dicts, a dict of columns or a file, with the fields node, name,
    weight or priority, and requirement.

    Give `terminal` (a node, or a list of nodes) or `terminals` (a table); or for flow from a common
    source, `source` or `sources`. The other keywords are the command's options: `nodes`,
    `undirected`, `column`, `where`, `missing_capacity`, `decimal`, `encoding`, `quiet`, `engine`,
    `ties`, `routes`, `threads`, `profile`, `scale` and `period`;
    `arcs`, `paths` and `explain` add to what the result displays.
    """
    return _solve(Problem("shortfall", network, commodities, options))


def _solve(problem: Problem) -> Solution:
    native = problem.native.solve(problem.method, problem.threads or 1)
    if note := native.rounding_note():
        problem.note([note])
    return Solution(problem, native)
