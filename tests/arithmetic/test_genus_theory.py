"""The statements of the paper's section 2, on seeded windows.

The tabulation itself relies on genus theory, so the h checked here comes from the class number
formula alone, and must then equal the tabulated one.
"""

import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st

from quadlearn.arithmetic import coefficients, primes_up_to, ramified_primes, tabulate
from quadlearn.arithmetic.l_series import l_values


@settings(derandomize=True, deadline=None, database=None, max_examples=25)
@given(st.integers(1, 10**7))
@example(1)
def test_the_lemmas_hold(low):
    fields = tabulate(low, low + 3000)
    D, d, n_d = fields["D"], fields["d"], fields["n_d"]
    L, _ = l_values(D, 2.0**-10)
    h = np.rint(np.sqrt(D) * L / (2 * fields["R"])).astype(int)
    np.testing.assert_array_equal(h, fields["h"])

    primes = ramified_primes(D)
    np.testing.assert_array_equal(np.count_nonzero(primes, axis=1), n_d)
    has_negative_factor = (primes % 4 == 3).any(axis=1)
    np.testing.assert_array_equal(h % 2 == 1, (n_d == 1) | ((n_d == 2) & has_negative_factor))
    assert (h % 2 ** (n_d.astype(int) - 1 - has_negative_factor) == 0).all()
    assert (fields["norm"][has_negative_factor] == 1).all()
    assert (fields["norm"][n_d == 1] == -1).all()

    p = primes_up_to(200)
    ramifies = coefficients(D, p) == 1
    np.testing.assert_array_equal(ramifies, D[:, None] % p == 0)
    assert (d[:, None] == p)[ramifies & (p % 4 == 1) & (h == 1)[:, None]].all()

    decided = (n_d == 2) & (h <= 2) & (primes[:, 0] > 2)
    assert decided.any()
    np.testing.assert_array_equal(h[decided], np.where(primes[decided, 0] % 4 == 1, 2, 1))
