"""What is to be predicted, and all that follows from its type.

A further type is a subclass of `Target`, an entry in `TYPES`, and a rule in `task_of`.
"""

import numpy as np
import pandas as pd

from quadlearn.data.targets.base import Predictions, Target
from quadlearn.data.targets.classes import MOST_CLASSES, Classes
from quadlearn.data.targets.numbers import Numbers
from quadlearn.formulas.evaluation import is_long

__all__ = ["MOST_CLASSES", "TYPES", "Classes", "Numbers", "Predictions", "Target", "task_of"]

TYPES: dict[str, type[Target]] = {each.task: each for each in (Classes, Numbers)}


def task_of(target: Classes, values: np.ndarray) -> str:
    """What `task=auto` means for a target with these values."""
    is_number = (values.dtype.kind in "iuf" or is_long(values)) and len(
        pd.unique(values)
    ) > MOST_CLASSES
    return Numbers.task if is_number and not target.is_evidently_classes else Classes.task
