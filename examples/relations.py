"""What 20 steps of the principal cycle prove about the class group modulo cubes.

Every ideal on the cycle is principal, so its factorisation is a relation among prime ideals.
A prime is *trivial* if these relations, modulo 3, force its class to be a cube. Only D is read.

    python train.py --config-dir examples features=reflection_relations
"""

from functools import cache
from itertools import count, islice
from math import isqrt

import pandas as pd

STEPS = 20
Relation = dict[int, int]  # the exponent modulo 3 of each split prime


def dependent(fields: pd.DataFrame) -> list[int]:
    """How many of the relations follow from the others."""
    return [_evidence(D)[0] for D in fields["D"].tolist()]


def trivial(fields: pd.DataFrame) -> list[int]:
    """How many split primes are trivial."""
    return [len(_evidence(D)[1]) for D in fields["D"].tolist()]


def trivial_of_3(fields: pd.DataFrame) -> list[int]:
    """How many of the three least split primes are trivial."""
    return [_among_least(D, 3) for D in fields["D"].tolist()]


def trivial_of_6(fields: pd.DataFrame) -> list[int]:
    return [_among_least(D, 6) for D in fields["D"].tolist()]


def _among_least(D: int, how_many: int) -> int:
    primes = (p for p in count(2) if all(p % q for q in range(2, isqrt(p) + 1)))
    split = (p for p in primes if (D % 8 == 1 if p == 2 else pow(D, p // 2, p) == 1))
    return len(_evidence(D)[1].intersection(islice(split, how_many)))


@cache
def _evidence(D: int) -> tuple[int, set[int]]:
    """The number of dependent relations, and the trivial primes."""
    ideals, basis = _ideals(D), dict[int, Relation]()
    for a, b in ideals:
        if row := _eliminate(_exponents(D, a, b), basis):
            basis[max(row)] = row
    return len(ideals) - len(basis), {p for p in basis if not _eliminate({p: 1}, basis)}


def _ideals(D: int) -> set[tuple[int, int]]:
    """The ideals [a, (b + sqrt(D)) / 2] met, up to conjugation. The cycle is a palindrome."""
    root = isqrt(D)
    a, b, met = 1, root - (root + D) % 2, {(1, D % 2)}
    for _ in range(STEPS):
        before = a, b
        a = (D - b * b) // (4 * a)
        b = root - (root + b) % (2 * a)
        met.add((a, min(b % (2 * a), -b % (2 * a))))
        if a == before[0] or b == before[1]:
            break
    return met


def _exponents(D: int, a: int, b: int) -> Relation:
    """A conjugate prime counts -1. A ramified one has order 2 at most, so it is a cube."""
    row, p = {}, 2
    while a > 1:
        p = p if p * p <= a else a
        while a % p == 0:
            a, row[p] = a // p, row.get(p, 0) + (1 if b % (2 * p) < p else -1)
        p += 1
    return {p: e % 3 for p, e in row.items() if D % p and e % 3}


def _eliminate(row: Relation, basis: dict[int, Relation]) -> Relation:
    """What the rows of `basis`, keyed by their largest prime, leave of `row`."""
    while row and (p := max(row)) in basis:
        pivot, factor = basis[p], row[p] * basis[p][p]
        row = {q: e for q in row | pivot if (e := (row.get(q, 0) - factor * pivot.get(q, 0)) % 3)}
    return row
