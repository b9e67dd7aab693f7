"""Symbolic classification: search for a formula whose value tells the classes apart."""

from quadlearn.learners.symbolic.classifier import SymbolicClassifier

__all__ = ["SymbolicClassifier"]
