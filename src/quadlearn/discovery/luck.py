"""The test of luck: would the rows bear a statement out, even if a part of it were idle?

Each part is put in doubt in turn. A term of the condition is dropped, or a quantity of the claim
gets the values of other rows. Say that the claim then holds on a share q of rows. That all n rows
of the statement agree has the chance q^n, and -log2 of that is the *evidence* for the part.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

import numpy as np
import pandas as pd

from quadlearn.discovery.bitsets import size
from quadlearn.discovery.rows import Rows
from quadlearn.discovery.statement import SUBJECT, Statement

_ROWS, _VALUES = 100, 40  # on which a share is measured


def lucky_part(statement: Statement, rows: Rows, needed: float) -> str | None:
    """In words, the first doubt against which the rows have less evidence than is `needed`."""
    doubts = _doubts(statement, rows, (rows,), ())
    return next((words for words, bits in doubts if bits < needed), None)


def lucky_part_of_all(
    statement: Statement,
    unseen: Rows,
    needed: float,
    searched: Rows,
    price: float,
    rivals: Sequence[Statement],
) -> str | None:
    """The same for unseen rows. The searched ones add what they have beyond the `price` of choosing
    the statement. Other values come from both, as the largest rows may all be alike.
    """
    lenders = unseen, searched
    earlier = cache(lambda: [bits for _, bits in _doubts(statement, searched, lenders, rivals)])
    for at, (words, bits) in enumerate(_doubts(statement, unseen, lenders, rivals)):
        if bits < needed and bits + earlier()[at] - price < needed:
            return words
    return None


def evidence_for_terms(
    terms: Sequence[np.ndarray], holds: np.ndarray, among: np.ndarray, n: int
) -> list[float]:
    """For each term, from sets of rows as bits. A term that the others imply is in no doubt."""
    found, met = [], size(np.bitwise_and.reduce([among, *terms]))
    for at in range(len(terms)):
        others = np.bitwise_and.reduce([among, *terms[:at], *terms[at + 1 :]])
        failing = size(others & ~holds) / (size(others) + 1)
        found.append(_evidence(failing, n) if size(others) > met else math.inf)
    return found


def _doubts(
    statement: Statement, rows: Rows, lenders: tuple[Rows, ...], rivals: Sequence[Statement]
) -> Iterator[tuple[str, float]]:
    if statement.converse:
        for each in statement.directions:
            yield from _doubts(each, rows, lenders, rivals)
        return
    random, own = np.random.default_rng(0), np.flatnonzero(rows.applying(statement))
    if chosen := [term for term in statement.where if not term.only_bars_infinity]:
        given = (rows.meeting(x.formula) for x in statement.where if x not in chosen)
        among = np.bitwise_and.reduce([rows.having(statement), *given])
        terms, holds = [rows.meeting(x.formula) for x in chosen], rows.meeting(statement.claim)
        for term, bits in zip(
            chosen, evidence_for_terms(terms, holds, among, len(own)), strict=True
        ):
            yield f"the claim mostly holds without {term.formula}", bits

    def evidence_from(failing: Callable[[np.ndarray], np.ndarray]) -> float:
        """A small sample will do, unless failures are rare."""
        if (share := _mean(failing(shuffled[:_ROWS]))) < 0.02 and len(own) > _ROWS:
            share = _mean(failing(shuffled[: 20 * _ROWS]))
        return _evidence(share, len(own))

    def with_other_values(name: str, at: np.ndarray) -> np.ndarray:
        others = random.choice(_known(lenders, name), (len(at), _VALUES // 4))
        return rows.values(statement.claim, at[:, None], {name: others}) == 0

    def among_open_values(rival: Statement, at: np.ndarray) -> np.ndarray:
        answers = np.broadcast_to(usual, (len(at), len(usual)))
        fails, is_open = rows.ruled_out(statement, at, answers), ~rows.ruled_out(rival, at, answers)
        breaking, left = (fails & is_open) @ weights, is_open @ weights + weights.min()
        # Where no value is left that would break the claim, the rival proves it.
        return np.where(breaking > 0, breaking / left, fails @ weights)

    shuffled = random.permutation(own)
    if statement.modulus and not (chosen or statement.claim_names):
        # Every row's value would do, so its neighbours are the rivals. Each value counts once.
        values = np.arange(min(statement.modulus, 1000))
        failing = _mean(statement.claim.evaluate({SUBJECT.name: values}) == 0)
        yield "the target has few values", _evidence(failing, len(pd.unique(rows.answers[own])))
        return
    # A bound with an idle quantity is needlessly long, but no luckier for it.
    for name in SUBJECT.name, *(statement.claim_names if statement.form != "bound" else ()):
        words = f"the {'target' if name == SUBJECT.name else name} of other rows would mostly do"
        yield words, evidence_from(partial(with_other_values, name))
    if rivals:
        usual, weights = _usual_values(lenders)
    for rival in rivals:
        words = "another statement rules out nearly all that it does"
        yield words, evidence_from(partial(among_open_values, rival))


def _known(lenders: tuple[Rows, ...], name: str) -> np.ndarray:
    column = np.concatenate([each.column(name) for each in lenders])
    return column[pd.notna(column)]


def _usual_values(lenders: tuple[Rows, ...]) -> tuple[np.ndarray, np.ndarray]:
    """The commonest values of the subject and their shares, or else some values at random."""
    answers = _known(lenders, SUBJECT.name)
    counts = pd.Series(answers, dtype=answers.dtype).value_counts().head(_VALUES)
    if counts.sum() < len(answers) / 2:  # they would not be typical
        return np.random.default_rng(0).choice(answers, _VALUES), np.full(_VALUES, 1 / _VALUES)
    return counts.index.to_numpy(answers.dtype), counts.to_numpy() / len(answers)


def _mean(shares: np.ndarray) -> float:
    """It stays below 1, as a sample cannot show that all would fail."""
    return float(shares.sum()) / (shares.size + 1)


def _evidence(failing: float, n: int) -> float:
    return -n * math.log2(1 - failing)
