"""Short expressions, as bounds and divisibility need them.

A *shape* is a formula in the letters x, y and z, and T for the subject. Its *family* is what it
gives with quantities for its letters. These are places in a table, where the subject is the first.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from quadlearn.discovery.lengths import NAME_LENGTH, REPEAT_LENGTH, formula_length
from quadlearn.discovery.statement import SUBJECT
from quadlearn.formulas import Formula, parse
from quadlearn.formulas.operations import OPERATIONS
from quadlearn.formulas.tree import Name, Number, Operation

_LARGEST_EXPONENT = 64


@dataclass(frozen=True, eq=False)
class Family:
    shape: Formula
    places: np.ndarray  # a row for each member, and a column for each letter
    length: float  # of a member whose quantities are all different

    @property
    def lengths(self) -> np.ndarray:
        repeats = (np.diff(np.sort(self.places), axis=1) == 0).sum(axis=1)
        return self.length - repeats * (NAME_LENGTH - REPEAT_LENGTH)

    def part(self, members: Any) -> "Family":
        return replace(self, places=self.places[members])

    def values(self, table: np.ndarray) -> np.ndarray:
        """A row for each member. The table holds floats, or Python's integers."""
        with np.errstate(all="ignore"):
            letters = dict(zip(self.shape.names, table[self.places.T], strict=True))
            return _values(self.shape, letters)

    def member(self, at: int) -> Formula:
        """With the place of each quantity as its name."""
        places = (Name(str(place)) for place in self.places[at])
        return self.shape.substitute(dict(zip(self.shape.names, places, strict=True)))


def families(
    shapes: Iterable[str], places: Sequence[Sequence[int]], table: np.ndarray
) -> Iterator[Family]:
    """`places` are those to choose from for a shape of one letter, of two, and so on. An exponent
    must be small throughout the table, and not negative."""
    ends = np.column_stack([np.fmin.reduce(table, axis=1), np.fmax.reduce(table, axis=1)])
    for shape in (parse(each).substitute({"T": SUBJECT}) for each in shapes):
        letters = len(set(shape.names) - {SUBJECT.name})
        choices = ([0] if x == SUBJECT.name else places[letters - 1] for x in shape.names)
        members = np.array([*product(*choices)], int).reshape(-1, len(shape.names))
        for _, part in shape.parts():
            match part:
                case Operation("^", (Number(), exponent)):
                    x = _values(exponent, dict(zip(shape.names, ends[members.T], strict=True)))
                    members = members[((x >= 0) & (x <= _LARGEST_EXPONENT)).all(axis=1)]
        yield Family(shape, members, formula_length([shape]))


def values_of(formula: Formula, table: np.ndarray | dict[int, np.ndarray]) -> np.ndarray:
    """Of a formula whose names are places."""
    with np.errstate(all="ignore"):
        return _values(formula, {name: table[int(name)] for name in formula.names})


def _values(formula: Formula, letters: dict[str, np.ndarray]) -> Any:
    """Far quicker than `Formula.evaluate`, since it takes no care of rounding."""
    match formula:
        case Name(name):
            return letters[name]
        case Number(value):
            return int(value) if value % 1 == 0 else value
        case Operation("^", (base, exponent)):
            return _values(base, letters) ** _values(exponent, letters)
    assert isinstance(formula, Operation)
    return OPERATIONS[formula.operator](*(_values(each, letters) for each in formula.arguments))
