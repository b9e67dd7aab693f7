"""Bounds k L <= c R + c0, or >=, for a short expression L with the subject and one R without it.

The rows give points (L, R), and the lines that bound these are the candidates. One is proposed if
it is *sharp*, with both sides equal, at enough values of the subject. So is one whose sides only
come close, if c/k is simple and c0 is 0.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from quadlearn.discovery.bitsets import packed, size
from quadlearn.discovery.lengths import NAME_LENGTH
from quadlearn.discovery.proposers.hulls import bounding_lines, closeness
from quadlearn.discovery.proposers.number_table import NumberTable, Solved
from quadlearn.discovery.proposers.products import multiplied
from quadlearn.discovery.proposers.shapes import Family, families, values_of
from quadlearn.discovery.quantities import Quantity
from quadlearn.discovery.search import BITS_A_POINT, MOST_IN_PAIRS, Scope, Search
from quadlearn.discovery.statement import Statement
from quadlearn.formulas import Formula
from quadlearn.formulas.tree import PI, Name, Operation, apply
from quadlearn.progress import progress_bar

_OF_ONE = ["y", "y^2", "sqrt(y)", "log(y)", "2^y"]
_LEFTS = ["T", "abs(T)", "T^2", "2^T", "T*x", "T^2*x", "abs(T - x)", "abs(T - x - 1)"]
_RIGHTS = [
    *_OF_ONE,
    *("y^3", "y^2 - 2*y", "y^2 + 2*y", "y^2 - 3*y", "y^2 + 3*y"),
    *(f"x {sign} {y}" for sign in "+-*" for y in _OF_ONE),
    *(f"x {sign} {c}*y" for sign in "+-" for c in (2, 3)),
    *("x/y", "min(x,y)", "max(x,y)"),
    *(f"x {outer} (y {inner} z)" for outer in "+-*" for inner in "+-*"),
]
_LONGEST = 17, 13, 9  # L and R together: with no condition, under a property, and under any other
_SAMPLE = 1500
_MOST_BOUNDS = 400  # under a condition it is a fiftieth of that


class _Candidate(NamedTuple):
    """The names in its sides are places. `side` is 1 for an upper bound, and -1 for a lower."""

    left: Formula
    right: Formula
    side: int
    reach: float  # within this share, its sides count as close. It is 0 for a sharp one
    constant: int


def bounds(search: Search) -> Iterator[Statement]:
    numbers = [each for each in search.numbers if each.is_size]
    if not numbers or search.subject.kinds <= 2:  # a bound on two values is only a case
        return
    table = NumberTable(
        search.subject, [*numbers, *_powers_that_grow_alike(search.subject, numbers)]
    )
    candidates, sieve = _Candidates(search, table, numbers), _Sieve(search, table)
    with progress_bar("Bounds", len(search.scopes), "condition") as bar:
        for scope in search.scopes:
            most = _MOST_BOUNDS // (50 if scope.where else 1)
            tested = (sieve.tested(x, scope) for x in islice(candidates.under(scope), 4 * most))
            yield from islice(filter(None, tested), most)
            bar.update()


class _Candidates:
    def __init__(self, search: Search, table: NumberTable, numbers: list[Quantity]) -> None:
        self._conditions, self._values, self._seen = search.conditions, table.floats, Solved()
        every = range(1, len(table.quantities))
        paired, few = (table.places(search.closest(numbers, MOST_IN_PAIRS // x)) for x in (1, 2))
        lefts = sorted(families(_LEFTS, [few], table.floats), key=lambda each: each.length)
        members = ((x.length, x.member(at)) for x in lefts for at in range(len(x.places)))
        self._lefts = [each for each in members if _suits(each[1], table.floats)]
        rights = families(_RIGHTS, [every, [*paired, *every[len(numbers) :]], few], table.floats)
        self._rights = [*_distinct(sorted(rights, key=lambda x: x.length), len(table.floats))]

    def under(self, scope: Scope) -> Iterator[_Candidate]:
        """The shortest first, but the earlier, the more points are sharp."""
        for place, i, j, side, k, c, constant, power, points in self._lines(scope).tolist():
            if self._seen.under(scope, line := (place, i, j, side, k, c, constant)):
                continue
            self._seen.add(scope, (), line)
            left, right = self._lefts[i][1], self._rights[place].member(j)
            if _is_one_bound(left, right, side, c):
                left = multiplied(apply("*", PI, left) if power < 0 else left, k)
                right = multiplied(apply("*", PI, right) if power > 0 else right, c, constant)
                reach = 0 if points else 3 * closeness(k, c, power)
                yield _Candidate(left, right, side, reach, constant)

    def _lines(self, scope: Scope) -> np.ndarray:
        """Each as the place of R's family, and what `bounding_lines` gives."""
        tested = [self._conditions.quantities[each.quantity].is_property for each in scope.where]
        longest = _LONGEST[0 if not tested else 1 if tested == [True] else 2]
        sample = self._values[:, scope.rows[:_SAMPLE]]
        lefts = [left for length, left in self._lefts if length + NAME_LENGTH <= longest]
        lengths = np.array([length for length, _ in self._lefts[: len(lefts)]])
        values = np.array([values_of(left, sample) for left in lefts])
        values = np.take_along_axis(values, orders := np.argsort(values), axis=1)
        # Where L has only the subject, its points are the subject's.
        is_plain = np.array([len(left.names) == 1 for left in lefts])
        given = lengths + sum(map(self._conditions.length, scope.where))
        found, ranks = [np.zeros((0, 9), int)], [np.zeros(0)]
        for place, family in enumerate(self._rights):
            if not (count := (lengths + family.length <= longest).sum()):
                break
            fewest = is_plain * (given + family.lengths.min()) / BITS_A_POINT
            rights, with_ratios = family.values(sample), not {*"+-"} & {*str(family.shape)}
            if lines := bounding_lines(values[:count], orders, rights, fewest, with_ratios):
                found.append(np.column_stack([np.full(len(lines), place), lines]))
                _, i, j, _, k, c, constant, _, points = found[-1].T
                numbers = np.log2(1 + np.abs([k * (k > 1), c * (c * c > 1), constant, constant]))
                length = lengths[i] + family.lengths[j] + numbers.sum(axis=0)
                ranks.append(length - np.log2(points.clip(2**-6, 8)))
        return np.vstack(found)[np.argsort(np.concatenate(ranks), kind="stable")]


class _Sieve:
    """Most candidates repeat a shorter one. They are too many to leave to the judge."""

    def __init__(self, search: Search, table: NumberTable) -> None:
        self._search, self._table, subject = search, table, table.floats[0]
        small = np.quantile(np.append(abs(subject[abs(subject) > 0]), 1), 0.1, method="lower")
        self._tolerance = float(f"1e{min(0, round(np.log10(small))) - 9}")  # nine of its digits
        low, high = np.nanquantile(table.floats, [0.05, 0.9], axis=1, keepdims=True)
        self._is_large = (table.floats > low) & (table.floats >= high)
        self._nearby = np.outer([0.5, 0.8, 0.95, 1.05, 1.25, 2], subject[:_SAMPLE])
        if search.subject.is_whole:
            steps = np.add.outer([1, -1, 2, -2], subject[:_SAMPLE])
            self._nearby = np.vstack([self._nearby.round(), steps])
        # The quantities of each bound so far, and the nearby values that it rules out.
        self._found = defaultdict[Scope, list[tuple[set[str], np.ndarray]]](list)

    def tested(self, bound: _Candidate, scope: Scope) -> Statement | None:
        """On all rows of the scope."""
        table, places = self._table.floats, {*map(int, bound.left.names + bound.right.names)}
        rows = scope.rows[~np.isnan([table[at, scope.rows] for at in places]).any(axis=0)]
        own = {at: table[at, rows] for at in places}
        ours, theirs = values_of(bound.left, own), values_of(bound.right, own)
        with np.errstate(invalid="ignore"):
            slack = bound.side * (theirs - ours)
        if not (np.isfinite(slack) & (slack >= -self._tolerance)).all():
            return None
        ruled_out = self._ruled_out(bound, rows)
        names = {name for at in places for name in self._table.formulas[at].names}
        earlier = (x for each in (scope, *scope.wider) for x in self._found[each] if x[0] <= names)
        known = np.bitwise_or.reduce([0 * ruled_out, *(bits for _, bits in earlier)])
        if size(ruled_out & ~known) <= size(ruled_out) / 20:
            return None

        is_exact = bound.reach or all((each % 1 == 0).all() for each in own.values())
        left, right = self._table.written(bound.left), self._table.written(bound.right)
        sign, tolerance = "<=" if bound.side == 1 else ">=", 0 if is_exact else self._tolerance
        statement = Statement("bound", left, sign, right, scope.where, tolerance=tolerance)
        is_near = slack <= (bound.reach * abs(theirs) if bound.reach else self._tolerance)
        # A constant that only the largest rows reach says how far the table goes. A limit must be
        # approached by small rows and by large ones.
        if bound.reach:
            is_fitted = len({*(ours > np.median(ours))[is_near]}) < 2
        else:
            is_fitted = (
                abs(bound.constant) > 2 and self._is_large[:, rows[is_near]].all(axis=1).any()
            )
        bits = 2 if bound.reach else BITS_A_POINT
        if is_fitted or not self._search.has_points_for(statement, own[0][is_near], bits):
            return None
        self._found[scope].append((names, ruled_out))
        if (slack > self._tolerance).any():
            return statement
        # T = min(x,y) and 2^T = x are identities that no other proposer finds.
        is_wanted = "identities" in self._search.forms
        return replace(statement, form="identity", sign="==") if is_wanted else None

    def _ruled_out(self, bound: _Candidate, rows: np.ndarray) -> np.ndarray:
        """Which of the nearby values, as bits."""
        rows, found = rows[rows < _SAMPLE], np.zeros(self._nearby.shape, bool)
        names = map(int, bound.left.names + bound.right.names)
        values = {at: self._table.floats[at, rows] for at in names} | {0: self._nearby[:, rows]}
        excess = bound.side * (values_of(bound.left, values) - values_of(bound.right, values))
        found[:, rows] = excess > self._tolerance
        return packed(found.ravel())


def _powers_that_grow_alike(subject: Quantity, numbers: list[Quantity]) -> Iterator[Quantity]:
    """x^a for a high half-integer a, if the subject is about that large."""
    for each in numbers:
        with np.errstate(all="ignore"):
            x, y = np.log([each.floats, abs(subject.floats)])
            x, y = x[np.isfinite(y)], y[np.isfinite(y)]
            is_alike = len(x) > 2 and np.corrcoef(x, y)[0, 1] > 0.9
        if is_alike and 2 < (a := round(2 * np.polyfit(x, y, 1)[0]) / 2) < 32:
            formula = apply("^", each.formula, apply("/", 2 * a, 2) if a % 1 else a)
            yield Quantity(formula, each.floats**a, each.length + a, formula)


def _suits(left: Formula, table: np.ndarray) -> bool:
    """abs is only for what has both signs, and a factor must not turn the bound round or off."""
    match left:
        case Operation("abs", (inner,)):
            return bool((values_of(inner, table) < 0).any() and (values_of(inner, table) > 0).any())
        case Operation("*", (_, factor)):
            return not (values_of(factor, table) <= 0).any()
    return True


def _is_one_bound(left: Formula, right: Formula, side: int, c: int) -> bool:
    """T <= min(x,y) and abs(T - x) <= x are two bounds each, and abs(T) >= x is a choice of two.

    A quantity stands on both sides if the bound is on the distance from it. Else it would cancel.
    """
    is_distance = getattr(left, "operator", "") == "abs"
    if any((name in right.names) != is_distance for name in left.names[1:]):
        return False
    is_double = getattr(right, "operator", "") == ("min" if side * c > 0 else "max")
    is_double |= bool(left.names[1:]) and is_distance and isinstance(right, Name)
    return not (is_double or (is_distance and side < 0))


def _distinct(rights: list[Family], count: int) -> Iterator[Family]:
    """Without members that are a multiple of an earlier one, but for a constant, as random values
    show. They come in small parts, whose values fit the processor's cache."""
    random, seen = np.random.default_rng(0), {0.0}
    table, weights = random.uniform(1, 2, (count, 16)), random.normal(size=16)
    for family in rights:
        values = family.values(table)
        values -= values.mean(axis=1, keepdims=True)
        marks = pd.Index(abs(values @ weights / (np.linalg.norm(values, axis=1) + 1e-13)).round(10))
        new = np.flatnonzero(~(marks.duplicated() | marks.isin(seen)))
        seen.update(marks)
        yield from (family.part(new[at : at + 128]) for at in range(0, len(new), 128))
