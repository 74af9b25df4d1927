"""Turns columns of states, Booleans and texts into their codes, and back."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._native import Kind
from ._values import describe_cell, is_missing, to_floats, to_numpy

# No state has this code.
_REFUSED = np.inf


class _Codes(dict[Any, float]):
    """Each different cell is looked up once."""

    def __init__(self, kind: Kind) -> None:
        self._kind = kind

    def of(self, cell: Any) -> float:
        code = np.nan if is_missing(cell) else self._kind.code(cell)
        return _REFUSED if code is None else code

    def __missing__(self, cell: Any) -> float:
        self[cell] = code = self.of(cell)
        return code


def to_codes(column: Any, kind: Kind, name: str, first_row: int) -> NDArray[np.float64]:
    """A column of names or codes as float64, with NaN for nulls."""
    label = f"column `{name}`"
    array = to_numpy(column, label)
    if array.ndim not in (1, 2) or (array.dtype.kind not in "OUST" and not kind.is_text):
        codes = to_floats(array, name, first_row)
        refused = ~(np.isin(codes, [code for code, _ in kind.labels]) | np.isnan(codes))
    else:
        cells, known = array.reshape(-1).tolist(), _Codes(kind)
        # Other cells can be equal, as 1 and a member of an IntEnum are, and differ in code.
        are_alike = set(map(type, cells)) <= {str, bytes, int, float, type(None)}
        found = map(known.__getitem__ if are_alike else known.of, cells)
        codes = np.fromiter(found, np.float64, len(cells)).reshape(array.shape)
        refused = codes == _REFUSED
    if refused.any():
        position = int(refused.argmax())
        place = describe_cell(position, array.shape, first_row)
        cell = array.item(position)
        message = f"{label} has {cell!r:.60} at {place}, which is not {kind.expected}"
        raise InputError(message, code="bad-cell")
    return codes


def positions(codes: NDArray[Any], kind: Kind) -> NDArray[np.intp]:
    """Where each code is among the kind's labels; -1 for NaN."""
    known = np.array([code for code, _ in kind.labels])
    order = np.argsort(known)
    return np.append(order, -1)[np.searchsorted(known[order], codes)]


def to_names(codes: NDArray[Any], kind: Kind) -> NDArray[Any]:
    """Objects, with None for NaN; or Booleans, for a `bool` that always has a value."""
    if kind.is_bool and not np.isnan(codes).any():
        return codes.astype(bool)
    names = [False, True] if kind.is_bool else [name for _, name in kind.labels]
    return np.array([*names, None], object)[positions(codes, kind)]
