"""Scores of one set of predictions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.stats import binomtest
from sklearn import metrics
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
    """AUC and F1 are plain means over the classes, so that no class has to be the positive one."""
    truth, predicted, classes = predictions.truth, predictions.predicted, predictions.classes
    # With two classes the AUCs are equal, and one is enough.
    columns = [1] if len(classes) == 2 else np.flatnonzero(np.isin(classes, truth))
    aucs = [
        metrics.roc_auc_score(truth == classes[i], predictions.probabilities[:, i]) for i in columns
    ]
    return {
        "accuracy": float(predictions.correct.mean()),
        "auc": float(np.mean(aucs)),
        "f1": float(metrics.f1_score(truth, predicted, labels=classes, average="macro")),
        "mcc": float(metrics.matthews_corrcoef(truth, predicted)),
        "logloss": float(metrics.log_loss(truth, predictions.probabilities, labels=classes)),
    }


def accuracy_interval(correct: np.ndarray) -> tuple[float, float]:
    """Wilson's 95% interval, which stays honest at 100%."""
    interval = binomtest(int(correct.sum()), len(correct)).proportion_ci(method="wilson")
    return float(interval.low), float(interval.high)


def majority_accuracy(y_train: np.ndarray, y_test: np.ndarray) -> float:
    """What always answering the training part's commonest class scores on the test part."""
    labels, counts = np.unique(y_train, return_counts=True)
    return float(np.mean(y_test == labels[counts.argmax()]))
