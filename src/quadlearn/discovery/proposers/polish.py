"""From a conjunction that the search found to the one that a mathematician would write."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from quadlearn.data.catalogue import is_known
from quadlearn.discovery.bitsets import overlaps, size, unpacked
from quadlearn.discovery.conditions import (
    FEWEST_ROWS,
    Condition,
    Conditions,
    Conjunction,
    length_of,
    roundest,
)
from quadlearn.discovery.statement import Term, can_be_written

_LONGEST_LIST = 8  # of values in a term
_MOST_CHOICES = 500  # the shortest. A narrow rule on a wide table implies thousands of terms


@dataclass(frozen=True)
class Goal:
    """The rows that are still to be covered, and those that would be exceptions."""

    wanted: np.ndarray
    barred: np.ndarray


def polished(
    terms: Conjunction, conditions: Conditions, goal: Goal, spare: Conjunction = ()
) -> Conjunction:
    """`spare` are further terms to choose from."""
    terms = _shortest(terms, conditions, goal, spare)
    for i in range(len(terms)):
        others = (*terms[:i], *terms[i + 1 :])
        terms = (*terms[:i], _widened(terms[i], others, conditions, goal), *terms[i + 1 :])
    return in_order(_shortest(terms, conditions, goal, ()), conditions)


def in_order(terms: Conjunction, conditions: Conditions) -> Conjunction:
    """As the pool has their quantities."""
    return tuple(sorted(terms, key=lambda each: [*conditions.quantities].index(each.term.quantity)))


def value_lists(terms: Conjunction, conditions: Conditions, goal: Goal) -> Conjunction:
    """For each quantity with just a few values on the wanted rows, the term that lists them."""
    rows = np.flatnonzero(unpacked(conditions.meeting(terms) & goal.wanted, conditions.rows))
    taken = {x: pd.unique(each.values[rows]) for x, each in conditions.quantities.items()}
    return tuple(
        conditions.of(Term(x, "==", tuple(sorted(values.tolist()))))
        for x, values in taken.items()
        if 1 < len(values) <= _LONGEST_LIST // 2
        and pd.notna(values).all()
        and all(map(can_be_written, values))
    )


def _shortest(
    terms: Conjunction, conditions: Conditions, goal: Goal, spare: Conjunction
) -> Conjunction:
    """Swap up to two terms for shorter ones or none, while no wanted row is lost."""
    covered = conditions.meeting(terms) & goal.wanted
    implied = np.flatnonzero(overlaps(covered[None], conditions.bits)[0] == size(covered))
    spare = tuple(each for each in spare if not (covered & ~each.bits).any())
    choices = [*terms, *spare, *(conditions.all[i] for i in implied[:_MOST_CHOICES])]
    bits = np.array([conditions.everything, *(each.bits for each in choices)])  # 0 is no term
    lengths = np.array([0, *(each.length for each in choices)])
    keepable = [*combinations(terms, max(len(terms) - 2, 0))]
    # An equation may be no more than two plain terms.
    keepable += [tuple(t for t in terms if t is not each) for each in terms if each.width > 1]
    options = [
        (*kept, *(choices[i - 1] for i in pair if i))
        for kept in keepable
        if (pair := _shortest_pair(bits, lengths, conditions.meeting(kept) & goal.barred))
    ]
    best = min(options, key=length_of)
    return (
        _shortest(best, conditions, goal, spare)
        if length_of(best) < length_of(terms) - 1e-9
        else terms
    )


def _shortest_pair(bits: np.ndarray, lengths: np.ndarray, barred: np.ndarray) -> tuple[int, ...]:
    """Two rows that no barred row meets together. A glance at a few discards most pairs."""
    words = np.flatnonzero(barred)
    words = words[:: len(words) // 16 + 1]
    few = bits.take(words, axis=1)
    pairs = np.argwhere(np.triu(overlaps(few & barred[words], few) == 0))
    pairs = pairs[np.argsort(lengths[pairs].sum(axis=1), kind="stable")]
    return next(((i, j) for i, j in pairs if not (bits[i] & bits[j] & barred).any()), ())


def _widened(old: Condition, others: Conjunction, conditions: Conditions, goal: Goal) -> Condition:
    """The term, with every further value that brings wanted rows and no exception."""
    context, quantity = conditions.meeting(others), conditions.quantities[old.term.quantity]
    is_bound = old.term.sign not in ("==", "!=")
    column = quantity.floats if is_bound else quantity.values
    wanted, barred, inside = (
        column[unpacked(context & bits, conditions.rows) & is_known(column)]
        for bits in (goal.wanted, goal.barred, old.bits)
    )
    if not (len(barred) and len(inside)):
        return old
    if is_bound:
        term = _with_looser_bound(old.term, wanted, barred, quantity.is_whole)
    elif old.term.sign == "==" and quantity.is_number and barred.max() < inside.min() < 1e308:
        term = Term(quantity.formula, ">=", (min(inside.tolist()),))  # the few above go with it
    else:
        term = _with_more_values(old, pd.Series(wanted), inside, barred, size(context))
    new = conditions.of(term)
    keeps_out = not (new.bits & context & goal.barred).any()
    return new if keeps_out and (new.bits & ~old.bits & context & goal.wanted).any() else old


def _with_more_values(
    old: Condition, wanted: pd.Series, inside: np.ndarray, barred: np.ndarray, rows: int
) -> Term:
    """A value joins if so many rows have it that they would hardly all agree by chance."""
    counts = wanted[~wanted.isin(pd.unique(barred))].value_counts()
    is_telling = (counts >= FEWEST_ROWS) & (-counts * np.log2(1 - len(barred) / rows) > old.length)
    values = {*pd.unique(inside).tolist(), *counts.index[is_telling].tolist()}
    rest = {*pd.unique(barred).tolist(), *wanted.unique().tolist()} - values
    sign, listed = ("==", values) if len(values) <= len(rest) else ("!=", rest)
    if len(listed) > _LONGEST_LIST or not all(map(can_be_written, listed)):
        return old.term
    return Term(old.term.quantity, sign, tuple(sorted(listed)))


def _with_looser_bound(term: Term, wanted: np.ndarray, barred: np.ndarray, is_whole: bool) -> Term:
    """A few rows are given up for a round bound, as an unseen exception may lie among them. None
    is if the bound parts all wanted rows from all barred ones."""
    side = 1 if term.sign[0] == ">" else -1
    edge = float((side * barred).max())
    beyond = np.sort(side * wanted)
    doubtful = 1 if (beyond > edge).all() else FEWEST_ROWS
    if not len(beyond := beyond[beyond > edge][:doubtful]):
        return term
    bound = roundest(edge + is_whole, float(beyond[-1]))
    return Term(
        term.quantity, term.sign[0] if bound == edge else f"{term.sign[0]}=", (side * bound,)
    )
