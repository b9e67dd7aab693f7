"""The field table against PARI, against published counts, and against itself by other routes."""

import hashlib
import inspect
import subprocess
import sys
from textwrap import dedent

import numpy as np
import pytest
from cypari import pari

from quadlearn.arithmetic import (
    MAX_DISCRIMINANT,
    continued_fraction_steps,
    invariants,
    is_fundamental,
    tabulate,
)
from quadlearn.arithmetic.continued_fraction import R_RELATIVE_ERROR
from quadlearn.errors import UserError

COLUMNS = {
    "D": "int64",
    "d": "int64",
    "h": "int32",
    "R": "float64",
    "norm": "int8",
    "n_d": "int8",
}


@pytest.fixture(scope="module")
def table():
    return tabulate(1, 2 * 10**6)


def rows(table, chosen):
    return {name: column[chosen] for name, column in table.items()}


def assert_same(first, second):
    assert first.keys() == second.keys()
    for name in first:
        np.testing.assert_array_equal(first[name], second[name], strict=True)


def assert_agrees_with_pari(table):
    assert len(table["D"])
    for D, d, h, R, norm, n_d in zip(*(table[name].tolist() for name in COLUMNS), strict=True):
        group = pari(f"quadclassunit({D})")
        assert (D, h) == (D, int(group[0]))
        assert float(group[3]) == pytest.approx(R, rel=1e-10)
        assert [d, norm, n_d] == list(pari(f"[core({D}), quadunitnorm({D}), omega({D})]"))


def test_every_small_field_agrees_with_pari():
    small = tabulate(1, 10**4)
    assert small["D"].tolist() == [D for D in range(2, 10**4 + 1) if pari(D).isfundamental()]
    assert_agrees_with_pari(small)


@pytest.mark.parametrize(
    ("limit", "counts", "sum_h", "max_h", "sum_R"),
    [
        (10**4, (3_043, 1_282, 968, 140, 374), 7_338, 27, 88_954.933884),
        (10**5, (30_394, 10_079, 8_916, 1_261, 4_707), 107_232, 87, 2_525_700.099377),
        (10**6, (303_957, 83_463, 83_324, 11_531, 52_322), 1_541_094, 254, 72_844_443.8809),
        (2 * 10**6, (607_935, 158_665, 163_541, 22_459, 106_656), 3_427_833, 396, 200_597_289.348),
    ],
)
def test_totals_match_those_from_pari(table, limit, counts, sum_h, max_h, sum_R):
    part = rows(table, table["D"] <= limit)
    assert (len(part["h"]), *np.bincount(part["h"])[1:5]) == counts
    assert (part["h"].sum(), part["h"].max()) == (sum_h, max_h)
    assert part["R"].sum() == pytest.approx(sum_R, rel=1e-11)


@pytest.mark.parametrize(
    ("low", "width"), [(10**8, 30_000), (10**10, 3_000), (MAX_DISCRIMINANT - 150, 150)]
)
def test_high_windows_agree_with_pari(low, width):
    window = tabulate(low, low + width)
    assert window["D"].tolist() == [
        D for D in range(low, low + width + 1) if pari(D).isfundamental()
    ]
    sample = np.random.default_rng(0).choice(len(window["D"]), 40, replace=False)
    hardest = np.argsort(window["R"])[:20]
    assert_agrees_with_pari(rows(window, np.union1d(sample, hardest)))


def test_scattered_fields_agree_with_pari():
    n = (10 ** np.random.default_rng(1).uniform(4, 12, 500)).astype(np.int64)
    assert_agrees_with_pari(invariants(n[is_fundamental(n)]))


def test_the_smallest_regulators_agree_with_pari():
    # Periods of length 1 and 2 give the largest h, and so need the finest tolerances.
    m = np.array([1_001, 31_623, 31_625, 999_997, 999_999])
    n = np.concatenate([m**2 + 4, m**2 - 4])
    fields = invariants(n[is_fundamental(n)])
    assert fields["h"].max() > 10_000
    assert_agrees_with_pari(fields)


def test_145_which_shared_weights_without_a_bound_get_wrong():
    assert invariants([145])["h"].tolist() == tabulate(145, 145)["h"].tolist() == [4]


def test_the_regulator_is_within_its_stated_error(table):
    chosen = np.r_[:200, 200 : len(table["D"]) : 3000]
    for D, R in zip(table["D"][chosen], table["R"][chosen], strict=True):
        assert float(pari(f"quadregulator({D})")) == pytest.approx(R, rel=R_RELATIVE_ERROR, abs=0)


@pytest.mark.parametrize("threads", ["1", "3"])
def test_every_route_gives_the_same_bits(table, monkeypatch, threads):
    monkeypatch.setenv("OMP_NUM_THREADS", threads)
    low, high = 1_234_567, 1_456_789
    assert_same(tabulate(low, high), rows(table, (table["D"] >= low) & (table["D"] <= high)))
    with_repeats = np.random.default_rng(2).integers(len(table["D"]), size=50_000)
    assert_same(invariants(table["D"][with_repeats]), rows(table, with_repeats))


def test_the_bits_of_the_regulator_do_not_depend_on_the_machine(table):
    # Data files are identified by their hashes, so a change here changes every one of them.
    assert hashlib.sha256(table["R"].astype("<f8").tobytes()).hexdigest()[:16] == "26b997b755468047"


def test_bounds_are_inclusive():
    assert tabulate(5, 13)["D"].tolist() == [5, 8, 12, 13]
    assert tabulate(6, 12)["D"].tolist() == [8, 12]


def test_no_fields_give_empty_columns_of_the_usual_types(table):
    assert {name: column.dtype.name for name, column in table.items()} == COLUMNS
    for empty in tabulate(-3, 4), tabulate(14, 16), tabulate(100, 50), invariants([]):
        assert_same(empty, rows(table, slice(0)))


def test_unsupported_input_is_refused():
    with pytest.raises(UserError, match=r"too large.*10\^12"):
        tabulate(1, MAX_DISCRIMINANT + 1)
    with pytest.raises(UserError, match="D=20 is not"):
        invariants([5, 20])
    with pytest.raises(UserError, match="D=16 is not"):
        continued_fraction_steps([16], 5)
    with pytest.raises(UserError, match="0 to 32767"):
        continued_fraction_steps([5], 40_000)


def principal_norms(D):
    """The norms along one period, by PARI's reduction of indefinite forms, ending with 1."""
    b = int(pari(D).sqrtint())
    b -= (b + D) % 2
    form, norms = pari(f"Qfb(1, {b}, {(b * b - D) // 4})"), []
    while norms[-1:] != [1]:
        form = form.qfbred(1)
        norms.append(abs(int(form.Vec()[0])))
    return norms


@pytest.mark.parametrize("steps", [0, 1, 5, 20])
def test_first_steps_follow_the_principal_cycle(table, steps):
    D = table["D"][np.r_[:100, 100:30_000:300]]
    turned, least_norms = continued_fraction_steps(D, steps)
    assert (turned.dtype, least_norms.dtype) == (np.int16, np.int32)
    for i, norms in enumerate(map(principal_norms, D.tolist())):
        middle = max(len(norms) // 2, 1)
        assert turned[i] == (middle if middle <= steps else 0)
        assert least_norms[i].tolist() == (sorted(set(norms[:steps]) - {1}) + [0] * 8)[:8]


def test_a_new_process_runs_every_kernel_from_the_cache():
    def results():
        return [
            tabulate(10**9, 10**9 + 50)["h"].tolist(),
            invariants([229])["R"].tolist(),
            continued_fraction_steps([229], 5)[0].tolist(),
        ]

    expected = results()
    script = (
        f"from quadlearn.arithmetic import *\n{dedent(inspect.getsource(results))}"
        "print(results())\n"
        "from quadlearn.arithmetic.continued_fraction import regulators\n"
        "assert regulators.stats.cache_hits"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == f"{expected}\n"
