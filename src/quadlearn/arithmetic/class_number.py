"""The class number, pinned down by 2hR = sqrt(D) L(1, chi_D) and genus theory.

Genus theory leaves an arithmetic progression of candidates for h. L(1, chi_D) is needed only well
enough to tell two neighbours apart, which for a large R is very roughly. A value is accepted when
it is the only candidate inside the proved error bound; other fields go round again, more precisely.
"""

import numpy as np

from quadlearn.arithmetic.continued_fraction import R_RELATIVE_ERROR
from quadlearn.arithmetic.l_series import FINEST_TOLERANCE, l_values

# The first tolerance, as a share of the gap between candidates. Below 1/2 the first try could not
# fail, but true errors are so far inside their bounds that a bolder one is cheaper on the whole.
FIRST_TOLERANCE = 0.9
COARSEST_TOLERANCE = 2.0


def class_numbers(
    D: np.ndarray, R: np.ndarray, n_d: np.ndarray, two_squares: np.ndarray
) -> np.ndarray:
    """h for ascending D. `two_squares` says whether D is a sum of two squares."""
    # 2^s divides h, where s is the 2-rank of the class group, and h is odd when s = 0.
    least = np.left_shift(1, n_d - 2 + two_squares, dtype=np.int32)
    step = np.maximum(least, 2)
    L_per_h = 2 * R / np.sqrt(D)
    wanted = np.maximum(FIRST_TOLERANCE * step * L_per_h, FINEST_TOLERANCE)

    h = np.zeros(len(D), dtype=np.int32)
    pending = np.arange(len(D))
    tolerance = COARSEST_TOLERANCE
    while pending.size and tolerance >= FINEST_TOLERANCE:
        due = pending[wanted[pending] >= tolerance]
        if due.size:
            L, bound = l_values(D[due], tolerance)
            h[due] = _only_candidate(L, bound, L_per_h[due], least[due], step[due])
            pending = pending[h[pending] == 0]
        tolerance /= 2
    if pending.size:
        raise ArithmeticError(f"The error bound does not pin down h for D={D[pending[0]]}.")
    return h


def _only_candidate(
    L: np.ndarray, bound: np.ndarray, L_per_h: np.ndarray, least: np.ndarray, step: np.ndarray
) -> np.ndarray:
    """The one h among least, least + step, ... that fits L within its bound; else 0."""
    slack = bound + 2 * R_RELATIVE_ERROR * (np.abs(L) + bound)
    first = np.maximum(np.ceil(((L - slack) / L_per_h - least) / step), 0)
    last = np.floor(((L + slack) / L_per_h - least) / step)
    return np.where(first == last, least + first * step, 0)
