"""Features that hand a model its answer."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from quadlearn.data.catalogue import Catalogue, formula_of
from quadlearn.data.features import EVERY_COLUMN
from quadlearn.data.question import Question
from quadlearn.data.targets import Target
from quadlearn.data.targets.numbers import Numbers
from quadlearn.errors import UserError
from quadlearn.formulas import Formula, parse
from quadlearn.formulas.rounding import DECISIONS
from quadlearn.formulas.tree import Operation, terms_of


def require_no_target(features: Sequence[str], target: Target, catalogue: Catalogue) -> None:
    barred = {catalogue.outcome} & set(target.formula.names)
    if isinstance(target, Numbers):
        barred |= _sole_name(target.formula, catalogue)
    for feature in features:
        if _holds(feature, target):
            raise UserError(
                f"{target} is what the model predicts, so it cannot be a feature, nor part of one. "
                f"Leave out {feature}."
            )
        for name in barred.intersection(formula_of(feature).names):
            raise UserError(
                f"The target {target} is computed from {name}, so {name} cannot be a feature. "
                f"Leave out {feature}."
            )


def defined_with(question: Question, features: Iterable[str]) -> list[str]:
    """The features that hold the target, or that describe the same object as it does."""
    target, catalogue, own = question.classes, question.catalogue, set(question.formula.names)
    kin = catalogue.kin(own - catalogue.scales or own, catalogue.kinship)
    related = [*_sole_name(target.formula, catalogue), *kin]
    return [
        feature
        for feature in features
        if _holds(feature, target) or any(_matches(n, related) for n in formula_of(feature).names)
    ]


def note_giveaway(question: Question, X: pd.DataFrame, y: np.ndarray) -> None:
    whole = [feature for feature in X if not _loses_digits(formula_of(feature))]
    terms = question.catalogue.settled_by(question.formula, _names(whole))
    if culprits := _settling_relatives(question, X, y) or [f for f in whole if terms & _names([f])]:
        question.catalogue.remark(
            f"The target {question.target} follows by definition from {', '.join(culprits)}, "
            f"so a high {question.target.leading.name} shows nothing new."
        )


def note_choice_by_target(question: Question) -> None:
    """Among the fields with h == 1 or n_d > 2, say, n_d tells whether h == 1."""
    where, own = question.source.where, set(question.formula.names)
    # A term such as rank < 2 only says which values of the target are asked about.
    terms = [term for term in terms_of(parse(where or "1")) if len({*own, *term.names}) > 1]
    if defined_with(question, map(str, terms)):
        question.catalogue.remark(
            f"dataset.where ({where}) shares the definition of the target {question.asked}, "
            f"so a result may only reflect how the {question.source.noun}s were chosen."
        )


def note_running_numbers(question: Question) -> None:
    """In a census that is sorted by the target, the number of a row all but gives it."""
    catalogue, chosen = question.catalogue, question.features.columns
    for name in catalogue.running_numbers if EVERY_COLUMN in chosen else ():
        if name in question.entries and name not in chosen:
            catalogue.remark(
                f"The feature {name} only numbers the rows. If they were sorted by anything like "
                f"{question.asked}, the score shows just that. Leave it out with dataset.id={name}."
            )


def note_repeats(question: Question, X_train: pd.DataFrame, X_test: pd.DataFrame) -> None:
    """Isogenous curves, say, have the same a_p."""
    kinds = dict.fromkeys(X_train.columns[X_train.dtypes != X_test.dtypes], float)
    seen, tested = (
        pd.util.hash_pandas_object(X.astype(kinds), index=False) for X in (X_train, X_test)
    )
    if repeats := int(tested.isin(seen).sum()):
        noun = question.source.noun
        question.catalogue.remark(
            f"Equal features fall on both sides of the split: {repeats:,} of {len(tested):,} test "
            f"{noun}s have those of a training {noun}. If they are one object, the score "
            "is too high."
        )


def _settling_relatives(question: Question, X: pd.DataFrame, y: np.ndarray) -> list[str]:
    """Features that share the target's definition and also settle it on these rows.

    Both are needed: rank5 is related to h, but says nothing of 3 | h.
    """
    own, catalogue = question.formula.names, question.catalogue
    related = [*own, *catalogue.kin(own, (*catalogue.kinship, *catalogue.joint_kinship))]
    suspects = [each for each in X if all(_matches(n, related) for n in formula_of(each).names)]

    def settles(features: list[str]) -> bool:
        labels = pd.Series(y, X.index).groupby([X[feature] for feature in features])
        # No two fields share their R, so R would seem to settle whatever is defined with it.
        is_telling = labels.ngroups < len(y) or set(own) <= _names(features) | catalogue.scales
        return is_telling and bool(labels.nunique().max() == 1)

    alone = [feature for feature in suspects if settles([feature])]
    return alone or (suspects if suspects and settles(suspects) else [])


def _sole_name(formula: Formula, catalogue: Catalogue) -> set[str]:
    """The one quantity that a formula is a function of, if there is but one beside the scales."""
    names = set(formula.names) - catalogue.scales
    return names if len(names) == 1 else set()


def _loses_digits(formula: Formula) -> bool:
    """Whether it has a comparison, a remainder or the like, from which its names do not follow."""
    return any(isinstance(x, Operation) and x.operator in DECISIONS for _, x in formula.parts())


def _holds(feature: str, target: Target) -> bool:
    return any(part == target.formula for _, part in formula_of(feature).parts())


def _names(features: Iterable[str]) -> set[str]:
    return {name for feature in features for name in formula_of(feature).names}


def _matches(name: str, patterns: list[str]) -> bool:
    return any(re.fullmatch(each, name) for each in patterns)
