"""The exact test: on rows that the search never saw, and then on all that there are."""

import math
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from quadlearn.checks.claims import Implication, LazyColumns
from quadlearn.data.catalogue import Place
from quadlearn.data.question import Question
from quadlearn.data.source import Holdout
from quadlearn.discovery.judge import Status
from quadlearn.discovery.luck import lucky_part_of_all
from quadlearn.discovery.rows import Rows
from quadlearn.discovery.statement import Statement, subject_of
from quadlearn.wording import counted

RISK = 0.001  # that luck confirms any statement of a run
FEWEST_UNSEEN = 60  # n rows that agree exclude exceptions commoner than 3/n, at 95%: here 1 in 20
# A statement is one of fewer than 2^price that are as short, so choosing it uses up so many bits.
_PRICE_OF_A_BIT, _PRICE = 2, 10
_NARROW = 2000  # a statement with fewer unseen rows is tested on further ones, if there are any


@dataclass
class Trial:
    """Of one direction of a statement."""

    implication: Implication
    unseen: int  # how many unseen rows it applies to
    passed_unseen: bool
    counterexample: Place | None  # the least, apart from the small rows
    exceptions: frozenset[Place] = frozenset()  # among the small rows
    reach: int = 0  # it has been tested on every row up to this rank


class Confirmation:
    """A row that lacks a quantity of a claim is passed over, and that name joins the `gaps`. On any
    other row, a claim that is undefined fails."""

    def __init__(
        self, question: Question, holdout: Holdout, searched: Rows, proposals: int
    ) -> None:
        self._question, self._holdout, self._searched = question, holdout, searched
        self._subject = subject_of(question.formula)
        self._needed = math.log2(max(proposals, 1) / RISK)
        self._columns = LazyColumns(holdout.unseen, question.catalogue)
        answers = self._columns.values(self._subject) if len(holdout.unseen) else np.zeros(0)
        self.unseen = Rows(self._columns, np.arange(len(answers)), answers)
        self.trials: dict[Statement, Trial] = {}
        self.gaps: set[str] = set()
        self.checked_to = holdout.checked_to

    def test(
        self, statement: Statement, length: float, rivals: Sequence[Statement]
    ) -> tuple[Status, str]:
        """On the unseen rows. Luck is judged against what the `rivals` leave open."""
        trials = [*map(self._trial, statement.directions)]
        if not all(each.passed_unseen for each in trials):
            return "refuted", ""
        if (count := min(each.unseen for each in trials)) < FEWEST_UNSEEN:
            rows = counted(count, f"unseen {self._question.source.noun}")
            return "untested", f"it applies to {rows}, and needs {FEWEST_UNSEEN}"
        price = _PRICE_OF_A_BIT * length + _PRICE
        if doubt := lucky_part_of_all(
            statement, self.unseen, self._needed, self._searched, price, rivals
        ):
            return "untested", f"it may be luck, as {doubt}"
        return "confirmed", ""

    def complete(self, statements: Iterable[Statement], dataset: LazyColumns) -> None:
        """Test these on all other rows that the dataset is drawn from, and a narrow one further.
        For a refuted one, the least counterexample is sought."""
        holdout, source, catalogue = self._holdout, self._question.source, self._question.catalogue
        self.trials = {x: self.trials[x] for each in statements for x in each.directions}
        for trial in self.trials.values():
            trial.reach = max(holdout.last, holdout.further * (trial.unseen < _NARROW))
            self._seek_counterexample(trial, dataset, np.ones(len(dataset.rows), bool))
        if self.trials:
            end = max(map(_end, self.trials.values()))
            self._sweep(source.ascending(catalogue, end), catalogue.ranks(dataset.rows))

    def continued(self, check_to: int) -> "Confirmation":
        """A copy that has also tested every row up to `check_to`."""
        further, question = copy(self), self._question
        further.trials = {x: replace(trial, reach=check_to) for x, trial in self.trials.items()}
        shards = question.source.ascending(question.catalogue, check_to, self.checked_to)
        further._sweep(shards, np.zeros(0, int))
        further.checked_to = check_to
        return further

    def _trial(self, statement: Statement) -> Trial:
        if statement not in self.trials:
            implication = statement.implication(self._subject)
            applies = self.unseen.applying(statement)
            least = self._columns.least(self._failing(implication, self._columns, applies))
            self.trials[statement] = Trial(implication, int(applies.sum()), not least, least)
            self.gaps |= {x for x in statement.claim_names if pd.isna(self.unseen.column(x)).any()}
        return self.trials[statement]

    def _sweep(self, shards: Iterable[pd.DataFrame], done: np.ndarray) -> None:
        """`done` are the ranks of rows that need no further test."""
        catalogue, pending = self._question.catalogue, [*self.trials.values()]
        for shard in shards if pending else ():
            if self._question.lacks_some and len(shard):
                shard = self._question.having_target(shard)
            if shard.empty:
                continue
            columns, ranks = LazyColumns(shard, catalogue), catalogue.ranks(shard)
            is_new = ~np.isin(ranks, done)
            # Names that are computed together share their work.
            wide = (x.implication.claim for x in pending if not x.implication.premises)
            last = min(map(_end, (x for x in pending if not x.counterexample)), default=0)
            columns.compute(
                {name for claim in wide for name in claim.names}, is_new & (ranks <= last)
            )
            for trial in pending:
                self._seek_counterexample(trial, columns, is_new & (ranks <= _end(trial)))
            if not (pending := [each for each in pending if _end(each) > ranks.max()]):
                break

    def _seek_counterexample(self, trial: Trial, columns: LazyColumns, among: np.ndarray) -> None:
        applies = columns.meeting(trial.implication.premises, among)
        fails = self._failing(trial.implication, columns, applies)
        is_small = columns.catalogue.ranks(columns.rows) <= self._holdout.small
        trial.exceptions |= set(columns.places(fails & is_small))
        found = filter(None, [trial.counterexample, columns.least(fails & ~is_small)])
        trial.counterexample = min(found, default=None)

    def _failing(
        self, implication: Implication, columns: LazyColumns, applies: np.ndarray
    ) -> np.ndarray:
        fails = applies.copy()
        if applies.any():
            quantities = columns.quantities(implication.claim.names, applies)
            lacking = {name: pd.isna(quantities[name]) for name in implication.claim.names}
            self.gaps |= {name for name in lacking if lacking[name].any()}
            fails[applies] = (implication.claim.evaluate(quantities) != 1) & ~np.any(
                [*lacking.values()], axis=0
            )
        return fails


def _end(trial: Trial) -> int:
    """The rank beyond which no row can change its outcome."""
    return trial.counterexample.rank if trial.counterexample else trial.reach
