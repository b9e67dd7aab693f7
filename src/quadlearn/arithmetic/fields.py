"""The field table, for a range or for scattered D, in pieces spread over all cores.

The two routes differ only in how D is factored: a range is sieved, scattered D are divided. R and h
then come from the same kernels, which do not care whether their fields are neighbours.
"""

from collections.abc import Iterator
from math import isqrt

import numpy as np
from numpy.typing import ArrayLike

from quadlearn.arithmetic.discriminants import MAX_DISCRIMINANT, as_integers, require_fundamental
from quadlearn.arithmetic.primes import primes_up_to
from quadlearn.errors import UserError
from quadlearn.progress import progress_bar
from quadlearn.resources import thread_map

Table = dict[str, np.ndarray]

_DTYPES = {
    "D": np.int64,
    "d": np.int64,
    "h": np.int32,
    "R": np.float64,
    "norm": np.int8,
    "n_d": np.int8,
}
_MAX_STEPS = np.iinfo(np.int16).max
# The most fields x sqrt(D) in one piece. Scattered fields share fewer weights, so each costs more.
_WINDOW_WORK, _SCATTERED_WORK = 2**29, 2**26


def tabulate(min_D: int, max_D: int) -> Table:
    """Columns D, d, h, R, norm and n_d of every field with min_D <= D <= max_D, sorted by D."""
    from quadlearn.arithmetic.sieve import sieve_window

    if max_D > MAX_DISCRIMINANT:
        raise UserError(f"The range ends at D={max_D}, which is too large. Choose D <= 10^12.")
    min_D, max_D = as_integers([max(min_D, 5), max(max_D, 0)]).tolist()
    odd_primes = primes_up_to(isqrt(max_D))[1:]

    def compute(window: tuple[int, int]) -> Table:
        return _table(*sieve_window(*window, odd_primes))

    return _concatenate(list(thread_map(compute, _windows(min_D, max_D))))


def invariants(D: ArrayLike) -> Table:
    """The columns of `tabulate` for any fundamental discriminants, in the order given."""
    from quadlearn.arithmetic.factoring import distinct_primes

    require_fundamental(D)
    distinct, position = np.unique(as_integers(D), return_inverse=True)
    primes = primes_up_to(isqrt(distinct.max(initial=0)))

    def compute(piece: np.ndarray) -> Table:
        ramified = distinct_primes(piece, primes)
        n_d = np.count_nonzero(ramified, axis=1).astype(np.int8)
        return _table(piece, n_d, two_squares=~(ramified & 3 == 3).any(axis=1))

    tables = []
    with progress_bar("Computing fields", len(distinct), unit="field") as bar:
        for table in thread_map(compute, _pieces(distinct)):
            tables.append(table)
            bar.update(len(table["D"]))
    return {name: column[position] for name, column in _concatenate(tables).items()}


def continued_fraction_steps(D: ArrayLike, steps: int) -> tuple[np.ndarray, np.ndarray]:
    """What the first `steps` steps of the principal cycle show: (turned, least_norms).

    `turned` is the step at the middle of the period, max(period // 2, 1), or 0 if that is
    beyond `steps`. `least_norms` holds the eight least distinct norms above 1 of the reduced
    principal ideals seen, ascending and zero-padded.
    """
    from quadlearn.arithmetic.continued_fraction import first_steps

    if not 0 <= steps <= _MAX_STEPS:
        raise UserError(f"Cannot take {steps} continued-fraction steps. Choose 0 to {_MAX_STEPS}.")
    require_fundamental(D)
    D = as_integers(D)
    pieces = np.array_split(D, len(D) * steps // 2**22 + 1)
    turned, norms = zip(*thread_map(lambda part: first_steps(part, steps), pieces), strict=True)
    return np.concatenate(turned), np.concatenate(norms)


def _table(D: np.ndarray, n_d: np.ndarray, two_squares: np.ndarray) -> Table:
    from quadlearn.arithmetic.class_number import class_numbers
    from quadlearn.arithmetic.continued_fraction import regulators

    R, norm = regulators(D)
    h = class_numbers(D, R, n_d, two_squares)
    return {"D": D, "d": np.where(D & 1, D, D >> 2), "h": h, "R": R, "norm": norm, "n_d": n_d}


def _concatenate(tables: list[Table]) -> Table:
    """Join the pieces, letting go of each column as it is copied."""
    return {
        name: np.concatenate([np.empty(0, dtype), *(table.pop(name) for table in tables)])
        for name, dtype in _DTYPES.items()
    }


def _piece_size(D: int, work: int) -> int:
    """Fields at a time: enough to fill the lanes, few enough for the cache and a prompt Ctrl-C."""
    return min(2**15, work // isqrt(D))


def _windows(low: int, high: int) -> Iterator[tuple[int, int]]:
    while low <= high:
        width = 3 * _piece_size(low, _WINDOW_WORK)  # about one integer in three is fundamental
        yield low, min(low + width - 1, high)
        low += width


def _pieces(D: np.ndarray) -> Iterator[np.ndarray]:
    """Ascending D in pieces. Each spans little of log D, so that its size suits all its fields."""
    while len(D):
        near = np.searchsorted(D, D[0] + D[0] // 16 + 10**5)
        size = min(_piece_size(D[0], _SCATTERED_WORK), int(near))
        yield D[:size]
        D = D[size:]
