from itertools import combinations_with_replacement

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from quadlearn.formulas.thresholds import UNDEFINED, classify, fewest_errors, fit_thresholds

ROW = st.tuples(st.sampled_from([-2.0, 0.0, 1.0, 1.5, 40.0, np.nan]), st.integers(0, 3))


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(st.lists(ROW, min_size=1, max_size=14), st.integers(2, 4))
def test_no_thresholds_do_better_than_the_fitted_ones(rows, n_classes):
    values, positions = map(np.array, zip(*rows, strict=True))
    positions %= n_classes
    every_choice = combinations_with_replacement([-9, -1, 0.5, 1.2, 9, 99], n_classes - 1)
    least = min((classify(values, cuts) != positions).sum() for cuts in every_choice)

    thresholds = fit_thresholds(values, positions, n_classes)
    assert list(thresholds) == sorted(thresholds)
    assert (classify(values, thresholds) != positions).sum() == least
    assert fewest_errors(values, positions, n_classes) == least


def test_a_value_on_the_threshold_means_the_larger_class():
    assert classify(np.array([1.4, 1.5, np.nan]), [1.5]).tolist() == [0, 1, UNDEFINED]


def test_a_threshold_is_a_short_number_in_the_middle_of_the_gap():
    assert fit_thresholds(np.array([1.0123, 2.9765]), np.array([0, 1]), 2) == (2.0,)


def test_rounding_noise_separates_nothing():
    assert fewest_errors(np.array([0.3, 0.1 + 0.2]), np.array([0, 1]), 2) == 1
