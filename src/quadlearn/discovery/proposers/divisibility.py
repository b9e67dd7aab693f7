"""One short expression divides another, and one of the two has the subject.

Every pair is tried on a few rows, one row at a time and in Python's exact integers. Nearly all
pairs fail on the first.
"""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd

from quadlearn.discovery.lengths import NAME_LENGTH
from quadlearn.discovery.proposers.products import Solved, Table, complete_samples, multiplied
from quadlearn.discovery.proposers.shapes import Family, families, values_of
from quadlearn.discovery.search import MOST_IN_PAIRS, Scope, Search
from quadlearn.discovery.statement import SUBJECT, Statement
from quadlearn.formulas import Formula
from quadlearn.formulas.tree import Name, Number, apply
from quadlearn.progress import progress_bar

_SHIFTS = ["", " + 1", " - 1"]
_OF_ONE = ["x", "2*x", "x^2", "2^x"]
_OURS = [
    *(x + shift for x in ("T", "2*T", "T^2", "2^T", "T*x") for shift in _SHIFTS),
    *(f"T {sign} {x}{shift}" for sign in "+-" for x in _OF_ONE[:3] for shift in _SHIFTS),
    *(f"T {sign} x*y" for sign in "+-"),
]
_THEIRS = [
    *(x + shift for x in _OF_ONE for shift in _SHIFTS),
    *("2*(x + 1)", "2*(x - 1)", "2^(x - 1)", "x + y", "x - y", "x*y"),
]
_LONGEST = 17, 9  # both sides together: with no condition, and with one
_ROWS = 48
_MOST_FOUND = 200  # under a condition it is a fiftieth of that


def divisibility(search: Search) -> Iterator[Statement]:
    numbers = [each for each in search.numbers if each.is_size and each.is_whole]
    table, solved = Table(search.subject, numbers), Solved()
    paired = search.closest(numbers, 3 * MOST_IN_PAIRS, "divisibility with three quantities")
    places = table.places(numbers), table.places(paired)
    ours, theirs = ([*families(each, places, table.floats)] for each in (_OURS, _THEIRS))
    with progress_bar("Divisibility", len(search.scopes), "condition") as bar:
        for scope in search.scopes if numbers else ():
            for rows, varying in complete_samples(table.gaps, scope):
                if 0 in varying:
                    pairs = _pairs(ours, theirs, table, rows, varying, _LONGEST[bool(scope.where)])
                    found = _statements(pairs, search, table, scope, solved)
                    yield from islice(found, _MOST_FOUND // (50 if scope.where else 1))
            bar.update()


def _statements(
    pairs: Iterator[tuple[Formula, Formula]],
    search: Search,
    table: Table,
    scope: Scope,
    solved: Solved,
) -> Iterator[Statement]:
    """A longer dividend in the same quantities would only repeat a shorter one. One that has a
    quantity of its divisor is a multiple anyway."""
    shortest = Solved()
    for divisor, dividend in pairs:
        if {*divisor.names} & {*dividend.names} or shortest.has(scope, dividend.names, divisor):
            continue
        shortest.add(scope, dividend.names, divisor)
        if solved.under(scope, (divisor, dividend)):
            continue
        solved.add(scope, (), (divisor, dividend))
        # T + x - 1 is written as T = 1 - x, modulo the divisor.
        rest = multiplied(apply("-", Name("0"), dividend), 1)
        sides = (Name("0"), rest) if rest.names and "0" not in rest.names else (dividend, Number(0))
        left, right, modulus = map(table.written, (*sides, divisor))
        statement = Statement("divisibility", left, "==", right, scope.where, divisor=modulus)
        sizes = abs(values_of(divisor, table.floats)[scope.rows])
        if sizes.all() and search.has_points_for(statement, sizes):
            yield statement


def _pairs(
    ours: list[Family],
    theirs: list[Family],
    table: Table,
    rows: np.ndarray,
    varying: np.ndarray,
    longest: float,
) -> Iterator[tuple[Formula, Formula]]:
    """Each divisor with its dividend, the shortest first."""
    # A target that is mostly 1 divides anything, so its values take turns.
    turns = pd.Series(rows).groupby(table.floats[0, rows], dropna=False).cumcount()
    sample = table.integers[:, rows[np.argsort(turns.to_numpy(), kind="stable")[:_ROWS]]]
    a = _Side([x for x in ours if x.length <= longest - NAME_LENGTH], sample, varying)
    b = _Side([x for x in theirs if x.length <= longest], sample, varying)
    i, j = _within(a.budgets, b.budgets, longest)
    found = []
    for below, above, divisors, dividends in (a, b, i, j), (b, a, j, i):
        is_usable = below.may_divide[divisors] & ~(
            below.is_power[divisors] & above.is_power[dividends]
        )
        divisors, dividends = divisors[is_usable], dividends[is_usable]
        for row in range(sample.shape[1]):
            divides = above.values[dividends, row] % below.values[divisors, row] == 0
            divisors, dividends = divisors[divides], dividends[divides]
        quotients = above.values[dividends] // below.values[divisors]
        varies = (quotients != quotients[:, :1]).any(axis=1)  # else it is an identity
        for x, y in zip(divisors[varies], dividends[varies], strict=True):
            found.append((below.lengths[x] + above.lengths[y], below, x, above, y))
    for _, below, x, above, y in sorted(found, key=lambda each: each[0]):
        yield below.member(x), above.member(y)


class _Side:
    """The members of some families in one list, as far as their quantities vary."""

    def __init__(self, every: list[Family], sample: np.ndarray, varying: np.ndarray) -> None:
        varies = np.isin(np.arange(len(sample)), varying)
        self._families = [each.part(varies[each.places].all(axis=1)) for each in every]
        sizes = [len(each.places) for each in self._families]
        self._starts = np.cumsum([0, *sizes])
        self.values = np.vstack([each.values(sample) for each in self._families])
        self.lengths = np.concatenate([each.lengths for each in self._families])
        self.budgets = np.repeat([each.length for each in self._families], sizes)
        # 2^x divides 2^y is only a bound, and T - x as a divisor mostly another column's name.
        shapes = [each.shape for each in every]
        self.is_power = np.repeat([str(x).startswith("2^") for x in shapes], sizes)
        is_sum = [re.match(rf"{SUBJECT} [+-] (2\*)?x", str(x)) is not None for x in shapes]
        self.may_divide = (self.values != 0).all(axis=1) & ~np.repeat(is_sum, sizes)

    def member(self, at: int) -> Formula:
        family = np.searchsorted(self._starts, at, side="right") - 1
        return self._families[family].member(at - self._starts[family])


def _within(a: np.ndarray, b: np.ndarray, most: float) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of places with a[i] + b[j] <= most."""
    order = np.argsort(b, kind="stable")
    counts = np.searchsorted(b[order], most - a, side="right")
    i = np.repeat(np.arange(len(a)), counts)
    return i, order[np.arange(len(i)) - np.repeat(np.cumsum(counts) - counts, counts)]
