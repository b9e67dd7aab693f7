"""What a symbolic run records beyond the usual: its formula, and how that fares on every row."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from sklearn.pipeline import Pipeline

from quadlearn.checks.formulas import (
    Batch,
    check_formula,
    describe_rule,
    measure_deviations,
    with_values,
)
from quadlearn.data.question import Question
from quadlearn.data.splits import Parts
from quadlearn.data.targets import Classes
from quadlearn.data.targets.base import Score
from quadlearn.findings import Findings
from quadlearn.learners.symbolic.base import FormulaClassifier, FormulaModel
from quadlearn.plotting import GREY, colour, literal, new_plot, score_axis

_LISTED_ROWS = 1000


def formula_findings(pipeline: Pipeline, question: Question, parts: Parts) -> Findings:
    model = pipeline[-1]
    formula = model.formula_
    test_values = model.formula_values(pipeline[:-1].transform(parts.X_test))
    batches = with_values(formula, question, question.population(quiet=True))
    findings = Findings(
        metrics={"formula_size": formula.size, "test_undefined": int(np.isnan(test_values).sum())},
        tags={"formula": str(formula)},
        files={
            "formula/formula.tex": f"{formula.latex()}\n",
            "formula/front.csv": model.front_,
            "formula/front.png": _front_plot(model.front_, parts.target.leading),
        },
    )
    if isinstance(model, FormulaClassifier):
        return findings | _of_classes(model, batches, test_values, parts, question)
    return findings | _of_numbers(model, batches, parts.target.noun)


def _of_classes(
    model: FormulaClassifier,
    batches: Iterable[Batch],
    test_values: np.ndarray,
    parts: Parts,
    question: Question,
) -> Findings:
    target = question.classes
    thresholds, classes = model.thresholds_, model.classes_.tolist()
    rule = describe_rule(thresholds, classes, target)
    verdict = check_formula(batches, question, classes, thresholds, _LISTED_ROWS)
    return Findings(
        metrics={
            "all_fields": verdict.rows,
            "all_fields_accuracy": verdict.accuracy,
            "all_fields_errors": verdict.errors,
            "all_fields_undefined": verdict.undefined,
        },
        tags={"threshold": " ".join(map(repr, thresholds)), "on_all_fields": str(verdict)},
        files={
            "formula/formula.txt": f"{model.formula_}\n{rule}\n",
            "formula/values.png": _values_plot(test_values, parts, target, thresholds),
            "formula/counterexamples.csv": verdict.counterexamples,
        },
    )


def _of_numbers(model: FormulaModel, batches: Iterable[Batch], noun: str) -> Findings:
    deviations = measure_deviations(batches, _LISTED_ROWS, noun)
    metrics = {
        "all_fields": deviations.rows,
        "all_fields_max_relative_error": deviations.max_relative_error,
        "all_fields_mean_relative_error": deviations.mean_relative_error,
        "all_fields_max_error": deviations.max_error,
        "all_fields_zeros": deviations.zeros,
        "all_fields_undefined": deviations.undefined,
    }
    return Findings(
        metrics={name: value for name, value in metrics.items() if not np.isnan(value)},
        tags={"on_all_fields": str(deviations)},
        files={
            "formula/formula.txt": f"{model.formula_}\n",
            "formula/worst_fields.csv": deviations.worst,
        },
    )


def _front_plot(front: pd.DataFrame, score: Score) -> Figure:
    figure, axes = new_plot(
        "The best formula of each size, on the training part",
        "size (numbers, names and operations)",
        "",
    )
    scores, chosen = front[f"train_{score.key}"], front["chosen"]
    axes.step(front["size"], scores, "o-", where="post")
    label = "chosen: " + format(scores[chosen].item(), ".2%" if score.unit == "%" else ".4f")
    axes.plot(front["size"][chosen], scores[chosen], "*", markersize=16, label=label)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    score_axis(axes, score.name, score.unit)
    axes.legend(loc="lower right", borderpad=0.8)
    return figure


def _values_plot(
    values: np.ndarray, parts: Parts, target: Classes, thresholds: tuple[float, ...]
) -> Figure:
    figure, axes = new_plot(
        "Values of the formula on the test part",
        "value (outliers in the end bins)",
        f"{target.noun}s",
    )
    defined = ~np.isnan(values)
    bulk = np.quantile(values[defined], [0.002, 0.998]) if defined.any() else ()
    bins = np.histogram_bin_edges([*bulk, *thresholds], bins=120)
    labels = np.unique(parts.y_test)
    for position, label in enumerate(labels):
        shown = np.clip(values[defined & (parts.y_test == label)], bins[0], bins[-1])
        counts, _ = np.histogram(shown, bins)
        name = literal(target.caption(label)) if len(labels) <= 12 else None
        axes.stairs(counts, bins, fill=True, alpha=0.7, color=colour(position), label=name)
    for position, threshold in enumerate(thresholds):
        axes.axvline(threshold, color=GREY, linestyle="--", label=None if position else "threshold")
    axes.set_ylim(top=1.25 * axes.get_ylim()[1])
    axes.legend(loc="upper center", ncols=5, fontsize=9, framealpha=1, edgecolor="none")
    return figure
