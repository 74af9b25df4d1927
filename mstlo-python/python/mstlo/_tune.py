"""The value at which logs start to violate a spec."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from . import _native
from ._errors import OptionError, warn
from ._flags import seconds_or_number, to_words
from ._job import SpecLike, resolve
from ._options import Duration
from ._sources import named_logs, opened, with_folders_opened


@dataclass(frozen=True)
class Tuned:
    """What `tune` found."""

    name: str
    value: float
    """The last value at which nothing is violated; for a time, in seconds."""
    violated_at: float
    """The next value, at which `property` is violated in `log`."""
    log: str
    group: str | None
    property: str

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON."""
        return asdict(self)


def tune(
    spec: SpecLike, logs: Any, find: str, between: Sequence[Duration], **options: Any
) -> Tuned:
    """Finds the value of a variable or `const` at which the logs go from all holding to one
    violated, as `mstlo tune` does. It raises unless they all hold at exactly one end of the range.

    Args:
        spec: As for `check`, like `logs` and `options`.
        find: The name of the variable or `const`.
        between: Two numbers or times, the lower first.

    >>> tune("temp <= $limit", {"time": [0, 60], "temp": [4, 9.5]}, "limit", (0, 20)).value
    9.5
    """
    if isinstance(between, str) or not hasattr(between, "__len__") or len(between) != 2:
        raise OptionError(f"between must be two numbers or times, not {between!r:.60}")
    ends = [seconds_or_number("between", end) for end in between]
    parsed = resolve(spec)
    words = to_words(options, parsed)
    with opened(with_folders_opened(named_logs(logs)), _native.Signals(parsed)) as sources:
        found, messages = _native.tune(parsed, sources, words, find.removeprefix("$"), ends)
    for code, message in messages:
        warn(message, code)
    fields = json.loads(found)
    return Tuned(**{name: fields[name] for name in Tuned.__dataclass_fields__})
