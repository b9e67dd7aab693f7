"""What it means for one formula and its thresholds to be a classifier."""

from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import Tags
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from quadlearn.errors import UserError
from quadlearn.formulas.thresholds import UNDEFINED, classify, fit_thresholds
from quadlearn.learners.symbolic.calibration import fit_boundaries, probabilities
from quadlearn.learners.symbolic.engine import variable_names
from quadlearn.learners.symbolic.front import Candidate, choose


class FormulaClassifier(ClassifierMixin, BaseEstimator):
    """After `fit`, `formula_` and `thresholds_` are the whole model.

    A value below the first threshold means `classes_[0]`, and so on. `front_` lists the best
    formula of each size. Where the formula is undefined, `predict` gives a label that is no class:
    -1 for class numbers.
    """

    def check_ready(self) -> None:
        """Raise at once what `fit` would raise for a bad setting."""
        raise NotImplementedError

    def _front(self, columns: dict[str, np.ndarray], target: np.ndarray) -> list[Candidate]:
        raise NotImplementedError

    def _thresholds(self, values: np.ndarray, positions: np.ndarray) -> tuple[float, ...]:
        return fit_thresholds(values, positions, len(self.classes_))

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        self.check_ready()
        table, labels = validate_data(self, X, y)
        check_classification_targets(labels)
        self.classes_, positions = np.unique(labels, return_inverse=True)
        if len(self.classes_) < 2:
            raise UserError("The training rows hold only one class. Add another.")
        columns = self._columns(table)
        target = (labels if self._numbered else positions).astype(np.float64)
        front = self._front(columns, target)
        chosen = choose(front, len(target))

        self.formula_, self._in_columns = chosen.formula, chosen.in_columns
        values = chosen.in_columns.evaluate(columns)
        self.thresholds_ = self._thresholds(values, positions)
        self._boundaries = fit_boundaries(values, positions, self.thresholds_)
        self.front_ = pd.DataFrame(
            {
                "size": candidate.formula.size,
                "train_accuracy": 1 - candidate.errors / len(target),
                "chosen": candidate is chosen,
                "formula": str(candidate.formula),
            }
            for candidate in front
        )
        return self

    def formula_values(self, X: ArrayLike) -> np.ndarray:
        check_is_fitted(self)
        return self._in_columns.evaluate(self._columns(validate_data(self, X, reset=False)))

    def predict(self, X: ArrayLike) -> np.ndarray:
        positions = classify(self.formula_values(X), self.thresholds_)
        if UNDEFINED not in positions:
            return self.classes_[positions]
        no_class = min(0, int(self.classes_[0])) - 1 if self._numbered else "undefined"
        return np.append(self.classes_, no_class)[positions]

    def predict_proba(self, X: ArrayLike) -> np.ndarray:
        return probabilities(self.formula_values(X), self._boundaries)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.poor_score = True  # on classes that have no order
        return tags

    @property
    def _numbered(self) -> bool:
        return self.classes_.dtype.kind in "biuf"

    def _columns(self, table: np.ndarray) -> dict[str, np.ndarray]:
        names = getattr(self, "feature_names_in_", variable_names(self.n_features_in_))
        return dict(zip(names, table.T.astype(np.float64, copy=False), strict=True))
