"""Which forms of statement to seek, and what the searched rows suggest of each."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field, PositiveInt

from quadlearn.data.catalogue import formula_of
from quadlearn.data.family import Columns
from quadlearn.data.question import Question
from quadlearn.data.targets import Classes
from quadlearn.data.targets.classes import MOST_CLASSES
from quadlearn.discovery.bounds import bounds
from quadlearn.discovery.cases import Proposal, proposals
from quadlearn.discovery.checking import LazyColumns
from quadlearn.discovery.conditions import (
    MODULI,
    Conditions,
    as_numbers,
    dividend,
    is_whole,
    scopes,
    sort_of,
)
from quadlearn.discovery.congruences import congruences, prime_of
from quadlearn.discovery.identities import from_congruences, identities
from quadlearn.discovery.pool import Pool
from quadlearn.discovery.relations import SUBJECT, Atom, Candidate, Relation, Searched, subject_of
from quadlearn.errors import UserError
from quadlearn.formulas import Formula
from quadlearn.formulas.evaluation import infinite_cells, is_text
from quadlearn.formulas.tree import Operation

_LEAST_SHARE, _LEAST_ROWS = 0.005, 3  # that a relation must be the first to tell something of
_BLANK_SHARE = 0.05
Sought = Literal["cases", "congruences", "identities", "bounds"]


@dataclass(frozen=True)
class DiscoverySettings:
    """The keys are explained in conf/discover.yaml."""

    # A sweep gives each job one entry of a list, without brackets.
    extra: tuple[str, ...] | str = ()
    forms: tuple[Sought, ...] | Sought | None = None
    moduli: tuple[Annotated[int, Field(ge=2, le=64)], ...] = MODULI
    max_terms: Annotated[int, Field(ge=1, le=6)] = 4
    min_share: Annotated[float, Field(ge=0, le=1)] = 0.002
    check_to: PositiveInt | None = None
    shuffle_labels: bool = False

    def __post_init__(self) -> None:
        for m in (m for m in self.moduli if prime_of(m) ** 6 % m):
            raise UserError(f"moduli has {m}, which is no prime power. List its factors instead.")


def forms_for(question: Question, asked: tuple[Sought, ...] | Sought | None) -> list[Sought]:
    """Those that suit the target. One that is asked for and does not is refused."""
    subject, modulus = subject_of(question.formula)
    (values,) = question.catalogue.values(question.dataset.rows, [str(subject or 0)]).values()
    is_number = subject is not None and not is_text(values)
    # Unless asked for, cases of a hundred values are a long search for nothing.
    has_few = asked is not None or len(pd.unique(question.values)) <= MOST_CLASSES
    needs: dict[Sought, tuple[bool, str]] = {
        "cases": (isinstance(question.target, Classes) and has_few, "a target with few values"),
        "congruences": (is_number and is_whole(values), "a whole number"),
        "identities": (is_number and not (modulus and asked is None), "a number"),
        "bounds": (is_number and not (modulus and asked is None), "a number"),
    }
    if asked is None:
        return [form for form, (suits, _) in needs.items() if suits]
    forms = [form for form in needs if form in ((asked,) if isinstance(asked, str) else asked)]
    for form in (form for form in forms if not needs[form][0]):
        raise UserError(
            f"{form.capitalize()} need {needs[form][1]}, and {question.asked} is none. Change "
            "forms, or the target."
        )
    if not forms:
        raise UserError(f"forms is empty. Choose from: {', '.join(needs)}.")
    return forms


def search(
    question: Question,
    columns: LazyColumns,
    among: np.ndarray,
    pool: Pool,
    forms: list[Sought],
    settings: DiscoverySettings,
    seed: int,
) -> tuple[list[Proposal], list[Relation], int]:
    """What the rows `among` suggest, and how many conditions were tried."""
    random, count = np.random.default_rng(seed), int(among.sum())
    answering = random.permutation(count) if settings.shuffle_labels else np.arange(count)
    # Bits are counted faster where rows of one class stand together.
    order = np.argsort(question.values[among][answering], kind="stable")

    def searched_values(entries: Iterable[str]) -> Iterator[tuple[Formula, np.ndarray]]:
        for each in map(
            formula_of, entries
        ):  # infinite values count in the test, but suggest nothing
            column = columns.values(each, among)[order]
            is_endless = infinite_cells(column)
            yield each, np.where(is_endless, np.nan, column) if is_endless.any() else column

    def quantities(formula: Formula) -> Columns:
        names = set(formula.names) - {SUBJECT.name}
        return {name: x[order] for name, x in columns.quantities(names, among).items()}

    conditions, cases = Conditions(searched_values(pool.entries), count), []
    if "cases" in forms:
        labels = question.values[among][answering][order]
        cases = proposals(
            conditions, question.formula, labels, settings.max_terms, settings.min_share
        )
    subject, modulus = subject_of(question.formula)
    if subject is None or forms == ["cases"]:
        return cases, [], len(conditions.all)
    reduced = [x for x in conditions.declared if isinstance(x, Operation) and x.operator == "mod"]
    searched = Searched(
        subject,
        columns.values(subject, among)[answering][order],
        conditions,
        scopes(conditions, [*map(formula_of, question.features.shapes)]),
        _blanks(
            conditions.declared, searched_values(dict.fromkeys(map(str, map(dividend, reduced))))
        ),
        max(_LEAST_ROWS, _LEAST_SHARE * count),
        random,
    )
    numbers = [
        Atom(each, as_numbers(column), conditions.prices.get(each, 2), pd.Series(column).nunique())
        for each, column in (conditions.declared | dict(searched_values(pool.numbers))).items()
        if not (is_text(column) or sort_of(each) or each.is_condition)
    ]
    has_cases, congruent = "cases" in forms, []
    # A subject with too many values for cases may still have just one under a condition.
    with_constants = not has_cases and len(pd.unique(searched.values)) > MOST_CLASSES
    equal = identities(searched, numbers, with_constants) if "identities" in forms else []
    if "congruences" in forms:
        congruent = congruences(
            searched, conditions.declared, settings.moduli, modulus, has_cases, _given(equal, count)
        )
    if "identities" in forms:
        equal += from_congruences(congruent, searched, quantities)
    is_open = ~_given(equal, count)
    found = equal + [each for each in congruent if each.worth[is_open].any()]
    if "bounds" in forms:
        found += (
            each
            for each in bounds(searched, numbers)
            if not any(_follows(each, other) for other in equal)
        )
    return cases, [each.relation for each in found], len(conditions.all)


def _given(equal: list[Candidate], rows: int) -> np.ndarray:
    """Where an exact identity gives the subject."""
    exact = (each.worth for each in equal if not each.relation.tolerance)
    return np.any([np.zeros(rows), *exact], axis=0)


def _blanks(
    pool: Mapping[Formula, np.ndarray], dividends: Iterable[tuple[Formula, np.ndarray]]
) -> dict[Formula, np.ndarray]:
    """The zeros of each symbol, and of each number that has many values and yet is often 0."""
    blanks = {x: column == 0 for x, column in pool.items() if not (sort_of(x) or "0").isdecimal()}
    for x, column in dividends:
        if np.mean(column == 0) > _BLANK_SHARE and len(pd.unique(column)) > MOST_CLASSES:
            blanks[x] = column == 0
    return blanks


def _follows(bound: Candidate, identity: Candidate) -> bool:
    """Where an identity gives the subject, a bound in the same quantities is only about those.

    So is one in fewer of them that is sharp nowhere else: it tells the range of the rest.
    """
    own, names = set(bound.relation.right.names), set(identity.relation.right.names)
    if own < names and (identity.applies >= bound.worth).all():
        return True
    names |= set(identity.relation.sides[0].names)
    return own <= names and bool((identity.applies >= bound.applies).all())
