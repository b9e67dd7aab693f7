"""A question: which rows, what to predict of them, and from what."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from quadlearn.data.catalogue import Catalogue, is_known
from quadlearn.data.features import FeatureSet, feature_table
from quadlearn.data.source import Dataset, Source
from quadlearn.data.targets import TYPES, Classes, Target, task_of
from quadlearn.errors import UserError, unknown
from quadlearn.formulas import Formula, parse
from quadlearn.wording import counted, some_of


@dataclass(frozen=True)
class Question:
    """`asked` is the target as text, by default the source's own. `task` names its type.

    What takes computing is computed once, when it is first needed.
    """

    source: Source
    asked: str = ""
    features: FeatureSet = FeatureSet(())  # noqa: RUF009 (it is frozen)
    task: str = "auto"
    folder: Path | None = None  # of the user's functions, if that is not the workspace

    def __post_init__(self) -> None:
        asked = self.asked or self.source.target
        object.__setattr__(self, "asked", asked and str(parse(asked)))
        object.__setattr__(self, "source", self.source.asked(self.asked))
        if self.task not in ("auto", *TYPES):
            raise unknown("task", self.task, ["auto", *TYPES])
        if self.task == "auto" and self.classes.is_evidently_classes:
            object.__setattr__(self, "task", Classes.task)

    @cached_property
    def catalogue(self) -> Catalogue:
        catalogue = self.source.catalogue(self.features.functions, self.folder)
        catalogue.require(self.source.expressions)
        return catalogue

    @property
    def dataset(self) -> Dataset:
        """Without the rows that lack the target."""
        return self._drawn[0]

    def require_target(self) -> None:
        if not self.asked:
            columns = some_of(self.catalogue.file_columns, 12)
            raise UserError(f"There is no target. Add target=NAME, or a formula in: {columns}.")

    def population(self, quiet: bool = False) -> Iterator[pd.DataFrame]:
        return self.source.population(self.catalogue, quiet)

    @cached_property
    def entries(self) -> list[str]:
        """The features, one by one."""
        return self.features.entries(self.catalogue, self.formula.names)

    @cached_property
    def classes(self) -> Classes:
        """The target, for what cannot take a number."""
        return self.source.classes_of(self.asked)

    @property
    def formula(self) -> Formula:
        return self.classes.formula

    @cached_property
    def target(self) -> Target:
        """While `task` is auto, this takes a look at the dataset."""
        task = task_of(self.classes, self.values) if self.task == "auto" else self.task
        return self.source.target_of(self.asked, task)

    @property
    def values(self) -> np.ndarray:
        """Of the target, for each row of the dataset."""
        return self._drawn[1]

    @property
    def lacks_some(self) -> bool:
        """Whether rows were left out for lack of the target."""
        return self._drawn[2]

    @cached_property
    def _drawn(self) -> tuple[Dataset, np.ndarray, bool]:
        dataset, noun = self.source.draw(self.catalogue), self.source.noun
        values = self.values_of(dataset.rows)
        if (known := is_known(values)).all():
            return dataset, values, False
        if not known.any():
            raise UserError(f"No {noun} has a value for {self.asked}. Choose another target.")
        self.note_left_out(values[~known])
        rows = dataset.rows[known].reset_index(drop=True)
        return replace(dataset, rows=rows), self.values_of(rows), True

    @cached_property
    def labels(self) -> np.ndarray:
        return self.target.labels(self.values)

    def classified(self) -> pd.DataFrame:
        """The rows, with their class in the `column` of the `classes`."""
        labels = self.classes.strata(self.classes.labels(self.values))
        return self.dataset.rows.assign(**{self.classes.column: labels})

    def note_left_out(self, values: np.ndarray) -> None:
        """Say how many rows were left out for these missing or infinite values of the target."""
        missing, noun = int(pd.isna(values).sum()), self.source.noun
        if missing:
            what = f"a value for {self.asked}" if self.formula.is_condition else self.asked
            self.catalogue.remark(f"Left out {counted(missing, noun)} without {what}.")
        if infinite := len(values) - missing:
            self.catalogue.remark(
                f"Left out {counted(infinite, noun)} where {self.asked} is infinite."
            )

    def having_target(self, rows: pd.DataFrame) -> pd.DataFrame:
        return rows[is_known(self.values_of(rows))]

    def values_of(self, rows: pd.DataFrame) -> np.ndarray:
        return self.catalogue.values(rows, [entry := str(self.formula)])[entry]

    def labels_of(self, rows: pd.DataFrame) -> np.ndarray:
        return self.target.labels(self.values_of(rows))

    def features_of(self, rows: pd.DataFrame) -> pd.DataFrame:
        return feature_table(rows, self.entries, self.catalogue)
