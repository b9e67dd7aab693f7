"""The quantities of a pool, with their values."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from quadlearn.data.catalogue import Catalogue, is_known
from quadlearn.discovery.lengths import name_length
from quadlearn.formulas import Formula
from quadlearn.formulas.evaluation import as_floats, has_only_integers, is_long, is_text
from quadlearn.formulas.operations import is_small_integer
from quadlearn.formulas.tree import Name, Number, Operation, apply

FEW_VALUES = 12  # a quantity with more is told by its residues and its size, not value by value


@dataclass(frozen=True, eq=False)
class Quantity:
    """One with a `modulus` is only a residue, of the `number` that a congruence would name."""

    formula: Formula
    values: np.ndarray
    length: float
    number: Formula
    modulus: int = 0

    @classmethod
    def of(cls, formula: Formula, values: np.ndarray, catalogue: Catalogue) -> "Quantity":
        number, modulus = formula, 0
        match formula:
            case Operation("mod", (dividend, Number(m))) if m == int(m) > 1 and is_whole(values):
                number, modulus = dividend, int(m)
            case Name(name) if residue := catalogue.residue(name):
                modulus = residue.modulus
        length = name_length(number) + (math.log2(4 * modulus) if modulus else 0)
        return cls(formula, _compact(values), length, number, modulus)

    @cached_property
    def kinds(self) -> int:
        """How many different values it has."""
        return len(pd.unique(self.values[pd.notna(self.values)]))

    @cached_property
    def is_whole(self) -> bool:
        return is_whole(self.values)

    @cached_property
    def is_number(self) -> bool:
        """Whether its size means something, as that of a residue or a word does not."""
        return not (is_text(self.values) or self.modulus or self.formula.is_condition)

    @cached_property
    def is_size(self) -> bool:
        """Whether it is a number other than a sign, or a yes or no. Those belong in a condition."""
        return (
            self.is_number
            and self.kinds > 1
            and bool(((self.floats != 0) & (abs(abs(self.floats) - 1) > 0)).any())
        )

    @property
    def is_property(self) -> bool:
        """Whether it is a column that says yes or no, which makes the plainest condition."""
        return self.kinds == 2 and isinstance(self.formula, Name) and not self.modulus

    @cached_property
    def floats(self) -> np.ndarray:
        """NaN where it is missing or infinite."""
        floats = as_floats(self.values) if is_long(self.values) else self.values.astype(float)
        return np.where(np.isinf(floats), np.nan, floats)

    def residues(self, m: int) -> np.ndarray:
        return residues(self.values, m)

    def modulo(self, m: int) -> "Quantity":
        formula, length = apply("mod", self.formula, m), self.length + math.log2(4 * m)
        return Quantity(formula, _compact(self.residues(m)), length, self.formula, m)

    def at(self, rows: np.ndarray) -> "Quantity":
        return replace(self, values=self.values[rows])


def is_whole(column: np.ndarray) -> bool:
    """Whether all its values are whole numbers, apart from the missing and the infinite."""
    if column.dtype.kind == "f":
        return bool((is_small_integer(column) | ~np.isfinite(column)).all())
    return has_only_integers(column[is_known(column)] if is_long(column) else column)


def residues(column: np.ndarray, m: int) -> np.ndarray:
    """NaN where a value is missing or infinite."""
    if column.dtype.kind in "biu":
        return (column.astype(np.int64) % m).astype(float)
    found, known = np.full(len(column), np.nan), is_known(column)
    found[known] = column[known] % m
    return found


def _compact(column: np.ndarray) -> np.ndarray:
    if column.dtype.kind in "OU" or not (is_whole(column) and is_known(column).all()):
        return column
    return pd.to_numeric(column.astype(np.int64), downcast="integer")
