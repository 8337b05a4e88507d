"""When a network cannot carry everything: who gets how much, by which routes, and why.

>>> import ctmf
>>> ctmf.shortfall([("a", "t", 5)], [{"node": "a", "requirement": 7}], terminal="t").objective
2
"""

from ._batch import batch
from ._check import Check, check
from ._errors import Error, InputError, InputWarning, UnboundedError
from ._evacuate import Evacuation, evacuate
from ._live import Live
from ._native import VERSION as __version__
from ._simulate import Estimate, Simulation, simulate
from ._solution import Explanation, Solution
from ._solve import feasible, maximize, shortfall
from ._summary import Statistic, Summary
from ._worst import Worst, worst

__all__ = [
    "Check",
    "Error",
    "Estimate",
    "Evacuation",
    "Explanation",
    "InputError",
    "InputWarning",
    "Live",
    "Simulation",
    "Solution",
    "Statistic",
    "Summary",
    "UnboundedError",
    "Worst",
    "__version__",
    "batch",
    "check",
    "evacuate",
    "feasible",
    "maximize",
    "shortfall",
    "simulate",
    "worst",
]
