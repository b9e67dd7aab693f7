"""Learners, each a scikit-learn estimator, and the pipeline that puts features before them."""

from quadlearn.learners.boosting import CatBoost, LightGBM, XGBoost

__all__ = ["CatBoost", "LightGBM", "XGBoost"]
