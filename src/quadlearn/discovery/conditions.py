"""The terms that a pool offers, each with the rows that meet it and a price for reading it.

A term costs more the later its quantity comes in the pool, so the pool's order says what is plain.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from hashlib import blake2b
from itertools import chain, combinations, product
from typing import Any

import numpy as np
import pandas as pd

from quadlearn.discovery.bitsets import packed, size
from quadlearn.discovery.rules import Term
from quadlearn.formulas import Formula
from quadlearn.formulas.evaluation import as_floats, has_only_integers, is_long
from quadlearn.formulas.operations import COMPARISONS, is_small_integer
from quadlearn.formulas.printing import named_residue
from quadlearn.formulas.tree import Name, Number, Operation, apply

FEWEST_ROWS = 10  # of which anything is said
MODULI = (2, 3, 4, 5, 7, 8, 9, 16)  # for a whole number with many values
_FEW_VALUES, _MOST_VALUES, _QUANTILES = 12, 64, 16
_MOST_REDUCED = 24  # numbers get residues and values. Later ones of a wide table only get bounds
_SCOPE_VALUES, _MOST_SCOPES, _LEAST_SCOPE = 9, 100, 0.005
_DEPENDENT = 0.03
_SURCHARGES = {"==": 0.0, "!=": 0.04}
_BOUND_SURCHARGE, _FURTHER_VALUE, _EQUATION = 0.02, 0.1, 0.3


@dataclass(frozen=True, eq=False)
class Condition:
    term: Term
    bits: np.ndarray
    cost: float
    width: int  # how many terms it counts as: two, if it compares two quantities


class Conditions:
    """Of terms that the same rows meet, only the cheapest is kept."""

    def __init__(self, pool: Iterable[tuple[Formula, np.ndarray]], rows: int) -> None:
        self.rows, self.everything = rows, packed(np.ones(rows, dtype=bool))
        self.declared = {subject: _compact(column) for subject, column in pool}
        self.columns = dict(_with_residues(self.declared))
        self.prices = {each: 1 + i / len(self.columns) for i, each in enumerate(self.columns)}
        self._widths = dict.fromkeys(self.columns, 1)
        for equation, x, y, holds in [*_equations(self.columns), *_comparisons(self.declared)]:
            self._widths[equation] = 2
            is_missing = pd.isna(self.columns[x]) | pd.isna(self.columns[y])
            self.columns[equation] = (
                np.where(is_missing, np.nan, holds) if is_missing.any() else holds
            )
            self.prices[equation] = self.prices[x] + self.prices[y] + _EQUATION
        unreduced = _many_valued(self.declared)[_MOST_REDUCED:]
        terms = [
            term
            for subject, column in self.columns.items()
            for term in _terms(subject, column)
            if term.sign in ("<=", ">=") or subject not in unreduced
        ]
        distinct: dict[bytes, Condition] = {}
        for each in map(self.of, sorted(terms, key=self.cost)):
            if each.bits.any() and (each.bits != self.everything).any():
                distinct.setdefault(blake2b(each.bits.data).digest(), each)
        self.all = [*distinct.values()]  # the cheapest first
        self.bits = np.array([each.bits for each in self.all], dtype=np.uint64)
        self.bits = self.bits.reshape(len(self.all), len(self.everything))

    def cost(self, term: Term) -> float:
        surcharge = _SURCHARGES.get(term.sign, _BOUND_SURCHARGE)
        return self.prices[term.subject] + surcharge + _FURTHER_VALUE * (len(term.values) - 1)

    def of(self, term: Term) -> Condition:
        column, compare = self.columns[term.subject], COMPARISONS[term.sign]
        combine = np.any if term.sign == "==" else np.all
        members = combine([compare(column, value) for value in term.values], axis=0)
        if column.dtype.kind in "fO":
            members &= pd.notna(column)
        if any(_hangs_on_rounding(column, value) for value in term.values):
            members[:] = False  # so it is never chosen, as `check` would refuse it
        return Condition(term, packed(members), self.cost(term), self._widths[term.subject])

    def meeting(self, conditions: Iterable[Condition]) -> np.ndarray:
        return np.bitwise_and.reduce([self.everything, *(each.bits for each in conditions)])


def scopes(conditions: Conditions, shapes: Sequence[Formula]) -> list[tuple[Condition, ...]]:
    """The conditions to look for relations under, the widest first, beginning with none.

    They are the single values of quantities that have few, the ends and residues of the others,
    and each combination of values of the `shapes`, by default the first three with few values.
    """
    values = {x: _common_values(column) for x, column in conditions.columns.items()}
    few = [
        x
        for x in conditions.declared
        if len(values[x]) > 1 and pd.Series(conditions.columns[x]).nunique() <= _SCOPE_VALUES
    ]
    singles = [Term(x, "==", (value,)) for x in few for value in values[x]][:_MOST_SCOPES]
    further = []
    for x in (x for x in conditions.declared if x not in few):
        if is_ordered(x, column := conditions.columns[x]) and pd.notna(column).any():
            low, high = np.nanquantile(column, [0.2, 0.8], method="lower").tolist()
            further += [Term(x, "<=", (low,)), Term(x, ">=", (high,))]
    for m in 2, 3, 4, 5, 7:
        reduced = [x for each in conditions.declared if (x := apply("mod", each, m)) in values]
        further += [Term(x, "!=", (0,)) for x in reduced if m % 2]
        further += [Term(x, "==", (value,)) for x in reduced for value in values[x]]
    found: list[tuple[Condition, ...]] = [
        (conditions.of(term),) for term in singles + further[:_MOST_SCOPES]
    ]
    shapes = [x for x in shapes if x in few] or few[:3]
    for subjects in chain(combinations(shapes, 2), combinations(shapes, 3)):
        found += product(
            *([conditions.of(Term(x, "==", (value,))) for value in values[x]] for x in subjects)
        )
    distinct: dict[bytes, tuple[Condition, ...]] = {}
    for scope in [(), *found]:
        distinct.setdefault(blake2b(conditions.meeting(scope).data).digest(), scope)
    sizes = {scope: size(conditions.meeting(scope)) for scope in distinct.values()}
    fewest = max(2 * FEWEST_ROWS, _LEAST_SCOPE * conditions.rows)
    return sorted(
        (each for each in sizes if not each or sizes[each] >= fewest), key=lambda each: -sizes[each]
    )


def is_whole(column: np.ndarray) -> bool:
    """But for its missing values."""
    if column.dtype.kind == "f":
        return bool((is_small_integer(column) | np.isnan(column)).all())
    return has_only_integers(column)


def as_numbers(column: np.ndarray) -> np.ndarray:
    return as_floats(column) if is_long(column) else column.astype(np.float64)


def roundest(low: float, high: float) -> float:
    """The number of fewest digits from `low` to `high`."""
    if low <= 0 <= high:
        return 0
    most = math.ceil(math.log10(max(abs(low), abs(high))))
    rounded = (round((low + high) / 2, digits) for digits in range(-most, 17 - most))
    return next((each for each in rounded if low <= each <= high), high)


def _many_valued(pool: Mapping[Formula, np.ndarray]) -> list[Formula]:
    numbers = {x: as_floats(column) if is_long(column) else column for x, column in pool.items()}
    return [
        x
        for x, column in numbers.items()
        if is_ordered(x, column) and pd.Series(column).nunique() > _FEW_VALUES
    ]


def _with_residues(pool: Mapping[Formula, np.ndarray]) -> Iterator[tuple[Formula, np.ndarray]]:
    reduced = _many_valued(pool)[:_MOST_REDUCED]
    for subject, column in pool.items():
        yield subject, as_floats(column) if is_long(column) else column
        if subject in reduced and is_whole(column):
            yield from ((apply("mod", subject, m), _compact(residues(column, m))) for m in MODULI)


def _compact(column: np.ndarray) -> np.ndarray:
    if column.dtype.kind in "OU" or not is_whole(column) or pd.isna(column).any():
        return column
    return pd.to_numeric(column.astype(np.int64), downcast="integer")


def _equations(
    columns: Mapping[Formula, np.ndarray],
) -> Iterator[tuple[Formula, Formula, Formula, np.ndarray]]:
    """x = y for two symbols, and x = y or -y for two residues, each with x, y and where it holds.

    One of them stands for a rule for each value. It is offered only if x and y are dependent.
    """
    sorts = defaultdict(list)
    for subject in columns:
        if sort := sort_of(subject):
            sorts[sort].append(subject)
    for sort, subjects in sorts.items():
        for x, y in combinations(subjects, 2):
            partners = {apply("==", x, y): columns[y]}
            if sort.isdecimal() and (m := int(sort)) > 2:
                total = apply("mod", apply("+", dividend(x), dividend(y)), m)
                partners[apply("==", total, 0)] = -columns[y] % m
            for equation, partner in partners.items():
                by_chance = np.mean(columns[x] == np.roll(partner, len(partner) // 2))
                least = max(_DEPENDENT, 3 / math.sqrt(len(partner)))  # well beyond the noise
                if abs(np.mean(holds := columns[x] == partner) - by_chance) > least:
                    yield equation, x, y, holds


def _comparisons(
    pool: Mapping[Formula, np.ndarray],
) -> Iterator[tuple[Formula, Formula, Formula, np.ndarray]]:
    """x < y and x <= y, for numbers with many values. Bounds on each would make a staircase."""
    numbers = [x for x in _many_valued(pool) if not is_long(pool[x])]
    for (x, y), sign in product(combinations(numbers[:_MOST_REDUCED], 2), ("<", "<=")):
        if not _hangs_on_rounding(pool[x], pool[y]):
            yield apply(sign, x, y), x, y, COMPARISONS[sign](pool[x], pool[y])


def _hangs_on_rounding(column: np.ndarray, other: Any) -> bool:
    """As whether a computed eigenvalue of 2.0000000000000004 is at most 2."""
    if column.dtype.kind != "f" and np.asarray(other).dtype.kind != "f":
        return False
    return bool(((column != other) & (np.abs(column - other) < 1e-14 * np.abs(other))).any())


def dividend(residue: Formula) -> Formula:
    return residue.arguments[0] if isinstance(residue, Operation) else residue


def sort_of(subject: Formula) -> str | None:
    """The modulus of a residue, or the name of a symbol."""
    match subject:
        case Operation("mod", (_, Number(m))) if m == int(m) > 0:
            return str(int(m))
        case Operation("kronecker" | "quartic" as symbol, _):
            return symbol
        case Name(name) if residue := named_residue(name):
            return str(residue[1])
    return None


def is_ordered(subject: Formula, column: np.ndarray) -> bool:
    return column.dtype.kind in "iuf" and not (sort_of(subject) or subject.is_condition)


def _common_values(column: np.ndarray) -> list[Any]:
    counts = pd.Series(column).value_counts()
    return sorted(counts.index[counts >= FEWEST_ROWS][:_MOST_VALUES].tolist())


def _terms(subject: Formula, column: np.ndarray) -> Iterator[Term]:
    for value in _common_values(column):
        yield from (Term(subject, sign, (value,)) for sign in ("==", "!="))
    if is_ordered(subject, column):
        bounds = np.unique(column := column[pd.notna(column)]).tolist()
        if len(bounds) > _FEW_VALUES:
            cuts = np.quantile(column, np.linspace(0, 1, 2 * _QUANTILES + 1), method="lower")
            bounds = [*map(roundest, cuts[:-1].tolist(), cuts[1:].tolist())]
        yield from (Term(subject, sign, (bound,)) for bound in bounds for sign in (">=", "<="))


def residues(column: np.ndarray, m: int) -> np.ndarray:
    found, is_known = np.full(len(column), np.nan, np.float32), pd.notna(column)
    found[is_known] = column[is_known] % m
    return found
