"""Symbolic classification: a formula whose value tells the classes apart."""

from quadlearn.learners.symbolic.classifier import SymbolicClassifier
from quadlearn.learners.symbolic.given import GivenFormula

__all__ = ["GivenFormula", "SymbolicClassifier"]
