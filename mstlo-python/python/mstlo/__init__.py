"""Signal Temporal Logic monitors.

`check` judges logs as the command does, `Monitor` judges live data and `Watch` a live fleet,
`evaluate` and `Evaluator` give values for whole arrays and tables, and `mstlo.dask` judges many
logs, or a long one, on a cluster.

>>> import mstlo
>>> mstlo.evaluate("F[0, 1] level > 2", {"level": [1.5, 2.5, 1.0]}, period=1).value
array([0.5, 0.5])
"""

from ._alarm import Alarm
from ._allow import allow
from ._check import CheckResult, check, read_log
from ._errors import Error, InputError, InputWarning, OptionError, ParseError
from ._evaluate import Evaluator, evaluate
from ._event import Event
from ._expressions import Number
from ._findings import Pending, Summary, Violation
from ._first_use import use_once as _use_once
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
from ._tune import Tuned, tune
from ._watch import Watch

__all__ = [
    "Alarm",
    "CheckResult",
    "Error",
    "Evaluator",
    "Event",
    "Formula",
    "InputError",
    "InputWarning",
    "Monitor",
    "MonitorOutput",
    "Number",
    "OptionError",
    "ParseError",
    "Pending",
    "Result",
    "Series",
    "Spec",
    "Summary",
    "Tuned",
    "Variables",
    "Violation",
    "Watch",
    "__version__",
    "allow",
    "check",
    "evaluate",
    "parse_formula",
    "read_log",
    "tune",
]

_use_once()
