"""Nontrivial irreducible representations of the complex simple Lie algebras of rank at most 4.

Order: level, the sum of the Dynkin labels of the highest weight, at most 5. Long roots have
squared length 2, and the adjoint representation has Casimir value and Dynkin index twice the dual
Coxeter number. The multiplicities of the weights come from Freudenthal's recursion.
"""

from functools import cache
from itertools import product
from operator import add, mul, sub

import numpy as np

Weight = tuple[int, ...]

# The squared lengths of the simple roots, times 3, and the edges of the Dynkin diagram.
PATH = [(0, 1), (1, 2), (2, 3)]
DIAGRAMS = [
    *(([6] * n, PATH[: n - 1]) for n in (1, 2, 3, 4)),
    *(([6] * (n - 1) + [3], PATH[: n - 1]) for n in (2, 3, 4)),
    *(([3] * (n - 1) + [6], PATH[: n - 1]) for n in (3, 4)),
    ([6, 6, 6, 6], [(0, 1), (1, 2), (1, 3)]),
    ([6, 6, 3, 3], PATH),
    ([6, 2], PATH[:1]),
]


def representations(lengths: list[int], edges: list[tuple[int, int]]) -> list[dict[str, float]]:
    rank = len(lengths)
    gram = np.diag(lengths) / 3
    for i, j in edges:
        gram[i, j] = gram[j, i] = -max(lengths[i], lengths[j]) / 6
    cartan = np.rint(2 * gram / gram.diagonal()).astype(int)
    simple, inverse = [tuple(root) for root in cartan.tolist()], np.linalg.inv(cartan)
    form = inverse @ gram @ inverse.T

    def reflect(weight: Weight, i: int) -> Weight:
        return tuple(w - weight[i] * a for w, a in zip(weight, simple[i], strict=True))

    @cache
    def dominant(weight: Weight) -> Weight:
        lowest = min(weight)
        return weight if lowest >= 0 else dominant(reflect(weight, weight.index(lowest)))

    @cache
    def orbit(weight: Weight) -> set[Weight]:
        found, new = set(), {weight}
        while new:
            found |= new
            new = {reflect(w, i) for w in new for i in range(rank)} - found
        return found

    def orbit_size(weight: Weight) -> int:
        return len(orbit(tuple(min(w, 1) for w in weight)))

    def norm(weight: Weight, shift: int = 0) -> float:
        return np.add(weight, shift) @ form @ np.add(weight, shift)

    def height(weight: Weight) -> float:
        return (weight @ inverse).sum()

    positive = sorted({r for root in simple for r in orbit(root) if height(r) > 0})
    pairings = [(root, (form @ root).tolist()) for root in positive]
    highest_root = max(positive, key=height)

    def multiplicities(top: Weight) -> dict[Weight, int]:
        weights, new = set(), {top}
        while new:
            weights |= new
            lower = {tuple(map(sub, w, root)) for w in new for root in positive}
            new = {w for w in lower if min(w) >= 0} - weights
        found = {top: 1}
        for weight in sorted(weights - {top}, key=height, reverse=True):
            total = 0.0
            for root, pairing in pairings:
                above = weight
                while count := found.get(dominant(above := tuple(map(add, above, root)))):
                    total += count * sum(map(mul, above, pairing))
            found[weight] = round(2 * total / (norm(top, 1) - norm(weight, 1)))
        return found

    def measure(top: Weight) -> dict[str, float]:
        found = multiplicities(top)
        is_self_dual = dominant(tuple(-w for w in top)) == top
        depth = round(2 * height(top))
        return {
            "level": sum(top),
            "rank": rank,
            "algebra_dimension": rank + 2 * len(positive),
            "coxeter_number": round(height(highest_root)) + 1,
            "dual_coxeter_number": round((form @ highest_root).sum()) + 1,
            "weyl_order": orbit_size((1,) * rank),
            "centre_order": round(np.linalg.det(cartan)),
            "dimension": sum(m * orbit_size(w) for w, m in found.items()),
            "casimir": norm(top, 1) - norm((0,) * rank, 1),
            "dynkin_index": round(
                sum(m * orbit_size(w) * norm(w) for w, m in found.items()) / rank
            ),
            "depth": depth,
            "distinct_weights": sum(map(orbit_size, found)),
            "dominant_weights": len(found),
            "extreme_weights": orbit_size(top),
            "zero_multiplicity": found.get((0,) * rank, 0),
            "max_multiplicity": max(found.values()),
            "schur_indicator": is_self_dual * (-1) ** depth,
            "is_self_dual": is_self_dual,
            "in_root_lattice": np.allclose(top @ inverse, np.rint(top @ inverse)),
            "is_simply_laced": len(set(lengths)) == 1,
        }

    return [measure(top) for top in product(range(6), repeat=rank) if 1 <= sum(top) <= 5]


rows = [row for diagram in DIAGRAMS for row in representations(*diagram)]
print(",".join(rows[0]))
for row in sorted(rows, key=lambda row: row["level"]):
    print(",".join(f"{v:.12g}" if isinstance(v, float) else str(int(v)) for v in row.values()))
