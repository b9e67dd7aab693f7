"""A class group is compared as a group, so PARI's [4, 2] and our [2, 4] must become one text."""

import re
from functools import cache

import numpy as np

from quadlearn.arithmetic.structure import invariant_factors
from quadlearn.formulas.printing import SUFFIX

GROUP = re.compile(r"\[ *+([1-9]\d{0,4000}+( *+, *+[1-9]\d{0,4000}+)*+)? *+\]")
GROUP_NAME = re.compile(f"class_group(?:{SUFFIX})*")


def as_group(text: str | None) -> str | None:
    """Any other text stays as it is, since a user's column may have such a name."""
    if text and GROUP.fullmatch(text):
        return str(invariant_factors(map(int, re.findall(r"\d+", text))))
    return text


def as_groups(column: np.ndarray) -> np.ndarray:
    return np.array([*map(cache(as_group), column.tolist())], object)
