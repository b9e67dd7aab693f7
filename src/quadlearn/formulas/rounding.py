"""How far a float may be from the true value, and where that could change an answer."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from quadlearn.formulas.operations import (
    COMPARISONS,
    DISCRETE,
    EXACT_LIMIT,
    KEEP_WHOLE,
    LOGIC,
    OPERATIONS,
    is_small_integer,
)

Arrays = Sequence[np.ndarray]

DECISIONS = (*DISCRETE, "mod")
_ROUNDING = 2.0**-50  # four units in the last place, which also covers the rounding of a bound
_UNDERFLOW = 1e-300


def error_of(values: np.ndarray, may_be_whole: np.ndarray | bool = True) -> np.ndarray:
    """Of numbers that were rounded once. Only small whole numbers have none."""
    is_exact = is_small_integer(values) & may_be_whole
    return np.where(is_exact, 0, _ROUNDING * np.abs(values) + _UNDERFLOW)


def bound(
    sign: str, values: np.ndarray, arguments: Arrays, errors: Arrays
) -> tuple[np.ndarray, np.ndarray]:
    """The error of an operation's `values`, and the rows that floats cannot be trusted with."""
    if sign in DECISIONS:
        return _of_decision(sign, values, arguments, errors)
    spread = _spread(sign, values, arguments, errors)
    is_exact = (spread == 0) & is_small_integer(values) & _gives_whole(sign, values, arguments)
    error = np.where(is_exact, 0, spread + _ROUNDING * np.abs(values))
    # Whole numbers that cancel, as in D^2 + 1 - D^2, must not leave noise.
    return error, np.isinf(spread) | ((error >= 0.5) & (np.abs(values) < EXACT_LIMIT))


def is_near_integer(values: np.ndarray, error: np.ndarray) -> np.ndarray:
    return _within(values - np.rint(values), error)


def _within(distance: np.ndarray, error: np.ndarray) -> np.ndarray:
    return (error > 0) & (np.abs(distance) <= error)


def _of_decision(
    sign: str, values: np.ndarray, arguments: Arrays, errors: Arrays
) -> tuple[np.ndarray, np.ndarray]:
    error = np.zeros(len(values))
    if sign == "isfinite" or not any(each.any() for each in errors):
        return error, error > 0
    x, y = arguments[0], arguments[-1]
    if sign in COMPARISONS:
        return error, _within(x - y, errors[0] + errors[1])
    if sign == "mod":
        error = errors[0] + (np.abs(x / y) + 1) * errors[1]
        error += (error > 0) * _ROUNDING * np.abs(y)
        is_clear = np.minimum(np.abs(values), np.abs(y - values)) > error
        return error, (error > 0) & (~is_clear | (error >= 0.5))
    is_near = _within if sign in LOGIC else is_near_integer
    return error, np.logical_or.reduce([*map(is_near, arguments, errors)])


def _spread(sign: str, values: np.ndarray, arguments: Arrays, errors: Arrays) -> np.ndarray:
    """How far the arguments' errors can move the values. Infinite near a pole or a domain's end."""
    if sign in ("+", "-", "neg", "abs", "sin", "cos"):
        return sum(errors, np.zeros(len(values)))
    pairs, spread = [*zip(arguments, errors, strict=True)], np.zeros(len(values))
    if any(each.any() for each in errors):  # the other operations are monotonic in each argument
        for corner in product(*([x - e, x + e] if e.any() else [x] for x, e in pairs)):
            moved = OPERATIONS[sign](*corner)
            spread = np.fmax(spread, np.abs(moved - values))
            spread[np.isfinite(moved) != np.isfinite(values)] = np.inf
    if sign == "/":
        spread[_within(*pairs[1])] = np.inf
    if sign == "^":
        spread[_within(*pairs[0]) | ((arguments[0] < 0) & is_near_integer(*pairs[1]))] = np.inf
    if sign in ("*", "/", "^", "exp"):
        is_nonzero = np.logical_and.reduce([(x != 0) | (e > 0) for x, e in pairs])
        spread[is_nonzero & (np.abs(values) < _UNDERFLOW)] += _UNDERFLOW
    return spread


def _gives_whole(sign: str, values: np.ndarray, arguments: Arrays) -> np.ndarray | bool:
    """Where whole arguments give a whole number, so that no rounding has made it look like one."""
    match sign:
        case "/":
            return values * arguments[1] == arguments[0]
        case "sqrt":
            return values * values == arguments[0]
        case "^":
            return arguments[1] >= 0
    return sign in KEEP_WHOLE
