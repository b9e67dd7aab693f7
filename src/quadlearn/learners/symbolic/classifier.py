"""A classifier that is one formula and its thresholds."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any, Self

import joblib
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import Tags, check_random_state
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from quadlearn.errors import UserError
from quadlearn.formulas.parser import parse
from quadlearn.formulas.thresholds import UNDEFINED, classify, fit_thresholds
from quadlearn.formulas.tidy import Tidier
from quadlearn.formulas.tree import Formula, Name
from quadlearn.learners.symbolic.calibration import fit_boundaries, probabilities
from quadlearn.learners.symbolic.engine import variable_names
from quadlearn.learners.symbolic.front import build_front, choose
from quadlearn.learners.symbolic.search import search_formulas
from quadlearn.learners.symbolic.settings import ENGINES, Settings
from quadlearn.settings import checked


class SymbolicClassifier(ClassifierMixin, BaseEstimator):
    """Finds a formula whose value rises with the class. conf/model/operon.yaml explains the keys.

    After `fit`, `formula_` and `thresholds_` are the whole model: a value below the first threshold
    means `classes_[0]`, and so on. `front_` lists the best formula of each size. Where the formula
    is undefined, `predict` gives a label that is no class: -1 for class numbers.
    """

    def __init__(
        self,
        engine: str = "operon",
        operators: Sequence[str] = ("add", "sub", "mul", "div", "sqrt", "exp", "log", "sin", "cos"),
        max_length: int = 18,
        max_size: int = 30,
        population_size: int = 300,
        generations: int = 60,
        restarts: int = 4,
        search_rows: int = 500,
        log_space: bool = True,
        max_period: int = 32,
        time_limit: float = 300,
        random_state: int | np.random.RandomState | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.engine = engine
        self.operators = operators
        self.max_length = max_length
        self.max_size = max_size
        self.population_size = population_size
        self.generations = generations
        self.restarts = restarts
        self.search_rows = search_rows
        self.log_space = log_space
        self.max_period = max_period
        self.time_limit = time_limit
        self.random_state = random_state
        self.n_jobs = n_jobs

    @property
    def thread_safe(self) -> bool:
        """Julia may be called from the main thread only."""
        return self.engine != "pysr"

    def check_ready(self) -> None:
        """Raise at once what `fit` would raise for a bad setting or a missing engine."""
        ENGINES[self._settings().engine].require_installed()

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        self.check_ready()
        table, labels = validate_data(self, X, y)
        check_classification_targets(labels)
        self.classes_, positions = np.unique(labels, return_inverse=True)
        if len(self.classes_) < 2:
            raise UserError("The training rows hold only one class. Add another.")
        columns = self._columns(table)
        target = (labels if self._numbered else positions).astype(np.float64)

        settings, random = self._settings(), check_random_state(self.random_state)
        threads = joblib.effective_n_jobs(self.n_jobs)
        found = search_formulas(columns, target, settings, random, threads)
        meanings = {name: _meaning(name) for name in columns}
        front = build_front(found, Tidier(columns, target), meanings, settings.max_size)
        chosen = choose(front, len(target))

        self.formula_, self._in_columns = chosen.formula, chosen.in_columns
        values = chosen.in_columns.evaluate(columns)
        self.thresholds_ = fit_thresholds(values, positions, len(self.classes_))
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

    def _settings(self) -> Settings:
        values: dict[str, Any] = {key.name: getattr(self, key.name) for key in fields(Settings)}
        return checked(Settings, values, "model.")

    def _columns(self, table: np.ndarray) -> dict[str, np.ndarray]:
        names = getattr(self, "feature_names_in_", variable_names(self.n_features_in_))
        return dict(zip(names, table.T, strict=True))


def _meaning(column: str) -> Formula:
    """A derived feature's column is named by its formula."""
    try:
        return parse(column)
    except UserError:
        return Name(column)
