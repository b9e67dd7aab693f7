"""Dividing a dataset into the part that a model may learn from and the part that tests it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, NamedTuple

import numpy as np
import pandas as pd
from pydantic import Field, PositiveInt

from quadlearn.data.catalogue import Catalogue
from quadlearn.data.features import note_missing
from quadlearn.data.leaks import (
    note_choice_by_target,
    note_giveaway,
    note_repeats,
    note_running_numbers,
)
from quadlearn.data.question import Question
from quadlearn.data.targets import Target
from quadlearn.data.targets.base import Sizes
from quadlearn.settings import checked

Folds = Annotated[int, Field(ge=2)]


class Examples(NamedTuple):
    """All that fitting and tuning may see."""

    X: pd.DataFrame
    y: np.ndarray
    target: Target


@dataclass(frozen=True)
class Parts:
    """For each part: its rows, their features and their labels."""

    train_rows: pd.DataFrame
    X_train: pd.DataFrame
    y_train: np.ndarray
    test_rows: pd.DataFrame
    X_test: pd.DataFrame
    y_test: np.ndarray
    target: Target
    catalogue: Catalogue

    @property
    def test_sizes(self) -> Sizes | None:
        if not self.catalogue.order:
            return None
        sizes = self.catalogue.sizes(self.test_rows)
        tenths = pd.Series(sizes).rank().sub(1).mul(10) // len(sizes)
        return Sizes(
            self.catalogue.size_name, sizes, self.test_rows.get("window", tenths).to_numpy()
        )

    @property
    def training(self) -> Examples:
        return Examples(self.X_train, self.y_train, self.target)

    def shuffled(self, seed: int) -> "Parts":
        """The control: labels that have nothing to do with their rows, in both parts."""
        random = np.random.default_rng(seed)
        return replace(
            self, y_train=random.permutation(self.y_train), y_test=random.permutation(self.y_test)
        )


@dataclass(frozen=True)
class RandomSplit:
    """Hold out a random share of every stratum."""

    folds: Folds
    test_fraction: Annotated[float, Field(gt=0, lt=1)]

    def divide(self, question: Question, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
        rows, strata = question.dataset.rows, question.target.strata(question.labels)
        shuffled = pd.Series(strata).sample(frac=1, random_state=seed)
        groups = shuffled.groupby(shuffled)
        held_out = groups.cumcount() < np.ceil(groups.transform("size") * self.test_fraction - 1e-9)
        held_out = held_out.sort_index().to_numpy()
        return rows[~held_out], rows[held_out]


@dataclass(frozen=True)
class ExtrapolationSplit:
    """Test on rows that are larger than any trained on. The keys are in conf/split/."""

    folds: Folds
    up_to: PositiveInt | None
    windows: Annotated[int, Field(ge=1, le=1000)]
    width: PositiveInt

    def divide(self, question: Question, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
        train, test = question.source.extrapolation(
            question.dataset, self.up_to, self.windows, self.width
        )
        return train, question.having_target(test)


Split = RandomSplit | ExtrapolationSplit


def split_from(settings: Mapping[str, Any]) -> Split:
    if "up_to" in settings:
        return checked(ExtrapolationSplit, settings, "split.")
    return checked(RandomSplit, settings, "split.")


def split_dataset(question: Question, split: Split, seed: int) -> Parts:
    target = question.target
    train, test = split.divide(question, seed)
    y_train, y_test = np.split(question.labels_of(pd.concat([train, test])), [len(train)])
    target.require_enough(y_train, y_test, split.folds, is_sample=question.source.size is not None)
    if doubts := target.doubts(y_train, is_guessed=question.task == "auto"):
        question.catalogue.remark(doubts)
    X_train, X_test = question.features_of(train), question.features_of(test)
    note_missing(X_train, X_test, catalogue=question.catalogue)
    if question.source.may_repeat:
        note_repeats(question, X_train, X_test)
    note_giveaway(question, X_train, y_train)
    note_choice_by_target(question)
    note_running_numbers(question)
    return Parts(train, X_train, y_train, test, X_test, y_test, target, question.catalogue)
