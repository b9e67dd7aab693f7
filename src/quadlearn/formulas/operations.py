"""What each operation of the language does to arrays of floats. NaN stands for undefined."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

# Below this a float holds every integer.
EXACT_LIMIT = 2**53
# How many arguments each function takes; min and max take that many or more.
FUNCTIONS = {
    **dict.fromkeys(["sqrt", "exp", "log", "sin", "cos", "abs", "floor", "gauss_a", "gauss_b"], 1),
    **dict.fromkeys(["mod", "kronecker", "quartic", "min", "max"], 2),
    **{"gcd": 2, "issquare": 1, "valuation": 2, "isfinite": 1},
}
COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
LOGIC = ("and", "or", "not")
CONDITIONS = (*COMPARISONS, *LOGIC, "issquare", "isfinite")
OF_INTEGERS = ("kronecker", "quartic", "gauss_a", "gauss_b", "gcd", "issquare", "valuation")
# These always give whole numbers, and the next do for whole arguments.
DISCRETE = ("floor", *OF_INTEGERS, *CONDITIONS)
KEEP_WHOLE = ("+", "-", "*", "neg", "abs", "mod", "min", "max")


def usage(function: str) -> str:
    return f"{function}({'x' if FUNCTIONS[function] == 1 else 'x, y'})"


def kronecker(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The symbols (a/b), pair by pair, by quadratic reciprocity. For int64 or Python's integers."""
    symbols = np.where(b == 0, abs(a) == 1, (a % 2 != 0) | (b % 2 != 0)).astype(np.int8)
    rows = np.flatnonzero((b != 0) & (symbols != 0))
    a, b = a[rows], b[rows]
    negative = (a < 0) & (b < 0)
    b, halvings_are_odd = _odd_part(abs(b))
    negative ^= halvings_are_odd & _two_is_no_square(a)
    a = a % b
    while len(rows):
        done = a == 0
        symbols[rows[done]] = np.where(b[done] == 1, np.where(negative[done], -1, 1), 0)
        rows, a, b, negative = rows[~done], a[~done], b[~done], negative[~done]
        a, halvings_are_odd = _odd_part(a)
        negative ^= (halvings_are_odd & _two_is_no_square(b)) ^ (a & b & 2 != 0)
        a, b = b % a, a
    return symbols


def _odd_part(n: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    power_of_two = n & -n
    return n // power_of_two, power_of_two % 3 == 2


def _two_is_no_square(n: np.ndarray) -> np.ndarray:
    return (n & 7 == 3) | (n & 7 == 5)


def quartic(a: np.ndarray, p: np.ndarray) -> np.ndarray:
    from quadlearn.arithmetic.gaussian import quartic_symbols  # numba is slow to import

    return quartic_symbols(a, p)


def two_squares(p: np.ndarray) -> np.ndarray:
    from quadlearn.arithmetic import gaussian

    return gaussian.two_squares(p)


def is_square(n: np.ndarray) -> np.ndarray:
    """Below 2^53, where the root of a square comes out exact."""
    return np.sqrt(np.abs(n)).astype(np.int64) ** 2 == n


def valuation(n: np.ndarray, p: np.ndarray) -> np.ndarray:
    """How often p >= 2 divides n != 0. For int64 or Python's integers."""
    counts = np.where((n != 0) & (p >= 2), 0.0, np.nan)
    rows = np.flatnonzero(counts == 0)
    n, p = n[rows], p[rows]
    while len(left := np.flatnonzero(n % p == 0)):
        rows, n, p = rows[left], n[left] // p[left], p[left]
        counts[rows] += 1
    return counts


def _of_integers(function: Callable[..., np.ndarray]) -> Callable[..., np.ndarray]:
    def of_floats(*arguments: np.ndarray) -> np.ndarray:
        whole = np.logical_and.reduce([*map(is_small_integer, arguments)])
        values = np.full(whole.shape, np.nan)
        values[whole] = function(*(each[whole].astype(np.int64) for each in arguments))
        return values

    return of_floats


def is_small_integer(values: np.ndarray) -> np.ndarray:
    return (np.abs(values) < EXACT_LIMIT) & (values == np.floor(values))


def at_infinity(sign: str, *arguments: np.ndarray) -> np.ndarray:
    """An operation where some argument is infinite: inf + 1 is inf, and inf - inf undefined."""
    if sign == "floor":
        return arguments[0]
    values = OPERATIONS[sign](*arguments)
    has_no_limit = {"/": arguments[-1] == 0, "^": arguments[0] < 0, "mod": True}.get(sign, False)
    return np.where(has_no_limit, np.nan, values)


def _where_defined(function: Callable[..., Any]) -> Callable[..., np.ndarray]:
    """IEEE 754 gives NaN^0, 1^NaN and NaN < 1 values, which would hide an undefined part."""
    return lambda x, y: np.where(np.isnan(x) | np.isnan(y), np.nan, function(x, y))


def _with_units_digit(values: np.ndarray) -> np.ndarray:
    """A remainder of a float that has lost its last digits would be noise."""
    return np.where(np.abs(values) < EXACT_LIMIT, values, np.nan)


def _not(x: np.ndarray) -> np.ndarray:
    return np.where(np.isnan(x), np.nan, x == 0)


def _and(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """False if either side is, even if the other is undefined: `p2 > 0 and log(p2) > 3`."""
    return np.where((x == 0) | (y == 0), 0.0, np.where(np.isnan(x) | np.isnan(y), np.nan, 1.0))


OPERATIONS: dict[str, Callable[..., np.ndarray]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": _where_defined(np.power),
    "neg": np.negative,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "sin": np.sin,
    "cos": np.cos,
    "abs": np.abs,
    "floor": lambda x: np.floor(_with_units_digit(x)),
    "mod": lambda x, y: np.mod(_with_units_digit(x), y),
    "kronecker": _of_integers(kronecker),
    "quartic": _of_integers(quartic),
    "gauss_a": _of_integers(lambda p: two_squares(p)[:, 0]),
    "gauss_b": _of_integers(lambda p: two_squares(p)[:, 1]),
    "gcd": _of_integers(np.gcd),
    "issquare": _of_integers(is_square),
    "valuation": _of_integers(valuation),
    "isfinite": lambda x: np.where(np.isnan(x), np.nan, np.isfinite(x)),
    "min": np.minimum,
    "max": np.maximum,
    **{sign: _where_defined(compare) for sign, compare in COMPARISONS.items()},
    "not": _not,
    "and": _and,
    "or": lambda x, y: _not(_and(_not(x), _not(y))),
}
