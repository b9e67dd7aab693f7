"""What a model is asked to predict: a name, a formula or a condition with few values."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from quadlearn.data.quantities.catalogue import Catalogue
from quadlearn.errors import UserError
from quadlearn.formulas import Formula, parse
from quadlearn.formulas.operations import is_small_integer
from quadlearn.formulas.tree import Name, Operation, Text

MOST_CLASSES = 50
PARITIES = {0: "even", 1: "odd"}
_OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


@dataclass(frozen=True)
class Target:
    """Spelt in one way, however it was typed, so that runs on the same target show it."""

    text: str

    H: ClassVar["Target"]
    PARITY: ClassVar["Target"]

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", str(parse(self.text)))

    def __str__(self) -> str:
        return self.text

    @cached_property
    def formula(self) -> Formula:
        return parse("mod(h,2)" if self.text == "parity" else self.text)

    def values(self, fields: pd.DataFrame, catalogue: Catalogue | None = None) -> np.ndarray:
        entry = str(self.formula)
        return (catalogue or Catalogue()).values(fields, [entry])[entry]

    def labels(self, fields: pd.DataFrame, catalogue: Catalogue | None = None) -> np.ndarray:
        """Whole numbers or text. Fractions become text, as no classifier takes them for classes."""
        values = self.values(fields, catalogue)
        if values.dtype.kind == "f" and not is_small_integer(values).all():
            self.require_few(values)
            return np.char.mod("%.12g", values).astype(object)
        return values.astype(np.int64) if values.dtype.kind in "biuf" else values

    def describe(self, label: Any) -> str:
        formula = self.formula
        if self == Target.PARITY:
            return f"h {PARITIES[label]}"
        if not (isinstance(formula, Operation) and formula.is_condition):
            return f"{self}={label}"
        if opposite := _OPPOSITES.get(formula.operator):
            return str(formula if label else Operation(opposite, formula.arguments))
        return str(formula if label else Operation("not", (formula,)))

    def require_few(self, labels: Collection[Any]) -> None:
        """Class numbers are exempt: dataset.classes is the way to have fewer of them."""
        if self != Target.H and (count := len(set(labels))) > MOST_CLASSES:
            raise UserError(
                f"The target {self} takes {count:,} or more values, and the limit is "
                f"{MOST_CLASSES}. Group them: {self.grouping(list(labels))}."
            )

    def require_ordered(self, labels: np.ndarray, who: str) -> None:
        if labels.dtype.kind in "OU":
            raise UserError(
                f"{who} needs ordered classes, which are whole numbers, and {self} takes values "
                f"such as {labels[0]}. Predict a condition: {self.grouping(labels.tolist())}."
            )

    def grouping(self, labels: Sequence[Any]) -> str:
        """A target with fewer values that these labels could fill."""
        subject = str(self) if isinstance(self.formula, Name) else f"({self})"
        numbers = pd.to_numeric(pd.Series(labels), errors="coerce")
        if numbers.isna().any():
            commonest = pd.Series(labels).mode()[0]
            return f'target="{Operation("==", (self.formula, Text(commonest)))}"'
        middle = numbers.median()
        sign = ">" if middle < numbers.max() else ">="
        return f"target='{subject} {sign} {middle:.4g}', say, or use min, max, floor or mod"


Target.H, Target.PARITY = Target("h"), Target("parity")
