"""Features that hand a model its answer."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from quadlearn.data.quantities.catalogue import formula_of
from quadlearn.data.targets import Target
from quadlearn.errors import UserError

# Quantities that are defined from one another.
_KIN = (r"h|class_group|rank[0-9]+|h_narrow", r"D|d", r"norm|period", r"norm|h|h_narrow")


def require_no_target(features: Sequence[str], target: Target) -> None:
    for feature in features:
        formula = formula_of(feature)
        if any(part == target.formula for _, part in formula.parts()):
            raise UserError(
                f"{target} is what the model predicts, so it cannot be a feature, nor part of one. "
                f"Leave out {feature}."
            )
        if "h" in formula.names and "h" in target.formula.names:
            raise UserError(
                f"The target {target} is computed from h, so h cannot be a feature. "
                f"Leave out {feature}."
            )


def giveaway(X: pd.DataFrame, y: np.ndarray, target: Target) -> str | None:
    """A note, if features that share the target's definition also settle it on these fields.

    Both are needed: rank5 is kin to h, but says nothing of 3 | h.
    """
    own = target.formula.names
    kin = [*own, *(each for each in _KIN if any(re.fullmatch(each, name) for name in own))]
    suspects = [
        feature
        for feature in X
        if all(re.fullmatch("|".join(kin), name) for name in formula_of(feature).names)
    ]

    def settles(features: list[str]) -> bool:
        labels = pd.Series(y, X.index).groupby([X[feature] for feature in features])
        return bool(labels.nunique().max() == 1)

    alone = [feature for feature in suspects if settles([feature])]
    if not (alone or (suspects and settles(suspects))):
        return None
    return (
        f"The target {target} follows by definition from {', '.join(alone or suspects)}, "
        "so a high accuracy shows nothing new."
    )
