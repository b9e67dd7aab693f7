"""All permutations of 2 to 7 letters."""

from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate, combinations, permutations
from math import lcm


def longest_increasing(word: Sequence[int]) -> int:
    """The number of piles in patience sorting."""
    tops: list[int] = []
    for letter in word:
        pile = bisect(tops, letter)
        tops[pile : pile + 1] = [letter]
    return len(tops)


def cycle_lengths(word: Sequence[int]) -> list[int]:
    unseen, lengths = set(word), []
    while unseen:
        letter, length = min(unseen), 0
        while letter in unseen:
            unseen.remove(letter)
            letter, length = word[letter], length + 1
        lengths.append(length)
    return lengths


def row(word: Sequence[int]) -> dict[str, int]:
    n, cycles = len(word), cycle_lengths(word)
    inversions = sum(a > b for a, b in combinations(word, 2))
    descents = [place for place in range(1, n) if word[place - 1] > word[place]]
    shifts = [letter - place for place, letter in enumerate(word)]
    triples = [word[place : place + 3] for place in range(n - 2)]
    maxima = list(accumulate(word, max))
    return {
        "n": n,
        "inversions": inversions,
        "major_index": sum(descents),
        "descents": len(descents),
        "excedances": sum(shift > 0 for shift in shifts),
        "fixed_points": cycles.count(1),
        "cycles": len(cycles),
        "longest_cycle": max(cycles),
        "order": lcm(*cycles),
        "sign": (-1) ** inversions,
        "longest_increasing": longest_increasing(word),
        "longest_decreasing": longest_increasing(word[::-1]),
        "displacement": sum(map(abs, shifts)),
        "spearman": sum(shift**2 for shift in shifts),
        "peaks": sum(a < b > c for a, b, c in triples),
        "valleys": sum(a > b < c for a, b, c in triples),
        "records": len(set(maxima)),
        "components": sum(largest == place for place, largest in enumerate(maxima)),
    }


if __name__ == "__main__":
    rows = [row(word) for n in range(2, 8) for word in permutations(range(n))]
    print(*rows[0], sep=",")
    for each in rows:
        print(*each.values(), sep=",")
