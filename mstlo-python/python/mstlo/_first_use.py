"""Makes, at import, what the extension would otherwise make at its first use.

PyO3 lets go of the GIL while it fills a lazy cell. A child that is forked just then would wait on
that cell for ever.
"""

from contextlib import suppress

import numpy as np

from . import _native
from ._errors import Error
from ._evaluate import Evaluator
from ._native import Monitor


def use_once() -> None:
    """Takes each path of arrays and monitors that has such a cell."""
    ones = np.ones(1)
    evaluator = Evaluator("x > 0", semantics="DelayedQualitative")
    evaluator.robustness(ones, ones)
    evaluator(np.ones((2, 1), np.float32), ones).summary()
    monitor = Monitor("x < 0", alarms=True)
    monitor.update_rows([np.float32(1)], [0]).alarms()
    monitor.update("x", np.float32(1), np.timedelta64(1, "s"))
    monitor.update_row({"x": np.int8(1)}, 2)
    for refused in (monitor.nominal, lambda: monitor.advance(np.nan), lambda: _native.resolve("")):
        with suppress(Error):
            refused()
