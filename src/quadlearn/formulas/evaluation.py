"""The values of a formula: floats, done again exactly for the rows where rounding could matter.

Each float carries a bound on its error. Where a comparison, a floor or a remainder falls within
that bound, or the bound has swallowed the units digit, `exact` computes that part afresh.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, TypeAlias

import numpy as np

from quadlearn.errors import UserError
from quadlearn.formulas.exact import Computation, Real, exact_decision, exact_value, is_infinite
from quadlearn.formulas.operations import (
    COMPARISONS,
    EXACT_LIMIT,
    KEEP_WHOLE,
    LOGIC,
    OPERATIONS,
    at_infinity,
    is_small_integer,
)
from quadlearn.formulas.rounding import DECISIONS, bound, error_of

# A Computation for every row at once: a column, a number as it is written, or (sign, *origins).
Origin: TypeAlias = np.ndarray | str | tuple
_NEVER_ROUND = (*KEEP_WHOLE, *COMPARISONS, *LOGIC)
_OF_INTEGER_ARRAYS: dict[str, Callable[..., np.ndarray]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "^": np.power,
    "neg": np.negative,
    "mod": np.remainder,
    **COMPARISONS,
}


@dataclass(frozen=True)
class Values:
    """`rounded` holds floats or text. Each float is within `error` of what `origin` stands for."""

    rounded: np.ndarray
    error: np.ndarray
    origin: Origin
    is_long: bool = False  # from integers beyond 64 bits, so that NaN may only mean "too large"
    has_infinity: bool = False  # from a cell. An overflow or a division by 0 is NaN
    is_small: bool = False  # known to be whole numbers that floats hold exactly, or undefined

    def exactly(self, rows: np.ndarray, compute: Callable[[Any], Real] = exact_value) -> list[Real]:
        if (integers := _in_integers(self.origin, rows)) is not None:
            return integers.tolist()
        return [*map(cache(compute), _computations(self.origin, rows))]


@dataclass(frozen=True)
class Evaluator:
    """Folds a formula into its values. Without `exactly`, all arithmetic is in floats."""

    columns: Mapping[str, np.ndarray]
    rows: int
    exactly: bool

    def number(self, value: float) -> Values:
        if abs(value) < EXACT_LIMIT and value == int(value):
            return self._small(np.full(self.rows, float(value)))
        rounded = np.array(value, dtype=np.float64)
        return Values(self._repeated(rounded), self._repeated(error_of(rounded)), str(value))

    def name(self, name: str) -> Values:
        column = self.columns[name]
        if is_text(column):
            return self._plain(column)
        floats = as_floats(column) if is_long(column) else column.astype(np.float64, copy=False)
        if self.exactly and _are_small(floats) and _seems_whole(column):
            return self._small(floats)
        infinite = np.isinf(floats)
        if not self.exactly:
            return self._plain(floats, bool(infinite.any()))
        error = np.where(infinite, 0, error_of(floats))
        origin = column if column.dtype.kind in "iuO" else floats
        return Values(floats, error, origin, is_long(column), bool(infinite.any()))

    def text(self, text: str) -> Values:
        return self._plain(np.full(self.rows, text, dtype=object))

    def operation(self, sign: str, arguments: Sequence[Values]) -> Values:
        arrays = [argument.rounded for argument in arguments]
        if any(map(is_text, arrays)):
            return self._plain(_compare_text(sign, arrays))
        floats = OPERATIONS[sign](*arrays)
        if sign in _NEVER_ROUND and all(x.is_small for x in arguments) and _are_small(floats):
            return self._small(floats)  # which spares most searches the bounds on errors
        floats = _without_infinities(floats)
        if has_infinity := any(each.has_infinity for each in arguments):
            infinite = np.logical_or.reduce([*map(np.isinf, arrays)])
            floats[infinite] = at_infinity(sign, *(each[infinite] for each in arrays))
        if not self.exactly:
            return self._plain(floats, has_infinity)
        if sign == "^":
            _mend_whole_powers(floats, *arrays)
        error, is_doubtful = bound(sign, floats, arrays, [each.error for each in arguments])
        if has_infinity:  # only min and max can leave the other argument, with its error
            left = sum(each.error[infinite] for each in arguments) if sign in ("min", "max") else 0
            error[infinite] = np.where(np.isfinite(floats[infinite]), left, 0)
            is_doubtful[infinite] = False
        origin = (sign, *(each.origin for each in arguments))
        is_long = any(each.is_long for each in arguments)
        values = Values(floats, error, origin, is_long, has_infinity)
        if values.is_long:
            is_doubtful |= np.isnan(floats)
        if values.is_long and sign == "log":  # which is small where its argument overflows
            rows = np.flatnonzero(np.isnan(arrays[0]))
            floats[rows] = [*map(_log, arguments[0].exactly(rows))]
            error[rows], is_doubtful[rows] = error_of(floats[rows], False), False
        if len(rows := np.flatnonzero(is_doubtful)):
            exact = values.exactly(rows, exact_decision if sign in DECISIONS else exact_value)
            floats[rows] = [*map(_float, exact)]
            error[rows] = error_of(floats[rows], np.array([isinstance(x, int) for x in exact]))
        return values if values.is_long or (error > 0).any() else self._plain(floats, has_infinity)

    def _plain(self, rounded: np.ndarray, has_infinity: bool = False) -> Values:
        return Values(rounded, self._no_error, rounded, has_infinity=has_infinity)

    def _small(self, integers: np.ndarray) -> Values:
        return Values(integers, self._no_error, integers, is_small=True)

    @cached_property
    def _no_error(self) -> np.ndarray:
        return self._repeated(np.zeros(()))

    def _repeated(self, value: np.ndarray) -> np.ndarray:
        return np.broadcast_to(value, self.rows)


def is_text(column: np.ndarray) -> bool:
    """Missing text is None, and a missing number NaN."""
    kind = column.dtype.kind
    return kind == "U" or (kind == "O" and isinstance(_first_known(column, ""), str))


def is_long(column: np.ndarray) -> bool:
    """Whether it holds Python's own numbers, as a column does whose integers floats would round."""
    return column.dtype.kind == "O" and type(_first_known(column, None)) in (int, float)


def has_only_integers(column: np.ndarray) -> bool:
    """Whether its type, or that of each of its long numbers, is a whole one. It may have gaps."""
    if is_long(column):
        return all(type(cell) is int or cell != cell or cell is None for cell in column)
    return column.dtype.kind in "biu"


def infinite_cells(column: np.ndarray) -> np.ndarray:
    if is_long(column):
        return np.array([*map(is_infinite, column)], bool)
    return np.isinf(column) if column.dtype.kind == "f" else np.zeros(len(column), bool)


def _first_known(column: np.ndarray, default: object) -> object:
    return next((cell for cell in column if cell is not None), default)


def as_floats(long: np.ndarray) -> np.ndarray:
    """NaN for what no float can hold."""
    return np.array([*map(_float, long)])


def _are_small(floats: np.ndarray) -> bool:
    return not (np.abs(floats) >= EXACT_LIMIT).any()


def _seems_whole(column: np.ndarray) -> bool:
    """As far as is quick to see."""
    kind = column.dtype.kind
    return kind in "biu" or (kind == "f" and not (column > np.floor(column)).any())


def _log(x: Real) -> float:
    return math.log(x) if isinstance(x, int) and x > 0 else np.nan


def _in_integers(origin: Origin, rows: np.ndarray) -> np.ndarray | None:
    """All rows at once in Python's integers, which is far quicker. None if more is needed."""
    if not isinstance(origin, tuple):
        cells = np.full(len(rows), float(origin)) if isinstance(origin, str) else origin[rows]
        if cells.dtype.kind == "f":
            return cells.astype(np.int64).astype(object) if is_small_integer(cells).all() else None
        return cells.astype(object) if set(map(type, cells.tolist())) == {int} else None
    sign, *parts = origin
    if sign not in _OF_INTEGER_ARRAYS:
        return None
    arguments = [each for part in parts if (each := _in_integers(part, rows)) is not None]
    if len(arguments) < len(parts) or (sign == "mod" and not arguments[1].all()):
        return None
    if sign == "^" and not ((arguments[1] > 0) & (arguments[1] <= 4)).all():
        return None
    values = _OF_INTEGER_ARRAYS[sign](*arguments)
    return values.astype(int).astype(object) if sign in COMPARISONS else values


def _computations(origin: Origin, rows: np.ndarray) -> list[Computation]:
    if isinstance(origin, tuple):
        return [*zip(*(_computations(part, rows) for part in origin), strict=True)]
    return [origin] * len(rows) if isinstance(origin, str) else origin[rows].tolist()


def _float(x: Real) -> float:
    return np.nan if x is None or (abs(x) >= 2**1023 and not is_infinite(x)) else float(x)


def _compare_text(sign: str, arrays: list[np.ndarray]) -> np.ndarray:
    if sign not in ("==", "!=") or not all(map(is_text, arrays)):
        example = next(str(_first_known(each, "A")) for each in arrays if is_text(each))
        raise UserError(
            f"A formula can only compare text such as {example!r} with other text. "
            f"Write NAME == {example!r}, or use !=."
        )
    is_missing = np.any([each.astype(object) == np.array(None) for each in arrays], axis=0)
    return np.where(is_missing, np.nan, COMPARISONS[sign](*arrays))


def _mend_whole_powers(powers: np.ndarray, base: np.ndarray, exponent: np.ndarray) -> None:
    """NumPy's vector code for floats may be off in the last place."""
    rows = is_small_integer(base) & is_small_integer(exponent) & (exponent >= 0)
    rows &= np.abs(powers) < 2 * EXACT_LIMIT
    powers[rows] = base[rows].astype(np.int64) ** exponent[rows].astype(np.int64)


def _without_infinities(values: np.ndarray) -> np.ndarray:
    """An infinity could turn finite again, as in 1/(1/0). A NaN stays."""
    infinite = np.isinf(values)
    return np.where(infinite, np.nan, values) if infinite.any() else values
