"""Keyword arguments as the words of `mstlo check`, which has the one definition of each option."""

import os
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta, tzinfo
from functools import cache
from typing import Any

import numpy as np

from . import _native
from ._errors import OptionError, no_such
from ._native import Formula, Spec, Variables
from ._values import to_float

_DURATIONS = ("period", "max_age")
# A result has every form, and writes its own report.
_NOT_FOR_PYTHON = ("format", "report", "help")


@cache
def _flags() -> dict[str, tuple[bool, bool]]:
    """Whether each option takes a value, and whether it may be repeated."""
    flags = {name.replace("-", "_"): (value, many) for name, value, many in _native.check_flags()}
    return {name: flag for name, flag in flags.items() if name not in _NOT_FOR_PYTHON}


def to_words(options: Mapping[str, Any], spec: Formula | Spec | None = None) -> list[str]:
    """None leaves an option at its default. `variables` is another name for `set`."""
    words = []
    for name, value in options.items():
        name = "set" if name == "variables" else name
        if name not in _flags():
            raise OptionError(no_such("option", name, list(_flags())))
        if value is None:
            continue
        takes_value, repeats = _flags()[name]
        flag = "--" + name.replace("_", "-")
        if not takes_value:
            if not isinstance(value, bool | np.bool_):
                raise OptionError(f"{name} must be True or False, not {value!r}")
            words += [flag] if value else []
        elif not repeats:
            words.append(f"{flag}={_text(name, value)}")
        elif isinstance(value := own_variables(value, spec), Mapping):
            words += (f"{flag}={key}={_text(name, each)}" for key, each in value.items())
        else:
            is_list = isinstance(value, Iterable) and not isinstance(value, str | bytes)
            words += (f"{flag}={_text(name, each)}" for each in (value if is_list else [value]))
    return words


def seconds_or_number(argument: str, value: Any) -> float:
    """A number, or a time such as "500ms" in seconds."""
    number = to_float(value, argument)
    return _native.duration_to_nanos(argument, value) / 1e9 if number is None else number


def own_variables(value: Any, spec: Formula | Spec | None) -> Any:
    """A shared `Variables` may hold those of other specs too."""
    if not isinstance(value, Variables) or spec is None:
        return value
    known = spec.variables if isinstance(spec, Formula) else [*spec.params, *spec.consts]
    return {name: number for name, number in value.to_dict().items() if name in known}


def _text(name: str, value: Any) -> str:
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if name == "zone" and isinstance(value, tzinfo):
        offset = value.utcoffset(None)
        return str(value) if offset is None else datetime(2000, 1, 1, tzinfo=value).isoformat()[19:]
    if name in _DURATIONS:
        return f"{_native.duration_to_nanos(name, value)}ns"
    if isinstance(value, int | np.integer) and not isinstance(value, bool | np.timedelta64):
        return str(value)
    may_be_number = name == "set" or not isinstance(value, timedelta | bool)
    number = to_float(value, name) if may_be_number else None
    if number is None:
        raise OptionError(f"{name} must be text or a number, not {value!r:.60}")
    return repr(number)
