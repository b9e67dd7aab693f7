"""Nonconstant Boolean functions of 3 to 7 variables: a seeded sample without equal rows.

Order: variables. Fourier coefficients and the variance are those of the function with values +-1.
"""

from functools import cache
from random import Random

import numpy as np
from scipy.linalg import hadamard


def sample(n: int, random: Random) -> np.ndarray:
    """A truth table: biased, threshold, symmetric, a monotone DNF, a DNF or a short polynomial."""
    points = range(2**n)
    bias, weights = random.random(), [random.randint(0, 5) for _ in range(n)]
    levels = [random.getrandbits(1) for _ in range(n + 1)]
    terms = [
        (sum(1 << i for i in random.sample(range(n), random.randint(1, 3))), random.getrandbits(n))
        for _ in range(random.randint(1, n))
    ]
    function = random.choice(
        [
            lambda x: random.random() < bias,
            lambda x: sum(w for i, w in enumerate(weights) if x >> i & 1) > bias * sum(weights),
            lambda x: levels[x.bit_count()],
            lambda x: any(x & mask == mask for mask, _ in terms),
            lambda x: any(x & mask == signs & mask for mask, signs in terms),
            lambda x: sum(x & mask == mask for mask, _ in terms) % 2,
        ]
    )
    return np.array([function(x) for x in points], dtype=int)


@cache
def tree_depth(table: tuple[int, ...]) -> int:
    if len(set(table)) == 1:
        return 0
    return 1 + min(
        max(
            tree_depth(tuple(v for x, v in enumerate(table) if x >> i & 1 == bit)) for bit in (0, 1)
        )
        for i in range(len(table).bit_length() - 1)
    )


def measure(n: int, table: np.ndarray) -> dict[str, float]:
    points = np.arange(2**n)
    sizes = np.bitwise_count(points).astype(int)
    subset = points[:, None] & points == points
    fourier = hadamard(2**n) @ (1 - 2 * table) / 2**n
    masses = fourier[fourier != 0] ** 2
    monomials = subset @ table % 2 == 1
    pivotal = np.array([table != table[points ^ (1 << i)] for i in range(n)])
    # fixed[x, s]: the function is constant when the variables in s range freely around x.
    fixed = (table[points[:, None] ^ points] != table[:, None]) @ subset.T.astype(float) == 0
    certificates = n - (fixed * sizes).max(axis=1)
    return {
        "variables": n,
        "relevant_variables": pivotal.any(axis=1).sum(),
        "weight": table.sum(),
        "degree": sizes[fourier != 0].max(),
        "algebraic_degree": sizes[monomials].max(),
        "monomials": monomials.sum(),
        "sensitivity": pivotal.sum(axis=0).max(),
        "zero_certificate": certificates[table == 0].max(),
        "one_certificate": certificates[table == 1].max(),
        "tree_depth": tree_depth(tuple(table.tolist())),
        "total_influence": pivotal.mean(axis=1).sum(),
        "max_influence": pivotal.mean(axis=1).max(),
        "variance": (1 - 2 * table).var(),
        "nonlinearity": 2 ** (n - 1) * (1 - abs(fourier).max()),
        "fourier_sparsity": len(masses),
        "fourier_norm": abs(fourier).sum(),
        "fourier_entropy": abs(masses @ np.log2(masses)),
        "correlation_immunity": sizes[1:][fourier[1:] != 0].min() - 1,
        "is_monotone": all((table <= table[points | 1 << i]).all() for i in range(n)),
        "is_self_dual": (table != table[::-1]).all(),
    }


random = Random(6)
tables = [(n, sample(n, random)) for n in range(3, 8) for _ in range(550)]
rows = [measure(n, table) for n, table in tables if table.min() < table.max()]
print(",".join(rows[0]))
print(*dict.fromkeys(",".join(f"{v:.12g}" for v in row.values()) for row in rows), sep="\n")
