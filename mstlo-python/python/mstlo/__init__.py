"""Signal Temporal Logic monitors.

`Monitor` judges live data sample by sample, `evaluate` judges whole arrays and tables, and
`mstlo.dask` judges many logs, or one long one, on a cluster.

>>> import mstlo
>>> mstlo.evaluate("F[0, 1] level > 2", {"level": [1.5, 2.5, 1.0]}, period=1).value
array([0.5, 0.5])
"""

from ._errors import Error, InputError, OptionError, ParseError
from ._evaluate import evaluate
from ._findings import Summary, Violation
from ._native import (
    Formula,
    Monitor,
    MonitorOutput,
    Spec,
    Variables,
    __version__,
    parse_formula,
)
from ._result import Result, Series

__all__ = [
    "Error",
    "Formula",
    "InputError",
    "Monitor",
    "MonitorOutput",
    "OptionError",
    "ParseError",
    "Result",
    "Series",
    "Spec",
    "Summary",
    "Variables",
    "Violation",
    "__version__",
    "evaluate",
    "parse_formula",
]
