"""Identities of exact numbers: T, T x or T^2 is a sum of products, for the subject T.

Each small set of quantities is tried, the smallest first. Its products are columns of a matrix
modulo a large prime, and an identity is a column that depends on those before it. So no digit is
lost, however long the numbers are. Each row of the matrix is a random combination of the searched
rows, so that a rare value counts too. A set of k quantities costs about k^6/4 steps.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement

import numpy as np

from quadlearn.data.targets.classes import MOST_CLASSES
from quadlearn.discovery.proposers.products import (
    Solved,
    Summand,
    complete_samples,
    only_spells_out_cases,
    sum_of,
)
from quadlearn.discovery.quantities import Quantity, is_whole, residues
from quadlearn.discovery.search import Scope, Search
from quadlearn.discovery.statement import SUBJECT, Statement, can_be_written, literal
from quadlearn.kernel import kernel
from quadlearn.progress import progress_bar

MOST_SUMMANDS = 4
_PRIME = 2**31 - 1
_DENOMINATOR = 2**10  # a half or a quarter is as exact in a float as a whole number is
_MOST_SETS = 10_000  # of each size


def constant_values(search: Search) -> Iterator[Statement]:
    """A subject with too many values for cases may still have just one under a condition."""
    if search.subject.kinds > MOST_CLASSES and search.subject.is_whole:
        for scope in search.scopes:
            values = set(search.subject.values[scope.rows].tolist())
            if len(values) == 1 and can_be_written(*values):
                yield Statement("identity", SUBJECT, "==", literal(*values), scope.where)


def exact_identities(search: Search) -> Iterator[Statement]:
    if not _is_exact(search.subject):
        return
    quantities = [search.subject, *filter(_is_exact, search.numbers)]
    table, solved = np.array([*map(_reduced, quantities)]), Solved()
    with progress_bar("Identities", len(search.scopes), "condition") as bar:
        for scope in search.scopes:
            for rows, varying in complete_samples(table, scope):
                if 0 in varying:
                    yield from _under(scope, rows, varying, quantities, table, solved, search)
            bar.update()


def _under(
    scope: Scope,
    rows: np.ndarray,
    varying: np.ndarray,
    quantities: list[Quantity],
    table: np.ndarray,
    solved: Solved,
    search: Search,
) -> Iterator[Statement]:
    """Without a condition a set may have four quantities beside the subject, and with one, two."""
    for size in range(1, 3 if scope.where else 5):
        most = max(n for n in range(1000) if math.comb(n, size) <= _MOST_SETS)
        what = f"exact identities in {size} quantities" if size > 1 else ""
        chosen = search.closest([quantities[at] for at in varying[1:]], most, what)
        if len(places := [0, *map(quantities.index, chosen)]) <= size:
            return
        sets = np.array(places)[_sets(len(chosen), size)]
        for found in solved.under(scope):
            sets = sets[np.isin(sets, [*found]).sum(axis=1) < len(found)]
        monomials, lefts = _monomials(size)
        values = np.vstack([np.nan_to_num(table[:, rows]), np.ones(len(rows))]).astype(np.int64)
        weights = search.random.integers(0, 2**20, (len(monomials) - lefts + 3, len(rows)))
        weights[:, 0] -= weights.sum(axis=1)  # so that a constant drops out
        pairs = np.sort(np.column_stack([sets, np.full(len(sets), len(table))])[:, monomials])
        for at, combination in _dependences(values, weights, pairs, lefts):
            summands = [
                Summand(c, tuple(x for x in pair.tolist() if x < len(table)))
                for c, pair in zip(_whole_multiple(combination), pairs[at], strict=True)
                if c
            ]
            if statement := _identity(summands, size, scope, rows, quantities, table):
                solved.add(scope, sets[at, 1:].tolist())
                yield statement


def _identity(
    summands: list[Summand],
    size: int,
    scope: Scope,
    rows: np.ndarray,
    quantities: list[Quantity],
    table: np.ndarray,
) -> Statement | None:
    """The summands add up to a constant, and the last has the subject."""
    *others, left = summands
    used = {at for each in summands for at in each.factors}
    if len(used) <= size or not 0 < len(others) <= MOST_SUMMANDS:
        return None
    first = {at: Fraction(quantities[at].values[rows[:1]].tolist()[0]) for at in used}
    total = Fraction(sum(c * math.prod(first[at] for at in factors) for c, factors in summands))
    left = Summand(left.coefficient * total.denominator, left.factors)
    right = [Summand(-c * total.denominator, factors) for c, factors in others]
    if only_spells_out_cases(left, right, total.numerator, table[:, rows], scope):
        return None
    formulas = [SUBJECT, *(each.formula for each in quantities[1:])]
    written = sum_of(right, total.numerator, formulas)
    return Statement("identity", left.written(formulas), "==", written, scope.where)


def _is_exact(quantity: Quantity) -> bool:
    is_float = quantity.values.dtype.kind == "f"
    return is_whole(quantity.values * _DENOMINATOR) if is_float else quantity.is_whole


def _reduced(quantity: Quantity) -> np.ndarray:
    """Modulo the prime, with NaN for a gap."""
    if quantity.is_whole:
        return quantity.residues(_PRIME)
    numerators = residues(quantity.values * _DENOMINATOR, _PRIME)
    reduced = np.nan_to_num(numerators).astype(np.int64) * pow(_DENOMINATOR, -1, _PRIME) % _PRIME
    return np.where(np.isnan(numerators), np.nan, reduced)


def _whole_multiple(combination: np.ndarray) -> list[int]:
    """The small whole numbers that are proportional to these residues, of which the last is 1."""
    small = math.isqrt(_PRIME // 2)
    fractions = (Fraction(c, _PRIME).limit_denominator(small) for c in combination.tolist())
    k = math.lcm(*(each.denominator for each in fractions))
    return [(c * k + _PRIME // 2) % _PRIME - _PRIME // 2 for c in combination.tolist()]


@cache
def _sets(count: int, size: int) -> np.ndarray:
    """Each starts with 0, the subject."""
    return np.array([(0, *each) for each in combinations(range(1, count + 1), size)])


@cache
def _monomials(size: int) -> tuple[np.ndarray, int]:
    """Pairs of places in a set, where -1 is the number 1, and how many of the last have T."""
    own = range(1, size + 1)
    free = [*((at, -1) for at in own), *combinations_with_replacement(own, 2)]
    lefts = [(0, -1), *((0, at) for at in own), (0, 0)]
    return np.array([*free, *lefts]), len(lefts)


@kernel
def _dependences(
    values: np.ndarray, weights: np.ndarray, sets: np.ndarray, lefts: int
) -> list[tuple[int, np.ndarray]]:
    """For each set of products, the first of its `lefts` that is a combination of the products
    before them. It is given as the set's place, and coefficients that add up to a constant."""
    lanes, count = len(weights), sets.shape[1]
    projected = np.zeros((len(values), len(values), lanes), np.int64)
    is_projected = np.zeros((len(values), len(values)), np.bool_)
    found = [(0, np.zeros(0, np.int64))][:0]
    # After the lanes, each vector says of which products it is a combination.
    basis, pivots = np.zeros((count, lanes + count), np.int64), np.zeros(count, np.int64)
    for at in range(len(sets)):
        rank = 0
        for j in range(count):
            x, y = sets[at, j]
            if not is_projected[x, y]:
                is_projected[x, y], product = True, values[x] * values[y] % _PRIME
                for lane in range(lanes):
                    projected[x, y, lane] = (weights[lane] * product).sum() % _PRIME
            vector = basis[rank]
            vector[:lanes], vector[lanes:], vector[lanes + j] = projected[x, y], 0, 1
            for i in range(rank):
                a, b = basis[i, pivots[i]], _PRIME - vector[pivots[i]]
                for lane in range(lanes + j + 1):
                    vector[lane] = np.uint64(a * vector[lane] + b * basis[i, lane]) % np.uint64(
                        _PRIME
                    )
            pivots[rank] = np.argmax(vector[:lanes])
            if j < count - lefts:
                rank += vector[pivots[rank]] > 0
            elif not vector[pivots[rank]]:
                found.append((at, vector[lanes:] * _inverse(vector[lanes + j]) % _PRIME))
                break
    return found


@kernel
def _inverse(x: int) -> int:
    """By Fermat's little theorem."""
    inverse, exponent = 1, _PRIME - 2
    while exponent:
        inverse = inverse * x % _PRIME if exponent & 1 else inverse
        x, exponent = x * x % _PRIME, exponent >> 1
    return inverse
