"""The table that ends a sweep."""

from collections.abc import Sequence
from statistics import mean, stdev

from tabulate import SEPARATING_LINE, tabulate

from quadlearn.launching.worker import Outcome
from quadlearn.tracking.history import RunSummary
from quadlearn.tracking.standings import Contest

_NOT_A_CONTESTANT = ("seed", "tune.worker", "experiment")


def leaderboard(outcomes: Sequence[Outcome]) -> str:
    """Never ranked by test. A rule parts runs on different data or targets."""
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
    boards: dict[Contest, dict[tuple, dict[str, RunSummary]]] = {}
    for overrides, run in jobs:
        label = tuple(overrides.get(key, run.params.get(key, "")) for key in varied)
        boards.setdefault(Contest.of(run), {}).setdefault(label, {})[run.params["seed"]] = run

    rows: list[list | str] = []
    for board in boards.values():
        ranked = sorted(board.items(), key=lambda entry: -mean(_percent(entry[1], "cv")))
        rows += [SEPARATING_LINE] if rows else []
        rows += [
            [*label, len(seeds), *(_spread(_percent(seeds, part)) for part in ("cv", "test"))]
            for label, seeds in ranked
        ]
    headers = [*varied, "seeds", "cv accuracy %", "test accuracy %"]
    legend = "Mean ± standard deviation over seeds, ranked by cross-validation"
    legend += " within each question." if len(boards) > 1 else "."
    return f"{legend}\n{tabulate(rows, headers, disable_numparse=True)}"


def _percent(seeds: dict[str, RunSummary], part: str) -> list[float]:
    return [100 * run.metrics[f"{part}_accuracy"] for run in seeds.values()]


def _spread(values: list[float]) -> str:
    return f"{mean(values):6.2f}" + (f" ± {stdev(values):.2f}" if len(values) > 1 else "")
