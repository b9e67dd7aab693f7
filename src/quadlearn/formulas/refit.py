"""Fit a formula's constants to the classes rather than to the class numbers.

Engines minimise squared error on a sample, which rows far from any threshold dominate. Here the
loss is logistic at each threshold, so that the rows near it decide.
"""

from collections.abc import Mapping

import numpy as np
from scipy.optimize import least_squares

from quadlearn.formulas.constants import is_simple
from quadlearn.formulas.thresholds import fit_thresholds
from quadlearn.formulas.tree import Formula, Number, apply

_ROWS = 10_000
_STEPS = 25


def refit(
    formula: Formula, columns: Mapping[str, np.ndarray], positions: np.ndarray, n_classes: int
) -> Formula:
    """`formula` with new values for the constants that are not yet simple."""
    free = {path: value for path, value in formula.numbers() if not is_simple(value)}
    rows = slice(None, None, 1 + len(positions) * (n_classes - 1) // _ROWS)
    sample, positions = {name: columns[name][rows] for name in formula.names}, positions[rows]
    if not (free and sample):
        return formula
    # On a log scale the exponents of a product act linearly, and a few steps suffice.
    logarithmic = (formula.evaluate(sample) > 0).all()
    sides = np.where(positions[:, None] > np.arange(n_classes - 1), 1, -1)

    def with_constants(constants: np.ndarray) -> Formula:
        result = formula
        for path, value in zip(free, constants.tolist(), strict=True):
            result = result.replace(path, Number(value))
        return result

    def scores(constants: np.ndarray) -> np.ndarray:
        trial = with_constants(constants)
        values = (apply("log", trial) if logarithmic else trial).evaluate(sample)
        return (values - values.mean()) / values.std()

    def residuals(parameters: np.ndarray) -> np.ndarray:
        constants, (slope,), offsets = np.split(parameters, [len(free), len(free) + 1])
        margins = sides * (slope * scores(constants)[:, None] - offsets)
        return np.nan_to_num(np.sqrt(np.logaddexp(0, -margins)), nan=1e3, posinf=1e3).ravel()

    with np.errstate(all="ignore"):
        constants, slope = np.array([*free.values()]), 10
        offsets = slope * np.array(fit_thresholds(scores(constants), positions, n_classes))
        start = np.array([*constants, slope, *offsets])
        fitted = least_squares(residuals, start, x_scale="jac", ftol=1e-3, max_nfev=_STEPS).x
    return with_constants(fitted[: len(free)])
