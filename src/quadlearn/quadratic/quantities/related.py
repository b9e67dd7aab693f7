"""Any quantity of a related field: NAME_minusK, NAME_plusK, and NAME_of_p1 and its like.

The last suffix leads to the related field, and the *stem* before it is a quantity of that field.
So h_minus1_of_p1 is the h_minus1 of Q(sqrt(p1)).
"""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pandas as pd

from quadlearn import arithmetic
from quadlearn.arithmetic import MAX_DISCRIMINANT, Kind
from quadlearn.arithmetic.discriminants import sign_of
from quadlearn.arithmetic.twists import twist_discriminants
from quadlearn.data.family import Columns, Family
from quadlearn.errors import UserError
from quadlearn.formulas.evaluation import is_text
from quadlearn.formulas.operations import EXACT_LIMIT
from quadlearn.formulas.printing import SUFFIX
from quadlearn.quadratic.quantities import kind_of, numbers_in

PROBE = 100  # a width of D that has fields of every residue that a twist depends on
_LEAST = {"real": 5, "imaginary": -3}


@dataclass(frozen=True, eq=False)
class RelatedFamily(Family):
    """It has a name if the catalogue has the stem."""

    knows: Callable[[str], object] = field(kw_only=True)

    def has(self, name: str) -> bool:
        return super().has(name) and bool(self.knows(split(name)[0]))


def split(name: str) -> tuple[str, str]:
    """The stem, and the last suffix if there is one."""
    found = re.fullmatch(f"(.+)({SUFFIX})", name)
    return (found[1], found[2]) if found else (name, "")


def related_kind(kind: Kind, suffix: str) -> Kind:
    if suffix.startswith("_minus"):
        return "imaginary" if kind == "real" else "real"
    return kind if suffix.startswith("_plus") else "real"


def related_discriminants(D: np.ndarray, kind: Kind, suffix: str) -> np.ndarray:
    """1 where there is no such field."""
    if not suffix.startswith("_of_"):
        sign = -1 if suffix.startswith("_minus") else 1
        return twist_discriminants(D, numbers_in(suffix)[0], MAX_DISCRIMINANT, sign)
    primes = arithmetic.ramified_primes(D, kind)
    p = primes.max(axis=1) if suffix == "_of_p_max" else primes[:, numbers_in(suffix)[0] - 1]
    related = np.select([p == 0, p % 4 == 1], [1, p], 4 * p)
    if (too_large := related > MAX_DISCRIMINANT).any():
        raise UserError(
            f"Q(sqrt({suffix.removeprefix('_of_')})) of D={D[too_large][0]} has a discriminant "
            f"beyond 10^12. Choose |D| <= {MAX_DISCRIMINANT // 4:,}."
        )
    return related


@lru_cache
def require_reach(suffixes: tuple[str, ...], kind: Kind, max_D: int) -> None:
    """Refuse a range whose last fields lead past the limit, by these suffixes in turn."""
    D = sign_of(kind) * np.arange(max(max_D - PROBE, 1), max_D + 1)
    D = D[arithmetic.is_fundamental(D, kind)]
    for suffix in suffixes:
        D, kind = related_discriminants(D[D != 1], kind, suffix), related_kind(kind, suffix)


def of_related_fields(
    fields: pd.DataFrame, names: list[str], compute: Callable[[pd.DataFrame, list[str]], Columns]
) -> Columns:
    """`compute` gives the stems' columns. Each related field is in its table once."""
    stems, columns, kind = defaultdict(list), Columns(), kind_of(fields)
    for stem, suffix in map(split, names):
        stems[suffix].append(stem)
    D = fields["D"].to_numpy()
    related = {suffix: related_discriminants(D, kind, suffix) for suffix in stems}
    for suffix, others in related.items():
        other_kind = related_kind(kind, suffix)
        # Where no field has a relative, any one shows whether the missing values are text.
        distinct = np.unique(others[others != 1]) if (others != 1).any() else [_LEAST[other_kind]]
        table = pd.DataFrame(arithmetic.invariants(distinct, other_kind))
        values, rows = compute(table, stems[suffix]), pd.Index(distinct).get_indexer(others)
        columns |= {stem + suffix: with_gaps(values[stem], rows) for stem in stems[suffix]}
    return columns


def with_gaps(column: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The column at these rows, and missing where a row is -1."""
    values = column[rows]
    if (rows >= 0).all():
        return values
    is_long = values.dtype.kind in "iu" and np.abs(values.astype(float)).max() >= EXACT_LIMIT
    values = values.astype(object if is_long or values.dtype.kind in "OU" else float)
    values[rows < 0] = None if is_text(column) else np.nan
    return values
