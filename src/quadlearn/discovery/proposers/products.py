"""What the proposers of relations share: their table, sums of products, and rows without gaps."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial, reduce
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from quadlearn.data.catalogue import is_known
from quadlearn.discovery.conditions import FEWEST_ROWS
from quadlearn.discovery.quantities import Quantity, residues
from quadlearn.discovery.search import Scope
from quadlearn.discovery.statement import SUBJECT, literal
from quadlearn.formulas import Formula
from quadlearn.formulas.tree import Number, Operation, apply

_SAMPLE = 300
PRIME = 2**31 - 1
Monomial = tuple[int, ...]


class Table:
    """The subject and some quantities, with a row for each. A proposer knows them by their places,
    and may use these as names in a formula."""

    def __init__(self, subject: Quantity, others: Sequence[Quantity]) -> None:
        self.quantities = [subject, *others]
        self.formulas = [SUBJECT, *(each.formula for each in others)]
        self._meanings = {str(at): each for at, each in enumerate(self.formulas)}

    @cached_property
    def floats(self) -> np.ndarray:
        return np.array([each.floats for each in self.quantities])

    @cached_property
    def integers(self) -> np.ndarray:
        """Of whole numbers: as Python has them, with 0 for a gap."""
        known = (np.where(is_known(each.values), each.values, 0) for each in self.quantities)
        return np.array([[*map(int, each.tolist())] for each in known], object)

    @cached_property
    def gaps(self) -> np.ndarray:
        """Of whole numbers: modulo a large prime, with NaN for a gap."""
        return np.array([residues(each.values, PRIME) for each in self.quantities])

    def places(self, quantities: Iterable[Quantity]) -> list[int]:
        return [self.quantities.index(each) for each in quantities]

    def written(self, formula: Formula) -> Formula:
        return formula.substitute(self._meanings)


class Summand(NamedTuple):
    coefficient: int
    factors: Monomial

    def values(self, table: np.ndarray) -> np.ndarray:
        """`table` has a row for each quantity."""
        return float(self.coefficient) * table[[*self.factors]].prod(axis=0)

    def written(self, formulas: Sequence[Formula]) -> Formula:
        return product_of(self.coefficient, [formulas[at] for at in self.factors])


class Solved:
    """The sets of quantities in which a relation was found. A set that contains one would give
    that relation again, under the same condition or a narrower one."""

    def __init__(self) -> None:
        self._sets: dict[tuple[Scope, object], list[frozenset[Any]]] = defaultdict(list)

    def add(self, scope: Scope, quantities: Iterable[object], kind: object = None) -> None:
        self._sets[scope, kind].append(frozenset(quantities))

    def under(self, scope: Scope, kind: object = None) -> list[frozenset[Any]]:
        return [
            found for each in (scope, *scope.wider) for found in self._sets.get((each, kind), ())
        ]

    def has(self, scope: Scope, quantities: Iterable[object], kind: object = None) -> bool:
        return any(map(frozenset(quantities).issuperset, self.under(scope, kind)))


def complete_samples(table: np.ndarray, scope: Scope) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Rows of a scope, with the places of the quantities that vary there and have no gap.

    `table` has a row for each quantity. Each further sample gives up more rows for the sake of
    quantities that were left out so far.
    """
    if not np.isnan(spread := np.ptp(table[:, (rows := scope.rows[:_SAMPLE])], axis=1)).any():
        yield rows, np.flatnonzero(spread > 0)
        return
    rows = scope.rows[: 10 * _SAMPLE]
    is_known, waiting = ~np.isnan(table[:, rows]), np.ones(len(table), bool)
    for share in 1, 0.5, 0.02, 0.02:
        complete = np.ones(len(rows), bool)
        for at in np.lexsort((-is_known.sum(axis=1), ~waiting)) if share < 1 else ():
            if (complete & is_known[at]).sum() >= max(share * len(rows), FEWEST_ROWS):
                complete &= is_known[at]
        sample = rows[complete][:_SAMPLE]
        spread = np.ptp(table[:, sample], axis=1)  # NaN for a quantity with a gap
        if (waiting & ~np.isnan(spread)).any():
            yield sample, np.flatnonzero(spread > 0)
        if not (waiting := waiting & np.isnan(spread)).any():
            return


def only_spells_out_cases(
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


def count_distinct(table: np.ndarray) -> int:
    """How many different columns it has."""
    return len(pd.unique(np.sqrt(np.arange(2, len(table) + 2) + np.pi) @ table))


def signed(residue: int, m: int) -> int:
    return m // 2 - (m // 2 - residue) % m


def product_of(coefficient: int, factors: Sequence[Formula]) -> Formula:
    match factors:
        case [Operation("/", (above, below))] if abs(coefficient) > 1:
            return apply("/", product_of(coefficient, [above]), below)
    powers = ((x, len([*equal])) for x, equal in groupby(factors))
    factors = [x if count == 1 else apply("^", x, count) for x, count in powers]
    if coefficient == -1 and factors:
        return reduce(partial(apply, "*"), [apply("neg", factors[0]), *factors[1:]])
    is_plain = coefficient == 1 and factors
    return reduce(partial(apply, "*"), factors if is_plain else [literal(coefficient), *factors])


def multiplied(formula: Formula, factor: int, constant: int = 0) -> Formula:
    """A multiple of a sum, and a constant, without brackets around the sum."""
    leaves: dict[Formula, int] = {}
    total = defaultdict[Monomial, int](int)

    def add(part: Formula, c: int, factors: Monomial = ()) -> None:
        match part:
            case Number(value):
                total[factors] += c * int(value)
            case Operation("+" | "-" as sign, (x, y)) if not factors:
                add(x, c)
                add(y, c if sign == "+" else -c)
            case Operation("*", (Number(value), y)) if value % 1 == 0:
                add(y, c * int(value), factors)
            case Operation("*", (x, y)):
                add(y, c, (*factors, leaves.setdefault(x, len(leaves))))
            case _:
                total[*factors, leaves.setdefault(part, len(leaves))] += c

    add(formula, factor)
    summands = (Summand(c, factors) for factors, c in total.items() if c and factors)
    return sum_of(summands, constant + total.get((), 0), [*leaves])


def sum_of(summands: Iterable[Summand], constant: int, formulas: Sequence[Formula]) -> Formula:
    """As people write it: a positive part first, and the constant last."""
    parts = [*summands]
    parts += [Summand(constant, ())] if constant or not parts else []
    first = next((each for each in parts if each.coefficient > 0), parts[0])
    total = first.written(formulas)
    for coefficient, factors in (each for each in parts if each is not first):
        part = Summand(abs(coefficient), factors).written(formulas)
        total = apply("+" if coefficient > 0 else "-", total, part)
    return total
