"""Formulas that claim to tell class numbers apart, and those that have a name."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from quadlearn.errors import UserError, unknown
from quadlearn.settings import checked, read_yaml
from quadlearn.workspace import config_folders


@dataclass(frozen=True)
class Conjecture:
    """An entry of conf/formulas.yaml, or just a formula."""

    formula: str
    threshold: float | tuple[float, ...] | None = None
    dataset: str | None = None


def find_conjecture(text: str) -> Conjecture:
    named: dict[str, Any] = {}
    for folder in reversed(config_folders()):
        if (path := folder / "formulas.yaml").is_file():
            named |= read_yaml(path)
    if text in named:
        entry = named[text] if isinstance(named[text], dict) else {"formula": named[text]}
        return checked(Conjecture, entry, f"In formulas.yaml, {text}.")
    if text.isidentifier() and text.lower().startswith("paper"):
        raise unknown("formula", text, map(str, named))
    return Conjecture(text)


def checked_thresholds(
    given: float | Sequence[float] | None, n_classes: int
) -> tuple[float, ...] | None:
    if given is None:
        return None
    thresholds = tuple(np.atleast_1d(given).astype(float).tolist())
    if len(thresholds) != n_classes - 1:
        raise UserError(
            f"{n_classes} classes take {n_classes - 1} threshold{'s' * (n_classes > 2)}, not "
            f"{len(thresholds)}. Give one number between every two classes."
        )
    if not all(map(math.isfinite, thresholds)) or any(a > b for a, b in pairwise(thresholds)):
        raise UserError("Thresholds must be finite and in ascending order. Change them.")
    return thresholds
