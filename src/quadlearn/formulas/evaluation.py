"""The values of a formula: floats, with exact arithmetic for the rows where floats run out.

A float holds every integer below 2^53, but D^2 passes that at D = 10^8. Rows where whole numbers
grow so large are done again with Python's integers and fractions, which is slow but exact.
"""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from quadlearn.errors import UserError
from quadlearn.formulas.operations import (
    COMPARISONS,
    EXACT_LIMIT,
    OPERATIONS,
    is_small_integer,
    kronecker,
)

Rational = int | Fraction
_LARGEST_BITS = 1024  # as for a float: a larger number is undefined
_GROWING = ("+", "-", "*", "^")


@dataclass(frozen=True)
class Values:
    """`rounded` holds floats or text. `exact` has, by row, the numbers that a float cannot hold."""

    rounded: np.ndarray
    exact: Mapping[int, Rational]

    def rational(self, row: int) -> Rational | None:
        if row in self.exact:
            return self.exact[row]
        value = float(self.rounded[row])
        return int(value) if abs(value) < EXACT_LIMIT and value.is_integer() else None


@dataclass(frozen=True)
class Evaluator:
    """Folds a formula into its values. Without `exactly`, all arithmetic is in floats."""

    columns: Mapping[str, np.ndarray]
    rows: int
    exactly: bool

    def number(self, value: float) -> Values:
        is_large = self.exactly and abs(value) >= EXACT_LIMIT
        exact = dict.fromkeys(range(self.rows), int(Decimal(str(value)))) if is_large else {}
        return Values(np.broadcast_to(np.float64(value), self.rows), exact)

    def name(self, name: str) -> Values:
        column = self.columns[name]
        if is_text(column):
            return Values(column, {})
        floats = _without_infinities(column.astype(np.float64, copy=False))
        large = np.flatnonzero((np.abs(floats) >= EXACT_LIMIT) & (column.dtype.kind in "iu"))
        return Values(floats, {int(row): int(column[row]) for row in large})

    def text(self, text: str) -> Values:
        return Values(np.full(self.rows, text, dtype=object), {})

    def operation(self, sign: str, arguments: Sequence[Values]) -> Values:
        arrays = [argument.rounded for argument in arguments]
        if any(map(is_text, arrays)):
            return Values(_compare_text(sign, arrays), {})
        floats = _without_infinities(OPERATIONS[sign](*arrays))
        if not self.exactly or sign not in _EXACT:
            return Values(floats, {})
        if sign == "^":
            _mend_whole_powers(floats, *arrays)
        rows = {row for argument in arguments for row in argument.exact}
        if sign in _GROWING:
            rows.update(np.flatnonzero(np.abs(floats) >= EXACT_LIMIT).tolist())
        exact = {}
        for row in rows:
            if (value := _exactly(sign, [each.rational(row) for each in arguments])) is not None:
                floats[row] = float(value)
                if value.denominator != 1 or abs(value.numerator) >= EXACT_LIMIT:
                    exact[row] = value
        return Values(floats, exact)


def is_text(column: np.ndarray) -> bool:
    kind = column.dtype.kind
    return kind == "U" or (kind == "O" and all(isinstance(cell, str) for cell in column[:1]))


def _compare_text(sign: str, arrays: list[np.ndarray]) -> np.ndarray:
    if sign not in ("==", "!=") or not all(map(is_text, arrays)):
        example = next((str(each[0]) for each in arrays if is_text(each) and len(each)), "A")
        raise UserError(
            f"A formula can only compare text such as {example!r} with other text. "
            f"Write NAME == {example!r}, or use !=."
        )
    return COMPARISONS[sign](*arrays).astype(np.float64)


def _mend_whole_powers(powers: np.ndarray, base: np.ndarray, exponent: np.ndarray) -> None:
    """NumPy's vector code for floats may be off in the last place."""
    rows = is_small_integer(base) & is_small_integer(exponent) & (exponent >= 0)
    rows &= np.abs(powers) < 2 * EXACT_LIMIT
    powers[rows] = base[rows].astype(np.int64) ** exponent[rows].astype(np.int64)


def _exactly(sign: str, arguments: list[Rational | None]) -> Rational | None:
    """None where the float must do: an argument or the result is not rational, or too large."""
    if None in arguments:
        return None
    try:
        value = _EXACT[sign](*arguments)
        float(value)
    except (ArithmeticError, ValueError):
        return None
    return value.numerator if value.denominator == 1 else value


def _power(base: Rational, exponent: Rational) -> Rational:
    bits = max(abs(base.numerator), base.denominator).bit_length() - 1
    if exponent.denominator != 1 or bits * abs(exponent.numerator) > _LARGEST_BITS:
        raise OverflowError
    return base ** int(exponent) if exponent >= 0 else Fraction(base) ** int(exponent)


def _root(x: Rational) -> Rational:
    """Exact for a square, and otherwise strictly between the same two integers as the root."""
    scale = x.denominator << x.numerator.bit_length()
    return Fraction(math.isqrt(int(x * scale * scale)), scale)


def _symbol(a: Rational, b: Rational) -> int:
    if a.denominator != 1 or b.denominator != 1:
        raise ValueError
    return int(kronecker(np.array([a], dtype=object), np.array([b], dtype=object))[0])


def _without_infinities(values: np.ndarray) -> np.ndarray:
    """An infinity could turn finite again, as in 1/(1/0). A NaN stays."""
    infinite = np.isinf(values)
    return np.where(infinite, np.nan, values) if infinite.any() else values


_EXACT: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": Fraction,
    "^": _power,
    "neg": operator.neg,
    "sqrt": _root,
    "abs": abs,
    "floor": math.floor,
    "mod": operator.mod,
    "kronecker": _symbol,
    "min": min,
    "max": max,
    **COMPARISONS,
}
