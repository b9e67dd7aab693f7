"""Why h is exact: each bound holds, and a field that its bound leaves open is never guessed."""

import numpy as np
import pytest
from cypari import pari
from scipy.integrate import quad
from scipy.special import erfc, exp1

from quadlearn.arithmetic import class_number, invariants, l_series, tabulate


def exact_weights(n, D):
    y = np.pi * n**2 / D
    return erfc(np.sqrt(y)) / n + exp1(y) / np.sqrt(D)


@pytest.mark.parametrize(("low", "high"), [(1, 1_500), (10**6, 10**6 + 300), (10**9, 10**9 + 60)])
def test_l_values_are_within_their_bounds(low, high):
    D = tabulate(low, high)["D"]
    groups = [pari(f"quadclassunit({x})") for x in D]
    exact = np.array([2 * float(group[0] * group[3]) for group in groups]) / np.sqrt(D)
    for level in range(class_number.FINEST_LEVEL, class_number.COARSEST_LEVEL + 1):
        L, bound = l_series.l_values(D, 2.0**level)
        assert (np.abs(L - exact) <= bound).all()
        assert (bound <= 2.0**level).all()


def worst_error(D, starts, W):
    """The error of the blocks that end at starts[-1], if every sign goes against them."""
    m, worst = np.arange(1.0, 6 * np.sqrt(D), 2), 0
    doubled = [exact_weights(m * 2**k, D) for k in range(12)]
    for chi_2 in -1, 0, 1:
        error = sum(chi_2**k * w for k, w in enumerate(doubled))
        used = np.repeat(W[: len(starts) - 1, chi_2 + 1], np.diff(starts))[1::2]
        error[: len(used)] -= used
        worst = max(worst, np.abs(error).sum())
    return worst


@pytest.mark.parametrize("tolerance", [3.9, 2.0**-1, 2.0**-3, 2.0**-10, 2.0**-19])
def test_the_bound_would_hold_for_the_worst_signs(monkeypatch, tolerance):
    # A real character cancels most of the error, which would hide a bound that is too small.
    D = np.unique(np.geomspace(5, 10**5, 150).astype(np.int64))
    l_series.l_values(D[:1], tolerance)  # compiled before the stand-ins are in place
    monkeypatch.setattr(l_series, "_l_values", l_series._l_values.py_func)
    monkeypatch.setattr(l_series, "FEWEST_SIDE_BY_SIDE", np.inf)
    monkeypatch.setattr(l_series, "_lone_sum", lambda x, starts, W, *_: worst_error(x, starts, W))
    worst, bounds = l_series.l_values(D, tolerance)
    assert 0.5 < (worst / bounds).max() <= 1


def test_wide_blocks_are_within_their_bound_at_every_cut():
    starts, W, errors = l_series.blocks(10.0**6, 2.0)
    assert np.diff(starts).max() > 10
    for cut in [*range(0, len(starts), 9), len(starts) - 1]:
        assert worst_error(10**6, starts[: cut + 1], W) <= errors[cut]


@pytest.mark.parametrize("tolerance", 2.0 ** np.arange(-19, 3, 3))
def test_the_whole_series_leaves_room_for_sharing(tolerance):
    for D in 5.0, 1e6, 1e12:
        error = l_series.blocks(D, tolerance)[2][-1] + l_series.ROUNDING_ERROR
        assert error < (1 - l_series.SHARING_SHARE) * tolerance


@pytest.mark.parametrize(("low", "tolerance"), [(10**6, 0.01), (10**11, 0.05)])
def test_fields_side_by_side_get_the_values_that_they_get_alone(monkeypatch, low, tolerance):
    D = tabulate(low, low + 130)["D"]
    together, _ = l_series.l_values(D, tolerance)
    monkeypatch.setattr(l_series, "_l_values", l_series._l_values.py_func)
    monkeypatch.setattr(l_series, "FEWEST_SIDE_BY_SIDE", np.inf)
    np.testing.assert_array_equal(l_series.l_values(D, tolerance)[0], together)


def test_each_field_gets_its_own_tolerance():
    D = tabulate(10**6, 10**6 + 5000)["D"]
    tolerances = np.random.default_rng(0).uniform(0.1, 0.3, len(D))
    _, bounds = l_series.l_values(D, tolerances)
    assert (bounds <= tolerances).all()
    assert bounds.max() > 0.15


def test_the_sharing_bound_holds():
    n = np.arange(1.0, 10**4)
    for D, ratio in [(5, 1.01), (145, 1.5), (10**6, 1.0001), (10**6, 0.5)]:
        error = np.abs(exact_weights(n, D) - exact_weights(n, D * ratio)).sum()
        assert error <= l_series.SHARING_ERROR * abs(np.log(ratio))


def test_the_tail_beyond_the_last_cut_is_within_its_bound():
    exact, _ = quad(exact_weights, l_series.LAST_CUT, 6, args=(1,), epsabs=1e-13)
    assert exact <= l_series.LAST_TAIL <= 1.3 * exact
    assert exact_weights(l_series.LAST_CUT, 1) <= l_series.LAST_HEIGHT


@pytest.mark.parametrize("D", [5, 10**6, 10**12])
def test_rounding_in_the_weights_is_far_inside_its_allowance(D):
    n = np.arange(1, int(l_series.LAST_CUT * np.sqrt(D)) + 1)
    error = l_series.weights(n, float(D)) - exact_weights(n.astype(float), D)
    assert np.abs(error).sum() < l_series.ROUNDING_ERROR / 10


@pytest.mark.parametrize(
    ("L", "bound", "two_rank", "h"),
    [
        (3.9, 1.0, 0, 3),  # rounding would give 4
        (4.0, 1.1, 0, 0),  # 3 or 5
        (4.0, 0.9, 0, 0),  # neither
        (-0.5, 3.0, 0, 1),  # h is positive
        (5.0, 2.9, 2, 4),
        (6.0, 2.0, 2, 0),  # 4 or 8: the ends count
    ],
)
def test_only_a_sole_candidate_is_accepted(L, bound, two_rank, h):
    arguments = np.array([L]), np.array([bound]), np.ones(1), np.array([two_rank], dtype=np.int8)
    assert class_number.only_candidates(*arguments).tolist() == [h]


def test_open_fields_are_recomputed_more_precisely(monkeypatch):
    expected = tabulate(1, 50_000)["h"]
    tries = []

    def counting(D, tolerance):
        tries.append(len(D))
        return l_series.l_values(D, tolerance)

    monkeypatch.setattr(class_number, "l_values", counting)
    monkeypatch.setattr(class_number, "FIRST_TOLERANCE", 50.0)
    np.testing.assert_array_equal(tabulate(1, 50_000)["h"], expected)
    assert sum(tries) > 1.5 * len(expected)


def test_a_field_that_stays_open_is_an_error(monkeypatch):
    monkeypatch.setattr(class_number, "FINEST_LEVEL", 0)
    with pytest.raises(ArithmeticError, match="D=1002005"):
        invariants([1_001**2 + 4])
