"""Whether a list of statements holds a theorem, judged by meaning and not by spelling.

A theorem is worth the values of its target that it rules out. So rows that it speaks of are given
such wrong values, and it is found if two of the statements together rule out nearly all of them.
Two, since an identity may come as two bounds, and an equivalence as its two directions.

The constants and the order of the random draws define the score. After any change to them, earlier
figures are no longer comparable.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations_with_replacement
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from quadlearn import UserError
from quadlearn.formulas import parse

Columns = dict[str, np.ndarray]

SCREEN = 15  # statements that a reader will look at
SAMPLED_ROWS = 120
ENOUGH = 0.9  # of the wrong values
STEPS = [*range(1, 9), *(round(1.3**k) for k in range(9, 60))]
FACTORS = [1.05**k for k in range(-60, 61)]
BORROWED = 60  # values from other rows


class Statement(NamedTuple):
    where: str
    claim: str

    def holds_on(self, columns: Columns) -> np.ndarray:
        return (_truth(self.where, columns) == 1) & (_truth(self.claim, columns) == 1)

    def fails_on(self, columns: Columns) -> np.ndarray:
        """Not the opposite of `holds_on`: where it is silent or undefined, it does neither."""
        return (_truth(self.where, columns) == 1) & (_truth(self.claim, columns) == 0)


@dataclass(frozen=True)
class Theorem:
    """A line of theorems.csv."""

    table: str
    order: str
    target: str
    name: str
    where: str
    claim: str
    form: str = ""

    @property
    def statement(self) -> Statement:
        return Statement(self.where, self.claim)


def read_columns(path: Path) -> Columns:
    """With each row's number as `row`, by which a statement may except some."""
    cells = pd.read_csv(path, dtype=str)
    return {"row": 1.0 + np.arange(len(cells))} | {name: _typed(cells[name]) for name in cells}


def wrong_rows(theorem: Theorem, columns: Columns) -> Columns:
    """Copies of rows that the theorem speaks of, each with a target that it rules out.

    A row gets the two nearest such values on each side, which a weaker statement lets pass, and
    two at random.
    """
    random = np.random.default_rng(0)
    values = columns[theorem.target]
    known = sorted(set(values[pd.notna(values)]))
    is_whole = all(value == int(value) for value in known)
    spoken_of = np.flatnonzero(theorem.statement.holds_on(columns))

    def changed(rows: list[int], targets: Iterable[Any]) -> Columns:
        copies = {name: column[rows] for name, column in columns.items()}
        return copies | {theorem.target: np.array(targets, values.dtype)}

    rows, targets = [], []
    for row in random.choice(spoken_of, min(SAMPLED_ROWS, len(spoken_of)), replace=False):
        right = values[row]
        borrowed = [known[i] for i in random.integers(len(known), size=BORROWED)]
        candidates = {*_around(right, is_whole), *borrowed}
        tried = sorted(value for value in candidates if known[0] <= value <= known[-1])
        trial = changed([row] * len(tried), tried)
        wrong = trial[theorem.target][theorem.statement.fails_on(trial)]
        below, above = wrong[wrong < right], wrong[wrong > right]
        chosen = {*below[-2:], *above[:2], *random.permutation(wrong)[:2]}
        rows += [row] * len(chosen)
        targets += sorted(chosen)
    return changed(rows, targets)


def is_found(theorem: Theorem, wrong: Columns, statements: Iterable[Statement]) -> bool:
    """`wrong` is what `wrong_rows` gives for the theorem.

    A claim must keep to the theorem's own columns, or any identity for the target would find every
    theorem about it. A theorem's condition may be put in any columns. If it has none, a statement
    may still except rows by their number, order or label.
    """
    own = _names(theorem.where) | _names(theorem.claim)
    texts = {name for name, column in wrong.items() if isinstance(column[0], str)}
    may_restrict = set(wrong) if _names(theorem.where) else own | texts | {"row", theorem.order}
    ruled_out = []
    for statement in statements:
        try:
            if _names(statement.claim) <= own and _names(statement.where) <= may_restrict:
                ruled_out.append(statement.fails_on(wrong))
        except UserError:
            continue  # what is no formula rules out nothing
    return any(np.mean(a | b) >= ENOUGH for a, b in combinations_with_replacement(ruled_out, 2))


def _around(value: Any, is_whole: bool) -> list[Any]:
    """Values at every scale of distance, since a bound may be tight or far off."""
    scaled = [value * factor for factor in FACTORS]
    if not is_whole:
        return scaled
    stepped = [value + sign * step for sign in (1, -1) for step in STEPS]
    return stepped + [type(value)(round(each)) for each in scaled]


def _typed(cells: pd.Series) -> np.ndarray:
    """Text, floats, or Python's integers where floats would lose digits."""
    numbers = pd.to_numeric(cells, errors="coerce").to_numpy(float)
    if np.isnan(numbers).all():
        return cells.to_numpy(object)
    if np.nanmax(np.abs(numbers)) >= 2**53 and cells.dropna().str.fullmatch(r"-?\d+").all():
        return np.array([None if pd.isna(cell) else int(cell) for cell in cells], object)
    return numbers


def _names(text: str) -> set[str]:
    return set(parse(text).names)


def _truth(text: str, columns: Columns) -> np.ndarray:
    """For each row 1, 0, or NaN where the formula is undefined."""
    formula = parse(text)
    if missing := [name for name in formula.names if name not in columns]:
        raise UserError(f"The table has no column {missing[0]!r}.")
    return np.broadcast_to(formula.evaluate(columns), len(columns["row"]))
