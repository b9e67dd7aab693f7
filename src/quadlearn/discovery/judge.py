"""The judge ranks the proposals of every form, and drops those that follow from others.

A statement's score is its `worth` on the average row, for its length. The best is tested, and if it
stands, what it rules out counts less for the rest. Then the next best is taken.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import Literal, NamedTuple

import numpy as np

from quadlearn.discovery.luck import lucky_part
from quadlearn.discovery.rows import Rows
from quadlearn.discovery.search import Search
from quadlearn.discovery.statement import Form, Statement, prime_powers
from quadlearn.discovery.worth import WrongValues
from quadlearn.progress import progress_bar

Status = Literal["confirmed", "untested", "refuted"]
# The exact test. It is given a length and some confirmed rivals, and says why one is untested.
Test = Callable[[Statement, float, Sequence[Statement]], tuple[Status, str]]

_HALVING = 5  # a statement that is so many bits longer must score twice as much
_POWER = 0.75  # of its worth, so that a weak statement on all rows beats a strong one on a few
# A wrong value counts this much for each statement above that rules it out and is alike, or leaves
# nothing open on that row. It does so again for each in the same quantities.
_FADING = 0.4
_TIRING = 0.8  # a statement counts this much for each of its form above it
_LEAST_NEWS = 0.1  # the share of its worth that a statement must add, or it follows from others
_RIVALS = 4  # statements above, to which its success may be due


class Ruling(NamedTuple):
    """A case that a relation settles is listed all the same, and `follows_from` that relation."""

    statement: Statement
    status: Status
    reason: str
    follows_from: Statement | None = None


class Judge:
    def __init__(
        self, search: Search, rows: Rows, proposals: Sequence[Statement], test: Test
    ) -> None:
        self._search, self._rows, self._proposals, self._test = search, rows, proposals, test
        self._wrong = WrongValues(search, rows, proposals)
        # The rows that each speaks of, as the bits of a number.
        self._extents = {x: int.from_bytes(np.packbits(rows.applying(x))) for x in proposals}
        self._most = min(15 + math.isqrt(len(rows)) // 10, 45)  # of a kind. More rows bear out more
        self._kept: list[Statement] = []
        self._confirmed: list[Statement] = []
        self._faded: dict[Statement, tuple[int, np.ndarray]] = {}  # by so many of the kept ones
        self._is_sound, self._numbers = cache(self._stands_alone), cache(self._numbers_of)
        self._overlap, self._length = cache(self._overlap_of), cache(search.length)
        self._wholes = defaultdict[frozenset[str], list[Statement]](list)
        for each in proposals:
            if each.form != "case":
                self._wholes[self._numbers(each.claim_names)].append(each)
            elif each.converse and len(each.converse.where) == 1:  # it takes nothing as given
                self._wholes[self._numbers(each.names)].append(each)
        self._bits = {
            number: math.log2(each.kinds + 1)
            for each in search.quantities
            for number in self._numbers(each.formula.names)
        }

    def rulings(self) -> list[Ruling]:
        """The best first. A score can only fall as others are kept, so it is brought up to date
        only when it leads."""
        scales = [
            self._extents[x].bit_count() * 2 ** (-self._length(x) / _HALVING)
            for x in self._proposals
        ]
        queue = sorted((-scale * self._wrong.greatest_worth, at) for at, scale in enumerate(scales))
        rulings, spent = list[Ruling](), Counter[tuple[Form, int]]()
        with progress_bar("Judging", len(queue), "statement") as bar:
            while queue:
                statement = self._proposals[at := heapq.heappop(queue)[1]]
                kind = statement.form, min(prime_powers(statement.modulus or 1), default=0)
                is_answer = self._is_of_target(statement) or (
                    kind[0] == "identity" and not statement.where
                )
                has_room = is_answer or spent[kind] < self._most
                score = scales[at] * self._news(statement) if has_room else 0
                if score and queue and score < -queue[0][0]:
                    heapq.heappush(queue, (-score, at))
                    continue
                if not has_room:
                    self._search.leave_out(f"statements of one kind after the best {self._most}")
                elif score and (ruling := self._ruling(statement)):
                    rulings.append(ruling)
                    spent[kind] += ruling.status != "refuted"
                bar.update()
        return rulings

    def _is_of_target(self, statement: Statement) -> bool:
        """Whether it is a case that gives the target, as one about its parity does not."""
        return statement.form == "case" and statement.left == self._search.target

    def _ruling(self, statement: Statement) -> Ruling | None:
        """None for one that is needless, or that the searched rows do not bear out."""
        source = self._source(statement, self._confirmed)
        is_plain_case = self._is_of_target(statement) and not statement.converse
        is_listed = source is None or (is_plain_case and source.form != "case")
        if not (is_listed and self._is_borne_out(statement)):
            return None
        status, reason = self._test(
            statement, self._length(statement), [] if source else self._rivals(statement)
        )
        if status != "refuted" and not source:
            if self._owes_to_untested(statement, status):
                return None
            self._kept.append(statement)
            self._confirmed += [statement] if status == "confirmed" else []
        return Ruling(statement, status, reason, source)

    def _rivals(self, statement: Statement) -> list[Statement]:
        """The confirmed ones that rule out most of what it does."""
        wrong = self._wrong
        left = {
            x: (wrong.ruled_out(statement) & ~wrong.ruled_out_by(x, statement)).sum()
            for x in self._confirmed
        }
        return sorted(left, key=left.__getitem__)[:_RIVALS]

    def _owes_to_untested(self, statement: Statement, status: Status) -> bool:
        """A confirmed one may be a part of an untested one. But it may not join that to others, and
        so borrow their evidence."""
        untested = [each for each in self._kept if each not in self._confirmed]
        if not (untested and self._source(statement, self._kept)):
            return False
        return status == "untested" or not any(self._implies(x, statement) for x in untested)

    # What it adds

    def _news(self, statement: Statement) -> float:
        """Its worth on a row, as far as those that are kept have not ruled out the same values."""
        wrong, ruled_out = self._wrong, self._wrong.ruled_out(statement)
        done, weights = self._faded.get(statement, (0, ruled_out.astype(np.float32)))
        for each in self._kept[done:]:
            shared = self._overlap(statement.claim_names, each.claim_names)
            likeness = np.maximum(wrong.decided_by(each, statement), statement.likeness(each))
            fading = _FADING ** (shared + likeness[:, None])
            weights *= np.where(wrong.ruled_out_by(each, statement), fading, 1)
        self._faded[statement] = len(self._kept), weights
        fresh = weights.sum(axis=1) / ruled_out.sum(axis=1).clip(1)
        worth, above = wrong.worth(statement), sum(x.form == statement.form for x in self._kept)
        share = worth.any() and fresh @ worth / worth.sum()
        return float(share and share * worth.mean() ** _POWER * _TIRING**above)

    def _overlap_of(self, ours: tuple[str, ...], theirs: tuple[str, ...]) -> float:
        """The share of our quantities that they have too. One with few values counts little."""
        own = self._numbers(ours)
        shared = sum(self._bits.get(name, 1) for name in sorted(own & self._numbers(theirs)))
        return shared and shared / sum(self._bits.get(name, 1) for name in sorted(own))

    def _numbers_of(self, names: tuple[str, ...]) -> frozenset[str]:
        """Two residues of one number count as one quantity."""
        residue = self._search.question.catalogue.residue
        return frozenset(found.number if (found := residue(name)) else name for name in names)

    # Whether it is true

    def _is_borne_out(self, statement: Statement) -> bool:
        """Whether it holds on all searched rows, with more bits of evidence than it is long."""
        rows = self._rows
        for each in statement.directions:
            if (rows.values(each.claim, np.flatnonzero(rows.applying(each))) == 0).any():
                return False
        return not lucky_part(statement, rows, self._length(statement))

    def _stands_alone(self, statement: Statement) -> bool:
        return (
            self._is_borne_out(statement)
            and self._test(statement, self._length(statement), [])[0] == "confirmed"
        )

    # Whether it follows from others

    def _source(self, statement: Statement, kept: Sequence[Statement]) -> Statement | None:
        """The one that it chiefly follows from, among those `kept` and those that it gives way to.

        Only kept statements in its own quantities count together, so that a definition hides no
        theorem. Any other must imply it by itself.
        """
        names, claimed = self._numbers(statement.names), self._numbers(statement.claim_names)
        peers, worth = [x for x in kept if self._numbers(x.names) <= names], self._wrong.worth
        # A few congruences rule out nearly any wrong value, and yet leave most questions open.
        if statement.form not in ("case", "divisibility"):
            peers = [x for x in peers if statement.likeness(x) or not (x.modulus or x.divisor)]
        if worth(statement, peers).sum() < _LEAST_NEWS * worth(statement).sum():
            return min(peers, key=lambda each: worth(statement, [each]).sum())

        implies = partial(self._implies, statement=statement)
        related = (
            each
            for each in kept
            if self._numbers(each.claim_names or each.names) <= names
            or (claimed or names) <= self._numbers(each.names)
        )
        later = filter(self._is_sound, filter(implies, self._preferred(statement)))
        return next(filter(implies, related), None) or next(later, None)

    def _implies(self, other: Statement, statement: Statement) -> bool:
        names = self._numbers(statement.names)
        further = [name for name in other.claim_names if not self._numbers((name,)) <= names]
        return self._wrong.implies(other, statement, further)

    def _preferred(self, statement: Statement) -> Iterator[Statement]:
        """A shadow or a piece is often shorter than the whole, and so comes first. It gives way
        all the same to an identity on its rows, or to a statement like it on more rows."""
        names, claimed = self._numbers(statement.names), self._numbers(statement.claim_names)
        own = self._extents[statement]
        for theirs, group in self._wholes.items():
            is_within, is_around = theirs <= names, (claimed or names) <= theirs
            for each in group if is_within or is_around else ():
                if own & self._extents[each] != own:
                    continue
                # With a condition of its own, it may not move ours into the claim.
                is_whole = is_within and (theirs <= claimed or not each.where)
                is_whole = names <= theirs if each.converse else is_whole
                is_wider = statement.likeness(each) and is_whole and self._extents[each] != own
                if is_wider or each.form == "identity" != statement.form:
                    yield each
