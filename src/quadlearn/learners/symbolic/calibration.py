"""Probabilities from a formula's value, with the most likely class the one the thresholds give.

The log-odds of each class against the one below it pass through zero at their threshold, and grow
like asinh of the distance from it, since formulas often have long tails.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import softmax


@dataclass(frozen=True)
class Boundary:
    threshold: float
    width: float
    slope: float

    def log_odds(self, values: np.ndarray) -> np.ndarray:
        with np.errstate(over="ignore"):
            distance = np.nan_to_num((values - self.threshold) / self.width)
        # The nudge keeps the side of the threshold visible however small the distance.
        return self.slope * np.arcsinh(distance) + np.where(values < self.threshold, -1e-9, 1e-9)


def fit_boundaries(
    values: np.ndarray, positions: np.ndarray, thresholds: tuple[float, ...]
) -> list[Boundary]:
    boundaries = []
    for below, threshold in enumerate(thresholds):
        rows = np.isin(positions, (below, below + 1)) & ~np.isnan(values)
        boundaries.append(_fit_boundary(values[rows], positions[rows] > below, threshold))
    return boundaries


def probabilities(values: np.ndarray, boundaries: list[Boundary]) -> np.ndarray:
    """One column for each class. An undefined value favours none."""
    steps = np.column_stack([np.zeros(len(values)), *(b.log_odds(values) for b in boundaries)])
    steps[np.isnan(values)] = 0
    return softmax(np.cumsum(steps, axis=1), axis=1)


def _fit_boundary(values: np.ndarray, above: np.ndarray, threshold: float) -> Boundary:
    width = float(np.median(np.abs(values - threshold))) if len(values) else 0
    width = width or 1.0
    # Platt's targets stop short of 0 and 1, so that a clean split still has a finite slope.
    soft = np.where(above, 1 - 1 / (above.sum() + 2), 1 / ((~above).sum() + 2))
    distance = Boundary(threshold, width, 1).log_odds(values)

    def loss(log_slope: float) -> float:
        log_odds = np.exp(log_slope) * distance
        return float(np.sum(np.logaddexp(0, log_odds) - soft * log_odds))

    return Boundary(threshold, width, float(np.exp(minimize_scalar(loss, bounds=(-7, 7)).x)))
