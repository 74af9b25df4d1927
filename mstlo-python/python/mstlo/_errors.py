"""The exceptions that bad input raises."""

import difflib
import importlib
import inspect
import warnings
from collections.abc import Sequence
from types import FrameType, ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._native import MonitorOutput

_NAMES_SHOWN = 20


class Error(ValueError):
    """The base of every error that mstlo raises for bad input."""

    __module__ = "mstlo"

    code = "bad-input"
    """The name of its cause, which stays when its words change."""

    def __init__(self, *args: object, code: str | None = None) -> None:
        super().__init__(*args)
        self.code = code or self.code


class ParseError(Error):
    """A formula or spec is wrong, or cannot be monitored as asked. Shows the place."""

    __module__ = "mstlo"

    code = "invalid-spec"


class OptionError(Error):
    """An argument, or the value of a variable, is wrong or missing."""

    __module__ = "mstlo"

    code = "bad-option"


class InputError(Error):
    """Data was refused. A `Monitor` is as it was before the refused sample."""

    __module__ = "mstlo"

    output: "MonitorOutput | None" = None
    """The verdicts that an update of a `Monitor` had reached when it stopped, if it began."""
    errors: Sequence[str] = ()
    """For `Monitor.update_batch`, why each sample that it left out was refused."""

    def __reduce__(self) -> tuple[Any, ...]:
        # An output does not pickle, and the error must be able to leave a worker process.
        return type(self), self.args, {"code": self.code, "errors": self.errors}


class InputWarning(UserWarning):
    """Something in the data was assumed, skipped or rounded."""

    __module__ = "mstlo"

    code = ""
    """The name of its kind, which `mstlo.allow` takes."""


ALLOWED: list[str] = []
"""The codes of the warnings that are not given."""


def warn(message: str, code: str) -> None:
    """Gives an `InputWarning` at the line that called into this package."""
    if code in ALLOWED:
        return
    warning = InputWarning(message)
    warning.code = code
    frame, level = inspect.currentframe(), 1
    while frame is not None and _package(frame) == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def _package(frame: FrameType) -> str:
    return str(frame.f_globals.get("__package__")).partition(".")[0]


def require(module: str, extra: str) -> ModuleType:
    """Imports an optional dependency, or says which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"this needs {module}, which comes with mstlo's `{extra}` extra: "
            f"pip install './mstlo-python[{extra}]'"
        ) from error


def no_such(kind: str, name: str, known: Sequence[str]) -> str:
    """The message for a name that is not among the known ones."""
    folded = {candidate.casefold(): candidate for candidate in known}
    close = difflib.get_close_matches(str(name).casefold(), folded, n=1)
    if close:
        return f"there is no {kind} `{name}`; did you mean `{folded[close[0]]}`?"
    if not known:
        return f"there is no {kind} `{name}`, nor any other"
    listed = ", ".join(f"`{candidate}`" for candidate in known[:_NAMES_SHOWN])
    more = ", …" if len(known) > _NAMES_SHOWN else ""
    return f"there is no {kind} `{name}` among {listed}{more}"
