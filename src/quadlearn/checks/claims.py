"""Statements against rows, one by one. `check` and `discover` both find counterexamples here."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from quadlearn.data.catalogue import Catalogue, Place
from quadlearn.data.family import Columns
from quadlearn.formulas import Formula
from quadlearn.formulas.tree import Name
from quadlearn.wording import counted, percent

_POWERS_OF_TEN = 10 ** np.arange(1, 13)


@dataclass(frozen=True)
class Implication:
    """What `quadlearn check` can test: the claim holds where all the premises do."""

    premises: tuple[Formula, ...]
    claim: Formula


class LazyColumns:
    """Quantities of some rows. Each is computed at most once, and only where it is needed.

    Masks of the rows are called `among`.
    """

    def __init__(self, rows: pd.DataFrame, catalogue: Catalogue) -> None:
        self.rows, self.catalogue = rows, catalogue
        self._values: dict[str, np.ndarray] = {}
        self._known: dict[str, np.ndarray] = {}

    def compute(self, names: Iterable[str], among: np.ndarray | None = None) -> None:
        """Names that are asked for together share their work, as the moduli of one number do."""
        wanted = self._all_if_none(among)
        lacking = {name: wanted & ~self._known.get(name, ~wanted) for name in names}
        if not (new := [name for name in lacking if lacking[name].any()]):
            return
        among = np.any([lacking[name] for name in new], axis=0)
        computed = self.catalogue.quantities(self.rows[among], new)
        for name in new:
            earlier = self._values.get(name, np.zeros(len(among), computed[name].dtype))
            self._values[name] = earlier.astype(np.result_type(earlier, computed[name]))
            self._values[name][among] = computed[name]
            self._known[name] = self._known.get(name, among) | among

    def quantities(self, names: Iterable[str], among: np.ndarray | None = None) -> Columns:
        """The named columns, and the id before them."""
        among = self._all_if_none(among)
        self.compute(names := [self.catalogue.id_name, *names], among)
        if not among.any():
            return {name: np.zeros(0) for name in names}
        return {name: self._values[name][among] for name in names}

    def values(self, formula: Formula, among: np.ndarray | None = None) -> np.ndarray:
        columns = self.quantities(formula.names, among)
        if isinstance(formula, Name):
            return columns[formula.name]
        self.catalogue.require_defined(
            values := formula.evaluate_exactly(columns), formula, columns
        )
        return values

    def meeting(self, conditions: Iterable[Formula], among: np.ndarray | None = None) -> np.ndarray:
        """Which of the rows meet all the conditions. Each sees only those that are still left."""
        left = self._all_if_none(among).copy()
        for condition in conditions:
            if left.any():
                columns = self.quantities(condition.names, left)
                left[left] = condition.evaluate(columns) == 1  # not where it is undefined
        return left

    def truth(self, implication: Implication, among: np.ndarray | None = None) -> np.ndarray:
        """0 for a counterexample, NaN where it applies and the claim is undefined, and else 1.

        The claim goes first: costly premises are then computed only where it does not hold.
        """
        among, truth = self._all_if_none(among), np.ones(len(self.rows))
        if among.any():
            truth[among] = implication.claim.evaluate(
                self.quantities(implication.claim.names, among)
            )
        truth[~self.meeting(implication.premises, truth != 1)] = 1
        return truth

    def places(self, among: np.ndarray) -> list[Place]:
        rows = self.rows[among]
        ranks, ids = self.catalogue.ranks(rows).tolist(), self.catalogue.ids(rows).tolist()
        return sorted(map(Place, ranks, ids))

    def least(self, among: np.ndarray) -> Place | None:
        ranks = self.catalogue.ranks(self.rows)
        return self.places(ranks == ranks[among].min())[0] if among.any() else None

    def _all_if_none(self, among: np.ndarray | None) -> np.ndarray:
        return np.ones(len(self.rows), dtype=bool) if among is None else among


@dataclass(frozen=True)
class Verdict:
    """Rows where the statement is undefined count among the errors."""

    by_decade: pd.DataFrame  # min_D and max_D, which bound the rank; fields, errors, share
    errors_by_outcome: dict[Any, int]
    undefined_by_decade: list[int]
    counterexamples: pd.DataFrame  # the first few errors, of either kind
    refuting: pd.DataFrame  # the first few rows where it is false
    first_undefined: pd.DataFrame
    noun: str

    @property
    def rows(self) -> int:
        return int(self.by_decade["fields"].sum())

    @property
    def errors(self) -> int:
        return int(self.by_decade["errors"].sum())

    @property
    def undefined(self) -> int:
        return sum(self.undefined_by_decade)

    @property
    def accuracy(self) -> float:
        return 1 - self.errors / self.rows

    def __str__(self) -> str:
        among = f", {self.undefined:,} undefined" if self.undefined else ""
        errors = counted(self.errors - self.undefined, "error")
        return f"{percent(self.accuracy, 4)} of {self.rows:,} {self.noun}s ({errors}{among})"


class Judged(NamedTuple):
    """Some rows, what is shown of each, and the `truth` of a statement there."""

    rows: pd.DataFrame
    shown: pd.DataFrame
    truth: np.ndarray


def check_claim(
    claim: Formula, shards: Iterable[pd.DataFrame], catalogue: Catalogue, keep: int = 10
) -> Verdict | None:
    def judged(rows: pd.DataFrame) -> Judged:
        columns = LazyColumns(rows, catalogue)
        shown = pd.DataFrame(columns.quantities([*catalogue.always_shown, *claim.names]))
        return Judged(rows, shown, columns.truth(Implication((), claim)))

    return tally((judged(shard) for shard in shards if len(shard)), catalogue, keep)


def tally(batches: Iterable[Judged], catalogue: Catalogue, keep: int) -> Verdict | None:
    """None if there is no row at all, of which anything would be true."""
    seen, errors, undefined, by_outcome = (Counter[Any]() for _ in range(4))
    first: list[pd.DataFrame] = []
    for rows, shown, truth in batches:
        fails, lacks = truth != 1, np.isnan(truth)
        decades = np.searchsorted(_POWERS_OF_TEN, catalogue.ranks(rows))
        for counts, among in (seen, slice(None)), (errors, fails), (undefined, lacks):
            counts.update(dict(enumerate(np.bincount(decades[among]).tolist())))
        if catalogue.outcome:
            by_outcome.update(shown[catalogue.outcome][fails].value_counts().to_dict())
        is_early = fails & (np.where(lacks, np.cumsum(lacks), np.cumsum(truth == 0)) <= keep)
        first.append(shown[is_early].set_axis(lacks[is_early]))
    if not first:
        return None
    by_decade = pd.DataFrame(
        {
            "min_D": 10**k + (k > 0),
            "max_D": 10 ** (k + 1),
            "fields": seen[k],
            "errors": errors[k],
            "share": 1 - errors[k] / seen[k],
        }
        for k in sorted(+seen)
    )
    least = pd.concat(first)  # its index says which are undefined
    kinds = (least, least[~least.index], least[least.index])
    either, refuting, lacking = (each.head(keep).reset_index(drop=True) for each in kinds)
    outcomes, lacks_by_decade = (
        dict(sorted(by_outcome.items())),
        [undefined[k] for k in sorted(+seen)],
    )
    return Verdict(by_decade, outcomes, lacks_by_decade, either, refuting, lacking, catalogue.noun)
