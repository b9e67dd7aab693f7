"""What a model is asked to predict."""

from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

PARITIES = {0: "even", 1: "odd"}


class Target(StrEnum):
    H = "h"
    PARITY = "parity"

    def labels(self, h: ArrayLike) -> np.ndarray:
        values = np.asarray(h, dtype=np.int64)
        return values % 2 if self is Target.PARITY else values

    def describe(self, label: int) -> str:
        return f"h {PARITIES[label]}" if self is Target.PARITY else f"h={label}"
