"""Periodic terms, found by a periodogram and offered to the engine as extra inputs.

No gradient leads to the frequency w of sin(w*p) when p runs into the millions: the error is flat
but for a spike. A function of an integer with period m has frequencies 2*pi*k/m only, so all of
them can be tried, for every m up to a bound, from the sums over the residue classes modulo m.
"""

import math
from collections.abc import Collection, Iterator, Mapping

import numpy as np

from quadlearn.formulas.tree import Formula, Name, apply

_MOST_WAVES = 4
# A wave must take out this share of the squared error, and more than chance could.
_LEAST_SHARE = 0.02
_LEAST_CHI_SQUARED = 30


def find_waves(
    columns: Mapping[str, np.ndarray],
    X: np.ndarray,
    y: np.ndarray,
    functions: Collection[str],
    max_period: int,
) -> list[Formula]:
    """Waves in the whole-number `columns` that explain what a linear fit of y on X leaves over."""
    integers = {
        name: column.astype(np.int64)
        for name, column in columns.items()
        if (column % 1 == 0).all() and max_period < np.ptp(column) < 2**53
    }
    if not (integers and functions and max_period > 1):
        return []
    waves: list[Formula] = []
    for _ in range(_MOST_WAVES):
        design = np.column_stack([np.ones(len(y)), X, *(w.evaluate(columns) for w in waves)])
        residuals = y - design @ np.linalg.lstsq(design, y)[0]
        spectrum = (
            (power, apply(function, apply("*", frequency, Name(name))))
            for name, column in integers.items()
            for power, function, frequency in _periodogram(column, residuals, max_period)
            if function in functions
        )
        power, wave = max(spectrum, key=lambda peak: peak[0], default=(0, None))
        needed = max(_LEAST_SHARE, _LEAST_CHI_SQUARED / len(y)) * (residuals @ residuals)
        if wave is None or power <= needed + 1e-12 * (y @ y):
            break
        waves.append(wave)
    return waves


def _periodogram(
    column: np.ndarray, residuals: np.ndarray, max_period: int
) -> Iterator[tuple[float, str, float]]:
    """The squared error that each wave would take out, with its function and frequency."""
    for period in range(2, max_period + 1):
        residues = column % period
        counts = np.bincount(residues, minlength=period)
        sums = np.bincount(residues, residuals, minlength=period)
        for k in range(1, period // 2 + 1):
            if math.gcd(k, period) > 1:
                continue
            frequency = 2 * math.pi * k / period
            for function in (np.sin, np.cos):
                wave = function(frequency * np.arange(period))
                wave -= counts @ wave / len(column)
                if (spread := counts @ wave**2) > 1e-6:
                    yield (sums @ wave) ** 2 / spread, function.__name__, frequency
