"""The integers 60 zeta_K(-1) and 120 zeta_K(-3) of real quadratic fields, modulo m.

They are Siegel's sums of sigma_1 and sigma_3 of (D - b^2) / 4, which `divisor_sums` adds up. This
module gives each field to the cheaper of its two sieves.
"""

from math import isqrt

import numpy as np
from numpy.typing import ArrayLike

from quadlearn.arithmetic.discriminants import as_integers, require_fundamental
from quadlearn.arithmetic.primes import primes_up_to
from quadlearn.errors import UserError
from quadlearn.progress import progress_bar
from quadlearn.resources import thread_map

MAX_MODULUS = 2**31
_SEGMENT = 2**17  # its values of sigma stay in cache while every field looks them up
_LONE_COST = 3  # of a term that a field sieves alone, in integers of the shared sieve


def zeta_values_mod(D: ArrayLike, order: int, m: int) -> np.ndarray:
    """60 zeta_K(-1) for order 1, or 120 zeta_K(-3) for order 3, modulo m, in the order of D."""
    if order not in (1, 3):
        raise UserError(f"There is no zeta value of order {order}. Choose 1 or 3.")
    if not (2 <= m <= MAX_MODULUS and m == int(m)):
        raise UserError(f"Cannot take a zeta value modulo {m}. Choose a whole m from 2 to 2^31.")
    D = as_integers(D)
    if (D < 0).any():
        raise UserError(
            f"D={D[D < 0][0]} is imaginary, so zeta_K(-{order}) is 0. Choose real fields."
        )
    require_fundamental(D)
    distinct, position = np.unique(D, return_inverse=True)
    shared, lone = np.split(distinct, [_count_shared(distinct)])
    sums = _shared_sums(shared, int(order), int(m)), _lone_sums(lone, int(order), int(m))
    return (np.concatenate(sums) % int(m))[position]


def _count_shared(D: np.ndarray) -> int:
    """How many of the ascending D should share a sieve, which must reach the last of them."""
    saved = _LONE_COST * np.cumsum(np.sqrt(D) / 2) - D / 4
    return int(np.argmax(np.append(0, saved)))


def _shared_sums(D: np.ndarray, power: int, m: int) -> np.ndarray:
    from quadlearn.arithmetic.divisor_sums import segment_sums

    end = int(D.max(initial=0)) // 4 + 1
    primes, starts = primes_up_to(isqrt(end)), range(1, end, _SEGMENT)

    def add_up(low: int) -> np.ndarray:
        return segment_sums(D, low, min(low + _SEGMENT, end), power, m, primes)

    sums = np.zeros(len(D), dtype=np.int64)
    with progress_bar("Sieving for zeta values", len(starts), unit="segment") as bar:
        for part in thread_map(add_up, starts):
            sums += part
            bar.update()
    return sums


def _lone_sums(D: np.ndarray, power: int, m: int) -> np.ndarray:
    from quadlearn.arithmetic.divisor_sums import lone_sum

    primes = primes_up_to(isqrt(D.max(initial=0) // 4))
    sums = np.empty(len(D), dtype=np.int64)
    with progress_bar("Computing zeta values", len(D), unit="field") as bar:
        for i, total in enumerate(thread_map(lambda x: lone_sum(x, power, m, primes), D.tolist())):
            sums[i] = total
            bar.update()
    return sums
