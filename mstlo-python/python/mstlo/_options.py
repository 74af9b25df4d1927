"""The choices that string arguments take."""

from collections.abc import Collection
from datetime import timedelta
from typing import Literal, TypeAlias, get_args

import numpy as np

from ._errors import OptionError

Semantics: TypeAlias = Literal[
    "DelayedQuantitative", "DelayedQualitative", "EagerQualitative", "Rosi"
]
End: TypeAlias = Literal["open", "truncate"]
Until: TypeAlias = Literal["open", "closed"]
Missing: TypeAlias = Literal["error", "hold"]
Margin: TypeAlias = Literal["plain", "headroom"]
At: TypeAlias = Literal["every", "rows", "start"]
TimeUnit: TypeAlias = Literal["s", "ms", "us", "ns"]
Duration: TypeAlias = float | str | timedelta | np.timedelta64

SEMANTICS = get_args(Semantics)
ENDS = get_args(End)
UNTILS = get_args(Until)
MISSINGS = get_args(Missing)
MARGINS = get_args(Margin)
ATS = get_args(At)
TIME_UNITS = get_args(TimeUnit)


def check_choice(argument: str, value: object, choices: Collection[str]) -> None:
    """Refuses a value that is not among the choices."""
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise OptionError(f"{argument} must be one of {listed}, not {value!r}")
