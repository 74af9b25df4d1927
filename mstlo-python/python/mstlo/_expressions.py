"""Number expressions, written with Python's operators."""

import math
from enum import Enum
from typing import Any, NoReturn, TypeAlias

from ._errors import OptionError
from ._native import Formula, Term, duration_to_nanos
from ._options import Duration
from ._values import to_float, to_text

Window: TypeAlias = Duration | Formula


class Number:
    """A number expression. It has `+ - * / % **` and `abs`, and a comparison gives a `Formula`.

    `Number(2)` is a constant. A time is seconds, a timedelta, or text such as "500ms".
    For any function but `ago` and `rate` it may also be `math.inf`, or a condition, which stands
    for `since` it last held. A condition is a formula whose only temporal operators are events.

    >>> speed, mode = Number.signal("speed"), Number.signal("mode")
    >>> (mode != "AUTO") | (abs(speed.rate(1)) < 2 * Number.variable("jerk"))
    Formula("mode != 'AUTO' || abs(rate(speed, 1s)) < 2 * $jerk")
    """

    __module__ = "mstlo"
    # NumPy's scalars then leave their operators to this class.
    __array_ufunc__ = None
    __hash__ = None  # type: ignore[assignment]

    _recipe: tuple[Any, ...]
    _term: Term

    def __init__(self, value: float) -> None:
        number = to_float(value, "a constant")
        if number is None or number != number:
            hint = "; for a signal, call Number.signal" if isinstance(value, str) else ""
            raise OptionError(f"expected a number, not {value!r:.60}{hint}")
        self.__setstate__(("constant", number))

    @staticmethod
    def signal(name: str) -> "Number":
        """A signal's value."""
        return _apply("signal", name)

    @staticmethod
    def variable(name: str) -> "Number":
        """`$name`"""
        return _apply("variable", name)

    @staticmethod
    def if_(condition: Formula, then: "Number | float", otherwise: "Number | float") -> "Number":
        """`then` where a condition holds, and else `otherwise`."""
        return _apply("if", _formula(condition), _number(then), _number(otherwise))

    @staticmethod
    def duration(condition: Formula, time: Window) -> "Number":
        """The seconds for which a condition held in the last `time`."""
        return _apply("duration", _formula(condition), _window(time))

    @staticmethod
    def count(condition: Formula, time: Window) -> "Number":
        """How often a condition became true in the last `time`."""
        return _apply("count", _formula(condition), _window(time))

    @staticmethod
    def time_since(condition: Formula) -> "Number":
        """The seconds since a condition last held, or else since the start."""
        return _apply("time_since", _formula(condition))

    @staticmethod
    def elapsed() -> "Number":
        """The seconds since the property started."""
        return _apply("elapsed")

    def age(self) -> "Number":
        """The seconds since this signal's last sample."""
        return _apply("age", self)

    def sampled(self) -> Formula:
        """The event that this signal has a sample."""
        return self._term.event("sampled")

    def changed(self) -> Formula:
        """The event that it takes another value."""
        return self._term.event("changed")

    def previous(self, first: "Number | float | None" = None) -> "Number":
        """Its value at the sample before. Until there is one, `first`, or else its own."""
        return _apply("previous", self, *_optional(first))

    def held(self, condition: Formula, first: "Number | float | None" = None) -> "Number":
        """Its value when a condition last held. Until then, `first`, or else its first value."""
        return _apply("held", self, _formula(condition), *_optional(first))

    def integral(self, time: Window) -> "Number":
        """The sum of it times seconds, over the last `time`."""
        return _apply("integral", self, _window(time))

    def ago(self, time: Duration) -> "Number":
        """The value that it held `time` ago."""
        return _apply("ago", self, _nanos(time))

    def rate(self, time: Duration) -> "Number":
        """Its change over the last `time`, per second."""
        return _apply("rate", self, _nanos(time))

    def moving_min(self, time: Window) -> "Number":
        """Its lowest value over the last `time`."""
        return _apply("moving_min", self, _window(time))

    def moving_max(self, time: Window) -> "Number":
        """Its highest value over the last `time`."""
        return _apply("moving_max", self, _window(time))

    def moving_mean(self, time: Window) -> "Number":
        """Its average over the last `time`."""
        return _apply("moving_mean", self, _window(time))

    def sqrt(self) -> "Number":
        """The square root."""
        return _apply("sqrt", self)

    def exp(self) -> "Number":
        """e to this power."""
        return _apply("exp", self)

    def ln(self) -> "Number":
        """The natural logarithm."""
        return _apply("ln", self)

    def log10(self) -> "Number":
        """The logarithm to base 10."""
        return _apply("log10", self)

    def sin(self) -> "Number":
        """The sine, of radians."""
        return _apply("sin", self)

    def cos(self) -> "Number":
        """The cosine, of radians."""
        return _apply("cos", self)

    def tan(self) -> "Number":
        """The tangent, of radians."""
        return _apply("tan", self)

    def asin(self) -> "Number":
        """The arc sine."""
        return _apply("asin", self)

    def acos(self) -> "Number":
        """The arc cosine."""
        return _apply("acos", self)

    def atan(self) -> "Number":
        """The arc tangent."""
        return _apply("atan", self)

    def floor(self) -> "Number":
        """Rounded down."""
        return _apply("floor", self)

    def ceil(self) -> "Number":
        """Rounded up."""
        return _apply("ceil", self)

    def round(self) -> "Number":
        """Rounded to a whole number, with halves away from 0."""
        return _apply("round", self)

    def sign(self) -> "Number":
        """-1, 0 or 1."""
        return _apply("sign", self)

    def min(self, other: "Number | float") -> "Number":
        """The lower of the two."""
        return _apply("min", self, _number(other))

    def max(self, other: "Number | float") -> "Number":
        """The higher of the two."""
        return _apply("max", self, _number(other))

    def atan2(self, x: "Number | float") -> "Number":
        """The angle of the point (`x`, this)."""
        return _apply("atan2", self, _number(x))

    def hypot(self, other: "Number | float") -> "Number":
        """The root of the sum of both squares."""
        return _apply("hypot", self, _number(other))

    def bit(self, place: "Number | float") -> "Number":
        """1 if that bit of this whole number is set, and else 0."""
        return _apply("bit", self, _number(place))

    def has_bit(self, place: "Number | float") -> Formula:
        """The formula `bit(self, place)`."""
        return self._term.test("bit", _number(place)._term)

    def __neg__(self) -> "Number":
        return _apply("neg", self)

    def __abs__(self) -> "Number":
        return _apply("abs", self)

    def __add__(self, other: "Number | float") -> "Number":
        return _apply("add", self, _number(other))

    def __radd__(self, other: float) -> "Number":
        return _apply("add", _number(other), self)

    def __sub__(self, other: "Number | float") -> "Number":
        return _apply("sub", self, _number(other))

    def __rsub__(self, other: float) -> "Number":
        return _apply("sub", _number(other), self)

    def __mul__(self, other: "Number | float") -> "Number":
        return _apply("mul", self, _number(other))

    def __rmul__(self, other: float) -> "Number":
        return _apply("mul", _number(other), self)

    def __truediv__(self, other: "Number | float") -> "Number":
        return _apply("div", self, _number(other))

    def __rtruediv__(self, other: float) -> "Number":
        return _apply("div", _number(other), self)

    def __mod__(self, other: "Number | float") -> "Number":
        return _apply("rem", self, _number(other))

    def __rmod__(self, other: float) -> "Number":
        return _apply("rem", _number(other), self)

    def __pow__(self, other: "Number | float") -> "Number":
        return _apply("pow", self, _number(other))

    def __rpow__(self, other: float) -> "Number":
        return _apply("pow", _number(other), self)

    def __lt__(self, other: "Number | float") -> Formula:
        return self._term.test("<", _number(other)._term)

    def __le__(self, other: "Number | float") -> Formula:
        return self._term.test("<=", _number(other)._term)

    def __gt__(self, other: "Number | float") -> Formula:
        return self._term.test(">", _number(other)._term)

    def __ge__(self, other: "Number | float") -> Formula:
        return self._term.test(">=", _number(other)._term)

    def __eq__(self, other: "Number | float | str | Enum") -> Formula:  # type: ignore[override]
        return self._term.test("==", _number_or_text(other)._term)

    def __ne__(self, other: "Number | float | str | Enum") -> Formula:  # type: ignore[override]
        return self._term.test("!=", _number_or_text(other)._term)

    def __bool__(self) -> NoReturn:
        raise TypeError("a Number has no value yet: use its min and max, or Number.if_")

    def __str__(self) -> str:
        return str(self._term)

    def __repr__(self) -> str:
        return f"<Number {self}>"

    def __getstate__(self) -> tuple[Any, ...]:
        return self._recipe

    def __setstate__(self, recipe: tuple[Any, ...]) -> None:
        """Stored pickles hold recipes, so their names and operands may not change."""
        self._recipe = recipe
        name, *operands = recipe
        self._term = Term(name, *(x._term if isinstance(x, Number) else x for x in operands))


def _apply(*recipe: Any) -> Number:
    number = Number.__new__(Number)
    number.__setstate__(recipe)
    return number


def _number(value: Number | float) -> Number:
    return value if isinstance(value, Number) else Number(value)


def _optional(value: Number | float | None) -> list[Number]:
    return [] if value is None else [_number(value)]


def _number_or_text(value: Number | float | str | Enum) -> Number:
    if isinstance(value, Enum):
        value = to_text(value)
    return _apply("text", value) if isinstance(value, str) else _number(value)


def _formula(condition: Formula) -> Formula:
    if not isinstance(condition, Formula):
        raise OptionError(f"a condition is a Formula, such as `x > 0`, not {condition!r:.60}")
    return condition


def _window(time: Window) -> int | tuple[Formula | None]:
    if isinstance(time, Formula):
        return (time,)
    return (None,) if isinstance(time, float) and time == math.inf else _nanos(time)


def _nanos(time: Duration) -> int:
    nanos = duration_to_nanos("time", time)
    if not nanos:
        raise OptionError("a function of the past needs a time above 0")
    return nanos
