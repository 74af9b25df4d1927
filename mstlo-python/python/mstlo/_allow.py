"""Silences warnings by their codes."""

from contextlib import AbstractContextManager, ExitStack

from ._errors import ALLOWED, OptionError, no_such
from ._native import allowable_codes

# The warnings that only Python gives.
_OWN_CODES = ("always-true", "partial-robustness", "unlisted-values", "left-out-signal")


def allow(*codes: str) -> AbstractContextManager[object]:
    """Silences each `InputWarning` with one of these codes, in every thread.

    That lasts for good, or in a `with` statement until its end.

    >>> with allow("always-true"):
    ...     bool(evaluate("x > 0", [1], period=1))
    True
    """
    known = [*allowable_codes(), *_OWN_CODES]
    for code in codes:
        if code not in known:
            raise OptionError(no_such("code of a warning", code, known))
    undo = ExitStack()
    for code in codes:
        ALLOWED.append(code)
        undo.callback(ALLOWED.remove, code)
    return undo
