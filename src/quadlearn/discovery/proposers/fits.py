"""Identities that are fitted: sums of products, and products of powers.

Both are sparse linear relations, the second among logarithms. On a sample of rows, orthogonal least
squares (Chen, Billings and Luo, 1989) takes the column that removes most of the error until none is
left, and the coefficients are then made rational. So real numbers can take part, and a wide table
costs only as much as it has products.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import combinations_with_replacement

import numpy as np

from quadlearn.discovery.proposers.polynomials import MOST_SUMMANDS
from quadlearn.discovery.proposers.products import (
    Solved,
    Summand,
    complete_samples,
    only_spells_out_cases,
    product_of,
    sum_of,
)
from quadlearn.discovery.search import Scope, Search
from quadlearn.discovery.statement import SUBJECT, Statement
from quadlearn.formulas import Formula
from quadlearn.formulas.tree import PI, Number, apply
from quadlearn.progress import progress_bar

_MOST_POWERS = 6
_TOLERANCES = (1e-9, 1e-6, 1e-4)
_LARGEST_DENOMINATOR = 1000
_NOISE_MARGIN = 30  # what is within this factor of the error may be rounding


@dataclass(frozen=True)
class _Guess:
    """The two sides, as formulas and on every row, and the places of the quantities in them."""

    left: Formula
    right: Formula
    left_values: np.ndarray
    right_values: np.ndarray
    used: set[int]


def fitted_identities(search: Search) -> Iterator[Statement]:
    fitter, solved = _Fitter(search), Solved()
    with progress_bar("Fits", len(search.scopes), "condition") as bar:
        for scope in search.scopes:
            for rows, varying in complete_samples(fitter.table, scope):
                if 0 in varying:
                    yield from fitter.under(scope, rows, varying[1:].tolist(), solved)
            bar.update()


class _Fitter:
    """Quantities are given by their places in `table`, where the subject is the first."""

    def __init__(self, search: Search) -> None:
        self._search, self._quantities = search, [search.subject, *search.numbers]
        self._formulas = [SUBJECT, *(each.formula for each in search.numbers)]
        self._factors = [  # without a condition, and with one
            set(map(self._quantities.index, search.factors(search.numbers, x)))
            for x in (False, True)
        ]
        self.table = np.array([each.floats for each in self._quantities])

    def under(
        self, scope: Scope, rows: np.ndarray, places: list[int], solved: Solved
    ) -> Iterator[Statement]:
        """An identity may be a mere definition, so the search goes on without its quantities.

        Without a condition each is left out in turn. Under one, all that wider ones have used.
        """
        if scope.where:
            known = set[object]().union(*solved.under(self._search.scopes[0]))
            attempts = [[at for at in places if at not in known], places][:: 1 if known else 2]
        else:
            attempts = [places]
        for attempt in attempts:
            for guess in filter(None, (fit(attempt, rows) for fit in self._fits(scope, attempt))):
                if solved.has(scope, guess.used) or not (found := self._tested(guess, scope)):
                    continue
                solved.add(scope, guess.used)
                yield found
                if attempt is places and not scope.where:
                    attempts += ([x for x in places if x != at] for at in sorted(guess.used))
                break

    def _fits(
        self, scope: Scope, places: list[int]
    ) -> Iterator[Callable[[list[int], np.ndarray], _Guess | None]]:
        """The plainest kinds first."""
        yield partial(self._sum, scope, (0,), False)
        yield partial(self._sum, scope, (0,), True)
        yield self._powers
        for at in () if scope.where else [0, *filter(self._factors[0].__contains__, places)]:
            yield partial(self._sum, scope, (0, at), True)

    def _sum(
        self,
        scope: Scope,
        left: tuple[int, ...],
        with_products: bool,
        places: list[int],
        rows: np.ndarray,
    ) -> _Guess | None:
        sample = self.table[:, rows]
        factors = [at for at in places if at in self._factors[bool(scope.where)] and with_products]
        pairs = np.array([*combinations_with_replacement(factors, 2)], int).reshape(-1, 2)
        columns = np.vstack([sample[places], sample[pairs[:, 0]] * sample[pairs[:, 1]]])
        target = Summand(1, left).values(sample)
        if not (fit := _sparse_fit(columns, target, MOST_SUMMANDS)):
            return None
        ratios = {at: Fraction(x).limit_denominator(_LARGEST_DENOMINATOR) for at, x in fit.items()}
        rest = target - sum(float(x) * columns[at] for at, x in ratios.items())
        middle = 0 if rest.min() <= 0 <= rest.max() else np.median(rest)  # else it fits rounding
        constant = Fraction(middle).limit_denominator(_LARGEST_DENOMINATOR)
        k = math.lcm(*(x.denominator for x in (constant, *ratios.values())))
        monomials = [*zip(places), *map(tuple, pairs.tolist())]
        ours = Summand(k, left)
        right = [Summand(int(k * x), monomials[at]) for at, x in ratios.items() if x]
        if k > _LARGEST_DENOMINATOR or not right:
            return None
        if only_spells_out_cases(ours, right, float(constant), sample, scope):
            return None
        return _Guess(
            ours.written(self._formulas),
            sum_of(right, int(k * constant), self._formulas),
            ours.values(self.table),
            np.sum([each.values(self.table) for each in right], axis=0) + float(k * constant),
            {at for each in (ours, *right) for at in each.factors} - {0},
        )

    def _powers(self, places: list[int], rows: np.ndarray) -> _Guess | None:
        """Negative powers go to the left. A quantity must keep its sign, and never be 0."""
        signs = np.sign(self.table[:, rows]).mean(axis=1)
        if abs(signs[0]) < 1 or not (places := [at for at in places if abs(signs[at]) == 1]):
            return None
        logs = np.log(np.abs(self.table[[0, *places]][:, rows]))
        if not (fit := _sparse_fit(logs[1:], logs[0], _MOST_POWERS)):
            return None
        powers = {places[at]: Fraction(x).limit_denominator(_MOST_POWERS) for at, x in fit.items()}

        def side(sign: int) -> tuple[list[Formula], np.ndarray]:
            own = {at: sign * x for at, x in powers.items() if sign * x > 0}
            bases = {at: product_of(int(signs[at]), [self._formulas[at]]) for at in own}
            with np.errstate(invalid="ignore"):
                values = math.prod((signs[at] * self.table[at]) ** float(own[at]) for at in own)
            return [_power(bases[at], x) for at, x in own.items()], np.asarray(values)

        (below, divisor), (above, values) = side(-1), side(1)
        left_values = self.table[0] * divisor
        with np.errstate(invalid="ignore", divide="ignore"):
            right, constant = _times(float(np.median((left_values / values)[rows])), above)
        left = product_of(1, [SUBJECT, *below])
        return _Guess(left, right, left_values, constant * values, set(powers))

    def _tested(self, guess: _Guess, scope: Scope) -> Statement | None:
        """Whole numbers must agree exactly. Others get the least tolerance that leaves room for
        rows with larger errors."""
        errors = np.abs(guess.left_values - guess.right_values) / np.abs(guess.left_values).clip(1)
        worst = np.fmax.reduce(errors[scope.rows], initial=0)
        if not (tolerance := next((each for each in _TOLERANCES if 5 * worst <= each), 0)):
            return None
        if all(self._quantities[at].is_whole for at in (0, *guess.used)):
            tolerance = 0
        return Statement("identity", guess.left, "==", guess.right, scope.where, 0, tolerance)


def _power(base: Formula, x: Fraction) -> Formula:
    if x == Fraction(1, 2):
        return apply("sqrt", base)
    exponent = Number(x.numerator) if x.denominator == 1 else apply("/", x.numerator, x.denominator)
    return base if x == 1 else apply("^", base, exponent)


def _times(constant: float, factors: Sequence[Formula]) -> tuple[Formula, float]:
    """The constant becomes a small fraction times a power of pi, if it is one. Also its value."""
    for power in 0, 1, -1, 2, -2:
        ratio = Fraction(constant / math.pi**power).limit_denominator(100)
        if math.isclose(value := float(ratio) * math.pi**power, constant, rel_tol=1e-6):
            pi = [product_of(1, [PI] * abs(power))] if power else []
            above = product_of(ratio.numerator, [*(pi if power > 0 else []), *factors])
            below = product_of(ratio.denominator, pi if power < 0 else [])
            return (above if below == Number(1) else apply("/", above, below)), value
    constant = float(f"{constant:.12g}")
    return product_of(1, [Number(constant), *factors]), constant


def _sparse_fit(table: np.ndarray, target: np.ndarray, most_rows: int) -> dict[int, float] | None:
    """The coefficients of the few rows of the table that give the target, but for a constant."""
    with np.errstate(over="ignore", invalid="ignore"):
        columns, target = table - table.mean(axis=1, keepdims=True), target - target.mean()
        norms, size = np.linalg.norm(columns, axis=1), np.linalg.norm(target)
    if not (len(columns) and 0 < size < np.inf and np.isfinite(norms).all()):
        return None
    columns /= np.where(norms > 0, norms, 1)[:, None]
    # `lengths` are the squares of what is left of each column beside the `directions` taken.
    error, lengths, directions = target / size, 1.0 * (norms > 0), np.zeros((0, len(target)))
    taken, errors = list[int](), [1.0]
    while len(taken) < min(3 * MOST_SUMMANDS, len(target) // 3) and errors[-1] > 1e-13:
        gains = np.where(lengths > 1e-13, (columns @ error) ** 2 / lengths.clip(1e-13), 0)
        if not gains.any():
            break
        taken.append(best := int(np.argmax(gains >= gains.max() * (1 - 1e-9))))  # first of equals
        direction = columns[best]
        for _ in range(2):  # the second pass takes out what rounding left of the first
            direction = direction - (directions @ direction) @ directions
        directions = np.vstack([directions, direction := direction / np.linalg.norm(direction)])
        error, lengths = (
            error - direction * (direction @ error),
            lengths - (columns @ direction) ** 2,
        )
        errors.append(float(np.linalg.norm(error)))
    if errors[-1] > (most := _TOLERANCES[-1] / 10):
        return None
    # Steps that only shave the error fit the rounding of the cells.
    noise = next(each for each in errors if each <= min(most, _NOISE_MARGIN * errors[-1]))
    taken = taken[: errors.index(noise)]
    weights = np.linalg.lstsq(columns[taken].T, target / size)[0]
    least = _NOISE_MARGIN * noise + 1e-12
    needed = sorted(at for at, x in zip(taken, weights, strict=True) if abs(x) > least)
    if not 0 < len(needed) <= most_rows:
        return None
    weights = np.linalg.lstsq(columns[needed].T, target)[0] / norms[needed]
    return dict(zip(needed, weights.tolist(), strict=True))
