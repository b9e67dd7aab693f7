"""The table that ends a sweep."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import mean, stdev

from tabulate import tabulate

from quadlearn.launching.worker import Outcome

_NOT_A_CONTESTANT = ("seed", "tune.worker", "experiment")


def leaderboard(outcomes: Sequence[Outcome]) -> str:
    """Mean and standard deviation over seeds, ranked by cross-validation and never by test."""
    jobs = [
        (dict(each.partition("=")[::2] for each in outcome.overrides), outcome.run)
        for outcome in outcomes
        if outcome.run and "cv_accuracy" in outcome.run.metrics
    ]
    if not jobs:
        return ""
    keys = dict.fromkeys(key for overrides, _ in jobs for key in overrides)
    varied = [
        key
        for key in keys
        if key not in _NOT_A_CONTESTANT and len({overrides.get(key) for overrides, _ in jobs}) > 1
    ] or ["features", "model"]
    contestants: dict[tuple, dict[str, dict[str, float]]] = defaultdict(dict)
    for overrides, run in jobs:
        label = tuple(overrides.get(key, run.params.get(key, "")) for key in varied)
        contestants[label][run.params["seed"]] = run.metrics

    def values(label: tuple, metric: str) -> list[float]:
        return [100 * metrics[metric] for metrics in contestants[label].values()]

    rows = [
        [
            *label,
            len(contestants[label]),
            *(_spread(values(label, f"{part}_accuracy")) for part in ("cv", "test")),
        ]
        for label in sorted(contestants, key=lambda label: -mean(values(label, "cv_accuracy")))
    ]
    headers = [*varied, "seeds", "cv accuracy %", "test accuracy %"]
    return tabulate(rows, headers, disable_numparse=True)


def _spread(values: list[float]) -> str:
    return f"{mean(values):6.2f}" + (f" ± {stdev(values):.2f}" if len(values) > 1 else "")
