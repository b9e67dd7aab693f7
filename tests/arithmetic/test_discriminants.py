import subprocess
import sys

import numpy as np
import pytest
from cypari import pari
from hypothesis import example, given, settings
from hypothesis import strategies as st

from quadlearn.arithmetic import (
    field_discriminant,
    is_fundamental,
    is_squarefree,
    primes_up_to,
    ramified_primes,
    require_fundamental,
)
from quadlearn.errors import UserError

with_square_factors = st.builds(
    lambda a, b: a * b * b, st.integers(-(10**4), 10**4), st.integers(1, 10**5)
)


def test_primes():
    assert [primes_up_to(n).tolist() for n in (-1, 1, 2, 9)] == [[], [], [2], [2, 3, 5, 7]]
    assert len(primes_up_to(10**6)) == 78_498


@settings(derandomize=True, deadline=None, database=None, max_examples=50)
@given(st.lists(st.integers(-(10**13), 10**13) | with_square_factors))
@example(list(range(-50, 500)))
@example([999_983**2, 9_973**3, 9_973**2 * 9_967, 1_000_000_007**2, 2**61 - 1])
def test_classification_agrees_with_pari(n):
    assert is_squarefree(n).tolist() == [bool(pari(x).issquarefree()) for x in n]
    assert is_fundamental(n).tolist() == [x > 1 and bool(pari(x).isfundamental()) for x in n]
    assert field_discriminant(n).tolist() == [int(pari(f"quaddisc({x or 1})")) for x in n]


def test_ramified_primes_agree_with_pari():
    n = np.r_[:20_000, np.random.default_rng(0).integers(10**12, size=300), 4 * 200_560_490_130]
    D = n[is_fundamental(n)]
    found = ramified_primes(D)
    assert found.shape == (len(D), 11)
    for x, primes in zip(D.tolist(), found.tolist(), strict=True):
        assert primes == ([int(p) for p in pari(x).factor()[0]] + [0] * 11)[:11]


def test_ramified_primes_have_at_least_three_columns():
    assert ramified_primes([8, 21]).tolist() == [[2, 0, 0], [3, 7, 0]]
    assert ramified_primes([]).shape == (0, 3)
    with pytest.raises(UserError, match="negative"):
        ramified_primes([5, -3])


@pytest.mark.parametrize(
    ("D", "message"),
    [
        (20, "D=20 is not a fundamental discriminant. Q(sqrt(20)) = Q(sqrt(5)) has D=5."),
        (7, "D=7 is not a fundamental discriminant. Q(sqrt(7)) has D=28."),
        (0, "The least discriminant is D=5."),
        (1, "The least discriminant is D=5."),
        (49, "It is a square"),
        (-4, "D=-4 is negative"),
        (10**12 + 1, "D=1000000000001 is too large"),
        (10**30, "is too large"),
        (-(10**30), "whole numbers"),
        (5.5, "but got 5.5"),
        (float("nan"), "but got nan"),
        (None, "but got None"),
        ("five", "whole numbers"),
    ],
)
def test_errors_name_the_cause(D, message):
    require_fundamental([5, 8])
    with pytest.raises(UserError) as error:
        require_fundamental([5, D, 8])
    assert message in str(error.value)


def test_features_of_cached_fields_need_no_compiler():
    script = (
        "import sys, quadlearn.arithmetic as a;"
        "a.coefficients([5], [6]); a.partial_sums([5]); print('numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
