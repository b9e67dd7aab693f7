"""Zeta values at negative integers against PARI, by both sieves."""

import numpy as np
import pytest
from cypari import pari

from quadlearn.arithmetic import tabulate, zeta_values
from quadlearn.arithmetic.zeta_values import MAX_MODULUS, zeta_values_mod
from quadlearn.errors import UserError


def siegel_sum(D, order):
    terms = f"if((b - {D}) % 2, 0, (1 + (b > 0)) * sigma(({D} - b^2) / 4, {order}))"
    return int(pari(f"sum(b = 0, sqrtint({D}), {terms})"))


@pytest.mark.parametrize(("order", "scale"), [(1, 60), (3, 120)])
def test_the_values_are_those_of_the_zeta_function(order, scale):
    D = tabulate(1, 41)["D"]
    exact = [int(pari(f"round({scale} * zeta(-{order}) * lfun({x}, -{order}))")) for x in D]
    assert zeta_values_mod(D, order, MAX_MODULUS).tolist() == exact


@pytest.mark.parametrize("lone_cost", [0, 10**9], ids=["lone", "shared"])
@pytest.mark.parametrize(("order", "m"), [(1, 2), (1, 3), (3, 5), (3, 720), (3, MAX_MODULUS - 1)])
def test_both_sieves_agree_with_pari(monkeypatch, lone_cost, order, m):
    monkeypatch.setattr(zeta_values, "_LONE_COST", lone_cost)
    monkeypatch.setattr(zeta_values, "_SEGMENT", 1000)
    D = np.concatenate([tabulate(10**5, 10**5 + 100)["D"], tabulate(1, 300)["D"], [5, 4001]])
    assert zeta_values_mod(D, order, m).tolist() == [siegel_sum(x, order) % m for x in D]


def test_large_fields_among_small_ones():
    D = np.concatenate([tabulate(10**9, 10**9 + 12)["D"], tabulate(1, 100)["D"]])
    assert zeta_values_mod(D, 3, 10**9).tolist() == [siegel_sum(x, 3) % 10**9 for x in D]


@pytest.mark.parametrize(("p", "order"), [(3, 1), (5, 3)])
def test_a_prime_of_h_divides_its_zeta_value(p, order):
    table = tabulate(1, 10**5)
    divides = zeta_values_mod(table["D"], order, p) == 0
    assert divides[table["h"] % p == 0].all()
    assert divides[table["h"] == 1].mean() < 1.2 / p


def test_no_fields():
    assert zeta_values_mod([], 1, 3).shape == (0,)


@pytest.mark.parametrize(
    ("D", "order", "m", "message"),
    [
        (5, 2, 3, "order 2"),
        (5, 1, 1, "modulo 1"),
        (5, 1, MAX_MODULUS + 1, r"2\^31"),
        (-4, 1, 3, "imaginary"),
        (45, 1, 3, "not a fundamental"),
    ],
)
def test_refusals(D, order, m, message):
    with pytest.raises(UserError, match=message):
        zeta_values_mod([D], order, m)
