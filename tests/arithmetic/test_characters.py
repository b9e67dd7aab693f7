from math import gcd

import numpy as np
import pytest
from cypari import pari
from hypothesis import given, settings
from hypothesis import strategies as st

from quadlearn.arithmetic import coefficients, kronecker, partial_sums, tabulate
from quadlearn.errors import UserError

D = np.array([229, 5, 8, 12, 145, 1_999_993, 40_009 * 4 * 3, 999_999_999_989])
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)
indices = st.integers(1, 1000)


def test_kronecker_agrees_with_pari():
    n = [*range(200, 0, -1), 7, 32_749, 40_009, 2 * 40_009**2, 999_999_999_989]
    symbols = kronecker(D, n)
    assert symbols.dtype == np.int8
    assert symbols.tolist() == [[int(pari(f"kronecker({x}, {k})")) for k in n] for x in D]


def test_coefficients_and_sums_agree_with_the_zeta_function_of_pari():
    n = np.arange(1, 1001)
    a = np.array([[int(a) for a in pari(f"dirzetak(nfinit(x^2 - {x}), 1000)")] for x in D])
    np.testing.assert_array_equal(coefficients(D, n), a.astype(np.int8), strict=True)
    for terms in 1, 37, 1000:
        S_zeta, S_chi = partial_sums(D, terms)
        np.testing.assert_allclose(S_zeta, a[:, :terms] @ (1 / n[:terms]), rtol=1e-13)
        np.testing.assert_allclose(S_chi, kronecker(D, n[:terms]) @ (1 / n[:terms]), rtol=1e-13)


def test_a_field_gets_the_same_values_in_any_company():
    many = tabulate(1, 60_000)["D"]
    np.testing.assert_array_equal(
        np.array(partial_sums(many, 50))[:, ::-997], partial_sums(many[::-997], 50)
    )
    np.testing.assert_array_equal(
        coefficients(many, [9, 2, 30])[::-997], coefficients(many[::-997], [9, 2, 30])
    )


@seeded
@given(indices, indices)
def test_multiplicativity(m, n):
    chi = kronecker(D, [m, n, m * n])
    np.testing.assert_array_equal(chi[:, 0] * chi[:, 1], chi[:, 2])
    while gcd(m, n) > 1:
        n //= gcd(m, n)
    a = coefficients(D, [m, n, m * n])
    np.testing.assert_array_equal(a[:, 0] * a[:, 1], a[:, 2])


@seeded
@given(st.integers(1, 20_000))
def test_a_coefficient_sums_the_character_over_the_divisors(n):
    divisors = [k for k in range(1, n + 1) if n % k == 0]
    np.testing.assert_array_equal(coefficients(D, [n])[:, 0], kronecker(D, divisors).sum(axis=1))


def test_a_coefficient_widens_rather_than_overflow_its_byte():
    fields = tabulate(1, 10**5)["D"]
    all_split = fields[(kronecker(fields, [2, 3, 5, 7, 11, 13]) == 1).all(axis=1)][0]
    small, large = (coefficients([all_split], [n]) for n in (55_440, 720_720))
    assert (small.dtype, small.item(), large.dtype, large.item()) == (np.int8, 120, np.int16, 240)


def test_empty_input_keeps_its_shape():
    assert coefficients([], [2, 3]).shape == (0, 2)
    assert kronecker(D, []).shape == (len(D), 0)
    assert [len(S) for S in partial_sums([])] == [0, 0]


def test_indices_start_at_one():
    with pytest.raises(UserError, match="n=0"):
        coefficients(D, [0])
    with pytest.raises(UserError, match="terms=0"):
        partial_sums(D, 0)


@pytest.mark.parametrize("function", [partial_sums, lambda D: coefficients(D, [2])])
def test_a_squarefree_d_is_not_taken_for_a_discriminant(function):
    with pytest.raises(UserError, match="has D=28"):
        function([5, 7])
