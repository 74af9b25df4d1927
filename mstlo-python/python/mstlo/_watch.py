"""A live fleet."""

from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._errors import OptionError, warn
from ._event import Event, from_json
from ._flags import own_variables, seconds_or_number
from ._job import SpecLike, VariablesLike, resolve
from ._messages import Flattener, read_rows, to_key
from ._options import TIME_UNITS, UNTILS, Duration, TimeUnit, Until, check_choice
from ._saved import pack, unpack


class Watch:
    """Watches many devices, whose messages may be late, repeated or bad. Each key is a trace.

    Each method that takes input returns the events that it brings. What cannot be taken is an
    event too, and no error. Times are seconds, timedeltas, or text such as "2s".

    Args:
        spec: A `Formula`, a `Spec`, the text of either, or the `Path` of a `.stl` file.
        lateness: How far out of order a key's messages may come.
        max_age: A signal with no sample for longer raises the alarm "max_age".
        max_jump: A message this far from its key's newest counts only if the next one is too.
        forget_after: A key that is silent for longer is dropped.
        keys: The keys to expect, so that one that never speaks is noticed.
        variables: Values for `$variables` and `const`s. They are read once.
        period: Each message then goes to its nearest tick.
        until: "closed" makes `p U q` need `p` at the instant of `q` too.
        max_keys: The most keys; 1,000,000 by default.
        max_waiting: The most samples of a key that wait out the lateness; 100,000 by default.

    >>> watch = Watch("property answered = request -> F[0, 2s] ack;")
    >>> watch.update({"request": 1, "ack": 0}, time=12, key="pump-7")
    []
    >>> [event.id for event in watch.advance(15)]
    ['pump-7/answered/raised/12']
    """

    __module__ = "mstlo"

    def __init__(
        self,
        spec: SpecLike,
        lateness: Duration = 0,
        max_age: Duration | None = None,
        max_jump: Duration | None = None,
        forget_after: Duration | None = None,
        keys: Iterable[Any] | None = None,
        variables: VariablesLike | None = None,
        *,
        period: Duration | None = None,
        until: Until = "open",
        max_keys: int | None = None,
        max_waiting: int | None = None,
    ) -> None:
        check_choice("until", until, UNTILS)
        if isinstance(keys, str):
            raise OptionError("keys must be a list of keys, not one")
        if min(max_keys or 0, max_waiting or 0) < 0:
            raise OptionError("max_keys and max_waiting cannot be negative")
        parsed = resolve(spec)
        values = own_variables(variables, parsed) or {}
        spans = {"lateness": lateness, "max_age": max_age, "max_jump": max_jump}
        spans |= {"forget_after": forget_after, "period": period}
        native = _native.Watch(
            parsed,
            [x if x is None else _native.duration_to_nanos(name, x) for name, x in spans.items()],
            [key for key in map(to_key, () if keys is None else keys) if key is not None],
            [(name, seconds_or_number(name, x)) for name, x in values.items()],
            until == "closed",
            [max_keys, max_waiting],
        )
        self._start(native)

    def update(self, values: Mapping[str, Any], time: Any, key: Any = None) -> list[Event]:
        """Takes one message: a dict of any of the signals, in which None is no sample."""
        key = key if key is None or (type(key) is str and key.isascii()) else to_key(key)
        lines = self._native.update(values, time, key) if type(values) is dict else None
        if lines is None and hasattr(values, "items"):
            lines = self._native.update(dict(self._flattener.samples(values)), time, key)
        if lines is None:
            lines = self._native.skip(key, f"a message is a dict of signals, not {values!r:.60}")
        return self._events(lines) if lines or self._owed else []

    def update_rows(
        self, table: Any, time: Any = None, by: Any = None, *, time_unit: TimeUnit = "s"
    ) -> list[Event]:
        """Takes a message from each row of a table, in which a null is no sample.

        Args:
            table: Any that `evaluate` takes. It need not have every signal.
            time: A column's name, or an array. The default is a pandas index of times, or "time".
            by: The same for the keys.
            time_unit: The unit of numeric times.
        """
        check_choice("time_unit", time_unit, TIME_UNITS)
        rows = read_rows(table, self._flattener.signals, time, by, time_unit)
        self._native.update_rows(*rows, self._owed)
        return self._events([])

    def advance(self, time: Any) -> list[Event]:
        """Says that every message through `time` has come, and judges every key through it."""
        return self._events(self._native.advance(time))

    def finish(self) -> list[Event]:
        """Brings every key to the newest time of any, and ends its trace.

        No window is cut, and the alarms that are still raised are "unresolved".
        """
        for sentence in self.unstarted():
            warn(sentence, "never-started")
        return self._events(self._native.finish())

    def reload(self, spec: SpecLike) -> list[Event]:
        """Goes on under another spec. The alarms of a property that changed are "unresolved"."""
        lines = self._native.reload(resolve(spec))
        self._flattener = Flattener(self._native.signals())
        return self._events(lines)

    def save(self) -> bytes:
        """The whole state, with the spec and the options. A `Watch` pickles as these bytes."""
        return pack("Watch", {"owed": self._owed}, self._native.save())

    @classmethod
    def restore(cls, data: bytes, spec: SpecLike | None = None) -> "Watch":
        """The watch that `save` was called on, or with `spec` one that goes on under that.

        The events of the change come with those of the next call.
        """
        header, state = unpack("Watch", data)
        watch = cls.__new__(cls)
        native = _native.Watch.restore(state)
        changes = [] if spec is None else native.reload(resolve(spec))
        watch._start(native)
        watch._owed = [*header["owed"], *changes]
        return watch

    def active(self) -> list[Event]:
        """The alarms that are raised now."""
        return [from_json(line) for line in self._native.active()]

    def stats(self) -> dict[str, int]:
        """Counts of `keys`, `messages`, `late`, `repeated` and `skipped` samples, and `raised`."""
        return dict(self._native.stats())

    def unstarted(self) -> list[str]:
        """A sentence for each property that waits for a signal's first sample, from some key."""
        return self._native.unstarted()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).restore, (self.save(),)

    def __repr__(self) -> str:
        return f"<mstlo.Watch: {', '.join(f'{n} {name}' for name, n in self.stats().items())}>"

    def _start(self, native: _native.Watch) -> None:
        self._native = native
        self._flattener = Flattener(native.signals())
        # Events that no call has returned yet, as when one was interrupted.
        self._owed: list[str] = []

    def _events(self, lines: list[str]) -> list[Event]:
        owed, self._owed = self._owed, []
        return [from_json(line) for line in (*owed, *lines)]
