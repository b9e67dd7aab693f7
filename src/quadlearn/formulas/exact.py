"""One value of a formula, for a row where floats cannot tell it.

Whole numbers and fractions are exact. Roots, logarithms and the like are taken to 300 digits, or to
2,400 where the numbers are extreme. One that then agrees with an integer in three quarters of those
digits is taken for it, as log(8)/log(2) is for 3.
"""

import math
import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, TypeAlias

import numpy as np

from quadlearn.formulas.operations import (
    COMPARISONS,
    EXACT_LIMIT,
    LOGIC,
    OF_INTEGERS,
    OPERATIONS,
    at_infinity,
    kronecker,
    valuation,
)

# A cell of a column, a number as the formula writes it, or an operation: (sign, *terms).
Computation: TypeAlias = int | float | str | tuple
# An int, a Fraction, one of mpmath's floats, an infinite float, or None where it is undefined.
Real: TypeAlias = Any

_RANGES = (128, 1024)  # numbers between 2^-n and 2^n are worked on in 8n bits
_LONGEST_POWER = 2**14  # in bits
_ARITHMETIC: dict[str, Callable[..., Real]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "neg": operator.neg,
    "abs": abs,
}
_OF_LONG_INTEGERS: dict[str, Callable[..., np.ndarray]] = {
    "kronecker": kronecker,
    "gcd": np.gcd,
    "valuation": valuation,
}
_CANCELLING = ("+", "-", "log", "sin", "cos")


def exact_value(term: Computation) -> Real:
    """None if it is undefined, or beyond the greatest precision."""
    for bits in _RANGES:
        try:
            return _Arithmetic(bits).value(term)
        except OverflowError:
            continue
    return None


def exact_decision(term: tuple) -> Real:
    """As `exact_value`, for a comparison, floor or the like that hangs on its last digits.

    Those of a rounded cell, such as R, mean nothing. They can give a tie, as in h*R == R for h = 1,
    but cannot break one.
    """
    if any(map(_is_rounded, _leaves(term))):
        tie = ("==", term[1], term if term[0] == "floor" else term[-1])
        if term[0] not in (*COMPARISONS, "floor") or not exact_value(tie):
            return None
    return exact_value(term)


def _leaves(term: Computation) -> Iterator[Computation]:
    if isinstance(term, tuple):
        for part in term[1:]:
            yield from _leaves(part)
    else:
        yield term


def _is_rounded(cell: Computation) -> bool:
    """A short decimal, as a file has them, stands for itself."""
    if not isinstance(cell, float) or not math.isfinite(cell):
        return False
    return abs(cell) >= EXACT_LIMIT or not (cell.is_integer() or float(f"{cell:.12g}") == cell)


@lru_cache
def _as_written(number: float | str) -> Real:
    """0.1 is a tenth, and not the float that is nearest to it."""
    return Fraction(str(number)) if math.isfinite(float(number)) else None


@cache
def _context(bits: int) -> Any:
    import mpmath  # few formulas ever need it

    context = mpmath.mp.clone()
    context.prec = bits
    return context


class _Arithmetic:
    """Raises OverflowError where `bits` are too few to be sure."""

    def __init__(self, bits: int) -> None:
        self._bits, self._mp = bits, _context(8 * bits)
        self._least = self._greatest = 0  # binary exponents of the numbers met so far

    def value(self, term: Computation) -> Real:
        if isinstance(term, tuple):
            x = self._operation(term[0], *map(self.value, term[1:]))
        elif isinstance(term, int | None) or is_infinite(term):
            x = term
        elif isinstance(term, str) and abs(float(term)) == math.pi:
            x = self._mp.pi * self._mp.sign(float(term))
        else:
            x = _as_written(term)
        if type(x) is Fraction and x.denominator == 1:
            x = x.numerator
        if x and not is_infinite(x):
            size = self._exponent(x)
            self._least, self._greatest = min(self._least, size), max(self._greatest, size)
        return x

    def _operation(self, sign: str, *arguments: Real) -> Real:
        if sign in LOGIC:
            return _by_floats(sign, *(math.nan if x is None else bool(x) for x in arguments))
        if any(x is None for x in arguments):
            return None
        x, y = arguments[0], arguments[-1]
        match sign:
            case _ if any(map(is_infinite, arguments)):
                return _at_infinity(sign, *arguments)
            case "isfinite":
                return 1
            case _ if sign in COMPARISONS:
                return int(COMPARISONS[sign](self._number("-", x, y), 0))
            case "min" | "max":
                return x if (self._number("-", x, y) < 0) == (sign == "min") else y
            case "floor":
                return math.floor(x) if _is_rational(x) else int(self._mp.floor(x))
            case "mod" if y == 0:
                return None
            case "mod" if _is_rational(x) and _is_rational(y):
                return x % y
            case "mod":
                times = self._operation("floor", self._number("/", x, y))
                return self._number("-", x, self._number("*", times, y))
            case _ if sign in OF_INTEGERS:
                return _of_integers(sign, *arguments)
        return self._number(sign, *arguments)

    def _number(self, sign: str, *arguments: Real) -> Real:
        try:
            if sign in _ARITHMETIC and _stays_rational(sign, *arguments):
                first, *others = arguments
                return _ARITHMETIC[sign](Fraction(first) if sign in ("/", "^") else first, *others)
            if self._greatest > self._bits:
                raise OverflowError
            function = _ARITHMETIC.get(sign) or getattr(self._mp, sign)
            x = function(*map(self._mp.convert, arguments))
        except ZeroDivisionError:
            return None
        if not (isinstance(x, self._mp.mpf) and self._mp.isfinite(x)):
            return None
        if self._mp.mag(x) > self._bits:
            raise OverflowError
        nearest = int(self._mp.nint(x))
        if nearest == 0 and x and not (sign in _CANCELLING and all(arguments)):
            return x  # however small, it is not zero
        if self._mp.mag(x - nearest) > -6 * self._bits:
            return x
        if self._least < -self._bits:
            raise OverflowError  # 1 + exp(-D) is not 1
        return nearest

    def _exponent(self, x: Real) -> int:
        if _is_rational(x):
            return x.numerator.bit_length() - x.denominator.bit_length()
        return self._mp.mag(x)


def is_infinite(x: object) -> bool:
    return isinstance(x, float) and math.isinf(x)


def _at_infinity(sign: str, *arguments: Real) -> Real:
    if sign in ("min", "max"):
        return min(arguments) if sign == "min" else max(arguments)
    floats = (x if is_infinite(x) else float(max(-1e300, min(x, 1e300))) for x in arguments)
    with np.errstate(all="ignore"):
        value = float(at_infinity(sign, *(np.array([x]) for x in floats))[0])
    return None if math.isnan(value) else value if math.isinf(value) else int(value)


def _is_rational(x: Real) -> bool:
    return type(x) in (int, Fraction)


def _stays_rational(sign: str, *arguments: Real) -> bool:
    if not all(map(_is_rational, arguments)):
        return False
    x, y = arguments[0], arguments[-1]
    bits = max(abs(x.numerator), x.denominator).bit_length() - 1
    return sign != "^" or (isinstance(y, int) and bits * abs(y) <= _LONGEST_POWER)


def _of_integers(sign: str, *arguments: Real) -> int | None:
    if not all(isinstance(x, int) for x in arguments):
        return None
    if sign == "issquare":
        return int(math.isqrt(abs(arguments[0])) ** 2 == arguments[0])
    if sign in _OF_LONG_INTEGERS:
        (value,) = _OF_LONG_INTEGERS[sign](*(np.array([x], dtype=object) for x in arguments))
        return None if isinstance(value, float) and math.isnan(value) else int(value)
    *others, p = arguments
    return _by_floats(sign, *(a % max(p, 1) for a in others), p)


def _by_floats(sign: str, *arguments: float) -> int | None:
    (value,) = OPERATIONS[sign](*(np.array([x], dtype=np.float64) for x in arguments))
    return None if np.isnan(value) else int(value)
