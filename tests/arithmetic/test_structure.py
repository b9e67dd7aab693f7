"""Class groups and periods against PARI, and against published counts."""

import numpy as np
import pandas as pd
import pytest
from cypari import pari

from quadlearn.arithmetic import class_groups, invariants, periods, tabulate
from quadlearn.errors import UserError

KINDS = ["real", "imaginary"]


def listed(groups):
    return [[n for n in row if n] for row in groups.tolist()]


def rank(groups, q):
    return np.count_nonzero((groups > 0) & (groups % q == 0), axis=1)


def assert_agrees_with_pari(table):
    assert len(table["D"])
    for D, h, group in zip(table["D"], table["h"], listed(class_groups(table)), strict=True):
        expected = pari(f"quadclassunit({D})")
        assert (D, h, group) == (D, int(expected[0]), list(map(int, expected[1]))[::-1])


def rich_in_squares(table, count):
    """A seeded sample, half with an odd square in h and half with many more twos than genera."""
    h, rng = table["h"], np.random.default_rng(0)
    odd = np.any([h % p**2 == 0 for p in (3, 5, 7, 11, 13)], axis=0)
    even = (table["n_d"] >= 3) & (h % (1 << table["n_d"].astype(int) + 1) == 0)
    chosen = np.concatenate([rng.permutation(np.flatnonzero(s))[: count // 2] for s in (odd, even)])
    return {name: column[chosen] for name, column in table.items()}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("limit", [5000, pytest.param(10**5, marks=pytest.mark.studies)])
def test_every_small_field_agrees_with_pari(kind, limit):
    assert_agrees_with_pari(tabulate(1, limit, kind))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("high", "width", "count"),
    [
        (10**8, 20_000, 200),
        (10**12, 300, 20),
        pytest.param(10**8, 500_000, 4000, marks=pytest.mark.studies),
        pytest.param(10**12, 4000, 300, marks=pytest.mark.studies),
    ],
)
def test_large_fields_with_squares_in_h_agree_with_pari(kind, high, width, count):
    assert_agrees_with_pari(rich_in_squares(tabulate(high - width, high, kind), count))


def test_large_real_groups_agree_with_pari():
    # A short period makes h large, and these m give D many prime factors.
    m = np.array([999_999, 999_983, 999_997, 510_511, 969_971])
    candidates = np.concatenate([m**2 + 4, m**2 - 4]).tolist()
    assert_agrees_with_pari(invariants([D for D in candidates if pari(D).isfundamental()]))


@pytest.mark.parametrize(
    "expected",
    [
        {5: [], 12104: [4, 4], 32009: [3, 3], 244641: [5, 5], 255973: [3, 9], 1633285: [7, 14]},
        {-3: [], -4: [], -2379: [4, 4], -3299: [3, 9], -5460: [2, 2, 2, 2], -11199: [5, 20]},
        {-63499: [7, 7], -3321607: [3, 3, 63]},
    ],
)
def test_known_groups(expected):
    table = invariants(list(expected), "real" if min(expected) > 0 else "imaginary")
    assert listed(class_groups(pd.DataFrame(table))) == list(expected.values())


@pytest.mark.parametrize(
    ("kind", "limit", "counts"),
    [
        ("real", 10**4, (244, 248, 0)),
        ("real", 10**5, (4_595, 3_305, 5)),
        ("imaginary", 10**4, (1_075, 1_041, 7)),
        ("imaginary", 10**5, (13_791, 11_500, 214)),
    ],
)
def test_totals_match_those_from_pari(kind, limit, counts):
    groups = class_groups(tabulate(1, limit, kind))
    assert (sum(rank(groups, 1) > 1), sum(rank(groups, 3) > 0), sum(rank(groups, 3) > 1)) == counts


def test_the_real_fields_of_3_rank_2_are_as_many_as_published():
    groups = class_groups(tabulate(1, 10**6))
    two = rank(groups, 3) == 2
    assert (two.sum(), (two & (rank(groups, 9) == 0)).sum()) == (161, 149)  # OEIS A269318, A269319


@pytest.mark.parametrize("kind", KINDS)
def test_forms_alone_find_the_groups_that_genus_theory_settles(kind):
    table = tabulate(1, 10**5, kind)
    blind = table | {"n_d": np.ones_like(table["n_d"])}
    np.testing.assert_array_equal(class_groups(blind, genus_theory=False), class_groups(table))


def test_groups_are_padded_on_the_right():
    assert class_groups(invariants([-3, -23, -260], "imaginary")).tolist() == [
        [0, 0],
        [3, 0],
        [2, 4],
    ]
    assert class_groups(invariants([5])).tolist() == [[0]]
    assert class_groups(invariants([])).shape == (0, 1)


def test_a_table_that_cannot_be_right_is_refused():
    with pytest.raises(UserError, match="D=229 does not have order 9"):
        class_groups(invariants([229]) | {"h": [9]})
    with pytest.raises(UserError, match="D=-3 is negative"):
        class_groups({"D": [5, -3], "h": [1, 1], "norm": [-1, 0], "n_d": [1, 1]})


def test_periods_are_those_of_paris_reduction():
    D = np.r_[tabulate(1, 1500)["D"], tabulate(10**9, 10**9 + 10)["D"]]
    cycle = (
        "my(b = sqrtint(D), f, n = 0); b -= (b + D) % 2; f = Qfb(1, b, (b^2 - D) / 4);"
        "until(abs(Vec(f)[1]) == 1, f = qfbred(f, 1); n++); n"
    )
    assert periods(D).tolist() == list(pari(f"apply(D -> {cycle}, {D.tolist()})"))
    assert periods([]).tolist() == []
    with pytest.raises(UserError, match="negative"):
        periods([-4])


def test_a_period_is_odd_exactly_when_the_norm_is_negative():
    table = tabulate(1, 10**5)
    np.testing.assert_array_equal(periods(table["D"]) % 2 == 1, table["norm"] == -1)
