"""Gradient boosting with early stopping, the same for LightGBM, XGBoost and CatBoost.

Each learner stops on a share of its own training data. A cross-validation fold thus scores a model
that it had no say in, and boosters compare fairly with learners that never stop early.
"""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import check_random_state, check_scalar
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from quadlearn.learners import libraries


class Sample(NamedTuple):
    X: np.ndarray
    y: np.ndarray


@dataclass(eq=False, repr=False, kw_only=True)
class Booster(ClassifierMixin, BaseEstimator):
    """`options` go to the library as they are.

    Fitting sets `feature_importances_`, each feature's share of the gain, and `loss_curves_`, the
    log loss after each round on training rows and on the rows held out for stopping.
    """

    max_rounds: int = 1500
    patience: int = 25
    learning_rate: float = 0.6
    l2: float = 0.3
    validation_fraction: float = 0.1
    options: dict[str, Any] | None = None
    random_state: int | None = None
    n_jobs: int | None = None

    def check_ready(self) -> None:
        check_scalar(self.max_rounds, "max_rounds", Integral, min_val=1)
        check_scalar(self.patience, "patience", Integral, min_val=1)
        check_scalar(self.l2, "l2", Real, min_val=0)
        for name, ends in (("learning_rate", "right"), ("validation_fraction", "neither")):
            value = getattr(self, name)
            check_scalar(value, name, Real, min_val=0, max_val=1, include_boundaries=ends)

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        self.check_ready()
        rows, labels = validate_data(self, X, y, dtype=np.float32, ensure_min_samples=3)
        check_classification_targets(labels)
        self.classes_, codes = np.unique(labels, return_inverse=True)
        if len(self.classes_) < 2:
            raise ValueError("Boosting needs more than one class.")
        random = check_random_state(self.random_state)
        held_out, kept = self._hold_out(codes, random)
        # The training loss is followed on a few rows only: on all it would slow every round.
        watched, train, stop = (
            Sample(rows[part], codes[part]) for part in (kept[: len(held_out)], kept, held_out)
        )
        del rows
        gain, *curves = self._boost(train, watched, stop, seed=int(random.randint(2**31)))
        self.feature_importances_ = gain / (gain.sum() or 1)
        self.loss_curves_ = dict(zip(("training", "validation"), curves, strict=True))
        return self

    def predict_proba(self, X: ArrayLike) -> np.ndarray:
        check_is_fitted(self)
        scores = self._scores(validate_data(self, X, dtype=np.float32, reset=False))
        scores = np.column_stack([1 - scores, scores]) if scores.ndim == 1 else scores
        return scores / scores.sum(axis=1, keepdims=True, dtype=np.float64)

    def predict(self, X: ArrayLike) -> np.ndarray:
        likeliest = self.predict_proba(X).argmax(axis=1)
        return self.classes_[likeliest]

    def _hold_out(
        self, codes: np.ndarray, random: np.random.RandomState
    ) -> tuple[np.ndarray, np.ndarray]:
        """Rows to stop on and rows to learn from. Even a class of one row is learnt from."""
        order = random.permutation(len(codes))
        _, first_of_class = np.unique(codes[order], return_index=True)
        spare = np.delete(order, first_of_class)
        count = max(1, round(len(codes) * self.validation_fraction))
        return spare[:count], np.concatenate([spare[count:], order[first_of_class]])

    def _boost(
        self, train: Sample, watched: Sample, stop: Sample, seed: int
    ) -> tuple[np.ndarray, list[float], list[float]]:
        """Set `model_`. Return the gain of each feature and the losses on `watched` and `stop`."""
        raise NotImplementedError

    def _scores(self, X: np.ndarray) -> np.ndarray:
        """The probability of each class, or of the second of two."""
        raise NotImplementedError


@dataclass(eq=False, repr=False, kw_only=True)
class LightGBM(Booster):
    num_leaves: int = 4
    min_leaf_size: int = 10

    def check_ready(self) -> None:
        super().check_ready()
        check_scalar(self.num_leaves, "num_leaves", Integral, min_val=2, max_val=2**17)
        check_scalar(self.min_leaf_size, "min_leaf_size", Integral, min_val=1)
        libraries.check_lightgbm_options(self.options or {})

    def _boost(
        self, train: Sample, watched: Sample, stop: Sample, seed: int
    ) -> tuple[np.ndarray, list[float], list[float]]:
        import lightgbm

        classes = len(self.classes_)
        settings = {
            "objective": "binary" if classes == 2 else "multiclass",
            "num_class": 1 if classes == 2 else classes,
            "num_leaves": self.num_leaves,
            "min_data_in_leaf": self.min_leaf_size,
            "learning_rate": self.learning_rate,
            "lambda_l2": self.l2,
            "seed": seed,
            "num_threads": self.n_jobs or 0,
            # Left to choose, LightGBM times two layouts, and the winner changes the rounding.
            "force_row_wise" if self.n_features_in_ > 10 else "force_col_wise": True,
            "deterministic": True,
            "verbosity": -1,
        } | (self.options or {})
        booster = lightgbm.Booster(settings, data := lightgbm.Dataset(*train, params=settings))
        # LightGBM has one thread count for the whole process. A call without `settings` would
        # reset it, and crash a fold that is being fitted in another thread.
        booster.add_valid(data.create_valid(*watched, params=settings), "training")
        booster.add_valid(data.create_valid(*stop, params=settings), "validation")
        # LightGBM's own callback would also stop when the loss on `watched` stalls.
        losses: list[list[float]] = []
        best = 0
        while len(losses) < min(self.max_rounds, best + 1 + self.patience):
            booster.update()
            losses.append([result[2] for result in booster.eval_valid()])
            best = len(losses) - 1 if losses[-1][-1] < losses[best][-1] else best
        self.model_ = lightgbm.Booster(model_str=booster.model_to_string(num_iteration=best + 1))
        gain = self.model_.feature_importance("gain")
        return gain, [loss[0] for loss in losses], [loss[-1] for loss in losses]

    def _scores(self, X: np.ndarray) -> np.ndarray:
        return np.asarray(self.model_.predict(X, num_threads=self.n_jobs or 0))


@dataclass(eq=False, repr=False, kw_only=True)
class XGBoost(Booster):
    depth: int = 3

    def check_ready(self) -> None:
        super().check_ready()
        check_scalar(self.depth, "depth", Integral, min_val=1)
        libraries.check_xgboost_options(self.options or {})

    def _boost(
        self, train: Sample, watched: Sample, stop: Sample, seed: int
    ) -> tuple[np.ndarray, list[float], list[float]]:
        import xgboost

        classes = len(self.classes_)
        settings = {
            "objective": "binary:logistic" if classes == 2 else "multi:softprob",
            "num_class": 1 if classes == 2 else classes,
            "max_depth": self.depth,
            "eta": self.learning_rate,
            "lambda": self.l2,
            # The default of 1 ends all splitting once the fit is nearly perfect, as ours are.
            "min_child_weight": 0.01,
            "seed": seed,
            "nthread": self.n_jobs or 0,
            "verbosity": 0,
        } | (self.options or {})
        data, watched_data, stop_data = (
            xgboost.DMatrix(*sample, nthread=self.n_jobs) for sample in (train, watched, stop)
        )
        history: dict[str, Any] = {}
        self.model_ = xgboost.train(
            settings,
            data,
            self.max_rounds,
            evals=[(watched_data, "training"), (stop_data, "validation")],
            evals_result=history,
            callbacks=[xgboost.callback.EarlyStopping(rounds=self.patience, save_best=True)],
            verbose_eval=False,
        )
        self.model_.set_param({"nthread": self.n_jobs or 0})
        gains = self.model_.get_score(importance_type="total_gain")
        gain = np.array([gains.get(f"f{i}", 0.0) for i in range(self.n_features_in_)])
        training, validation = (next(iter(losses.values())) for losses in history.values())
        return gain, training, validation

    def _scores(self, X: np.ndarray) -> np.ndarray:
        return self.model_.inplace_predict(X)


@dataclass(eq=False, repr=False, kw_only=True)
class CatBoost(Booster):
    depth: int = 4

    def check_ready(self) -> None:
        super().check_ready()
        check_scalar(self.depth, "depth", Integral, min_val=1, max_val=16)

    def _boost(
        self, train: Sample, watched: Sample, stop: Sample, seed: int
    ) -> tuple[np.ndarray, list[float], list[float]]:
        import catboost

        loss = "Logloss" if len(self.classes_) == 2 else "MultiClass"
        settings = {
            "loss_function": loss,
            "iterations": self.max_rounds,
            "early_stopping_rounds": self.patience,
            "depth": self.depth,
            "learning_rate": self.learning_rate,
            "l2_leaf_reg": self.l2,
            # One Newton step and no row sampling, as in the other two: several times faster.
            "leaf_estimation_iterations": 1,
            "bootstrap_type": "No",
            "random_seed": seed,
            "thread_count": self.n_jobs or -1,
            "allow_writing_files": False,
            "logging_level": "Silent",
        } | (self.options or {})
        self.model_ = catboost.CatBoost(settings)
        self.model_.fit(*train, eval_set=[tuple(watched), tuple(stop)])
        history = self.model_.get_evals_result()
        gain = np.nan_to_num(self.model_.get_feature_importance(thread_count=1))
        return gain, history["validation_0"][loss], history["validation_1"][loss]

    def _scores(self, X: np.ndarray) -> np.ndarray:
        # CatBoost marks the array that it is given as read-only, so it gets a view.
        return self.model_.predict(X.view(), "Probability", thread_count=self.n_jobs or -1)
