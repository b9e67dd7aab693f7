"""Machine learning on the arithmetic of quadratic fields.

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
    dataset: str = "d13",
    features: str | Sequence[str] = "row9",
    *,
    target: str | None = None,
    where: str | None = None,
    **changes: Any,
) -> tuple[pd.DataFrame, pd.Series]:
    """Features and labels of a dataset, indexed by `discriminant` and sorted by its size.

    `features` is the name of a feature set or a list of features. `target` is by default the
    dataset's, which is h. `where` and `changes` replace parameters of the dataset, such as
    `classes=[1, 2, 3]`; with `path=FILE`, the dataset "file" is your own.
    """
    # Imported here so that `quadlearn --help` need not wait for pandas and numba.
    import pandas as pd

    from quadlearn.data import FeatureSet, compute_features, load_dataset, named_feature_set
    from quadlearn.data.leaks import giveaway, require_no_target
    from quadlearn.data.targets import Target

    chosen = named_feature_set(features) if isinstance(features, str) else FeatureSet((*features,))
    names = chosen.names
    changes |= {} if where is None else {"where": where}
    data = load_dataset(dataset, functions=chosen.functions, **changes)
    asked = data.target if target is None else Target(target)
    require_no_target(names, asked)
    fields = data.fields.set_axis(pd.Index(data.fields["D"], name="discriminant"))
    X = compute_features(fields, names, data.catalogue)
    y = pd.Series(asked.values(fields, data.catalogue), fields.index, name=str(asked))
    if remark := giveaway(X, y.to_numpy(), asked):
        data.catalogue.remark(remark)
    return X, y


def train(*overrides: str) -> Result:
    """Make the run that `quadlearn train` would, and return its `id`, `metrics` and `model`.

    result = quadlearn.train("features=row12", "model=loglinear")
    """
    from quadlearn.launching import notebook

    return notebook.train(overrides)
