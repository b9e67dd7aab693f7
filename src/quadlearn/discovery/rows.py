"""Rows on which statements are tried, with their own values or with those of other rows."""

import numpy as np
import pandas as pd

from quadlearn.checks.claims import LazyColumns
from quadlearn.data.family import Columns
from quadlearn.discovery.bitsets import packed, unpacked
from quadlearn.discovery.statement import SUBJECT, Statement
from quadlearn.formulas import Formula
from quadlearn.formulas.tree import Name, Operation


class Rows:
    """The rows at some `places` of `columns`, where the subject has the values `answers`."""

    def __init__(self, columns: LazyColumns, places: np.ndarray, answers: np.ndarray) -> None:
        self._columns, self._places, self.answers = columns, places, answers
        self.everything = packed(np.ones(len(places), bool))
        self._values: dict[str, np.ndarray] = {SUBJECT.name: answers}
        self._bits: dict[Formula | str, np.ndarray] = {}

    def __len__(self) -> int:
        return len(self._places)

    def column(self, name: str) -> np.ndarray:
        if name not in self._values:
            self._values[name] = self._columns.values(Name(name))[self._places]
        return self._values[name]

    def meeting(self, condition: Formula) -> np.ndarray:
        """As bits."""
        if condition not in self._bits:
            self._bits[condition] = packed(self.values(condition, np.arange(len(self))) == 1)
        return self._bits[condition]

    def having(self, statement: Statement) -> np.ndarray:
        """As bits, the rows that have a value for each quantity of the claim."""
        bits = self.everything
        for name in statement.claim_names:
            if name not in self._bits:
                self._bits[name] = packed(pd.notna(self.column(name)))
            bits = bits & self._bits[name]
        return bits

    def applying(self, statement: Statement) -> np.ndarray:
        """A mask of the rows of which it speaks, in either direction."""
        bits = self.having(statement)
        for term in statement.where:
            bits = bits & self.meeting(term.formula)
        applies = unpacked(bits, len(self))
        return applies | self.applying(statement.converse) if statement.converse else applies

    def values(self, formula: Formula, at: np.ndarray, others: Columns | None = None) -> np.ndarray:
        """On the rows `at`, with `others` in the place of some columns. All broadcast together."""
        own = {name: self.column(name)[at] for name in formula.names if name not in (others or ())}
        columns = {"": at} | own | (others or {})
        shape = np.broadcast_shapes(*map(np.shape, columns.values()))
        if not np.prod(shape):
            return np.zeros(shape)
        flat = {
            name: np.broadcast_to(columns[name], shape).ravel() for name in ("", *formula.names)
        }
        # No verdict on a row rests on other values, so an inequality need not be exact for them.
        is_rough = others and isinstance(formula, Operation) and formula.operator in ("<=", ">=")
        return (formula.estimate if is_rough else formula.evaluate)(flat).reshape(shape)

    def ruled_out(self, statement: Statement, at: np.ndarray, answers: np.ndarray) -> np.ndarray:
        """For each of the rows `at`, which of its row of `answers` the statement rules out."""
        found = np.zeros(answers.shape, bool)
        for each in statement.directions:
            applies = self.applying(each)[at]
            others = {SUBJECT.name: answers[applies]}
            found[applies] |= self.values(each.claim, at[applies, None], others) == 0
        return found
