"""A formula is an immutable tree of numbers, names, text and operations."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import TYPE_CHECKING, Protocol, TypeAlias, TypeVar

import numpy as np

from quadlearn.errors import UserError, unknown
from quadlearn.formulas.evaluation import Evaluator, Values, has_only_integers, is_text
from quadlearn.formulas.groups import GROUP_NAME, as_groups
from quadlearn.formulas.operations import CONDITIONS, DISCRETE, KEEP_WHOLE
from quadlearn.formulas.printing import AsLatex, AsSympy, AsText
from quadlearn.formulas.rounding import DECISIONS, is_near_integer

if TYPE_CHECKING:
    import pandas as pd
    import sympy

Columns: TypeAlias = "Mapping[str, np.ndarray] | pd.DataFrame"
# The argument positions that lead from the root to a part.
Path: TypeAlias = tuple[int, ...]
Result = TypeVar("Result")


class Interpreter(Protocol[Result]):
    """Turns a formula into something else, from the leaves up: its text, say, or its values."""

    def number(self, value: float) -> Result: ...
    def name(self, name: str) -> Result: ...
    def text(self, text: str) -> Result: ...
    def operation(self, sign: str, arguments: Sequence[Result]) -> Result: ...


class Formula:
    """A Number, Name, Text or Operation. `parse` makes one from text, and `str` undoes that."""

    def parts(self, path: Path = ()) -> Iterator[tuple[Path, Formula]]:
        """Every subformula with its place, each before its own parts."""
        yield path, self
        if isinstance(self, Operation):
            for position, argument in enumerate(self.arguments):
                yield from argument.parts((*path, position))

    def numbers(self) -> list[tuple[Path, float]]:
        return [(path, part.value) for path, part in self.parts() if isinstance(part, Number)]

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The features used, in order of first appearance."""
        return tuple(dict.fromkeys(p.name for _, p in self.parts() if isinstance(p, Name)))

    @property
    def size(self) -> int:
        """How many numbers, names and operations it has."""
        return sum(1 for _ in self.parts())

    @property
    def is_condition(self) -> bool:
        return isinstance(self, Operation) and self.operator in CONDITIONS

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
        """One float64 for each row: NaN where any part is undefined, overflows or is uncertain."""
        return self._values(columns).rounded + 0.0  # which turns -0 into 0

    def estimate(self, columns: Mapping[str, np.ndarray]) -> np.ndarray:
        """As `evaluate`, but in floats alone. That is quicker, and may be wrong by rounding."""
        with np.errstate(all="ignore"):
            return self.fold(Evaluator(columns, len(next(iter(columns.values()))), False)).rounded

    def evaluate_exactly(self, columns: Columns) -> np.ndarray:
        """As `evaluate`, but int64 for a formula that always gives whole numbers.

        Any other is rid of its rounding beside an integer, so cos(pi*h/2) has three values.
        """
        values = self._values(columns)
        rounded, error = values.rounded, values.error
        whole = {name for name in self.names if has_only_integers(np.asarray(columns[name]))}
        if not self._is_whole(whole) or not np.isfinite(rounded).all():
            with np.errstate(invalid="ignore"):
                return np.where(is_near_integer(rounded, error), np.rint(rounded), rounded) + 0.0
        if np.abs(rounded).max(initial=0) + error.max(initial=0) >= 2**63:
            raise UserError(f"{self} passes 2^63, too large to keep exactly. Reduce it with mod.")
        integers, large = rounded.astype(np.int64), np.flatnonzero(error > 0)
        integers[large] = values.exactly(large)
        return integers

    def fold(self, interpreter: Interpreter[Result]) -> Result:
        match self:
            case Number(value):
                return interpreter.number(value)
            case Name(name):
                return interpreter.name(name)
            case Text(text):
                return interpreter.text(text)
        assert isinstance(self, Operation)
        return interpreter.operation(
            self.operator, [each.fold(interpreter) for each in self.arguments]
        )

    def __str__(self) -> str:
        return self.fold(AsText()).text

    def to_sympy(self) -> sympy.Basic:
        return self.fold(AsSympy())

    def latex(self) -> str:
        return self.fold(AsLatex()).text

    def _values(self, columns: Columns) -> Values:
        for name in (names := self.names):
            if name not in columns:
                raise unknown("feature", name, map(str, columns))
        inputs = {name: np.asarray(columns[name]) for name in names}
        for name in filter(GROUP_NAME.fullmatch, names):
            inputs[name] = as_groups(inputs[name]) if is_text(inputs[name]) else inputs[name]
        if isinstance(columns, Mapping):
            rows = np.size(next(iter(columns.values()), 0))
        else:
            rows = len(columns)
        # A search tries thousands of smooth formulas on floats, and has no use for exact powers.
        exactly = any(column.dtype.kind != "f" for column in inputs.values()) or any(
            isinstance(part, Operation) and part.operator in DECISIONS for _, part in self.parts()
        )
        with np.errstate(all="ignore"):
            values = self.fold(Evaluator(inputs, rows, exactly or not inputs))
        if is_text(values.rounded):
            raise UserError(f"{self} is text, not a number. Compare it, as in {self} == 'A'.")
        return values

    def _is_whole(self, whole_names: Collection[str]) -> bool:
        match self:
            case Number(value):
                return value == int(value)
            case Name(name):
                return name in whole_names
            case Operation("^", (base, Number(exponent))):
                return exponent == abs(int(exponent)) and base._is_whole(whole_names)
            case Operation(sign, arguments) if sign in KEEP_WHOLE:
                return all(argument._is_whole(whole_names) for argument in arguments)
        return isinstance(self, Operation) and self.operator in DISCRETE


@dataclass(frozen=True)
class Number(Formula):
    value: float  # an int only where a float would round it


@dataclass(frozen=True)
class Name(Formula):
    name: str


@dataclass(frozen=True)
class Text(Formula):
    text: str


@dataclass(frozen=True)
class Operation(Formula):
    operator: str
    arguments: tuple[Formula, ...]


PI = Number(math.pi)
_OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


def apply(operator: str, *arguments: Formula | float) -> Operation:
    return Operation(
        operator, tuple(a if isinstance(a, Formula) else Number(float(a)) for a in arguments)
    )


def joined(word: str, conditions: Iterable[Formula]) -> Formula:
    return reduce(lambda left, right: Operation(word, (left, right)), conditions)


def denial(condition: Formula) -> Formula:
    match condition:
        case Operation("not", (denied,)):
            return denied
        case Operation(sign, sides) if sign in _OPPOSITES:
            return Operation(_OPPOSITES[sign], sides)
    return Operation("not", (condition,))


def terms_of(condition: Formula) -> Iterator[Formula]:
    """Those that `and` joins."""
    if isinstance(condition, Operation) and condition.operator == "and":
        for argument in condition.arguments:
            yield from terms_of(argument)
    else:
        yield condition
