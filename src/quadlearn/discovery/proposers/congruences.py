"""Congruences k T A = c1 M1 + c2 M2 + c0 (mod m), for the subject T and a small prime power m.

A is 1 or a quantity, and M1 and M2 are products of at most two. On a sample of rows, less the first
so that c0 drops out, each multiple of each product is projected on 32 random vectors. Then
k T A - c1 M1 is looked up among the c2 M2: a meeting in the middle, which is linear in the number
of products where trying every pair would be quadratic. Elimination would give dense answers.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from quadlearn.discovery.conditions import MODULI
from quadlearn.discovery.lengths import name_length, number_length
from quadlearn.discovery.proposers.lattices import Lattices
from quadlearn.discovery.proposers.number_table import Solved, complete_samples, count_distinct
from quadlearn.discovery.proposers.products import Monomial, Summand, signed, sum_of
from quadlearn.discovery.quantities import Quantity
from quadlearn.discovery.search import Scope, Search
from quadlearn.discovery.statement import SUBJECT, Statement, prime_powers
from quadlearn.formulas import Formula
from quadlearn.kernel import kernel
from quadlearn.progress import progress_bar

_LANES = 32  # a multiple of 8, as the kernels take eight residues at once
_LARGEST = 64  # modulus, so that the sum of two residues fits seven bits
_MOST_MATCHES = 8  # for each left side, since the shortest may be a mere definition
_Match = tuple[Summand, list[Summand]]


def congruences(search: Search) -> Iterator[Statement]:
    """One to a greater modulus takes the place of those in the same monomials that it contains."""
    primes = [[_Modulo(search, m) for m in each] for each in small_moduli(search, MODULI)]
    solved, lattices = Solved(), Lattices(search)
    places = {formula: at for at, formula in enumerate(lattices.table.formulas)}
    with progress_bar("Congruences", len(search.scopes), "condition") as bar:
        for scope in search.scopes:
            pieces = defaultdict[tuple[Monomial, ...], list[Statement]](list)
            for powers in primes:
                for rows, _ in complete_samples(powers[0].table, scope):
                    for statement, right in _of_one_prime(powers, scope, rows, solved):
                        support = tuple(tuple(places.get(x, -1) for x in each) for each in right)
                        if statement.left == SUBJECT and -1 not in chain(*support):
                            pieces[support].append(statement)
                        else:
                            yield statement
            for support, whole in lattices.congruences(scope, [*pieces]):
                if all(each.modulus % whole.modulus for each in pieces[support]):
                    rest = [each for each in pieces[support] if whole.modulus % each.modulus]
                    pieces[support] = [whole, *rest]
            yield from chain(*pieces.values())
            bar.update()


def small_moduli(search: Search, usual: Sequence[int]) -> list[list[int]]:
    """For each prime that the target asks about, its powers as far as the kernels take them."""
    asked = search.asked_modulus
    wanted = math.lcm(*(search.settings.moduli or (*usual, asked or 1)))
    chosen = math.gcd(wanted, search.subject.modulus, math.lcm(*range(1, _LARGEST + 1)))
    tops = [top for p, top in sorted(prime_powers(chosen).items()) if asked % p == 0]
    return [[m for m in range(2, top + 1) if top % m == 0] for top in tops]


def _of_one_prime(
    powers: list["_Modulo"], scope: Scope, rows: np.ndarray, solved: Solved
) -> Iterator[tuple[Statement, list[tuple[Formula, ...]]]]:
    """Each with the factors of its summands. A left side that fails modulo m is not tried modulo
    its multiples."""
    failed: set[object] = set()
    found = [(each, match) for each in powers for match in each.matches(scope, rows, failed)]
    # The most that is told of T comes first, so that what it implies is skipped.
    found.sort(key=lambda x: (-x[0].m // x[1][0].coefficient, len(x[1][0].factors)))
    for modulo, (left, right) in found:
        told, factor = modulo.m // left.coefficient, modulo.named(left.factors[1:])
        used = modulo.named([at for each in (left, *right) for at in each.factors])
        if solved.has(scope, used, (told, ())) or solved.has(scope, used, (told, factor)):
            continue
        statement = modulo.statement(left, right, scope, rows)
        for m in (each.m for each in powers if each.m <= told and statement):
            solved.add(scope, used, (m, factor))
        if statement and used[1:]:
            yield statement, [tuple(modulo.formulas[at] for at in x.factors) for x in right]


@dataclass
class _Modulo:
    """Quantities are given by their places in `table`, where the subject is the first."""

    search: Search
    m: int

    @cached_property
    def _quantities(self) -> dict[object, Quantity]:
        """The numbers of which the pool tells the residue, under names that ignore the modulus."""
        found: dict[object, Quantity] = {SUBJECT: self.search.subject}
        for each in sorted(self.search.quantities, key=lambda each: each.modulus):
            if each.is_whole and each.modulus % self.m == 0:
                residue = self.search.question.catalogue.residue(str(each.number))
                found.setdefault(residue.number if residue else each.number, each)
        return found

    @cached_property
    def _names(self) -> list[object]:
        return [*self._quantities]

    @cached_property
    def formulas(self) -> list[Formula]:
        return [SUBJECT, *(each.number for each in [*self._quantities.values()][1:])]

    @cached_property
    def table(self) -> np.ndarray:
        return np.array([each.residues(self.m) for each in self._quantities.values()], np.float32)

    @cached_property
    def _lengths(self) -> np.ndarray:
        return np.array([name_length(each.number) + 1 for each in self._quantities.values()])

    @cached_property
    def _is_factor(self) -> np.ndarray:
        """Without a condition, and with one. A factor of two values would only spell out one."""
        subject, *others = self._quantities.values()
        rich = [each for each in others if each.modulus or each.kinds > 2]
        chosen = (self.search.factors(rich, has_condition) for has_condition in (False, True))
        return np.array([[each in factors for each in (subject, *others)] for factors in chosen])

    def named(self, places: list[int] | tuple[int, ...]) -> tuple[object, ...]:
        return tuple(self._names[at] for at in places)

    def matches(self, scope: Scope, rows: np.ndarray, failed: set[object]) -> Iterator[_Match]:
        """Those that seem to hold on the rows. Left sides that have none are added to `failed`."""
        m, sample, asked = self.m, self.table[:, rows], self.search.asked_modulus
        spread = np.ptp(sample, axis=1)
        places = 1 + np.flatnonzero(spread[1:] > 0)
        factors = places[self._is_factor[min(len(scope.where), 1), places]]
        lefts = [
            Summand(k, (0, *each))
            for k in (k for k in (1, 2, 3, 4) if k < m and m % k == 0)
            for each in [(), *zip(factors[np.ptp(k * sample[factors] % m, axis=1) > 0].tolist())]
            # T alone need not tell more than is asked.
            if (each or asked % (m // k) == 0) and (k, self.named(each)) not in failed
        ]
        if not spread[0] and asked % m == 0:
            yield Summand(1, (0,)), []
        if not (spread[0] > 0 and lefts):
            return
        # The number 1 is the last quantity, so that every monomial is a product of two.
        first, second = (factors[each] for each in np.triu_indices(len(factors)))
        first, second = np.append(places, first), np.append(np.full(len(places), -1), second)
        sample = np.vstack([sample, np.ones(len(rows), np.float32)])
        vectors = self.search.random.integers(0, m, (len(rows), _LANES)).astype(float)
        vectors[0] -= vectors.sum(axis=0)  # which is to subtract the first row

        def projected(table: np.ndarray) -> np.ndarray:
            return ((table @ vectors).astype(np.int64) % m).astype(np.int16)

        coefficients = sorted((signed(c, m) for c in range(1, m)), key=lambda c: (abs(c), -c))
        of_coefficients = [number_length(c) * (abs(c) > 1) for c in coefficients]
        lengths = np.append(self._lengths, 0)
        lengths = np.add.outer(of_coefficients, lengths[first] + lengths[second]).ravel()
        order = np.argsort(lengths, kind="stable")
        rights = np.multiply.outer(
            np.array(coefficients, np.int16) % m, projected(sample[first] * sample[second])
        )
        # The first is no summand at all.
        rights = np.vstack([np.zeros(_LANES, np.int16), rights.reshape(-1, _LANES)[order] % m])
        targets = projected(np.array([each.values(sample) for each in lefts]))
        # Under a condition only one summand may be a product, which saves most of the time.
        is_tried = np.append(True, (second[order % len(first)] < 0) | (not scope.where))
        pairs = _shortest_pairs(
            _packed(targets), _packed(rights), np.append(0, lengths[order]), is_tried, m
        )

        def summand(at: int) -> Summand:
            c, monomial = divmod(order[at - 1], len(first))
            own = int(first[monomial]), int(second[monomial])
            return Summand(coefficients[c], tuple(x for x in own if x >= 0))

        for left, own in zip(lefts, pairs.tolist(), strict=True):
            if own[0][0] < 0:
                failed.add((left.coefficient, self.named(left.factors[1:])))
            for pair in own[: 2 if left.factors[1:] else None]:
                right = [summand(at) for at in pair if at > 0]
                if (
                    pair[0] >= 0
                    and len({x.factors for x in right}) == len(right)
                    and math.gcd(left[0], *(each[0] for each in right)) == 1
                ):
                    yield left, sorted(right, key=lambda each: (len(each.factors), each.factors))

    def statement(
        self, left: Summand, right: list[Summand], scope: Scope, rows: np.ndarray
    ) -> Statement | None:
        """None if another row of the scope refutes the match."""
        gaps = (left.values(self.table) - sum(each.values(self.table) for each in right))[
            scope.rows
        ]
        gaps = gaps[~np.isnan(gaps)].astype(int) % self.m
        if (gaps != (constant := int(gaps[0]))).any():
            return None
        if right and _only_spells_out_cases(left, right, constant, self.table[:, rows], scope):
            return None
        if left.factors[1:] and not (right or constant):
            return None
        ours, theirs = (
            left.written(self.formulas),
            sum_of(right, signed(constant, self.m), self.formulas),
        )
        return Statement("congruence", ours, "==", theirs, scope.where, self.m)


def _only_spells_out_cases(
    left: Summand, right: Sequence[Summand], constant: float, table: np.ndarray, scope: Scope
) -> bool:
    """A relation does if it has a factor in common, as it then only says what holds where that is
    not 0. So does one with a coefficient for each combination of values, which could fit any."""
    if not constant and any(all(at in each.factors for each in right) for at in left.factors):
        return True
    could_fit = len(right) > 1 or (
        bool(scope.where) and any(abs(x.coefficient) > 1 for x in (left, *right))
    )
    places = sorted({at for each in (left, *right) for at in each.factors})
    return could_fit and count_distinct(table[places]) <= len(right) + 1


def _packed(lanes: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(lanes, np.uint8).view(np.uint64)


@kernel
def _shortest_pairs(
    lefts: np.ndarray, rights: np.ndarray, lengths: np.ndarray, is_tried: np.ndarray, m: int
) -> np.ndarray:
    """For each left, the shortest pairs of rights that add up to it, and then -1."""
    shift = np.uint64(62 - int(np.log2(len(rights))))
    slots = np.full((1 << (64 - int(shift))) + len(rights), -1)
    hashes = np.empty(len(rights), np.uint64)
    for j in range(len(rights)):
        hashes[j] = _hashed_difference(rights[j], rights[0], m)
        slot = _slot(hashes[j], shift, slots, hashes)
        if slots[slot] < 0:
            slots[slot] = j
    pairs, tried = np.full((len(lefts), _MOST_MATCHES, 2), -1), np.flatnonzero(is_tried)
    for at in range(len(lefts)):
        totals = np.full(_MOST_MATCHES, np.inf)
        for i in tried:
            j = slots[_slot(_hashed_difference(lefts[at], rights[i], m), shift, slots, hashes)]
            is_new = j >= 0 and (j <= i or not is_tried[j]) and (i == 0 or hashes[i] != hashes[0])
            if is_new and lengths[i] + lengths[j] < totals.max():
                longest = totals.argmax()
                totals[longest], pairs[at, longest] = lengths[i] + lengths[j], (i, j)
        pairs[at] = pairs[at][np.argsort(totals, kind="mergesort")]
    return pairs


@kernel
def _slot(key: np.uint64, shift: np.uint64, slots: np.ndarray, hashes: np.ndarray) -> int:
    """Where the key is in a table with linear probing, or would go."""
    slot = np.int64(key >> shift)
    while slots[slot] >= 0 and hashes[slots[slot]] != key:
        slot += 1
    return int(slot)


@kernel
def _hashed_difference(a: np.ndarray, b: np.ndarray, m: int) -> np.uint64:
    """Each byte is a residue, and eight are subtracted at once."""
    ones, modulus, total = np.uint64(0x0101010101010101), np.uint64(m), np.uint64(0)
    for word in range(len(a)):
        lanes = a[word] + modulus * ones - b[word]
        too_large = ((lanes + np.uint64(128 - m) * ones) >> np.uint64(7)) & ones
        total = (total + lanes - modulus * too_large) * np.uint64(0x9E3779B97F4A7C15)
        total ^= total >> np.uint64(29)
    return total * np.uint64(0xBF58476D1CE4E5B9)
