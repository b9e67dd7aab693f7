"""The formula language shared by searches, derived features and `quadlearn check`."""

from quadlearn.formulas.parser import MAX_DEPTH, MAX_LENGTH, parse
from quadlearn.formulas.tree import Formula

__all__ = ["MAX_DEPTH", "MAX_LENGTH", "Formula", "parse"]
