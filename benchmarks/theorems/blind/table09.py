"""Subsets of the integers modulo a prime p from 7 to 31: a seeded sample without equal rows.

Order: p. Random sets are mixed with progressions and with progressions that have holes.
"""

from collections import Counter
from itertools import combinations, permutations, product
from random import Random

import numpy as np


def sample(p: int, random: Random) -> set[int]:
    size = random.randint(2, random.choice([p // 3, p // 2, 2 * p // 3]))
    window = min(p, random.choice([size, size + 2, 2 * size, p, p, p]))
    start, step = random.randrange(p), random.randrange(1, p)
    return {(start + step * i) % p for i in random.sample(range(window), size)}


def measure(p: int, members: set[int]) -> dict[str, float]:
    pairs = list(product(members, repeat=2))
    sums = Counter((a + b) % p for a, b in pairs)
    differences = Counter((a - b) % p for a, b in pairs)
    subset_sums = {0}
    for a in members:
        subset_sums |= {(s + a) % p for s in subset_sums}
    longest = max(
        next(k for k in range(p) if (a + k * (b - a)) % p not in members)
        for a, b in permutations(members, 2)
    )
    fourier = abs(np.fft.fft([x in members for x in range(p)]))
    return {
        "p": p,
        "size": len(members),
        "sumset": len(sums),
        "difference_set": len(differences),
        "restricted_sumset": len({(a + b) % p for a, b in combinations(members, 2)}),
        "triple_sumset": len({(s + a) % p for s in sums for a in members}),
        "product_set": len({a * b % p for a, b in pairs}),
        "subset_sums": len(subset_sums),
        "additive_energy": sum(count**2 for count in sums.values()),
        "popular_difference_count": max(differences[d] for d in range(1, p)),
        "schur_triples": sum(sums[a] for a in members),
        "three_term_progressions": sum(sums[2 * a % p] - 1 for a in members) // 2,
        "longest_progression": longest,
        "fourier_bias": fourier[1:].max(),
        "wiener_norm": fourier.mean(),
        "is_progression": longest == len(members),
        "is_sidon": all(differences[d] <= 1 for d in range(1, p)),
        "is_sum_free": members.isdisjoint(sums),
    }


random = Random(9)
primes = [7, 11, 13, 17, 19, 23, 29, 31]
rows = [measure(p, sample(p, random)) for p in primes for _ in range(18 * p)]
print(",".join(rows[0]))
print(*dict.fromkeys(",".join(f"{v:.12g}" for v in row.values()) for row in rows), sep="\n")
