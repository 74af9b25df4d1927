"""A spec over many logs, or over one long log, on a Dask cluster.

Both functions return a lazy Dask data frame, and run on whichever scheduler is current.
"""

from .._errors import require

require("dask.dataframe", "dask")

from ._fleet import check_logs  # noqa: E402
from ._long_log import evaluate  # noqa: E402

__all__ = ["check_logs", "evaluate"]
