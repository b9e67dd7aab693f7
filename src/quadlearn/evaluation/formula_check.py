"""A formula and its thresholds against fields, one by one."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from quadlearn.data import compute_features
from quadlearn.data.targets import PARITIES, Target
from quadlearn.errors import UserError
from quadlearn.formulas import Formula
from quadlearn.formulas.thresholds import UNDEFINED, classify, fit_thresholds
from quadlearn.progress import note, progress_bar
from quadlearn.resources import require_memory

_BATCH_ROWS = 100_000


@dataclass(frozen=True)
class Verdict:
    """Fields where the formula is undefined count among the errors."""

    thresholds: tuple[float, ...]
    fields: int
    undefined: int
    errors_by_h: dict[int, int]
    counterexamples: pd.DataFrame  # the first few: D, d, h, value, predicted

    @property
    def errors(self) -> int:
        return sum(self.errors_by_h.values())

    @property
    def accuracy(self) -> float:
        return 1 - self.errors / self.fields

    def __str__(self) -> str:
        undefined = f", {self.undefined:,} of them undefined" if self.undefined else ""
        # Rounded down, so that 100% always means no error.
        percent = (self.fields - self.errors) * 10**6 // self.fields / 10**4
        shown = percent if percent > 99.999 else 100 * self.accuracy
        errors = f"{self.errors:,} error{'s' * (self.errors != 1)}"
        return f"{shown:.4f}% of {self.fields:,} fields ({errors}{undefined})"


def check_formula(
    formula: Formula,
    shards: Iterable[pd.DataFrame],
    classes: Sequence[int],
    thresholds: Sequence[float] | None = None,
    target: Target = Target.H,
    keep: int = 10,
) -> Verdict:
    """Test `formula` on field tables, keeping the first `keep` counterexamples.

    Without `thresholds`, the best ones for these very fields are fitted first.
    """
    batches: Iterable[pd.DataFrame] = _with_values(formula, shards)
    if thresholds is None:
        batches = list(batches)
        thresholds = _best_thresholds(batches, classes, target)
    fields, undefined, errors, first = 0, 0, Counter[int](), []
    for batch in batches:
        if not fields:
            _note_if_falling(batch, target)
        positions = classify(batch["value"].to_numpy(), thresholds)
        predicted = pd.Series(np.array(classes)[positions], index=batch.index, dtype="Int64")
        is_undefined = positions == UNDEFINED
        is_wrong = is_undefined | (predicted != target.labels(batch["h"]))
        wrong = batch.assign(predicted=predicted.mask(is_undefined))[is_wrong]
        if target is Target.PARITY:
            wrong["predicted"] = wrong["predicted"].map(PARITIES)
        first.append(wrong.head(max(0, keep - errors.total())))
        fields += len(batch)
        undefined += int(is_undefined.sum())
        errors.update(wrong["h"].tolist())
    counterexamples = pd.concat(first, ignore_index=True)
    return Verdict(
        tuple(thresholds), fields, undefined, dict(sorted(errors.items())), counterexamples
    )


def describe_rule(thresholds: Sequence[float], classes: Sequence[int], target: Target) -> str:
    """Such as `h=1 below 1.5, else h=2`."""
    steps = zip(map(target.describe, classes), thresholds, strict=False)
    below = [f"{name} below {threshold!r}" for name, threshold in steps]
    return ", ".join([*below, f"else {target.describe(classes[-1])}"])


def _note_if_falling(batch: pd.DataFrame, target: Target) -> None:
    ranks = batch["value"].rank(pct=True).groupby(target.labels(batch["h"])).mean()
    if ranks.iloc[0] - ranks.iloc[-1] > 0.05:
        low, high = map(target.describe, ranks.index[[0, -1]])
        note(f"Low values should mean {low}, but they go with {high}. Try the formula's negative.")


def _with_values(formula: Formula, shards: Iterable[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    seen = 0
    with progress_bar("Checking the formula", 0, unit="field") as bar:
        for shard in shards:
            for start in range(0, len(shard), _BATCH_ROWS):
                fields = shard.iloc[start : start + _BATCH_ROWS]
                values = formula.evaluate(compute_features(fields, formula.names))
                yield fields[["D", "d", "h"]].assign(value=values)
                bar.update(len(fields))
            seen += len(shard)
    if not seen:
        raise UserError("No field of these classes lies in that range. Widen the range.")


def _best_thresholds(
    batches: list[pd.DataFrame], classes: Sequence[int], target: Target
) -> tuple[float, ...]:
    require_memory(
        8 * (len(classes) + 10) * sum(map(len, batches)),
        "Fitting thresholds",
        "Give --threshold, or check fewer fields.",
    )
    values = np.concatenate([batch["value"] for batch in batches])
    labels = np.concatenate([target.labels(batch["h"]) for batch in batches])
    return fit_thresholds(values, np.searchsorted(classes, labels), len(classes))
