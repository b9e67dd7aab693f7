"""A proposer takes a `Search`, and yields statements that seem to hold on its rows.

It knows nothing of the others. It only has to be fast and to miss little, since the judge drops
what is false, lucky or needless.
"""

from collections.abc import Callable, Iterable

import pandas as pd

from quadlearn.data.question import Question
from quadlearn.data.targets.classes import MOST_CLASSES, Classes
from quadlearn.discovery.proposers.bounds import bounds
from quadlearn.discovery.proposers.cases import cases
from quadlearn.discovery.proposers.congruences import congruences, constant_residues
from quadlearn.discovery.proposers.fits import fitted_identities
from quadlearn.discovery.proposers.polynomials import constant_values, exact_identities
from quadlearn.discovery.quantities import is_whole
from quadlearn.discovery.search import Search, Sought, asked_modulus
from quadlearn.discovery.statement import Statement, subject_of
from quadlearn.errors import UserError
from quadlearn.formulas.evaluation import is_text

PROPOSERS: dict[Sought, list[Callable[[Search], Iterable[Statement]]]] = {
    "cases": [cases],
    "congruences": [constant_residues, congruences],
    "identities": [constant_values, exact_identities, fitted_identities],
    "bounds": [bounds],
}


def forms_for(question: Question, asked: tuple[Sought, ...] | Sought | None) -> list[Sought]:
    """Those that suit the target. One that is asked for and does not is refused."""
    subject = subject_of(question.formula)
    (values,) = question.catalogue.values(question.dataset.rows, [str(subject)]).values()
    is_number = not (subject.is_condition or is_text(values))
    # Unless asked for, cases of a hundred values are a long search for nothing. So is the size of
    # a number of which only a residue is in question.
    has_few = asked is not None or len(pd.unique(question.values)) <= MOST_CLASSES
    has_size = is_number and (asked is not None or not asked_modulus(question))
    needs: dict[Sought, tuple[bool, str]] = {
        "cases": (isinstance(question.target, Classes) and has_few, "a target with few values"),
        "congruences": (is_number and is_whole(values), "a whole number"),
        "identities": (has_size, "a number"),
        "bounds": (has_size, "a number"),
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
