"""The terms that a pool offers, each with the rows that meet it and its length."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from hashlib import blake2b
from itertools import combinations, compress, product
from typing import Any

import numpy as np
import pandas as pd

from quadlearn.discovery.bitsets import packed
from quadlearn.discovery.lengths import NAME_LENGTH
from quadlearn.discovery.quantities import FEW_VALUES, Quantity
from quadlearn.discovery.statement import Term, can_be_written
from quadlearn.formulas import Formula
from quadlearn.formulas.evaluation import is_long
from quadlearn.formulas.operations import COMPARISONS
from quadlearn.formulas.tree import apply

FEWEST_ROWS = 10  # of which anything is said
MODULI = (2, 3, 4, 5, 7, 8, 9, 16)  # to which a whole number with many values is reduced
_MODULI_OF_ORDER = (*MODULI, 11, 13)
_GROUPS = 8  # into which the values of the target are put, to see what goes with it
_MOST_VALUES = 32  # of a quantity that terms name, and as many thresholds


@dataclass(frozen=True, eq=False)
class Condition:
    term: Term
    bits: np.ndarray
    length: float
    width: int  # how many terms it counts as: two, if it compares two quantities


Conjunction = tuple[Condition, ...]


class Conditions:
    """`all` has the shortest first. Of terms that the same rows meet, it has only one.

    No term gives the `order` a value or an upper bound, as that would not speak of larger rows.
    The `shapes` and the residues of the order are the usual conditions, and so are short.
    """

    def __init__(
        self,
        quantities: Sequence[Quantity],
        comparisons: Sequence[Quantity],
        order: Collection[Formula],
        shapes: Collection[Formula],
    ) -> None:
        self.rows, self._shapes = len(quantities[0].values), shapes
        self._usual = {*order, *(each.number for each in quantities if each.formula in shapes)}
        self.everything = packed(np.ones(self.rows, dtype=bool))
        self.quantities = {each.formula: each for each in (*quantities, *comparisons)}
        self.compared = {each.formula for each in comparisons}
        terms = [
            term
            for each in self.quantities.values()
            for term in _terms(each)
            if term.sign == ">=" or each.formula not in order
        ]
        distinct: dict[bytes, Condition] = {}
        for each in map(self.of, sorted(terms, key=self.length)):
            if each.bits.any() and (each.bits != self.everything).any():
                distinct.setdefault(blake2b(each.bits.data).digest(), each)
        self.all = [*distinct.values()]
        self.bits = np.array([each.bits for each in self.all], dtype=np.uint64)
        self.bits = self.bits.reshape(len(self.all), len(self.everything))

    def length(self, term: Term) -> float:
        """A value is chosen among those of its quantity. Of equal terms, == is the plainest."""
        quantity = self.quantities[term.quantity]
        choice = math.log2(min(max(quantity.kinds, 2), _MOST_VALUES))
        length = quantity.length
        if term.quantity in self._shapes:
            length = 1
        elif quantity.modulus and quantity.number in self._usual:
            length -= NAME_LENGTH - 1
        return (
            length
            + choice
            + (choice + 3) * (len(term.values) - 1)
            + {"==": 0, "!=": 1}.get(term.sign, 0.5)
        )

    def is_usual(self, term: Term) -> bool:
        """Whether it is on a property, on a shape, or on a residue of a shape or the order."""
        quantity = self.quantities[term.quantity]
        is_residue = bool(quantity.modulus) and quantity.number in self._usual
        return quantity.is_property or is_residue or term.quantity in self._shapes

    def of(self, term: Term) -> Condition:
        column, compare = self.quantities[term.quantity].values, COMPARISONS[term.sign]
        combine = np.any if term.sign == "==" else np.all
        with np.errstate(invalid="ignore"):
            members = combine([compare(column, value) for value in term.values], axis=0)
        if column.dtype.kind in "fO":
            members &= pd.notna(column)
        if any(_hangs_on_rounding(column, value) for value in term.values):
            members[:] = False  # so it is never chosen, as `check` would refuse it
        width = 2 if term.quantity in self.compared else 1
        return Condition(term, packed(members), self.length(term), width)

    def meeting(self, conditions: Iterable[Condition]) -> np.ndarray:
        return np.bitwise_and.reduce([self.everything, *(each.bits for each in conditions)])

    def without(self, name: str) -> "Conditions":
        rest, kept = copy(self), [name not in each.term.quantity.names for each in self.all]
        rest.all, rest.bits = [*compress(self.all, kept)], self.bits[kept]
        rest.quantities = {x: each for x, each in self.quantities.items() if name not in x.names}
        return rest


def length_of(terms: Conjunction) -> float:
    return sum(each.length for each in terms)


def with_residues(quantities: Sequence[Quantity], order: Collection[Formula]) -> list[Quantity]:
    """A number with few values has only its parity."""
    found = {each.formula: each for each in quantities}
    for each in quantities:
        if each.is_number and each.is_whole and each.kinds > 3:
            moduli = _MODULI_OF_ORDER if each.formula in order else MODULI
            reduced = map(each.modulo, moduli if each.kinds > FEW_VALUES else [2])
            found |= {x.formula: x for x in reduced if x.formula not in found}
    return [*found.values()]


def comparisons(
    quantities: Sequence[Quantity], labels: np.ndarray, sample: np.ndarray
) -> Iterator[Quantity]:
    """x = y, x < y and x <= y for numbers, each of which spares a staircase of terms on one.

    Those come first that part the sorted `labels` best on the rows of the `sample`, by chi-squared.
    """
    numbers = [x for x in quantities if x.kinds > 3 and not is_long(x.values)]
    table = np.array([each.floats[sample] for each in numbers])
    starts = np.searchsorted(codes := pd.factorize(labels)[0], codes[sample])
    groups = pd.get_dummies(starts * _GROUPS // len(labels)).to_numpy(np.float32)
    sizes, ranked = groups.sum(axis=0), list[tuple[float, str, int, int]]()
    for i, sign in product(range(len(numbers)), ("==", "<", "<=")):
        counts = COMPARISONS[sign](table[i], table[i + 1 :]) @ groups
        shares = counts.sum(axis=1, keepdims=True) / len(sample)
        spreads = (shares * (1 - shares) * sizes).clip(1)
        scores = ((counts - shares * sizes) ** 2 / spreads).sum(axis=1)
        ranked += ((x, sign, i, j) for j, x in enumerate(scores.round(2).tolist(), i + 1) if x)
    for _, sign, i, j in sorted(ranked, key=lambda each: -each[0]):
        x, y = numbers[i], numbers[j]
        if not _hangs_on_rounding(x.values, y.values):
            holds = COMPARISONS[sign](x.values, y.values)
            yield _comparison(
                apply(sign, x.formula, y.formula), x, y, holds, 3 if sign == "==" else 5
            )


def agreements(quantities: Sequence[Quantity], sample: np.ndarray) -> Iterator[Quantity]:
    """x = y and x = -y for two residues, or two symbols, if the `sample` shows them dependent."""
    seen = {x: x.values[sample] for x in quantities if _sort_of(x)}
    for x, y in (pair for pair in combinations(seen, 2) if _sort_of(pair[0]) == _sort_of(pair[1])):
        if _are_dependent(seen[x], seen[y]):
            yield _comparison(apply("==", x.formula, y.formula), x, y, x.values == y.values)
        if (m := x.modulus) > 2 and _are_dependent(seen[x], (m - seen[y].astype(float)) % m):
            opposite = apply("==", apply("mod", apply("+", x.number, y.number), m), 0)
            yield _comparison(opposite, x, y, (x.values.astype(float) + y.values) % m == 0)


def roundest(low: float, high: float) -> float:
    """The number of fewest digits from `low` to `high`."""
    if low <= 0 <= high:
        return 0
    most = math.ceil(math.log10(max(abs(low), abs(high))))
    rounded = (round((low + high) / 2, digits) for digits in range(-most, 17 - most))
    return next((each for each in rounded if low <= each <= high), high)


def _terms(quantity: Quantity) -> Iterator[Term]:
    counts = pd.Series(quantity.values, dtype=quantity.values.dtype).value_counts().sort_index()
    common = counts[counts >= FEWEST_ROWS].nlargest(_MOST_VALUES).index
    for value in sorted(x for x in common.tolist() if can_be_written(x)):
        yield from (Term(quantity.formula, sign, (value,)) for sign in ("==", "!="))
    if quantity.is_number and len(known := quantity.floats[~np.isnan(quantity.floats)]):
        bounds = np.unique(known).tolist()
        if len(bounds) > FEW_VALUES:
            cuts = np.quantile(known, np.linspace(0, 1, _MOST_VALUES + 1), method="lower").tolist()
            bounds = [*map(roundest, cuts[:-1], cuts[1:])]
        yield from (Term(quantity.formula, sign, (x,)) for x in bounds for sign in (">=", "<="))


def _sort_of(quantity: Quantity) -> int | str:
    """The modulus of a residue, or the function of a symbol such as kronecker(p1,p2)."""
    is_symbol = quantity.is_number and quantity.kinds <= 3
    return quantity.modulus or (getattr(quantity.formula, "operator", "") if is_symbol else "")


def _are_dependent(x: np.ndarray, y: np.ndarray) -> bool:
    """Whether they agree more or less often than by chance, by three standard errors or so."""
    by_chance = np.mean(x == np.roll(y, len(y) // 2))
    return bool(abs(np.mean(x == y) - by_chance) > 3 / math.sqrt(len(x)))


def _comparison(
    formula: Formula, x: Quantity, y: Quantity, holds: np.ndarray, length: float = 1
) -> Quantity:
    if (is_missing := pd.isna(x.values) | pd.isna(y.values)).any():
        holds = np.where(is_missing, np.nan, holds)
    return Quantity(formula, holds, x.length + y.length + length, formula)


def _hangs_on_rounding(column: np.ndarray, other: Any) -> bool:
    """As whether a computed eigenvalue of 2.0000000000000004 is at most 2."""
    if column.dtype.kind == "O" or "f" not in (column.dtype.kind, np.asarray(other).dtype.kind):
        return False
    with np.errstate(invalid="ignore"):
        return bool(((column != other) & (np.abs(column - other) < 1e-14 * np.abs(other))).any())
