"""Which integers are discriminants of quadratic fields, and which primes ramify in them."""

from math import isqrt, log10
from numbers import Real
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from quadlearn.arithmetic.primes import primes_up_to
from quadlearn.errors import UserError
from quadlearn.resources import thread_map

Kind = Literal["real", "imaginary"]

MAX_DISCRIMINANT = 10**12
_LARGEST_INTEGER = 2**61 - 1  # four times this still fits in int64
_PIECE = 4096  # numbers factored at a time: about a second's work for primes near 10^12


def sign_of(kind: Kind) -> int:
    """The sign of D in fields of this kind."""
    if kind not in ("real", "imaginary"):
        raise UserError(f"There is no kind of field {kind!r}. Choose real or imaginary.")
    return 1 if kind == "real" else -1


def as_integers(values: ArrayLike) -> np.ndarray:
    """`values` as an int64 vector, refusing what a cast would silently change."""
    array = _as_numbers(values)
    unfit = ~((array >= -_LARGEST_INTEGER) & (array <= _LARGEST_INTEGER))
    if not unfit.any():
        integers = array.astype(np.int64)
        unfit = integers != array
    if unfit.any():
        raise UserError(f"Expected whole numbers below 2^61 in size, but got {array[unfit][0]}.")
    return integers


def is_squarefree(n: ArrayLike) -> np.ndarray:
    """Whether no square above 1 divides n."""
    n = as_integers(n)
    return (n != 0) & (_squarefree_parts(n) == n)


def field_discriminant(n: ArrayLike) -> np.ndarray:
    """The discriminant of Q(sqrt(n)), which is 1 when n is a square."""
    d = _squarefree_parts(as_integers(n))
    return np.where(d == 0, 1, np.where(d % 4 == 1, d, 4 * d))


def is_fundamental(n: ArrayLike, kind: Kind = "real") -> np.ndarray:
    """Whether n is the discriminant of a quadratic field of this kind."""
    n = as_integers(n)
    return (sign_of(kind) * n > 1) & (field_discriminant(n) == n)


def require_fundamental(D: ArrayLike, kind: Kind = "real") -> None:
    """Raise a UserError about the first D that is not the discriminant of a supported field."""
    require_fundamental_up_to(MAX_DISCRIMINANT, D, kind)


def require_fundamental_up_to(limit: int, D: ArrayLike, kind: Kind) -> None:
    """As `require_fundamental`, with another power of ten as the bound on |D|."""
    values, real = _as_numbers(D), sign_of(kind) > 0
    if (too_large := values[values > limit if real else values < -limit]).size:
        bound = f"{'D' if real else '|D|'} <= 10^{log10(limit):.0f}"
        raise UserError(f"D={too_large[0]} is too large. Choose {bound}.")
    D = as_integers(values)
    wrong = D[~is_fundamental(D, kind)]
    if wrong.size:
        raise UserError(_why_not_fundamental(int(wrong[0]), kind))


def as_discriminants(values: ArrayLike, kind: Kind = "real") -> np.ndarray:
    """As `as_integers`, with the checks that need no factoring. They catch a d given for its D."""
    D = as_integers(values)
    size = sign_of(kind) * D
    plausible = (D % 4 == 1) | (D % 16 == 8) | (D % 16 == 12)
    plausible &= (size > 1) & (size <= MAX_DISCRIMINANT)
    if not plausible.all():
        require_fundamental(D[~plausible], kind)
    return D


def ramified_primes(D: ArrayLike, kind: Kind = "real") -> np.ndarray:
    """The primes that divide each D: ascending, zero-padded, in at least three columns."""
    from quadlearn.arithmetic.factoring import distinct_primes

    D = np.abs(as_discriminants(D, kind))
    primes = primes_up_to(isqrt(D.max(initial=0)))

    def factor(piece: np.ndarray) -> np.ndarray:
        found = distinct_primes(piece, primes)
        return found[:, : max(3, np.count_nonzero(found.any(axis=0)))].copy()

    pieces = list(thread_map(factor, _pieces(D)))
    width = max(found.shape[1] for found in pieces)
    return np.concatenate([np.pad(f, [(0, 0), (0, width - f.shape[1])]) for f in pieces])


def _as_numbers(values: ArrayLike) -> np.ndarray:
    array = np.ravel(values)
    if array.dtype.kind not in "iuf":  # integers too large for NumPy arrive as objects
        for value in array.tolist():
            if isinstance(value, bool) or not isinstance(value, Real):
                raise UserError(f"Expected whole numbers, but got {value!r}.")
    return array


def _why_not_fundamental(n: int, kind: Kind) -> str:
    if sign_of(kind) * n < 0:
        sign, other = ("negative", "imaginary") if n < 0 else ("positive", "real")
        return (
            f"D={n} is {sign}, but {kind} fields have {'D >= 5' if n < 0 else 'D <= -3'}. "
            f'For {other} fields, give --kind {other}, or kind="{other}" in Python.'
        )
    D = int(field_discriminant(n)[0])
    problem = f"D={n} is not a fundamental discriminant."
    if D == 1:
        first = "least discriminant is D=5" if kind == "real" else "first discriminant is D=-3"
        return f"{problem} It is a square, so Q(sqrt({n})) = Q. The {first}."
    d = D // 4 if D % 4 == 0 else D
    same_field = "" if d == n else f" = Q(sqrt({d}))"
    return f"{problem} Q(sqrt({n})){same_field} has D={D}."


def _squarefree_parts(n: np.ndarray) -> np.ndarray:
    from quadlearn.arithmetic.factoring import squarefree_parts

    primes = primes_up_to(int(np.cbrt(np.abs(n).max(initial=0))) + 1)
    parts = thread_map(lambda piece: squarefree_parts(piece, primes), _pieces(n))
    return np.concatenate(list(parts))


def _pieces(n: np.ndarray) -> list[np.ndarray]:
    return np.array_split(n, len(n) // _PIECE + 1)
