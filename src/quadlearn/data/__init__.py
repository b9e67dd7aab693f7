"""Field tables on disk, users' files, datasets, the feature catalogue and splits."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from quadlearn.data.datasets import Dataset, load_dataset, population
    from quadlearn.data.feature_sets import FeatureSet, named_feature_set
    from quadlearn.data.features import compute_features
    from quadlearn.data.spec import DatasetSpec
else:

    def __getattr__(name: str) -> object:
        """Import on first use, so that tabulating fields need not wait for pandas."""
        if name in __all__:
            for module in "spec", "datasets", "features", "feature_sets":
                if name in (members := vars(import_module(f"{__name__}.{module}"))):
                    return members[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


__all__ = [
    "Dataset",
    "DatasetSpec",
    "FeatureSet",
    "compute_features",
    "load_dataset",
    "named_feature_set",
    "population",
]
