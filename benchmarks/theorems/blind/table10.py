"""Smooth complex surfaces cut out by ample divisors in a product of projective spaces.

Order: total_degree, the sum of all degrees of the equations. H is the class of the Segre
embedding and K the canonical class. Chern numbers come from intersection theory, and Hodge numbers
from the Koszul, Euler and conormal sequences. Equal rows are printed once.
has_ample_canonical says that K is the restriction of an ample class of the ambient space.
"""

from itertools import combinations_with_replacement, product
from math import factorial, prod

import numpy as np

AMBIENTS = [(3,), (4,), (5,), (6,), (1, 2), (1, 3), (2, 2), (2, 3), (1, 1, 1), (1, 1, 2)]
MAX_DEGREE = 13


def measure(ambient: tuple[int, ...], equations: np.ndarray) -> dict[str, int]:
    factors = len(ambient)
    counts, hyperplanes = np.array(ambient) + 1, np.eye(factors, dtype=int)

    def intersect(first: np.ndarray, second: np.ndarray) -> int:
        divisors = [first, second, *equations]
        return sum(
            prod(divisor[i] for divisor, i in zip(divisors, choice, strict=True))
            for choice in product(range(factors), repeat=len(divisors))
            if tuple(map(choice.count, range(factors))) == ambient
        )

    def chi(twist: np.ndarray, used: int = 0) -> int:
        if used < len(equations):
            return chi(twist, used + 1) - chi(twist - equations[used], used + 1)
        return prod(
            prod(range(t + 1, t + n + 1)) // factorial(n)
            for t, n in zip(twist, ambient, strict=True)
        )

    canonical, segre = equations.sum(axis=0) - counts, np.ones(factors, dtype=int)
    c1_squared, chi_o = intersect(canonical, canonical), chi(0 * segre)
    pontryagin = counts @ [intersect(h, h) for h in hyperplanes]
    pontryagin -= sum(intersect(d, d) for d in equations)
    h11 = factors * chi_o + sum(chi(-d) for d in equations)
    h11 -= counts @ [chi(-h) for h in hyperplanes]
    genus = chi_o - 1
    return {
        "total_degree": equations.sum(),
        "ambient_dimension": sum(ambient),
        "ambient_factors": factors,
        "degree": intersect(segre, segre),
        "canonical_degree": intersect(canonical, segre),
        "c1_squared": c1_squared,
        "euler_number": (c1_squared - pontryagin) // 2,
        "holomorphic_euler": chi_o,
        "geometric_genus": genus,
        "h11": h11,
        "b2": 2 * genus + h11,
        "signature": (2 * genus + 1) - (h11 - 1),
        "sectional_genus": 1 - chi_o + chi(-segre),
        "chi_of_h": chi(segre),
        "chi_of_2k": chi(2 * canonical),
        "canonical_divisibility": np.gcd.reduce(canonical),
        "is_spin": (canonical % 2 == 0).all(),
        "has_ample_canonical": (canonical > 0).all(),
    }


rows = []
for ambient in AMBIENTS:
    degrees = product(range(1, MAX_DEGREE + 1), repeat=len(ambient))
    divisors = [d for d in degrees if 2 <= sum(d) <= MAX_DEGREE]
    for equations in combinations_with_replacement(divisors, sum(ambient) - 2):
        if sum(map(sum, equations)) <= MAX_DEGREE:
            rows.append(measure(ambient, np.array(equations)))
rows.sort(key=lambda row: row["total_degree"])
print(",".join(rows[0]))
print(*dict.fromkeys(",".join(str(int(v)) for v in row.values()) for row in rows), sep="\n")
