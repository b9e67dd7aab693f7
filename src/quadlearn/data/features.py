"""The feature catalogue: every feature by name, and formulas in them."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from quadlearn import arithmetic, formulas
from quadlearn.errors import UserError, unknown
from quadlearn.resources import require_memory

MAX_INDEX = 80_000  # a_n always fits in a signed byte until n = 83160, which has 128 divisors
MAX_STEPS = 10_000
LEAST_NORMS = 8
Columns = dict[str, np.ndarray]


@dataclass(frozen=True)
class Family:
    """Features that are computed together."""

    pattern: str
    examples: tuple[str, ...]
    compute: Callable[[pd.DataFrame, list[str]], Columns]


def _stored(fields: pd.DataFrame, names: list[str]) -> Columns:
    return {name: fields[name].to_numpy() for name in names}


def _coefficients(fields: pd.DataFrame, names: list[str]) -> Columns:
    indices = np.array([int(name[1:]) for name in names])
    return dict(zip(names, arithmetic.coefficients(fields["D"].to_numpy(), indices).T, strict=True))


def _ramified(fields: pd.DataFrame, _: list[str]) -> Columns:
    primes = arithmetic.ramified_primes(fields["D"].to_numpy())
    return {"p1": primes[:, 0], "p2": primes[:, 1], "p3": primes[:, 2], "p_max": primes.max(axis=1)}


def _partial_sums(fields: pd.DataFrame, _: list[str]) -> Columns:
    S_zeta, S_chi = arithmetic.partial_sums(fields["D"].to_numpy())
    return {"S_zeta": S_zeta, "S_chi": S_chi}


def _continued_fraction(fields: pd.DataFrame, names: list[str]) -> Columns:
    columns: Columns = {}
    for steps in {_number_in(name) for name in names}:
        turned, norms = arithmetic.continued_fraction_steps(fields["D"].to_numpy(), steps)
        columns |= dict(zip(continued_fraction_names(steps), [turned, *norms.T], strict=True))
    return columns


COEFFICIENTS = Family(r"a[1-9][0-9]*", ("a2", "a3", "a4"), _coefficients)
CONTINUED_FRACTION = Family(
    rf"cf[1-9][0-9]*_(turned|norm[1-{LEAST_NORMS}])",
    ("cf20_turned", "cf20_norm1"),
    _continued_fraction,
)
CATALOGUE = (
    COEFFICIENTS,
    Family(r"D|d|R|norm|n_d", ("d", "D", "R", "norm", "n_d"), _stored),
    Family(r"p[123]|p_max", ("p1", "p2", "p3", "p_max"), _ramified),
    Family(r"S_zeta|S_chi", ("S_zeta", "S_chi"), _partial_sums),
    CONTINUED_FRACTION,
)


def continued_fraction_names(steps: int) -> list[str]:
    return [f"cf{steps}_turned", *(f"cf{steps}_norm{i + 1}" for i in range(LEAST_NORMS))]


def is_coefficient(name: str) -> bool:
    return re.fullmatch(COEFFICIENTS.pattern, name) is not None


def require_features(names: Iterable[str]) -> None:
    """Raise the error that `compute_features` would, without computing anything."""
    _by_family(names)


def compute_features(fields: pd.DataFrame | Columns, names: Sequence[str]) -> pd.DataFrame:
    """A column for each name or formula, a row for each row of the field table `fields`."""
    fields, names = pd.DataFrame(fields), [names] if isinstance(names, str) else names
    families = _by_family(names)
    require_memory(
        2 * len(fields) * bytes_per_field(names),
        f"{len(names):,} features of {len(fields):,} fields",
        "Choose fewer features, or draw a sample with dataset.size=200000.",
    )
    columns: Columns = {}
    for family, members in families.items():
        columns |= family.compute(fields, members)
    for text in names:
        if text not in columns:
            columns[text] = np.broadcast_to(formulas.parse(text).evaluate(columns), len(fields))
            if len(undefined := fields["D"][~np.isfinite(columns[text])]):
                raise UserError(
                    f"The feature {text} is undefined for {len(undefined):,} fields, first for "
                    f"D={undefined.iloc[0]}. Rewrite it so that every field has a value."
                )
    return pd.DataFrame({name: columns[name] for name in names}, index=fields.index)


def bytes_per_field(names: Iterable[str]) -> int:
    return sum(1 if is_coefficient(name) else 8 for name in names)


def _by_family(entries: Iterable[str]) -> dict[Family, list[str]]:
    used = (
        name
        for entry in entries
        for name in ((entry,) if entry.isidentifier() else formulas.parse(entry).names)
    )
    families = defaultdict(list)
    for name in dict.fromkeys(used):
        families[_family_of(name)].append(name)
    return families


def _family_of(name: str) -> Family:
    if name == "h":
        raise UserError("h is what the model predicts, so it cannot be a feature. Leave it out.")
    family = next((each for each in CATALOGUE if re.fullmatch(each.pattern, name)), None)
    if family is None:
        raise unknown("feature", name, [known for each in CATALOGUE for known in each.examples])
    if family is COEFFICIENTS and _number_in(name) > MAX_INDEX:
        raise UserError(f"{name} is beyond the last coefficient. Use a{MAX_INDEX} at most.")
    if family is CONTINUED_FRACTION and _number_in(name) > MAX_STEPS:
        raise UserError(f"{name} takes too many steps. Use {MAX_STEPS} at most.")
    return family


def _number_in(name: str) -> int:
    return int(re.findall(r"[0-9]+", name)[0])
