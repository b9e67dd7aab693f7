"""Machine learning on class numbers of real quadratic fields.

import quadlearn
X, y = quadlearn.load("d13", "row9")
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from quadlearn.errors import UserError

if TYPE_CHECKING:
    import pandas as pd

    from quadlearn.launching.notebook import Result

__all__ = ["UserError", "load", "train"]


def load(
    dataset: str = "d13", features: str | Sequence[str] = "row9", **changes: Any
) -> tuple[pd.DataFrame, pd.Series]:
    """Features and class numbers of a dataset, indexed by discriminant.

    `features` is the name of a feature set or a list of features. `changes` replace parameters of
    the dataset, such as `classes=[1, 2, 3]`.
    """
    # Imported here so that `quadlearn --help` need not wait for pandas and numba.
    from quadlearn.data import FeatureSet, compute_features, load_dataset, named_feature_set

    chosen = named_feature_set(features) if isinstance(features, str) else FeatureSet((*features,))
    names = chosen.names
    fields = load_dataset(dataset, **changes).fields
    fields = fields.set_axis(fields["D"].to_numpy())
    return compute_features(fields, names), fields["h"]


def train(*overrides: str) -> Result:
    """Make the run that `quadlearn train` would, and return its `id`, `metrics` and `model`.

    result = quadlearn.train("features=row12", "model=loglinear")
    """
    from quadlearn.launching import notebook

    return notebook.train(overrides)
