"""Metrics, importance and plots: what a run finds out about a model."""
