"""Silences warnings by their codes."""

from contextlib import AbstractContextManager, ExitStack

from ._errors import ALLOWED, OptionError, no_such
from ._native import allowable_codes

CODES = {
    "bad-input": "Error: data was refused, for a reason that has no other code",
    "bad-state": "Error: state cannot be saved, or what was saved is damaged or newer",
    "always-true": "Warning: a `Result` is used as a truth value",
    "partial-robustness": "Warning: `robustness` does not look at a later row that is lower",
    "unlisted-values": "Warning: `measures()` has only the first 1,000 values of a log's measure",
    "left-out-signal": "Warning: `read_log` leaves out a signal that holds NaN, or is named `time`",
}
"""The codes that only Python has."""


def allow(*codes: str) -> AbstractContextManager[object]:
    """Silences each `InputWarning` with one of these codes, in every thread.

    That lasts for good, or in a `with` statement until its end.

    >>> with allow("always-true"):
    ...     bool(evaluate("x > 0", [1], period=1))
    True
    """
    known = [*allowable_codes(), *(code for code, doc in CODES.items() if doc[0] == "W")]
    for code in codes:
        if code not in known:
            raise OptionError(no_such("code of a warning", code, known))
    undo = ExitStack()
    for code in codes:
        ALLOWED.append(code)
        undo.callback(ALLOWED.remove, code)
    return undo
