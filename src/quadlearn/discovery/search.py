"""What a proposer is given: the searched rows, and the conditions to look under."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, product
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field, PositiveInt

from quadlearn.checks.claims import LazyColumns
from quadlearn.data.catalogue import formula_of
from quadlearn.data.question import Question
from quadlearn.discovery.bitsets import overlaps, size, unpacked
from quadlearn.discovery.conditions import (
    FEWEST_ROWS,
    MODULI,
    Condition,
    Conditions,
    Conjunction,
    comparisons,
    length_of,
    with_residues,
)
from quadlearn.discovery.quantities import (
    FEW_VALUES,
    NAME_LENGTH,
    Quantity,
    name_length,
    number_length,
)
from quadlearn.discovery.statement import (
    SUBJECT,
    Statement,
    Term,
    can_be_written,
    prime_of,
    subject_of,
)
from quadlearn.errors import UserError
from quadlearn.formulas import Formula
from quadlearn.formulas.evaluation import is_text
from quadlearn.formulas.tree import Name, Number, Operation

Sought = Literal["cases", "congruences", "identities", "bounds"]
_SAMPLE = 20_000  # rows in which relations are sought. The judge then tries them on all
_MOST_SCOPES = 200
MOST_IN_PAIRS = 40  # quantities that are compared. Three times as many are multiplied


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


@dataclass(frozen=True, eq=False)
class Scope:
    """A condition to seek relations under. `rows` are those of the sample that meet it."""

    where: tuple[Term, ...]
    rows: np.ndarray
    wider: list["Scope"] = field(default_factory=list)  # the others that all its rows meet


class Search:
    """`conditions` and `labels`, the target's values, are over all searched rows, as is `answers`,
    the subject's. `subject` and `quantities` are over a sample of them, in random order."""

    def __init__(
        self,
        question: Question,
        columns: LazyColumns,
        among: np.ndarray,
        entries: Sequence[str],
        forms: Sequence[Sought],
        settings: DiscoverySettings,
        seed: int,
    ) -> None:
        self.question, self.settings = question, settings
        self.asked_modulus = asked_modulus(question)
        self.random, catalogue = np.random.default_rng(seed), question.catalogue
        self.left_out: list[str] = []  # what a budget kept from the search, in words
        places = np.flatnonzero(among)
        answering = self.random.permutation(places) if settings.shuffle_labels else places
        # Bits are counted faster where rows of one class stand together.
        order = np.argsort(question.values[answering], kind="stable")
        self.places, self.labels = places[order], question.values[answering[order]]
        subject = subject_of(question.formula)
        self.answers = columns.values(subject)[answering[order]]

        pool = [
            Quantity.of(each, columns.values(each)[self.places], catalogue)
            for each in map(formula_of, entries)
        ]
        self._sample = self.random.permutation(len(places))[:_SAMPLE]
        self.subject = Quantity.of(subject, self.answers[self._sample], catalogue)
        self.quantities = [each.at(self._sample) for each in pool]
        self._lengths = {each.number: name_length(each.number) for each in pool}

        ordered_by = [Name(catalogue.proper_name(catalogue.order))] if catalogue.order else []
        if Name(catalogue.id_name) not in ordered_by:
            pool = [each for each in pool if each.formula != Name(catalogue.id_name)] or pool
        self._given_shapes = [*map(formula_of, question.features.shapes)]
        offered, compared = with_residues(pool), []
        if "cases" in forms:
            paired = {
                each.number for each in self.closest(self.quantities, MOST_IN_PAIRS, "comparisons")
            }
            chosen = [each for each in offered if each.number in paired]
            compared = [*comparisons(chosen, self._sample[:5000])]
        self.conditions = Conditions(offered, compared, ordered_by, self._given_shapes)

    @cached_property
    def numbers(self) -> list[Quantity]:
        return [each for each in self.quantities if each.is_number]

    def leave_out(self, words: str) -> None:
        self.left_out += [] if words in self.left_out else [words]

    def factors(self, quantities: Sequence[Quantity], has_condition: bool) -> list[Quantity]:
        """Those of the quantities that may stand in a product."""
        if has_condition:
            return self.closest(quantities, 3 * MOST_IN_PAIRS // 2, "products under a condition")
        return self.closest(quantities, 3 * MOST_IN_PAIRS, "products")

    def closest(self, quantities: Sequence[Quantity], most: int, what: str = "") -> list[Quantity]:
        """Those that go most with the subject. If any is left out of `what`, the user is told."""
        if len(quantities) <= most:
            return [*quantities]
        if what:
            self.leave_out(f"{what} beyond the {most} quantities that go most with the target")
        chosen = sorted(quantities, key=lambda each: -self._closeness[each.formula])[:most]
        return [each for each in quantities if each in chosen]

    @cached_property
    def scopes(self) -> list[Scope]:
        """The widest first, beginning with no condition. The budget goes to the shortest."""
        fewest = max(2 * FEWEST_ROWS, self.conditions.rows / 1000)
        singles = [c for c in self.conditions.all if self._is_plain(c) and size(c.bits) >= fewest]
        singles.sort(key=lambda each: (each.length, -size(each.bits)))
        if len(singles) > _MOST_SCOPES:
            self.leave_out(
                f"relations under {len(singles) - _MOST_SCOPES:,} longer conditions, such as "
                f"{singles[_MOST_SCOPES].term.formula}"
            )
        shapes = [x for x in self._shapes() if size(self.conditions.meeting(x)) >= fewest]
        return self.scopes_of([(), *zip(singles[:_MOST_SCOPES]), *shapes])

    def scopes_of(self, conjunctions: Sequence[Conjunction]) -> list[Scope]:
        """The widest first. Of those that the same rows meet, the first stays."""
        distinct: dict[bytes, Conjunction] = {}
        for each in conjunctions:
            distinct.setdefault(self.conditions.meeting(each).tobytes(), each)
        ordered = sorted(distinct.values(), key=lambda each: -size(self.conditions.meeting(each)))
        bits, scopes = np.array([*map(self.conditions.meeting, ordered)]), list[Scope]()
        for at, each in enumerate(ordered):
            wider = np.flatnonzero(overlaps(bits[at : at + 1], bits[:at])[0] == size(bits[at]))
            rows = np.flatnonzero(unpacked(bits[at], self.conditions.rows)[self._sample])
            scopes.append(Scope(tuple(c.term for c in each), rows, [scopes[i] for i in wider]))
        return [each for each in scopes if len(each.rows)]

    def length(self, statement: Statement) -> float:
        terms = (each for each in statement.where if each.quantity in self.conditions.quantities)
        where = sum(map(self.conditions.length, terms))
        if statement.form == "case":
            return where
        sides = self._length_of(statement.left) + self._length_of(statement.right)
        return where + sides + math.log2(statement.modulus or 1)

    def _length_of(self, formula: Formula) -> float:
        if isinstance(formula, Number):
            return number_length(formula.value)
        if (
            isinstance(formula, Operation)
            and formula.operator == "*"
            and isinstance(formula.arguments[0], Number)
        ):
            return sum(map(self._length_of, formula.arguments)) - 1
        if isinstance(formula, Operation) and formula not in self._lengths:
            return 1 + sum(map(self._length_of, formula.arguments))
        return 0 if formula == SUBJECT else self._lengths.get(formula, NAME_LENGTH)

    @cached_property
    def _closeness(self) -> dict[Formula, float]:
        """The rank correlation of each quantity with the subject, in size."""

        def ranks(each: Quantity) -> pd.Series:
            values = pd.factorize(each.values)[0] if is_text(each.values) else each.floats
            return pd.Series(values).rank()

        table = pd.DataFrame({at: ranks(each) for at, each in enumerate(self.quantities)})
        with np.errstate(invalid="ignore", divide="ignore"):
            found = table.corrwith(ranks(self.subject)).abs().fillna(0)
        return {each.formula: found[at] for at, each in enumerate(self.quantities)}

    def _is_plain(self, condition: Condition) -> bool:
        """A value or a threshold of a quantity with few values. Of another, its least value, or
        all but that. Of more than three values, only 0 is denied."""
        term, quantity = condition.term, self.conditions.quantities[condition.term.quantity]
        if quantity.is_number and quantity.kinds > FEW_VALUES:
            return term.sign in ("==", "!=") and term.values[0] == np.nanmin(quantity.floats)
        is_denial = term.sign == "!=" and term.values[0] != 0 and quantity.kinds > 3
        return condition.width == 1 and not is_denial

    def _shapes(self) -> Iterator[Conjunction]:
        """Each combination of values of two or three of the feature set's `shapes`. Without
        any, they are the three quantities of few values that go most with the subject."""
        known = self.conditions.quantities
        shapes = [x for x in self._given_shapes if x in known]
        few = [each for each in self.quantities if 1 < each.kinds <= FEW_VALUES / 2]
        shapes = shapes or [each.formula for each in self.closest(few, 3) if each.formula in known]
        choices = [
            [self.conditions.of(Term(x, "==", (value,))) for value in _values(known[x])]
            for x in shapes
        ]
        for count in 2, 3:
            for chosen in combinations(choices, count):
                yield from sorted(product(*chosen), key=length_of)


def asked_modulus(question: Question) -> int:
    """The modulus, if the target is only about a residue of the subject. Else 0."""
    subject = subject_of(question.formula)
    for _, part in question.formula.parts():
        match part:
            case Operation("mod", (number, Number(modulus))) if number == subject:
                return int(modulus)
            case Name(name) if part == subject and (residue := question.catalogue.residue(name)):
                return residue.modulus
    return 0


def _values(quantity: Quantity) -> list:
    values = pd.unique(quantity.values[pd.notna(quantity.values)]).tolist()
    return sorted(x for x in values if can_be_written(x))[: 2 * FEW_VALUES]
