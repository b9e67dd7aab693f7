"""Binary linear codes of length 6 to 15: a seeded sample without equal rows. Order: length."""

from random import Random

import numpy as np


def span(generators: list[int]) -> np.ndarray:
    words = np.array([0])
    for generator in generators:
        if generator not in words:
            words = np.concatenate([words, words ^ generator])
    return words


def weight(words: np.ndarray) -> np.ndarray:
    return np.bitwise_count(words).astype(int)


def measure(length: int, generators: list[int]) -> dict[str, int]:
    code, space = span(generators), np.arange(2**length)
    dual = space
    for generator in generators:
        dual = dual[weight(dual & generator) % 2 == 0]
    weights, dual_weights = weight(code[1:]), weight(dual[1:])
    covered, radius = np.isin(space, code), 0
    while not covered.all():
        covered = covered | np.any([covered[space ^ (1 << i)] for i in range(length)], axis=0)
        radius += 1
    pair_supports = weight(code[1:, None] | code[1:])[np.triu_indices(len(code) - 1, 1)]
    return {
        "length": length,
        "dimension": len(code).bit_length() - 1,
        "distance": weights.min(),
        "dual_distance": dual_weights.min(),
        "covering_radius": radius,
        "second_hamming_weight": pair_supports.min(),
        "max_weight": weights.max(),
        "distinct_weights": len(set(weights)),
        "dual_distinct_weights": len(set(dual_weights)),
        "minimum_words": (weights == weights.min()).sum(),
        "weight_sum": weights.sum(),
        "support": int(np.bitwise_or.reduce(code)).bit_count(),
        "hull_dimension": len(np.intersect1d(code, dual)).bit_length() - 1,
        "weight_gcd": np.gcd.reduce(weights),
        "is_self_orthogonal": np.isin(code, dual).all(),
        "has_all_ones": weights.max() == length,
    }


def sample(length: int, random: Random) -> list[int]:
    """Generators of a random, even or cyclic code, or of the best of several random codes."""
    kind = random.choice(["random", "even", "cyclic", "best"])
    count = random.randint(2, min(length - 1, 9))
    candidates = [[random.getrandbits(length) for _ in range(count)] for _ in range(20)]
    if kind == "even":
        return [word ^ (word.bit_count() % 2) for word in candidates[0]]
    if kind == "cyclic":
        word = candidates[0][0]
        return [(word << i | word >> (length - i)) % 2**length for i in range(length)]
    if kind == "best":
        return max(candidates, key=lambda words: weight(span(words)[1:]).min(initial=length))
    return candidates[0]


random = Random(2)
rows = []
for length in range(6, 16):
    for _ in range(25 * length):
        generators = sample(length, random)
        if 4 <= len(span(generators)) <= 2 ** min(length - 1, 9):
            rows.append(measure(length, generators))
print(",".join(rows[0]))
print(*dict.fromkeys(",".join(str(int(v)) for v in row.values()) for row in rows), sep="\n")
