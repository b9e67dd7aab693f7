"""Factoring scattered integers by trial division.

Below 10^12 nothing cleverer pays: the primes of n cost at most pi(sqrt(n)) divisions, less than its
class number does, and its squarefree part costs only pi(cbrt(n)).
"""

import numpy as np

from quadlearn.arithmetic.kernel import kernel

MOST_PRIMES = 15  # the product of the first 16 primes overflows int64


@kernel
def distinct_primes(numbers: np.ndarray, primes: np.ndarray) -> np.ndarray:
    """The primes of each number, ascending and zero-padded. `primes` reaches its square root."""
    found = np.zeros((len(numbers), MOST_PRIMES), dtype=np.int64)
    for i in range(len(numbers)):
        rest, count = numbers[i], 0
        for p in primes:
            if p * p > rest:
                break
            if rest % p == 0:
                found[i, count] = p
                count += 1
                while rest % p == 0:
                    rest //= p
        if rest > 1:
            found[i, count] = rest
    return found


@kernel
def squarefree_parts(numbers: np.ndarray, primes: np.ndarray) -> np.ndarray:
    """Each number over its largest square divisor; 0 stays 0. `primes` reaches its cube root."""
    parts = np.empty(len(numbers), dtype=np.int64)
    for i in range(len(numbers)):
        rest, part = abs(numbers[i]), -1 if numbers[i] < 0 else 1
        for p in primes:
            if p * p > rest // p:
                break
            while rest % p == 0:
                rest //= p
                if rest % p == 0:
                    rest //= p
                else:
                    part *= p
        # At most two prime factors are left, so the rest is a square or squarefree.
        root = int(np.sqrt(rest) + 0.5)
        parts[i] = part if rest > 0 and root * root == rest else part * rest
    return parts
