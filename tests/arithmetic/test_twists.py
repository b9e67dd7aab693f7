"""Class numbers of twists against PARI, and what their estimate may and may not know."""

import numpy as np
import pytest
from cypari import pari
from scipy.special import erfc

from quadlearn.arithmetic import coefficients, primes_up_to, tabulate
from quadlearn.arithmetic.twists import (
    estimated_twist_class_numbers,
    estimates_from_coefficients,
    twist_class_numbers,
)
from quadlearn.errors import UserError

REAL = tabulate(1, 600)["D"]
IMAGINARY = np.array([D for D in range(-3, -600, -1) if pari(f"isfundamental({D})")])


def pari_twists(D, k):
    one = f"my(T = coredisc(-{k} * D)); if(T == 1, 1, quadclassunit(T).no)"
    return [int(h) for h in pari(f"apply(D -> {one}, {D.tolist()})")]


def estimate_by_definition(D, k, bound):
    twist = int(pari(f"coredisc({-k * D})"))
    terms = f"[n | n <- [1..3 * sqrtint({-twist})], n == 1 || vecmax(factor(n)[, 1]) <= {bound}]"
    n = np.array([int(term) for term in pari(terms)])
    psi = np.array([int(sign) for sign in pari(f"[kronecker({twist}, n) | n <- {n.tolist()}]")])
    x = n / np.sqrt(-twist)
    total = psi @ (erfc(np.sqrt(np.pi) * x) + np.exp(-np.pi * x**2) / (np.pi * x))
    primes = [int(p) for p in pari(f"factor({-twist})[, 1]")]
    allowed = np.arange(1, 10**4)
    if np.prod([p for p in primes if p > bound and 2 * k % p]) < (bound + 1) ** 2:
        allowed = allowed[::2] if len(primes) == 1 else allowed * 2 ** (len(primes) - 1)
    return allowed[np.abs(allowed - total).argmin()]


@pytest.mark.parametrize("k", [1, 2, 3, 5, 7, 30])
@pytest.mark.parametrize("D", [REAL, IMAGINARY], ids=["real", "imaginary"])
def test_exact_twists_agree_with_pari(D, k):
    assert twist_class_numbers(D, k).tolist() == pari_twists(D, k)


@pytest.mark.parametrize("k", [1, 2, 3, 5, 7, 30])
def test_with_every_coefficient_the_estimate_is_exact(k):
    D = np.concatenate([tabulate(10**6, 10**6 + 30)["D"], REAL])
    assert estimated_twist_class_numbers(D, k, 10**15).tolist() == pari_twists(D, k)


@pytest.mark.parametrize(("k", "bound"), [(3, 2), (3, 30), (3, 200), (1, 30), (74, 30)])
def test_the_estimate_follows_its_definition(k, bound):
    D = tabulate(20_000, 20_150)["D"]
    expected = [estimate_by_definition(x, k, bound) for x in D.tolist()]
    assert estimated_twist_class_numbers(D, k, bound).tolist() == expected


def test_only_coefficients_within_the_bound_can_change_the_estimate():
    D, primes = tabulate(10**5, 10**5 + 1000)["D"], primes_up_to(2000)
    expected = estimated_twist_class_numbers(D, 3, 100)
    a_p = coefficients(D, primes)
    a_p[:, primes > 100] = np.random.default_rng(0).integers(3, size=a_p[:, primes > 100].shape)
    np.testing.assert_array_equal(estimates_from_coefficients(D, 3, 100, a_p), expected)
    a_p[:, primes == 97] = 2 - a_p[:, primes == 97]
    assert (estimates_from_coefficients(D, 3, 100, a_p) != expected).mean() > 0.3


def test_the_estimate_tells_h3_from_h1():
    table = tabulate(1, 10**6)
    h1, h3 = table["D"][table["h"] == 1][::8], table["D"][table["h"] == 3]
    assert (estimated_twist_class_numbers(h3, 3, 10**4) % 3 == 0).all()
    right = [
        (estimated_twist_class_numbers(h1, 3, 1000) % 3 != 0).mean(),
        (estimated_twist_class_numbers(h3, 3, 1000) % 3 == 0).mean(),
    ]
    assert np.mean(right) == pytest.approx(0.81, abs=0.01)


def test_no_fields():
    assert twist_class_numbers([], 3).shape == estimated_twist_class_numbers([], 3, 9).shape == (0,)


@pytest.mark.parametrize(
    ("D", "k", "message"),
    [
        (5, 0, "no twist by k=0"),
        (5, 12, "same twist has k=3"),
        (45, 3, "not a fundamental"),
        (999_999_999_989, 103, r"\|D\| <= 97"),
        (999_999_999_989, 999_999_999_959, r"beyond 10\^1[34]"),
    ],
)
def test_refusals(D, k, message):
    with pytest.raises(UserError, match=message):
        twist_class_numbers([D], k)
    with pytest.raises(UserError, match=message):
        estimated_twist_class_numbers([D], k, 100)


@pytest.mark.parametrize(("D", "bound", "message"), [(-4, 9, "exact h_minus3"), (5, 1, "no prime")])
def test_refusals_of_the_estimate(D, bound, message):
    with pytest.raises(UserError, match=message):
        estimated_twist_class_numbers([D], 3, bound)
