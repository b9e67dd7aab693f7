"""What the proposers of relations share: sums of products, and rows without gaps."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np

from quadlearn.discovery.conditions import FEWEST_ROWS
from quadlearn.discovery.search import Scope
from quadlearn.discovery.statement import literal
from quadlearn.formulas import Formula
from quadlearn.formulas.tree import apply

_SAMPLE = 300


class Summand(NamedTuple):
    """A coefficient times quantities, which are given by their places in a list."""

    coefficient: int
    factors: tuple[int, ...]

    def values(self, table: np.ndarray) -> np.ndarray:
        """`table` has a row for each quantity."""
        return self.coefficient * table[[*self.factors]].prod(axis=0)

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
        return [found for each in (scope, *scope.wider) for found in self._sets[each, kind]]

    def has(self, scope: Scope, quantities: Iterable[object], kind: object = None) -> bool:
        return any(map(frozenset(quantities).issuperset, self.under(scope, kind)))


def complete_samples(table: np.ndarray, scope: Scope) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Rows of a scope, with the places of the quantities that vary there and have no gap.

    `table` has a row for each quantity. Each further sample gives up more rows for the sake of
    quantities that were left out so far.
    """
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
    return could_fit and len(set(map(tuple, table[places].T.tolist()))) <= len(right) + 1


def product_of(coefficient: int, factors: Sequence[Formula]) -> Formula:
    if len(factors) == 2 and factors[0] == factors[1]:
        factors = [apply("^", factors[0], 2)]
    if coefficient == -1 and factors:
        return reduce(partial(apply, "*"), [apply("neg", factors[0]), *factors[1:]])
    is_plain = coefficient == 1 and factors
    return reduce(partial(apply, "*"), factors if is_plain else [literal(coefficient), *factors])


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
