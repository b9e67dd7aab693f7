"""The classes that an analysis tells apart: class numbers, or the values of a dataset's target."""

from dataclasses import dataclass
from typing import Any, Self

import pandas as pd

from quadlearn.data import Dataset
from quadlearn.data.targets import Target
from quadlearn.errors import UserError


@dataclass(frozen=True)
class Classes:
    """`labels` has the index of the fields, and the name of its column in tables: h, or label."""

    labels: pd.Series
    target: Target = Target.H

    @classmethod
    def of(cls, dataset: Dataset) -> Self:
        if dataset.target == Target.H:
            return cls(dataset.fields["h"])
        return cls(pd.Series(dataset.labels, dataset.fields.index, name="label"), dataset.target)

    @property
    def column(self) -> str:
        return str(self.labels.name)

    @property
    def values(self) -> list[Any]:
        return sorted(self.labels.unique().tolist())

    def pair(self) -> tuple[Any, Any]:
        if len(values := self.values) == 2:
            return values[0], values[1]
        if self.target == Target.H:
            raise UserError(
                f"Bubbles compare two class numbers, and these fields have {len(values)}. "
                "Choose two, such as 'dataset.classes=[1,2]'."
            )
        raise UserError(
            f"Bubbles compare two classes, and {self.target} takes {len(values)} on these fields. "
            "Make dataset.target a condition that some of them meet and some do not."
        )

    def pair_names(self) -> tuple[str, str]:
        i, j = self.pair()
        return self.target.describe(i), self.target.describe(j)
