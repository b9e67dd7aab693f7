"""What `describe` and `murmuration` say of a plain table."""

import math
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from tabulate import tabulate

from quadlearn.data.family import Columns
from quadlearn.data.features import feature_table
from quadlearn.data.targets import Classes
from quadlearn.errors import UserError
from quadlearn.findings import Findings
from quadlearn.formulas.evaluation import as_floats, is_long, is_text
from quadlearn.formulas.operations import is_small_integer
from quadlearn.learners.preprocessing import require_numbers
from quadlearn.survey import Profile, Survey
from quadlearn.survey.figures import class_captions, legend_dots
from quadlearn.survey.murmuration import MAX_PRIME, Averages, Murmuration, Ranges, Wave, labelled

_SHOWN, _DRAWN, _BINS = 30, 12, 30


class TableSurvey(Survey):
    wave = Wave("The mean of a_p", "mean of $a_p$", 0)

    def describe(self, settings: Profile) -> tuple[Findings, str]:
        question, catalogue = self.question, self.question.catalogue
        rows, usable = question.classified(), catalogue.usable_columns
        columns = catalogue.quantities(rows, catalogue.file_columns)
        summary = pd.DataFrame(
            _summary(name, columns[name], name == catalogue.id_name, name in usable)
            for name in catalogue.file_columns
        )
        files: dict[str, Any] = {"columns.csv": summary}
        numbers = {name: columns[name] for name in usable if columns[name].dtype.kind in "if"}
        if numbers:
            files["columns.png"] = _histograms(
                dict(islice(numbers.items(), _DRAWN)), rows, question.classes
            )
        cells = summary.astype(object).where(summary.notna(), None).head(_SHOWN).to_dict("list")
        lines = [
            f"{len(rows):,} rows {question.source.scope}",
            tabulate(cells, "keys", floatfmt=".6g", intfmt=","),
        ]
        if len(summary) > _SHOWN:
            lines.append(f"columns.csv has {len(summary) - _SHOWN:,} more columns.")
        if question.asked:
            files["by_class.csv"] = counts = (
                rows["label"].value_counts().sort_index().reset_index(name="fields")
            )
            lines += ["", tabulate(counts.to_dict("list"), [question.asked, "rows"], intfmt=",")]
        return Findings({"fields": len(rows)}, files=files), "\n".join(lines)

    def ranges(self, settings: Murmuration) -> Ranges:
        question, catalogue = self.question, self.question.catalogue
        self._coefficients(settings)  # refuses a table without them before there is a run
        rows, sizes = question.dataset.rows.assign(X=1), catalogue.sizes(question.dataset.rows)
        title = f"Rows {question.source.scope}"
        if settings.X:
            if not catalogue.order:
                raise UserError("X is a range of sizes. Add dataset.order=COLUMN, or leave out X.")
            ranges = [
                rows[(sizes >= X) & (sizes <= 2 * X)].assign(X=X) for X in np.unique(settings.X)
            ]
            if any(each.empty for each in ranges):
                raise UserError(f"For some X, no row has X <= {catalogue.order} <= 2X. Change X.")
            rows = pd.concat(ranges, ignore_index=True)
            title = f"{title}, X ≤ {catalogue.order} ≤ 2X"
        labels, captions = labelled(question, rows, settings.by_class)
        return Ranges(title, rows.assign(label=labels), captions)

    def averages(self, settings: Murmuration, rows: pd.DataFrame) -> Averages:
        values = feature_table(rows, names := self._coefficients(settings), self.question.catalogue)
        require_numbers(values, "A murmuration")
        primes, tables = [int(name[1:]) for name in names], []
        for label, members in values.groupby(rows["label"]):
            columns = {
                "p": primes,
                "fields": len(members),
                "mean": members.mean(),
                "stderr": members.sem(),
            }
            tables.append(pd.DataFrame({"label": label} | columns))
        return Averages(pd.concat(tables, ignore_index=True), primes[-1])

    def _coefficients(self, settings: Murmuration) -> list[str]:
        return self.question.catalogue.expanded(f"ap:{settings.max_prime or MAX_PRIME}", 0)


def _summary(name: str, column: np.ndarray, is_id: bool, is_usable: bool) -> dict[str, object]:
    known = pd.Series(column).dropna()
    counts = {"missing": len(column) - len(known), "values": known.nunique()}
    if is_text(column):
        return {
            "column": name,
            "holds": "the id" if is_id else "a category" if is_usable else "text",
        } | counts
    numbers = pd.Series(as_floats(known.to_numpy()) if is_long(column) else known)
    holds = "whole numbers" if (numbers == np.floor(numbers)).all() else "numbers"
    extent = {"least": numbers.min(), "median": numbers.median(), "greatest": numbers.max()}
    return {"column": name, "holds": holds} | counts | extent


def _histograms(columns: Columns, rows: pd.DataFrame, target: Classes) -> Figure:
    captions, colours = class_captions(rows, target)
    across = min(len(columns), 4)
    down = math.ceil(len(columns) / across)
    figure = Figure(figsize=(max(3 * across, 5), 0.6 + 2.3 * down), dpi=110, layout="constrained")
    for place, (name, column) in enumerate(columns.items(), 1):
        axes, known = figure.add_subplot(down, across, place), np.isfinite(column)
        parts = [column[known & (captions == caption)] for caption in colours]
        axes.hist(parts, _edges(column[known]), stacked=True, color=[*colours.values()])
        axes.set_title(name, fontsize=10, parse_math=False)
        axes.spines[["top", "right"]].set_visible(False)
    figure.supylabel("rows")
    figure.legend(handles=legend_dots(colours), loc="outside lower center", ncols=4, frameon=False)
    return figure


def _edges(values: np.ndarray) -> list[float]:
    """Each bin of whole numbers holds equally many of them, or the bars would show a false beat."""
    if not len(values) or not is_small_integer(values).all():
        return np.histogram_bin_edges(values, _BINS).tolist()
    low, high = float(values.min()), float(values.max())
    width = math.ceil((high - low + 1) / _BINS)
    return np.arange(low - 0.5, high + width, width).tolist()
