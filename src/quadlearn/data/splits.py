"""Dividing a dataset into the part that a model may learn from and the part that tests it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field, PositiveInt

from quadlearn.data.datasets import Dataset, open_dataset
from quadlearn.data.features import compute_features
from quadlearn.data.leaks import giveaway
from quadlearn.data.targets import Target
from quadlearn.errors import UserError
from quadlearn.tables.ranges import require_range

Folds = Annotated[int, Field(ge=2)]


@dataclass(frozen=True)
class Parts:
    """Row for row: the fields, their features and their labels."""

    train_fields: pd.DataFrame
    X_train: pd.DataFrame
    y_train: np.ndarray
    test_fields: pd.DataFrame
    X_test: pd.DataFrame
    y_test: np.ndarray
    target: Target

    def shuffled(self, seed: int) -> "Parts":
        """The control: labels that have nothing to do with their fields, in both parts."""
        random = np.random.default_rng(seed)
        return replace(
            self, y_train=random.permutation(self.y_train), y_test=random.permutation(self.y_test)
        )


@dataclass(frozen=True)
class RandomSplit:
    """Hold out a random share of every class."""

    folds: Folds
    test_fraction: Annotated[float, Field(gt=0, lt=1)]

    def divide(
        self, dataset: Dataset, labels: np.ndarray, seed: int
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        shuffled = dataset.fields.assign(label=labels).sample(frac=1, random_state=seed)
        classes = shuffled.groupby("label")["D"]
        held_out = classes.cumcount() < np.ceil(
            classes.transform("size") * self.test_fraction - 1e-9
        )
        held_out = held_out.sort_index()
        return dataset.fields[~held_out], dataset.fields[held_out]


@dataclass(frozen=True)
class ExtrapolationSplit:
    """Train on the whole dataset. Test on windows of larger D, drawn in the same way.

    The windows are `width` wide, evenly spaced on a log scale, and the last ends at `up_to`.
    """

    folds: Folds
    up_to: PositiveInt | None
    windows: Annotated[int, Field(ge=1, le=1000)]
    width: PositiveInt

    def divide(
        self, dataset: Dataset, labels: np.ndarray, seed: int
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        spec = replace(dataset.spec, path=None, size=None)
        windows = [
            open_dataset(replace(spec, min_D=low, max_D=high), dataset.catalogue).fields
            for low, high in self.bounds(dataset)
        ]
        test = pd.concat(windows, keys=range(len(windows)), names=["window"])
        return dataset.fields, test.reset_index("window").reset_index(drop=True)

    def bounds(self, dataset: Dataset) -> list[tuple[int, int]]:
        last = int(dataset.fields["D"].abs().max()) if dataset.spec.path else dataset.spec.max_D
        up_to = self.up_to or 10 * last
        if up_to < last + self.windows:
            raise UserError(
                f"split.up_to={up_to} leaves nothing to test on, since training goes up to "
                f"D={last}. Raise split.up_to, or lower dataset.max_D."
            )
        require_range(last, up_to)
        ends = np.geomspace(last, up_to, self.windows + 1).round().astype(int).tolist()
        return [(max(start, end - self.width) + 1, end) for start, end in pairwise(ends)]


Split = RandomSplit | ExtrapolationSplit


def split_dataset(
    dataset: Dataset, features: Sequence[str], split: Split, target: Target, seed: int
) -> Parts:
    catalogue = dataset.catalogue
    labels = target.labels(dataset.fields, catalogue)
    target.require_few(labels)
    train, test = split.divide(dataset, labels, seed)
    y_train, y_test = np.split(target.labels(pd.concat([train, test]), catalogue), [len(train)])
    _require_enough(y_train, y_test, split.folds, target, sampled=dataset.spec.size is not None)
    X_train, X_test = (compute_features(part, features, catalogue) for part in (train, test))
    if remark := giveaway(X_train, y_train, target):
        catalogue.remark(remark)
    return Parts(train, X_train, y_train, test, X_test, y_test, target)


def _require_enough(
    y_train: np.ndarray, y_test: np.ndarray, folds: int, target: Target, sampled: bool
) -> None:
    labels = np.union1d(y_train, y_test)
    if len(labels) < 2:
        fix = "Put another class in dataset.classes"
        if target not in (Target.H, Target.PARITY):
            fix = "Change the target, or the fields: dataset=every_h has all class numbers"
        raise UserError(
            f"Every field of this dataset has {target.describe(labels[0])}, so there is nothing "
            f"to tell apart. {fix}."
        )
    common = [str(label) for label in labels if (y_train == label).sum() >= folds]
    change = "change dataset.classes"
    if target == Target.H and len(common) > 1:
        whole = " dataset.size=null" if sampled else ""  # fewer classes may not fill the sample
        change = f"set dataset.classes=[{','.join(common[:8])}]{whole} or target=parity"
    elif target != Target.H and len(labels) > 2:
        change = f"group the values: {target.grouping(y_train.tolist())}"
    elif target not in (Target.H, Target.PARITY):
        change = "choose a target that splits them more evenly"
    for label in labels:
        if (count := int((y_train == label).sum())) < folds:
            raise UserError(
                f"The training part has {count} fields with {target.describe(label)}, too few for "
                f"{folds} folds (split.folds). Draw from more fields, or {change}."
            )
