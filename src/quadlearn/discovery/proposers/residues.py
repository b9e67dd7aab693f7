"""The residues that the subject takes: T = 3 (mod 8), or T = 0 or 1 (mod 4).

These are so quick to count that they are sought under every condition of one term.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from quadlearn.discovery.bitsets import overlaps, packed
from quadlearn.discovery.conditions import FEWEST_ROWS, Conjunction
from quadlearn.discovery.proposers.congruences import small_moduli
from quadlearn.discovery.proposers.products import signed
from quadlearn.discovery.quantities import residues
from quadlearn.discovery.search import Scope, Search
from quadlearn.discovery.statement import SUBJECT, Statement, literal
from quadlearn.formulas.tree import Number

_LONGEST_LIST = 4  # of the residues that are taken, or of those that are not


def residue_sets(search: Search) -> Iterator[Statement]:
    for moduli in small_moduli(search, range(2, 17)):
        found = _of_one_prime([m for m in moduli if search.asked_modulus % m == 0], search)
        # Of single residues under one condition, the last has the greatest modulus.
        yield from {(x.where, x.residues and x.modulus): x for x in found}.values()


def _of_one_prime(powers: list[int], search: Search) -> Iterator[Statement]:
    """A set is proposed where it is smaller than a lower power, or all rows, allow."""
    conditions = search.conditions
    conjunctions: list[Conjunction] = [(), *zip(conditions.all)]
    bits = np.vstack([conditions.everything, conditions.bits])
    taken = np.ones((len(bits), 1), bool)
    for m in powers:
        answers, allowed = residues(search.answers, m), np.tile(taken, m // taken.shape[1])
        taken = overlaps(np.array([packed(answers == c) for c in range(m)]), bits).T > 0
        allowed[1:] &= taken[0]
        counts, groups = taken.sum(axis=1), defaultdict(list)
        is_short = (counts > 0) & (np.minimum(counts, m - counts) <= _LONGEST_LIST)
        for at in np.flatnonzero((allowed & ~taken).any(axis=1) & is_short):
            groups[*np.flatnonzero(taken[at]).tolist()].append(conjunctions[at])
        for own, members in groups.items():
            scopes = (each for each in search.scopes_of(members) if not each.wider)
            yield from (_statement(own, m, x) for x in scopes if _tells(own, m, x, search))


def _tells(taken: tuple[int, ...], m: int, scope: Scope, search: Search) -> bool:
    """One value is a case and no congruence. A few values leave out some residues anyway."""
    values = len(pd.unique(search.subject.values[scope.rows]))
    if len(taken) == 1:
        return values > 1 and bool(scope.where)  # on all rows, `Lattices` find its whole modulus
    return (values - len(taken)) * math.log2(m / len(taken)) > 2 * FEWEST_ROWS


def _statement(taken: tuple[int, ...], m: int, scope: Scope) -> Statement:
    if len(taken) == 1:
        return Statement("congruence", SUBJECT, "==", literal(signed(*taken, m)), scope.where, m)
    others = tuple(c for c in range(m) if c not in taken)
    sign, listed = ("==", taken) if len(taken) <= len(others) else ("!=", others)
    return Statement("congruence", SUBJECT, sign, Number(0), scope.where, m, residues=listed)
