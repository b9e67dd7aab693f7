"""Bounds k T <= c1 x1 + c2 x2 + c0, or >=, with small coefficients, for the subject T.

For each choice of coefficients, a sample of rows gives the best c0. A bound is *sharp* where its
sides are equal. It must be so at three values of T, since some slope fits any two. For
T <= x + c0, two will do. Those that are sharp most often for their length are proposed.
"""

from collections.abc import Iterator
from itertools import combinations, islice, product

import numpy as np

from quadlearn.discovery.conditions import FEWEST_ROWS
from quadlearn.discovery.proposers.products import Solved, Summand, sum_of
from quadlearn.discovery.quantities import FEW_VALUES, NAME_LENGTH
from quadlearn.discovery.search import MOST_IN_PAIRS, Scope, Search
from quadlearn.discovery.statement import SUBJECT, Statement
from quadlearn.formulas.operations import EXACT_LIMIT
from quadlearn.kernel import kernel
from quadlearn.progress import progress_bar

_SAMPLE = 1000
_MOST_BOUNDS = 400  # on each side. Under a condition it is a hundredth of that
_SINGLES = [(1, 1), (1, 2), (2, 1), (1, 3), (3, 1), (2, 3), (3, 2), (1, 4), (4, 1)]  # k and c1
_PAIRS = [(1, 1, 1), (2, 1, 1), (1, 2, 2), (1, 1, 2), (1, 2, 1), (3, 1, 1), (1, 3, 3)]


def bounds(search: Search) -> Iterator[Statement]:
    """Two quantities are tried without a condition, and under a property: one of two values."""
    if not search.numbers or search.subject.kinds <= 2:  # a bound on two values is only a case
        return
    bounder, solved = _Bounder(search), Solved()
    with progress_bar("Bounds", len(search.scopes), "condition") as bar:
        for scope in search.scopes:
            tested = [search.conditions.quantities[term.quantity] for term in scope.where]
            is_property = len(tested) <= 1 and all(x.kinds == 2 and not x.modulus for x in tested)
            slopes = bounder.slopes if is_property else bounder.slopes[: bounder.singles]
            for side in 1, -1:
                found = bounder.under(scope, slopes, side, solved)
                yield from islice(found, _MOST_BOUNDS // (100 if scope.where else 1))
            bar.update()


class _Bounder:
    """A row of `slopes` is k, c1, x1, c2 and x2, where each x is a place in the table."""

    def __init__(self, search: Search) -> None:
        self._search, self._quantities = search, [search.subject, *search.numbers]
        self._formulas = [SUBJECT, *(each.formula for each in search.numbers)]
        self._table = np.array([each.floats for each in self._quantities])
        places, signs = range(1, len(self._table)), (1, -1)
        singles = [(k, s * c, x, 0, x) for (k, c), s, x in product(_SINGLES, signs, places)]
        paired = search.closest(search.numbers, MOST_IN_PAIRS, "bounds in two quantities")
        choices = product(
            _PAIRS, signs, signs, combinations(map(self._quantities.index, paired), 2)
        )
        pairs = [(k, s * c, x, t * d, y) for (k, c, d), s, t, (x, y) in choices]
        self.slopes, self.singles = np.array(singles + pairs), len(singles)
        # Nine digits, of small values too.
        sizes = np.abs(self._table[0])
        small = np.quantile(np.append(sizes[sizes > 0], 1), 0.1, method="lower")
        self._tolerance = float(f"1e{min(0, round(np.log10(small))) - 9}")
        many = self._table[[each.kinds > FEW_VALUES / 3 for each in self._quantities]]
        many = many[~np.isnan(many).all(axis=1)]
        middle, high = np.nanquantile(many, [0.5, 0.9], axis=1, keepdims=True).reshape(2, -1, 1)
        self._is_large = (many > middle) & (many >= high)

    def under(
        self, scope: Scope, slopes: np.ndarray, side: int, solved: Solved
    ) -> Iterator[Statement]:
        """Upper bounds for the side 1, and lower ones for -1, the most promising first."""
        sample = np.ascontiguousarray(side * self._table[:, scope.rows[:_SAMPLE]])
        constants, counts = _sharp(sample, slopes, self._tolerance)
        numbers = np.column_stack([slopes[:, [0, 1, 3]], constants])
        lengths = np.log2(np.abs(numbers).clip(1)).sum(axis=1) + 2 * (constants != 0)
        lengths += (slopes[:, 3] != 0) * NAME_LENGTH
        varies = np.fmax.reduce(sample, axis=1) > np.fmin.reduce(sample, axis=1)
        promising = np.flatnonzero(counts * varies[slopes[:, 2]] * varies[slopes[:, 4]])
        promise = np.sqrt(counts[promising]) * 2 ** (-lengths[promising] / 5)
        for at in promising[np.argsort(-promise, kind="stable")].tolist():
            name = at, side, constants[at]
            if not solved.under(scope, name) and (found := self._tested(slopes[at], side, scope)):
                solved.add(scope, (), name)
                yield found

    def _tested(self, slope: np.ndarray, side: int, scope: Scope) -> Statement | None:
        k, c1, x1, c2, x2 = slope.tolist()
        left, right = Summand(k, (0,)), [Summand(c, (x,)) for c, x in ((c1, x1), (c2, x2)) if c]
        excess = side * (left.values(self._table) - sum(x.values(self._table) for x in right))
        constant = round(np.nanmax(excess[scope.rows]))
        sharp = scope.rows[np.abs(excess[scope.rows] - constant) <= self._tolerance]
        # A constant that few rows reach, or only the largest, says how far the table goes.
        is_fitted = len(sharp) < FEWEST_ROWS or self._is_large[:, sharp].all(axis=1).any()
        is_rounded = np.nanmax(np.abs(self._table[[0, x1, x2]])) >= EXACT_LIMIT
        if not len(sharp) or (constant and (is_fitted or is_rounded)):
            return None
        is_whole = all((np.nan_to_num(self._table[at]) % 1 == 0).all() for at in (0, x1, x2))
        return Statement(
            "bound",
            left.written(self._formulas),
            "<=" if side == 1 else ">=",
            sum_of(right, side * constant, self._formulas),
            scope.where,
            tolerance=0 if is_whole else self._tolerance,
        )


@kernel
def _sharp(
    table: np.ndarray, slopes: np.ndarray, tolerance: float
) -> tuple[np.ndarray, np.ndarray]:
    """For each upper bound its constant, and on how many rows it is sharp.

    The count is 0 if it is sharp everywhere, or at too few values of the subject.
    """
    constants, counts = np.zeros(len(slopes)), np.zeros(len(slopes), np.int64)
    subject, excess = table[0], np.empty(table.shape[1])
    for at in range(len(slopes)):
        k, c1, x1, c2, x2 = slopes[at]
        most = -np.inf
        for row in range(len(subject)):
            excess[row] = k * subject[row] - c1 * table[x1, row] - c2 * table[x2, row]
            if excess[row] > most:  # which a missing value is not
                most = excess[row]
        first = second = np.nan
        count, has_three, has_slack = 0, False, False
        for row in range(len(subject)):
            if excess[row] < most - tolerance:
                has_slack = True
            elif excess[row] <= most:
                count += 1
                if np.isnan(first) or subject[row] == first:
                    first = subject[row]
                elif np.isnan(second) or subject[row] == second:
                    second = subject[row]
                else:
                    has_three = True
        if (has_three or (k == c1 == 1 and c2 == 0 and not np.isnan(second))) and has_slack:
            constants[at], counts[at] = np.rint(most), count
    return constants, counts
