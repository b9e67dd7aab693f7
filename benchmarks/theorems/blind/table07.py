"""Partially ordered sets of 3 to 9 elements: a seeded sample without equal rows. Order: size.

The Moebius number is mu(bottom, top) after a new bottom and a new top have been adjoined.
"""

from functools import cache
from itertools import combinations
from random import Random

import numpy as np
from scipy.sparse.csgraph import connected_components


def sample(size: int, random: Random) -> list[int]:
    """For each element, the bit mask of the elements strictly below it."""
    density, layers = random.uniform(0.1, 0.8), random.randint(2, 2 * size)
    layer = sorted(random.randrange(layers) for _ in range(size))
    below = [0] * size
    for i, j in combinations(range(size), 2):
        if layer[i] < layer[j] and random.random() < density:
            below[j] |= below[i] | 1 << i
    return below


def measure(below: list[int]) -> dict[str, int]:
    size = len(below)
    everything = 2**size - 1
    less = np.array([[mask >> i & 1 for mask in below] for i in range(size)])
    covers = (less == 1) & (less @ less == 0)
    chains, antichains, moebius = [0], [0], []
    for i, mask in enumerate(below):
        chains += [s | 1 << i for s in chains if s & mask == s]
        antichains += [s | 1 << i for s in antichains if not s & mask]
        moebius.append(-1 - sum(moebius[j] for j in range(i) if less[j, i]))

    def cover_number(parts: list[int]) -> int:
        unions, count = {0}, 0
        while everything not in unions:
            unions = {s | part for s in unions for part in parts if part & ~s & (s + 1)}
            count += 1
        return count

    @cache
    def extend(placed: int, last: int) -> tuple[int, int]:
        """The number of ways to finish a linear extension, and the fewest jumps in one."""
        if placed == everything:
            return 1, 0
        steps = [
            (*extend(placed | 1 << i, i), bool(placed) and not less[last, i])
            for i in range(size)
            if not (placed >> i & 1 or below[i] & ~placed)
        ]
        return sum(ways for ways, _, _ in steps), min(jumps + jump for _, jumps, jump in steps)

    ideals = [0]
    for i, mask in enumerate(below):
        ideals += [s | 1 << i for s in ideals if s & mask == mask]
    return {
        "size": size,
        "height": max(s.bit_count() for s in chains),
        "width": max(s.bit_count() for s in antichains),
        "chain_cover": cover_number(chains),
        "antichain_cover": cover_number(antichains),
        "relations": less.sum(),
        "covers": covers.sum(),
        "minimal_elements": below.count(0),
        "maximal_elements": (less.sum(axis=1) == 0).sum(),
        "components": connected_components(less, directed=False)[0],
        "chains": len(chains) - 1,
        "ideals": len(ideals),
        "linear_extensions": extend(0, 0)[0],
        "jump_number": extend(0, 0)[1],
        "moebius_number": -1 - sum(moebius),
        "euler_characteristic": -sum((-1) ** s.bit_count() for s in chains[1:]),
        "is_interval_order": all(s & t in (s, t) for s, t in combinations(below, 2)),
    }


random = Random(7)
rows = [measure(sample(size, random)) for size in range(3, 10) for _ in range(800)]
print(",".join(rows[0]))
print(*dict.fromkeys(",".join(str(int(v)) for v in row.values()) for row in rows), sep="\n")
