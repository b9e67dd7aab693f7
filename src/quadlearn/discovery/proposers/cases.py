"""Cases: short conditions under which the target has one value, and the converses that hold.

A beam search finds conjunctions without an exception, which cover one value of the target in turn.
This is sequential covering (Clark and Niblett, The CN2 induction algorithm, 1989). A round costs
beam x conditions x terms passes over the rows, 64 of them to a word.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, combinations

import numpy as np
import pandas as pd

from quadlearn.discovery.bitsets import overlaps, packed, size
from quadlearn.discovery.conditions import FEWEST_ROWS, Conditions, Conjunction, length_of
from quadlearn.discovery.luck import evidence_for_terms
from quadlearn.discovery.proposers.polish import Goal, in_order, polished, value_lists
from quadlearn.discovery.quantities import FEW_VALUES
from quadlearn.discovery.search import DiscoverySettings, Search
from quadlearn.discovery.statement import (
    SUBJECT,
    Statement,
    Term,
    Value,
    can_be_written,
    literal,
)
from quadlearn.formulas import Formula
from quadlearn.formulas.tree import apply, joined
from quadlearn.progress import progress_bar

_BEAM = 60  # conjunctions that are extended in each round. A tenth as many are polished
_TRAIT_SHARE = 0.2  # the `min_share` of a case about the parity or the sign


def cases(search: Search) -> Iterator[Statement]:
    """Those of the target. A number with many values has those of its parity and its sign."""
    settings, subject = search.settings, search.subject
    if search.has_classes:
        yield from _cases_of(search.target, search.labels, search, settings)
    if search.target == SUBJECT and subject.is_number and subject.kinds > FEW_VALUES:
        plain = replace(settings, max_terms=min(settings.max_terms, 2), min_share=_TRAIT_SHARE)
        traits = [apply("<", SUBJECT, 0), *([apply("mod", SUBJECT, 2)] if subject.is_whole else [])]
        for trait in traits:
            labels = np.nan_to_num(trait.evaluate({SUBJECT.name: search.answers})).astype(int)
            found = [*_cases_of(trait, labels, search, plain)] if labels.std() else []
            # A threshold that is only sufficient says no more than that the columns are bounded.
            halves = [each.where for each in found if each.converse]
            for each in found:
                if each.where in halves or all(term.sign in ("==", "!=") for term in each.where):
                    yield each


def _cases_of(
    left: Formula, labels: np.ndarray, search: Search, settings: DiscoverySettings
) -> Iterator[Statement]:
    conditions, formula = search.conditions, left.substitute({SUBJECT.name: search.subject.formula})

    def case(sign: str, value: Value, terms: Conjunction, *further: Term) -> Statement:
        where = (*(each.term for each in terms), *further)
        return Statement("case", left, sign, literal(value, formula), where)

    members = {value: packed(labels == value) for value in pd.unique(labels).tolist()}
    found: list[tuple[Value, Conjunction]] = []
    with progress_bar("Cases", len(members), "value") as bar:
        for value in filter(can_be_written, members):
            found += ((value, terms) for terms in _covers(conditions, members[value], settings))
            bar.update()
    for value, terms in found:
        yield case("==", value, terms)
        others = [other for other in members if other != value]
        is_binary = len(others) == 1 and can_be_written(*others)
        rivals = [each for other, each in found if [other] == others]
        splits = chain(_splits(terms, bool(rivals)), _shared_with(rivals, terms, conditions))
        for given, rest in splits:
            rows = conditions.meeting(given) & ~conditions.meeting(terms)
            if rows.any() and not (rows & members[value]).any():
                denial = Term(joined("and", (each.term.formula for each in rest)), "==", (0,))
                sign, contrary = ("==", *others) if is_binary else ("!=", value)
                converse = case(sign, contrary, given, denial)
                yield replace(case("==", value, (*given, *rest)), converse=converse)
                break


def _splits(terms: Conjunction, may_be_given: bool) -> Iterator[tuple[Conjunction, Conjunction]]:
    """What an equivalence would take as given, the least first, and the rest."""
    for count in range(len(terms) if may_be_given else 1):
        for given in combinations(terms, count):
            yield given, tuple(each for each in terms if each not in given)


def _shared_with(
    rivals: list[Conjunction], terms: Conjunction, conditions: Conditions
) -> Iterator[tuple[Conjunction, Conjunction]]:
    """Where a rival differs only in the value of one residue, a term that covers both is given."""
    for rival in rivals:
        rest = tuple(each for each in terms if all(each.term != other.term for other in rival))
        quantities = [{each.term.quantity for each in rule} for rule in (terms, rival)]
        is_residue = len(rest) == 1 and conditions.quantities[rest[0].term.quantity].modulus
        if is_residue and quantities[0] == quantities[1]:
            given = tuple(each for each in terms if each not in rest)
            both = conditions.meeting(terms) | conditions.meeting(rival)
            fits = ((conditions.bits & conditions.meeting(given)) == both).all(axis=1)
            if fits.any():
                yield in_order((*given, conditions.all[fits.argmax()]), conditions), rest


def _covers(
    conditions: Conditions, members: np.ndarray, settings: DiscoverySettings
) -> Iterator[Conjunction]:
    """If one quantity tells all the members, it may merely define them. So others are tried too."""
    yield from (found := [*_cover(conditions, members, settings)])
    names = {name for terms in found for each in terms for name in each.term.quantity.names}
    if (
        len(names) == 1
        and (np.bitwise_or.reduce([*map(conditions.meeting, found)]) == members).all()
    ):
        yield from _cover(conditions.without(*names), members, settings)


def _cover(
    conditions: Conditions, members: np.ndarray, settings: DiscoverySettings
) -> Iterator[Conjunction]:
    """Conjunctions that only `members` meet. Each is the one that adds most for its length."""
    goal, everything = Goal(members, conditions.everything & ~members), conditions.everything
    fewest = max(FEWEST_ROWS, settings.min_share * size(members))

    def gain(terms: Conjunction) -> int:
        return size(conditions.meeting(terms) & goal.wanted)

    def is_telling(terms: Conjunction) -> bool:
        bits = evidence_for_terms([each.bits for each in terms], members, everything, gain(terms))
        return min(bits, default=0) > length_of(terms)

    def promise(terms: Conjunction) -> float:
        return gain(terms) / length_of(terms) ** 2

    while size(goal.wanted) >= fewest:
        found = sorted(_beam(conditions, goal, settings.max_terms, fewest), key=promise)
        finalists = (polished(each, conditions, goal) for each in found[::-1][: _BEAM // 10])
        if not (telling := [*filter(is_telling, finalists)]):
            return
        best = max(telling, key=promise)
        listed = polished(best, conditions, goal, value_lists(best, conditions, goal))
        yield (best := listed if is_telling(listed) else best)
        goal = Goal(goal.wanted & ~conditions.meeting(best), goal.barred)


def _beam(
    conditions: Conditions, goal: Goal, max_terms: int, fewest: float
) -> Iterator[Conjunction]:
    """The best conjunctions without an exception, of each length."""
    prior = size(goal.wanted) / (size(goal.wanted) + size(goal.barred))
    lengths, widths = (
        np.array([(each.length, each.width) for each in conditions.all]).reshape(-1, 2).T
    )
    beam: list[Conjunction] = [()]
    for _ in range(max_terms):
        met = np.array([conditions.meeting(each) for each in beam])
        right, wrong = (
            overlaps(met & each, conditions.bits) for each in (goal.wanted, goal.barred)
        )
        right_before, wrong_before = (
            overlaps(met, each[None]) for each in (goal.wanted, goal.barred)
        )
        # A term must shed exceptions faster than rows, or the beam fills with copies of its best.
        is_useful = (right >= fewest) & (wrong * right_before < 0.9 * right * wrong_before)
        totals = np.array([*map(length_of, beam)])[:, None] + lengths
        room = max_terms - np.array([sum(each.width for each in terms) for terms in beam])[:, None]
        rows = np.maximum(right + wrong, 1)
        promise = np.sqrt(rows / totals) * (right / rows - prior)
        exact, longer = (
            [
                (*beam[i], conditions.all[j])
                for i, j in _best(is_useful * scores, right, wrong, count)
            ]
            for scores, count in (
                ((wrong == 0) * (widths <= room) * right / totals**2, _BEAM // 10),
                ((wrong > 0) * (widths < room) * promise, _BEAM),
            )
        )
        yield from exact
        if not (beam := longer):
            return


def _best(scores: np.ndarray, right: np.ndarray, wrong: np.ndarray, count: int) -> np.ndarray:
    """The places of the highest scores. Equal counts are taken for the same set of rows."""
    order = np.flatnonzero(scores > 0)
    order = order[np.argsort(-scores.flat[order], kind="stable")]
    is_repeat = pd.Index(right.flat[order] << 32 | wrong.flat[order]).duplicated()
    return np.column_stack(np.unravel_index(order[~is_repeat][:count], scores.shape))
