"""Sums of products, with values and as people write them. A factor is a place in a list."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial, reduce
from itertools import groupby
from typing import NamedTuple

import numpy as np

from quadlearn.discovery.statement import literal
from quadlearn.formulas import Formula
from quadlearn.formulas.tree import Number, Operation, apply

Monomial = tuple[int, ...]


class Summand(NamedTuple):
    coefficient: int
    factors: Monomial

    def values(self, table: np.ndarray) -> np.ndarray:
        """`table` has a row for each quantity."""
        return float(self.coefficient) * table[[*self.factors]].prod(axis=0)

    def written(self, formulas: Sequence[Formula]) -> Formula:
        return product_of(self.coefficient, [formulas[at] for at in self.factors])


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
