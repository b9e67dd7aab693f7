"""Cross-validation and the final fit. Nothing here ever sees the test part."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.model_selection import StratifiedKFold
from sklearn.pipeline import Pipeline
from threadpoolctl import threadpool_limits

from quadlearn.errors import UserError, one_line
from quadlearn.evaluation.metrics import predict, scores
from quadlearn.progress import progress_bar
from quadlearn.resources import cores, thread_map

Rows = tuple[np.ndarray, np.ndarray]  # to learn from, and to score on


@dataclass(frozen=True)
class Fit:
    model: Pipeline
    learnt_rows: np.ndarray
    scored_rows: np.ndarray
    scores: dict[str, float]


@dataclass(frozen=True)
class Validated:
    """`final` learnt from the whole training part and is scored on it.

    Of the folds only the first keeps its model, for analyses that need held-out fields.
    """

    final: Fit
    first_fold: Fit
    fold_scores: pd.DataFrame


def fold_rows(y: np.ndarray, folds: int, seed: int) -> list[Rows]:
    return list(StratifiedKFold(folds, shuffle=True, random_state=seed).split(y, y))


def fit_and_score(model: Pipeline, X: pd.DataFrame, y: np.ndarray, rows: Rows) -> Fit:
    learnt, scored = rows
    try:
        fitted = clone(model).fit(X.iloc[learnt], y[learnt])
    except UserError:
        raise
    except Exception as error:  # every library has its own kinds for a bad setting
        raise UserError(
            f"{type(model[-1]).__name__} could not be fitted: {one_line(error)}. "
            "Check the model's settings."
        ) from error
    return Fit(fitted, learnt, scored, scores(predict(fitted, X.iloc[scored], y[scored])))


def fit_many(model: Pipeline, X: pd.DataFrame, y: np.ndarray, tasks: list[Rows]) -> Iterator[Fit]:
    """One thread for each fit: quicker than sharing cores within a fit on data of this size, and
    the results do not depend on the machine."""
    side_by_side = getattr(model[-1], "thread_safe", True)
    if not side_by_side:
        model = clone(model).set_params(learn__n_jobs=cores())
    each = thread_map if side_by_side else map
    with progress_bar("Fitting", len(tasks), unit="fit") as bar, threadpool_limits(1, "blas"):
        for fit in each(lambda rows: fit_and_score(model, X, y, rows), tasks):
            yield fit
            bar.update()


def cross_validate(
    model: Pipeline, X: pd.DataFrame, y: np.ndarray, folds: int, seed: int
) -> Validated:
    everything = np.arange(len(y))
    fits = fit_many(model, X, y, [(everything, everything), *fold_rows(y, folds, seed)])
    final, first_fold = next(fits), next(fits)
    fold_scores = pd.DataFrame([first_fold.scores, *(fit.scores for fit in fits)])
    return Validated(final, first_fold, fold_scores)
