"""L(1, chi_D) to a chosen tolerance, with a proved bound on the error.

    L(1, chi_D) = sum of chi_D(n) w(n, D),  w(n, D) = erfc(sqrt(y)) / n + E1(y) / sqrt(D),

where y = pi n^2 / D. The weights die off like exp(-y), so a field costs between 0.1 and 2 times
sqrt(D) terms. Fields of about the same size share one list of weights and go through the terms side
by side in vector lanes; they need not be consecutive. chi_D(n) is a product of two earlier rows
unless n is prime. Memory grows like sqrt(D). docs/mathematics.md proves the bound.
"""

import math
from functools import cache

import numpy as np

from quadlearn.arithmetic.kernel import kernel
from quadlearn.arithmetic.primes import least_prime_factors, primes_up_to, symbol_table

SHARING_ERROR = 1.5  # times |log(D / D0)|, for using the weights of D0
ROUNDING_ERROR = 1e-7  # all floating-point error in the weights, the sum and the bound itself
TAIL_SHARE = 0.8  # of the tolerance; sharing weights gets the rest

# The series is cut at n = x sqrt(D), for x among 1 / GRID, ..., LAST_CUT / GRID. So y < 12.
GRID, LAST_CUT = 256, 500
# The power series in y of sqrt(D) (1/n - w) - log(y), highest power first.
WEIGHT_SERIES = np.array(
    [(-1) ** k * (2 / (2 * k + 1) + 1 / k) / math.factorial(k) for k in range(48, 0, -1)]
    + [2 + np.euler_gamma]
)
WEIGHT_BLOCK = 512

MAX_LANES, MIN_LANES = 256, 32
ROWS_BYTES = 2**21  # fewer lanes for a longer series keep the rows of chi near this size
TABLE_LIMIT = 2**12  # primes below this have their symbols in a table, of 1 MB in all
ONE_REDUCTION_LIMIT = 2**17  # below this, a product of three residues is still exact


def l_values(D: np.ndarray, tolerance: float) -> tuple[np.ndarray, np.ndarray]:
    """Estimates of L(1, chi_D) for ascending D, and bounds on their errors.

    The bounds hold for any tolerance, and are within it when it is at least 2^-19.
    """
    # The longest series has fewer than 2 sqrt(D) terms.
    least_prime = _least_primes(math.isqrt(4 * int(D[-1])).bit_length())
    return _l_values(D, tolerance, *_tail_bounds(), least_prime, *_symbol_tables())


@cache
def _least_primes(bits: int) -> np.ndarray:
    return least_prime_factors(2**bits)


@cache
def _symbol_tables() -> tuple[np.ndarray, np.ndarray]:
    """The tables of (D/p) end to end, and where the table of p starts."""
    primes = primes_up_to(TABLE_LIMIT)
    tables = [symbol_table(p) for p in primes]
    starts = np.zeros(TABLE_LIMIT, dtype=np.int64)
    starts[primes[1:]] = np.cumsum([len(table) for table in tables[:-1]])
    return np.concatenate(tables), starts


@cache
def _tail_bounds() -> tuple[np.ndarray, np.ndarray]:
    """f(x), and a bound on its integral from x on, at each cut x, for f(n/sqrt(D)) = sqrt(D) w."""
    heights = weights(float(GRID**2), LAST_CUT)[1:] * GRID
    x = LAST_CUT / GRID
    beyond_last_cut = math.exp(-math.pi * x**2) / (math.pi**2 * x**3)
    upper_sums = np.cumsum(heights[::-1])[::-1] / GRID
    return heights, upper_sums + beyond_last_cut


@kernel
def weights(D: float, terms: int) -> np.ndarray:
    """w(n, D) at index n, for 1 <= n <= terms."""
    w, y = np.zeros(terms + 1), np.empty(WEIGHT_BLOCK)
    scale, root = math.pi / D, math.sqrt(D)
    for first in range(1, terms + 1, WEIGHT_BLOCK):
        block = w[first : first + WEIGHT_BLOCK]
        for i in range(len(block)):
            y[i] = scale * (first + i) ** 2
        for coefficient in WEIGHT_SERIES:
            for i in range(len(block)):
                block[i] = block[i] * y[i] + coefficient
        for i in range(len(block)):
            block[i] = 1 / (first + i) - (block[i] + math.log(y[i])) / root
    return w


@kernel
def _l_values(
    D: np.ndarray,
    tolerance: float,
    heights: np.ndarray,
    integrals: np.ndarray,
    least_prime: np.ndarray,
    symbols: np.ndarray,
    symbol_starts: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    values, bounds = np.empty(len(D)), np.empty(len(D))
    reach = math.exp(((1 - TAIL_SHARE) * tolerance - ROUNDING_ERROR) / SHARING_ERROR)
    start = 0
    while start < len(D):
        stop = start + 1
        while stop < len(D) and D[stop] <= D[start] * reach**2:
            stop += 1
        D0 = math.sqrt(float(D[start]) * float(D[stop - 1]))
        root = math.sqrt(D0)
        for cut in range(LAST_CUT):
            tail = heights[cut] / root + integrals[cut]
            if tail <= TAIL_SHARE * tolerance:
                break
        w = weights(D0, int((cut + 1) / GRID * root))
        sharing = SHARING_ERROR * math.log(D[stop - 1] / D0)
        lanes = max(MIN_LANES, min(MAX_LANES, ROWS_BYTES // len(w) // MIN_LANES * MIN_LANES))
        for first in range(start, stop, lanes):
            batch = D[first : min(first + lanes, stop)]
            sums = _character_sums(batch, w, least_prime, symbols, symbol_starts)
            for i in range(len(batch)):
                values[first + i], bounds[first + i] = sums[i], tail + sharing + ROUNDING_ERROR
        start = stop
    return values, bounds


@kernel
def _character_sums(
    D: np.ndarray,
    w: np.ndarray,
    least_prime: np.ndarray,
    symbols: np.ndarray,
    symbol_starts: np.ndarray,
) -> np.ndarray:
    """The sum of chi_D(n) w[n], with one lane for each D."""
    lanes = len(D)
    chi = np.empty((len(w), lanes), dtype=np.int8)
    sums, real_D = np.empty(lanes), np.empty(lanes)
    residue, power = np.empty(lanes), np.empty(lanes)
    index = np.empty(lanes, dtype=np.uint32)
    for i in range(lanes):
        real_D[i], sums[i] = D[i], w[1] if len(w) > 1 else 0.0
    for n in range(2, len(w)):
        p = least_prime[n]
        if p < n:
            cofactor = n // p
            for i in range(lanes):
                chi[n, i] = chi[p, i] * chi[cofactor, i]
        elif p < TABLE_LIMIT:
            period = 8.0 if p == 2 else float(p)
            start, inverse = symbol_starts[p], 1 / period
            for i in range(lanes):
                # The half keeps the quotient clear of the integers, so that its floor is exact.
                whole = np.floor((real_D[i] + 0.5) * inverse)
                index[i] = np.int32(real_D[i] - whole * period) + start
            for i in range(lanes):
                chi[n, i] = symbols[index[i]]
        else:
            _euler_criterion(real_D, p, residue, power)
            for i in range(lanes):
                chi[n, i] = np.int32(power[i])
        weight = w[n]
        for i in range(lanes):
            sums[i] += weight * chi[n, i]
    return sums


@kernel
def _euler_criterion(D: np.ndarray, p: int, residue: np.ndarray, power: np.ndarray) -> None:
    """Set `power` to D^((p-1)/2) mod p, which is (D/p)."""
    modulus, inverse = float(p), 1 / p
    for i in range(len(D)):
        power[i] = residue[i] = _reduce(D[i], modulus, inverse)
    exponent, bit = p // 2, 1
    while 2 * bit <= exponent:
        bit *= 2
    while bit > 1:
        bit //= 2
        multiply = exponent & bit != 0
        if multiply and p < ONE_REDUCTION_LIMIT:
            for i in range(len(D)):
                power[i] = _reduce(power[i] * power[i] * residue[i], modulus, inverse)
            continue
        for i in range(len(D)):
            power[i] = _reduce(power[i] * power[i], modulus, inverse)
        if multiply:
            for i in range(len(D)):
                power[i] = _reduce(power[i] * residue[i], modulus, inverse)


@kernel
def _reduce(x: float, modulus: float, inverse: float) -> float:
    """The residue of x that is nearest to zero; exact for an odd modulus and |x| <= 2^48."""
    return x - np.rint(x * inverse) * modulus
