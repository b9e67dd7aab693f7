"""Scores of one set of predictions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.stats import binomtest
from sklearn.pipeline import Pipeline

from quadlearn.learners.boosting import Booster

_ROWS_AT_ONCE = 50_000


@dataclass(frozen=True)
class Predictions:
    """`probabilities` has a column for each of `classes`."""

    classes: np.ndarray
    truth: np.ndarray
    predicted: np.ndarray
    probabilities: np.ndarray

    @property
    def correct(self) -> np.ndarray:
        return self.predicted == self.truth


def predict(model: Pipeline, X: pd.DataFrame, y: np.ndarray) -> Predictions:
    """In blocks, since learners widen one-byte features to floats."""
    learner, predicted, probabilities = model[-1], [], []
    for start in range(0, len(X), _ROWS_AT_ONCE):
        rows = model[:-1].transform(X.iloc[start : start + _ROWS_AT_ONCE])
        probabilities.append(learner.predict_proba(rows))
        # A booster's answer is its likeliest class, and asking it again would double the cost.
        likeliest = learner.classes_[probabilities[-1].argmax(axis=1)]
        predicted.append(likeliest if isinstance(learner, Booster) else learner.predict(rows))
    return Predictions(learner.classes_, y, np.concatenate(predicted), np.vstack(probabilities))


def scores(predictions: Predictions) -> dict[str, float]:
    """AUC and F1 are plain means over the classes, so that no class has to be the positive one.

    The values are scikit-learn's, whose checks of the labels take ten times as long as the sums.
    """
    classes, probabilities = predictions.classes, predictions.probabilities
    if not np.isfinite(probabilities).all():
        raise ValueError("The learner gave probabilities that are not numbers")
    belongs = classes[:, None] == predictions.truth
    if not belongs.any(axis=0).all():
        raise ValueError("Some fields are of a class that the learner never saw")
    actual, named = belongs.sum(axis=1), (classes[:, None] == predictions.predicted).sum(axis=1)
    hits = (belongs & predictions.correct).sum(axis=1)
    # With two classes the AUCs are equal, and one is enough.
    columns = [1] if len(classes) == 2 else np.flatnonzero(actual)
    least = np.finfo(np.result_type(probabilities, np.float32)).eps
    given_to_truth = probabilities.T[belongs].clip(least, 1 - least)
    return {
        "accuracy": float(predictions.correct.mean()),
        "auc": float(np.mean([_auc(belongs[i], probabilities[:, i]) for i in columns])),
        "f1": float(np.mean(2 * hits / np.maximum(actual + named, 1))),
        "mcc": _matthews(hits, actual, named),
        "logloss": float(-np.log(given_to_truth, dtype=np.float64).mean()),
    }


def _auc(belongs: np.ndarray, probability: np.ndarray) -> float:
    """The chance that a field of the class ranks above one outside it. A tie counts half."""
    inside, outside = np.sort(probability[belongs]), np.sort(probability[~belongs])
    below, up_to = (outside.searchsorted(inside, side).sum() for side in ("left", "right"))
    pairs = len(inside) * len(outside)
    return float((below + up_to) / (2 * pairs)) if pairs else np.nan


def _matthews(hits: np.ndarray, actual: np.ndarray, named: np.ndarray) -> float:
    """From the counts of each class. 0 where all fields have one class, or are given one."""
    total = float(actual.sum())
    spread = (total**2 - actual @ actual) * (total**2 - named @ named)
    return float((hits.sum() * total - actual @ named) / np.sqrt(spread)) if spread else 0.0


def accuracy_interval(correct: np.ndarray) -> tuple[float, float]:
    """Wilson's 95% interval, which stays honest at 100%."""
    interval = binomtest(int(correct.sum()), len(correct)).proportion_ci(method="wilson")
    return float(interval.low), float(interval.high)


def majority_accuracy(y_train: np.ndarray, y_test: np.ndarray) -> float:
    """What always answering the training part's commonest class scores on the test part."""
    labels, counts = np.unique(y_train, return_counts=True)
    return float(np.mean(y_test == labels[counts.argmax()]))
