"""The paper's supervised experiments, and ours beyond them."""

import io
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from quadlearn.evaluation.plots import discriminant_plot
from quadlearn.evaluation.style import GREY, new_plot
from quadlearn.studies.catalogue import load_study
from quadlearn.studies.report.blocks import (
    NOT_GIVEN,
    Block,
    Picture,
    Remark,
    Table,
    accuracy_cell,
    accuracy_verdict,
    average,
    interval,
    order_verdict,
    percent,
    picture,
    run_ids,
)
from quadlearn.studies.results import Results, StoredRun

_OURS = "test % (95% interval)"


def rows(results: Results) -> Iterator[Block]:
    table, at_chance = [], []
    for features, published in results.study.published["accuracy"].items():
        if runs := results.having(features=features):
            columns = runs[0].params["features.columns"].strip("[]").replace("'", "")
            ours = [accuracy_cell(runs), accuracy_verdict(published, runs), run_ids(runs)]
            table.append([features, columns, percent(published), *ours])
            if interval(runs)[0] <= average(runs, "baseline_accuracy") + 0.01:
                at_chance.append(features)
    headers = ["row", "features", "paper", _OURS, "verdict", "run"]
    caption = "Test accuracy of LightGBM on d13, in %; ap:N is a_p for the primes up to N"
    yield Table("rows", caption, headers, table)
    if at_chance:
        yield Remark(
            f"We cannot tell {', '.join(at_chance)} from chance, where the paper has 53 to 55%.",
            results.study.command_line,
        )


def boosters(results: Results) -> Iterator[Block]:
    table = []
    for model, figures in results.study.published.items():
        for run in results.having(model=model):
            for name, published in figures.items():
                train, test = run.metrics[f"train_{name}"], run.metrics[f"test_{name}"]
                held_out = f"{test:.4f}"
                if name == "accuracy":
                    held_out += " ({:.4f} to {:.4f})".format(*interval([run]))
                ours = [f"{train:.4f}", order_verdict(published, train, 0.001), held_out]
                table.append([model, name, f"{published:.4f}", *ours, run_ids([run])])
    headers = [
        "model",
        "metric",
        "paper, training",
        "ours, training",
        "verdict",
        "ours, test",
        "run",
    ]
    yield Table("boosters", "Scores on d12; they agree if within 0.001", headers, table)
    yield Remark(
        "The paper's 99% for h=1 against h=2 is a score on the training set. Our models see only "
        "which primes below 1000 ramify, which cannot tell D=4p from D=8p. They hardly overfit, "
        "so their training and test scores are close.",
        "python train.py dataset=d12 features=ap",
    )
    for path, subject in {
        "plots/ks.png": "KS plot",
        "importance/permutation.png": "Permutation importance",
        "plots/confusion.png": "Confusion matrix",
        "plots/roc.png": "ROC curve",
        "plots/calibration.png": "Calibration",
        "plots/learning.png": "Learning curve",
    }.items():
        for run in results.runs:
            yield picture(run, path, f"{subject}: {run.params['model']}")


def learners(results: Results) -> Iterator[Block]:
    yield Remark(
        "The paper compares learners in a picture, with LightGBM and CatBoost among the best. "
        "Ours are compared on d12_sc, a balanced sample of d12, and ranked by cross-validation."
    )
    yield accuracy_table(results, "model")


def best_learners(results: Results) -> Iterator[Block]:
    published = load_study("rows").published["accuracy"]
    groups = results.grouped("features", "model")
    feature_sets, models = (list(dict.fromkeys(names)) for names in zip(*groups, strict=True))
    table = []
    for features in feature_sets:
        best = max(models, key=lambda model: average(groups[features, model], "cv_accuracy"))
        runs, paper = groups[features, best], published.get(features)
        verdict = accuracy_verdict(paper, runs) if paper else NOT_GIVEN
        figures = [percent(paper) if paper else NOT_GIVEN, accuracy_cell(runs), verdict]
        table.append([features, best, *figures, run_ids(runs)])
    headers = ["row", "best by cross-validation", "paper", _OURS, "verdict", "runs"]
    yield Table("best_learners", "Test accuracy on d13, in %: mean over seeds", headers, table)
    grid = [
        [model, *(percent(average(groups[each, model], "test_accuracy")) for each in feature_sets)]
        for model in models
    ]
    yield Table("all_learners", "Mean test accuracy, in %", ["model", *feature_sets], grid)


def continued_fraction(results: Results) -> Iterator[Block]:
    yield Remark("For a short period these steps reveal part of R, or all of it.")
    groups = {int(steps): runs for (steps,), runs in results.grouped("features.steps").items()}
    means = np.array([average(runs, "test_accuracy") for runs in groups.values()])
    reach = np.abs(np.array([interval(runs) for runs in groups.values()]).T - means)
    figure, axes = new_plot("Accuracy without the regulator", "Steps", "Test accuracy")
    axes.errorbar(list(groups), means, reach, fmt="o-", capsize=3)
    axes.axhline(0.5, color=GREY, linestyle=":")
    axes.set_xscale("log")
    axes.set_xticks(list(groups), map(str, groups))
    axes.minorticks_off()
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    yield accuracy_table(results, "features.steps")
    yield _drawn(figure, "Accuracy against steps of the continued fraction", [])


def extrapolation(results: Results) -> Iterator[Block]:
    curves = {run.params["model"]: run.table("accuracy_by_D.csv") for run in results.runs}
    table = [
        [
            f"{windows[0].min_D:,} to {windows[0].max_D:,}",
            f"{windows[0].fields:,}",
            *(f"{percent(w.accuracy)} ({percent(w.low)} to {percent(w.high)})" for w in windows),
        ]
        for windows in zip(*(curve.itertuples() for curve in curves.values()), strict=True)
    ]
    caption = f"Accuracy in % on each window, with 95% intervals (runs {run_ids(results.runs)})"
    yield Table("extrapolation", caption, ["D", "fields", *curves], table)
    for run in results.runs:
        if "formula" in run.tags:
            yield Remark(f"The formula that {run.params['model']} found: {run.tags['formula']}")
    figure = discriminant_plot(_merged(curves), int(results.runs[0].params["dataset.max_D"]))
    yield _drawn(figure, "Accuracy beyond the training range", results.runs)


def more_classes(results: Results) -> Iterator[Block]:
    yield accuracy_table(results, "dataset", "target", "features", "model")
    if run := results.first(target="h", features="row10", model="loglinear"):
        yield picture(run, "plots/confusion.png", "loglinear on row10, with five classes")


def any_study(results: Results) -> Iterator[Block]:
    """For a study with no section of its own."""
    if results.study.command == "train":
        yield accuracy_table(results, "dataset", "features", "model")
    else:
        table = [[run.params["dataset"], run.name, run_ids([run])] for run in results.runs]
        yield Table(results.study.name, "Runs", ["dataset", "name", "run"], table)


def accuracy_table(results: Results, *keys: str) -> Table:
    """A row for each value of `keys` and of whatever else the study varies, averaged over seeds."""
    keys = tuple(dict.fromkeys([*keys, *_varied(results)]))
    groups = list(results.grouped(*keys).items())
    if keys == ("model",):
        groups.sort(key=lambda group: -average(group[1], "cv_accuracy"))
    table = [
        [
            *label,
            *(percent(average(runs, f"{name}_accuracy")) for name in ("baseline", "cv")),
            accuracy_cell(runs),
            run_ids(runs),
        ]
        for label, runs in groups
    ]
    headers = [*keys, "majority %", "cv %", _OURS, "runs"]
    return Table(results.study.name, "Accuracy", headers, table)


def _varied(results: Results) -> list[str]:
    """The params that the study's overrides set, and that differ between its runs."""
    overrides = [*" ".join(results.study.sweeps).split(), *results.changes]
    logged = dict.fromkeys(name for run in results.runs for name in run.params)
    names = []
    for key in (each.partition("=")[0].lstrip("+~") for each in overrides):
        # A key whose value is a mapping is logged as one param for each entry.
        names += [key] if key in logged else [name for name in logged if name.startswith(f"{key}.")]
    repeats = ("seed", "tune.worker")
    return [name for name in names if name not in repeats and len(results.grouped(name)) > 1]


def _merged(curves: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Equal curves would hide one another, so they share a label."""
    return {
        " and ".join(name for name, other in curves.items() if other.equals(curve)): curve
        for curve in curves.values()
    }


def _drawn(figure: Figure, caption: str, runs: list[StoredRun]) -> Picture:
    figure.savefig(png := io.BytesIO(), format="png")
    return Picture(caption, png.getvalue(), run_ids(runs))
