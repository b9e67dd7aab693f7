"""From a formula's values to classes: below the first threshold is the smallest class, and so on.

Classes are given by position, 0 for the smallest. The thresholds with the fewest errors are found
exactly, by one sort and a running maximum for each class.
"""

from collections.abc import Sequence

import numpy as np

UNDEFINED = -1
# Values this close differ by rounding alone, so no threshold may come between them.
_RELATIVE_TIE = 1e-9


def classify(values: np.ndarray, thresholds: Sequence[float]) -> np.ndarray:
    """The position of each value's class, or UNDEFINED. A tie goes to the larger class."""
    positions = np.searchsorted(thresholds, values, side="right")
    return np.where(np.isnan(values), UNDEFINED, positions)


def fewest_errors(values: np.ndarray, positions: np.ndarray, n_classes: int) -> int:
    """How many rows the best thresholds get wrong. Undefined values are always wrong."""
    _, _, correct = _count_correct(values, positions, n_classes)
    return len(values) - int(correct[-1][-1])


def fit_thresholds(values: np.ndarray, positions: np.ndarray, n_classes: int) -> tuple[float, ...]:
    """Ascending thresholds with the fewest errors, each a short number near the middle of a gap."""
    ordered, cuts, correct = _count_correct(values, positions, n_classes)
    if not len(ordered):
        return (0.0,) * (n_classes - 1)
    least, most = float(ordered[0]), float(ordered[-1])
    edges = np.concatenate([[least - 1 - abs(least)], ordered, [most + 1 + abs(most)]])
    edges = np.nan_to_num(edges)
    thresholds, last = [], len(cuts) - 1
    for position in range(n_classes - 1, 0, -1):
        own = np.sort(values[positions == position])
        below = np.searchsorted(own, edges[cuts[: last + 1]], side="right")
        gain = correct[position - 1][: last + 1] - below
        best = np.flatnonzero(gain == gain.max())
        last = best[len(best) // 2]
        thresholds.append(_short_number_between(*edges[cuts[last] : cuts[last] + 2].tolist()))
    return tuple(reversed(thresholds))


def _count_correct(
    values: np.ndarray, positions: np.ndarray, n_classes: int
) -> tuple[np.ndarray, np.ndarray, list[np.ndarray]]:
    """The sorted values, the places to cut them, and the table of the dynamic programme.

    correct[k][i] is the most rows before cuts[i] that classes 0 to k can get right.
    """
    order = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
    ordered, positions = values[order], positions[order]
    apart = ordered[1:] > ordered[:-1] + _RELATIVE_TIE * np.abs(ordered[:-1])
    cuts = np.flatnonzero(np.concatenate([[True], apart, [True]])[: len(ordered) + 1])
    correct: list[np.ndarray] = []
    for position in range(n_classes):
        own = np.concatenate([[0], np.cumsum(positions == position)])[cuts]
        correct.append(own + np.maximum.accumulate(correct[-1] - own) if correct else own)
    return ordered, cuts, correct


def _short_number_between(low: float, high: float) -> float:
    middle = low / 2 + high / 2
    for digits in range(1, 17):
        rounded = float(f"{middle:.{digits}g}")
        if abs(rounded - middle) <= high / 20 - low / 20:
            return rounded
    return high
