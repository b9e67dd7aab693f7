"""Bounds k L <= c R + c0, or >=, for a short expression L with the subject and one R without it.

The rows give points (L, R), and each edge of their convex hull is a bound. It is proposed if its
numbers are small and it is *sharp*, with both sides equal, at enough points. So is a bound with
c0 = 0 that the ratio L/R only comes close to, if c/k is simple. One pass over the rows, in the
order of L, finds the hull (Andrew, Another efficient algorithm for convex hulls, 1979).
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from quadlearn.discovery.bitsets import packed, size
from quadlearn.discovery.lengths import NAME_LENGTH
from quadlearn.discovery.proposers.products import Solved, Table, multiplied
from quadlearn.discovery.proposers.shapes import Family, families, values_of
from quadlearn.discovery.quantities import Quantity
from quadlearn.discovery.search import BITS_A_POINT, MOST_IN_PAIRS, Scope, Search
from quadlearn.discovery.statement import Statement
from quadlearn.formulas import Formula
from quadlearn.formulas.tree import Operation, apply
from quadlearn.kernel import kernel
from quadlearn.progress import progress_bar

_OF_ONE = ["y", "y^2", "sqrt(y)", "log(y)", "2^y"]
_LEFTS = ["T", "T^2", "2^T", "abs(T)", "T*x", "T^2*x", "abs(T - x)", "abs(T - x - 1)"]
_RIGHTS = [
    *_OF_ONE,
    *(f"x {sign} {y}" for sign in "+-*" for y in _OF_ONE),
    *(f"x {sign} {c}*y" for sign in "+-" for c in (2, 3)),
    *("x/y", "min(x,y)", "max(x,y)"),
    *(f"x {outer} (y {inner} z)" for outer in "+-*" for inner in "+-*"),
]
_LONGEST = 17, 13, 9  # L and R together: with no condition, under a property, and under any other
_SAMPLE = 1500
_MOST_BOUNDS = 400  # under a condition it is a fiftieth of that
_LARGEST_FACTOR = 16  # k
_CLOSE = 0.08  # how near to 1 a ratio must come. For p/q it is this over p q


class _Candidate(NamedTuple):
    """The names in its sides are places. `side` is 1 for an upper bound, and -1 for a lower."""

    left: Formula
    right: Formula
    side: int
    k: int
    c: int
    constant: int
    is_sharp: bool


def bounds(search: Search) -> Iterator[Statement]:
    numbers = [each for each in search.numbers if each.is_size]
    if numbers and search.subject.kinds > 2:
        bounder = _Bounder(search, numbers)
        with progress_bar("Bounds", len(search.scopes), "condition") as bar:
            for scope in search.scopes:
                yield from bounder.under(scope)
                bar.update()


class _Bounder:
    def __init__(self, search: Search, numbers: list[Quantity]) -> None:
        powers = _powers_that_grow_alike(search.subject, numbers)
        self._search, self._table = search, Table(search.subject, [*numbers, *powers])
        chosen = [
            self._table.places([*search.closest(numbers, most, what), *powers[:further]])
            for most, what, further in (
                (len(numbers), "", None),
                (MOST_IN_PAIRS, "bounds in two quantities", None),
                (MOST_IN_PAIRS // 2, "bounds in three quantities", 0),
            )
        ]
        lefts = sorted(families(_LEFTS, chosen[2:], self._table.floats), key=lambda x: x.length)
        every = ((each.length, each.member(at)) for each in lefts for at in range(len(each.places)))
        self._lefts = [each for each in every if _takes_its_form(each[1], self._table.floats)]
        self._seen = Solved()
        self._rights = [
            *_distinct([*families(_RIGHTS, chosen, self._table.floats)], len(self._table.floats))
        ]
        # Nine digits, of small values too.
        sizes = np.abs(self._table.floats[0])
        small = np.quantile(np.append(sizes[sizes > 0], 1), 0.1, method="lower")
        self._tolerance = float(f"1e{min(0, round(np.log10(small))) - 9}")
        low, high = np.nanquantile(self._table.floats, [0.05, 0.9], axis=1, keepdims=True)
        self._is_large = (self._table.floats > low) & (self._table.floats >= high)
        subject = self._table.floats[0, :_SAMPLE]
        steps = np.array([[1], [-1], [2], [-2]]) * search.subject.is_whole
        self._nearby = np.vstack(
            [subject + steps, np.outer([0.5, 0.8, 0.95, 1.05, 1.25, 2], subject)]
        )
        self._nearby = self._nearby.round() if search.subject.is_whole else self._nearby
        # The quantities of each bound so far, and the nearby values that it rules out.
        self._found = defaultdict[Scope, list[tuple[set[int], np.ndarray]]](list)

    def under(self, scope: Scope) -> Iterator[Statement]:
        most = _MOST_BOUNDS // (50 if scope.where else 1)
        tested = (self._tested(x, scope) for x in islice(self._candidates(scope), 5 * most))
        return islice(filter(None, tested), most)

    def _candidates(self, scope: Scope) -> Iterator[_Candidate]:
        """The shortest first, but those that are sharp at many points a little earlier."""
        conditions, sample = self._search.conditions, self._table.floats[:, scope.rows[:_SAMPLE]]
        is_property = [conditions.quantities[x.quantity].is_property for x in scope.where] == [True]
        longest = _LONGEST[0 if not scope.where else 1 if is_property else 2]
        lefts = [each for each in self._lefts if each[0] <= longest - NAME_LENGTH]
        lengths = np.array([length for length, _ in lefts])
        values = np.array([values_of(left, sample) for _, left in lefts])
        orders, found = np.argsort(values), [np.zeros((0, 9))]
        values = np.take_along_axis(values, orders, axis=1)
        given = sum(map(conditions.length, scope.where))
        is_plain = np.array([len(left.names) == 1 for _, left in lefts])
        for place, family in enumerate(self._rights):
            if not (count := (lengths + family.length <= longest).sum()):
                break
            # Where L is a function of the subject, its points are the subject's.
            fewest = is_plain * (given + lengths + family.lengths.min()) / BITS_A_POINT
            constants = _simple_constants()[: None if _is_product(family.shape) else 0]
            if edges := _edges(values[:count], orders, family.values(sample), fewest, constants):
                left, right, _, k, c, constant, points = np.transpose(edges)
                numbers = 1 + np.abs([k * (k > 1), c * (c * c > 1), constant, constant])
                length = lengths[left] + family.lengths[right] + np.log2(numbers).sum(axis=0)
                rank = length - np.log2(points.clip(0.25, 8))
                found.append(np.column_stack([rank, np.full(len(rank), place), edges]))
        ranked = np.vstack(found)
        for row in ranked[np.argsort(ranked[:, 0], kind="stable"), 1:]:
            place, left, right, side, k, c, constant, points = map(int, row)
            if not self._seen.under(scope, name := (place, left, right, side, k, c, constant)):
                self._seen.add(scope, (), name)
                sides = lefts[left][1], self._rights[place].member(right)
                if _is_one_bound(*sides, side, c):
                    yield _Candidate(*sides, side, k, c, constant, points > 0)

    def _tested(self, bound: _Candidate, scope: Scope) -> Statement | None:
        """On all rows of the scope."""
        table, places = self._table.floats, {*map(int, bound.left.names + bound.right.names)}
        rows = scope.rows[~np.isnan(table[np.ix_(np.array([*places]), scope.rows)]).any(axis=0)]
        own = {at: table[at, rows] for at in places}
        theirs = bound.c * values_of(bound.right, own) + bound.constant
        with np.errstate(invalid="ignore"):
            slack = bound.side * (theirs - (ours := bound.k * values_of(bound.left, own)))
        if not (np.isfinite(slack) & (slack >= -self._tolerance)).all():
            return None
        few = np.searchsorted(rows, _SAMPLE)
        nearby = {at: own[at][:few] for at in places} | {0: self._nearby[:, rows[:few]]}
        breaks = np.zeros(self._nearby.shape, bool)
        excess = bound.side * (bound.k * values_of(bound.left, nearby) - theirs[:few])
        breaks[:, rows[:few]] = excess > self._tolerance
        if not self._is_news(bits := packed(breaks.ravel()), places, scope):
            return None
        is_exact = all((x % 1 == 0).all() for x in own.values()) or not bound.is_sharp
        statement = Statement(
            "bound",
            self._table.written(multiplied(bound.left, bound.k)),
            "<=" if bound.side == 1 else ">=",
            self._table.written(multiplied(bound.right, bound.c, bound.constant)),
            scope.where,
            tolerance=0 if is_exact else self._tolerance,
        )
        is_near = slack <= (
            self._tolerance if bound.is_sharp else 3 * _CLOSE / bound.k / bound.c * theirs
        )
        # A constant that only the largest rows reach says how far the table goes. One that only
        # the smallest come close to is no limit.
        if (
            not self._search.has_points_for(
                statement, own[0][is_near], BITS_A_POINT if bound.is_sharp else 2
            )
            or (abs(bound.constant) > 2 and self._is_large[:, rows[is_near]].all(axis=1).any())
            or (not bound.is_sharp and ours[is_near].max() <= np.median(ours))
        ):
            return None
        self._found[scope].append((places, bits))
        if (slack > self._tolerance).any():
            return statement
        # T = min(x,y) and 2^T = x are identities that no other proposer finds.
        is_wanted = "identities" in self._search.forms
        return replace(statement, form="identity", sign="==") if is_wanted else None

    def _is_news(self, bits: np.ndarray, places: set[int], scope: Scope) -> bool:
        """Whether it rules out nearby values that no shorter bound in its own quantities does."""
        earlier = (x for each in (scope, *scope.wider) for x in self._found[each])
        known = np.bitwise_or.reduce([0 * bits, *(x for own, x in earlier if own <= places)])
        return size(bits & ~known) > size(bits) / 20


def _powers_that_grow_alike(subject: Quantity, numbers: list[Quantity]) -> list[Quantity]:
    """x^a for a high half-integer a, if the subject is about that large."""
    found = []
    for each in numbers:
        with np.errstate(all="ignore"):
            logs = np.log([each.floats, np.abs(subject.floats)])
            logs = logs[:, np.isfinite(logs[1])]
            if not (np.isfinite(logs).all() and logs.size > 4 and np.corrcoef(logs)[0, 1] > 0.9):
                continue
            if 2 < (a := round(2 * np.polyfit(logs[0], logs[1], 1)[0]) / 2) < 64:
                formula = apply("^", each.formula, a if a % 1 == 0 else apply("/", 2 * a, 2))
                found.append(Quantity(formula, each.floats**a, each.length + a, formula))
    return found


def _takes_its_form(left: Formula, table: np.ndarray) -> bool:
    """abs is only for what has both signs, and a factor must not turn the bound round or off."""
    if not isinstance(left, Operation) or left.operator == "^":
        return True
    part = values_of(left.arguments[-1], table)
    return bool(
        (part < 0).any() and (part > 0).any() if left.operator == "abs" else not (part <= 0).any()
    )


def _is_one_bound(left: Formula, right: Formula, side: int, c: int) -> bool:
    """T <= min(x,y) is two bounds, and abs(T) >= x a choice of two. A quantity stands on both sides
    if the bound is on the distance from it, and else it would cancel."""
    signs = getattr(left, "operator", ""), getattr(right, "operator", "")
    if left.names[1:] and (left.names[1] in right.names) != (signs[0] == "abs"):
        return False
    return not (signs[0] == "abs" and side < 0) and signs[1] != ("min" if side * c > 0 else "max")


def _is_product(shape: Formula) -> bool:
    return not any(getattr(part, "operator", "") in ("+", "-") for _, part in shape.parts())


def _distinct(rights: list[Family], count: int) -> Iterator[Family]:
    """Without members that are a multiple of a shorter one, but for a constant. They come in small
    parts, whose values fit the processor's cache."""
    random = np.random.default_rng(0)
    table, seen = random.uniform(1, 2, (count, 16)), {0.0}
    weights = random.normal(size=16)
    for family in sorted(rights, key=lambda each: each.length):
        values = family.values(table)
        values -= values.mean(axis=1, keepdims=True)
        marks = np.abs(values @ weights / (np.linalg.norm(values, axis=1) + 1e-13)).round(10)
        new = np.flatnonzero(~(pd.Index(marks).duplicated() | pd.Index(marks).isin(seen)))
        seen.update(marks.tolist())
        yield from (family.part(new[at : at + 128]) for at in range(0, len(new), 128))


@cache
def _simple_constants() -> np.ndarray:
    """Each row is k and c, the simplest first."""
    pairs = [(k, c) for k in range(1, 33) for c in range(1, 32 // k + 1) if math.gcd(k, c) == 1]
    return np.array(sorted(pairs, key=math.prod))


@kernel
def _edges(
    lefts: np.ndarray,
    orders: np.ndarray,
    rights: np.ndarray,
    fewest: np.ndarray,
    constants: np.ndarray,
) -> list[tuple[int, int, int, int, int, int, int]]:
    """Each bound as the places of L and R, its side, k, c, c0, and at how many values of L it is
    sharp. A row of `lefts` is sorted, and that of `orders` says how."""
    found = [(0, 0, 0, 0, 0, 0, 0)][:0]
    ys, least, hull = (
        np.empty(rights.shape[1]),
        np.empty(rights.shape[1]),
        np.empty((2, rights.shape[1])),
    )
    for j in range(len(rights)):
        for i in range(len(lefts)):
            for turn in 1, -1:
                for row in range(len(ys)):
                    ys[row] = turn * rights[j, orders[i, row]]
                size, is_sharp = _lower_hull(lefts[i], ys, least, hull), False
                xs, zs, line, points = hull[0, :size], turn * hull[1, :size], (0, 0, 0), 0
                for at in range(1, size + 1):
                    edge = _whole_line(xs, zs, at) if at < size else (0, 0, 0)
                    if edge != line:
                        k, c, constant = line
                        if k and (points > 2 or k == abs(c) == 1):
                            is_sharp = True
                            if points >= fewest[i]:
                                side = turn if c > 0 else -turn
                                found.append((i, j, side, k, c, constant, points))
                        line, points = edge, 1
                    points += 1
                if not is_sharp and len(constants) and size and (zs > 0).all():
                    ratio = turn * (turn * xs / zs).max()
                    for k, c in constants:
                        if -1e-12 < turn * (1 - ratio * k / c) < _CLOSE / k / c:
                            found.append((i, j, turn, k, c, 0, 0))
                            break
    return found


@kernel
def _lower_hull(xs: np.ndarray, ys: np.ndarray, least: np.ndarray, hull: np.ndarray) -> int:
    """Puts its points into `hull`, with those on its edges, and gives their number."""
    lowest, size = np.inf, 0
    for at in range(len(xs) - 1, -1, -1):
        least[at] = lowest
        if ys[at] < lowest and xs[at] < np.inf:  # which a missing value is not
            lowest = ys[at]
    lowest = np.inf
    for at in range(len(xs)):
        x, y = xs[at], ys[at]
        if not ((y < lowest or y < least[at]) and x < np.inf):  # most points lie above others
            continue
        lowest = min(lowest, y)
        if size and hull[0, size - 1] == x:
            if hull[1, size - 1] <= y:
                continue
            size -= 1
        while size > 1:
            x0, y0, x1, y1 = (
                hull[0, size - 2],
                hull[1, size - 2],
                hull[0, size - 1],
                hull[1, size - 1],
            )
            if (y1 - y0 - 1e-9 * abs(y1)) * (x - x0) <= (y - y0) * (x1 - x0):
                break
            size -= 1
        hull[0, size], hull[1, size] = x, y
        size += 1
    return size


@kernel
def _whole_line(xs: np.ndarray, ys: np.ndarray, at: int) -> tuple[int, int, int]:
    """The k, c and c0 of k x = c y + c0 through a point and the one before it, or else zeros."""
    slope = (xs[at] - xs[at - 1]) / (ys[at] - ys[at - 1])
    for k in range(1, _LARGEST_FACTOR + 1):
        c = np.rint(k * slope)
        if 0 < abs(c) < 1e6 and abs(k * slope - c) < 1e-6:
            constant = k * xs[at] - c * ys[at]
            if abs(constant) < 1e6 and abs(constant - np.rint(constant)) < 1e-7:
                return k, int(c), int(np.rint(constant))
    return 0, 0, 0
