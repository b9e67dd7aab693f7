"""A formula is an immutable tree of numbers, names and operations."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from quadlearn.errors import unknown

if TYPE_CHECKING:
    import pandas as pd
    import sympy

Columns: TypeAlias = "Mapping[str, np.ndarray] | pd.DataFrame"
# The argument positions that lead from the root to a part.
Path: TypeAlias = tuple[int, ...]


def _power(base: np.ndarray, exponent: np.ndarray) -> np.ndarray:
    # IEEE 754 makes NaN^0 and 1^NaN equal to 1, which would hide an undefined part.
    return np.where(np.isnan(base) | np.isnan(exponent), np.nan, np.power(base, exponent))


FUNCTIONS: dict[str, np.ufunc] = {
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "sin": np.sin,
    "cos": np.cos,
    "abs": np.abs,
    "mod": np.mod,
}
OPERATIONS: dict[str, Callable[..., np.ndarray]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": _power,
    "neg": np.negative,
    **FUNCTIONS,
}


class Formula:
    """A Number, a Name or an Operation. `parse` makes one from text, and `str` undoes that."""

    def parts(self, path: Path = ()) -> Iterator[tuple[Path, Formula]]:
        """Every subformula with its place, each before its own parts."""
        yield path, self
        if isinstance(self, Operation):
            for position, argument in enumerate(self.arguments):
                yield from argument.parts((*path, position))

    def numbers(self) -> list[tuple[Path, float]]:
        return [(path, part.value) for path, part in self.parts() if isinstance(part, Number)]

    @property
    def names(self) -> tuple[str, ...]:
        """The features used, in order of first appearance."""
        return tuple(dict.fromkeys(p.name for _, p in self.parts() if isinstance(p, Name)))

    @property
    def size(self) -> int:
        """How many numbers, names and operations it has."""
        return sum(1 for _ in self.parts())

    def replace(self, path: Path, part: Formula) -> Formula:
        """A copy with `part` in the place that `parts` calls `path`."""
        if not path:
            return part
        assert isinstance(self, Operation)
        arguments = list(self.arguments)
        arguments[path[0]] = arguments[path[0]].replace(path[1:], part)
        return Operation(self.operator, tuple(arguments))

    def substitute(self, meanings: Mapping[str, Formula]) -> Formula:
        """A copy with formulas in place of names."""
        if isinstance(self, Operation):
            return Operation(self.operator, tuple(a.substitute(meanings) for a in self.arguments))
        return meanings.get(self.name, self) if isinstance(self, Name) else self

    def evaluate(self, columns: Columns) -> np.ndarray:
        """One float64 for each row: NaN where any part is undefined or overflows."""
        for name in self.names:
            if name not in columns:
                raise unknown("feature", name, map(str, columns))
        inputs = {name: np.asarray(columns[name], dtype=np.float64) for name in self.names}
        if isinstance(columns, Mapping):
            rows = np.size(next(iter(columns.values()), 0))
        else:
            rows = len(columns)
        with np.errstate(all="ignore"):
            return np.full(rows, self._values(inputs))

    def _values(self, inputs: Mapping[str, np.ndarray]) -> Any:
        raise NotImplementedError

    def __str__(self) -> str:
        from quadlearn.formulas.printing import to_text

        return to_text(self)

    def to_sympy(self) -> sympy.Expr:
        from quadlearn.formulas.printing import to_sympy

        return to_sympy(self)

    def latex(self) -> str:
        from quadlearn.formulas.printing import to_latex

        return to_latex(self)


@dataclass(frozen=True)
class Number(Formula):
    value: float

    def _values(self, inputs: Mapping[str, np.ndarray]) -> Any:
        return np.float64(self.value)


@dataclass(frozen=True)
class Name(Formula):
    name: str

    def _values(self, inputs: Mapping[str, np.ndarray]) -> Any:
        return _without_infinities(inputs[self.name])


@dataclass(frozen=True)
class Operation(Formula):
    operator: str
    arguments: tuple[Formula, ...]

    def _values(self, inputs: Mapping[str, np.ndarray]) -> Any:
        arguments = (argument._values(inputs) for argument in self.arguments)
        return _without_infinities(OPERATIONS[self.operator](*arguments))


PI = Number(math.pi)


def apply(operator: str, *arguments: Formula | float) -> Operation:
    return Operation(
        operator, tuple(a if isinstance(a, Formula) else Number(float(a)) for a in arguments)
    )


def _without_infinities(values: Any) -> Any:
    """An infinity could turn finite again, as in 1/(1/0). A NaN stays."""
    infinite = np.isinf(values)
    return np.where(infinite, np.nan, values) if infinite.any() else values
