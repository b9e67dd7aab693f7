import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from quadlearn.formulas import parse
from quadlearn.formulas.algebra import simplify
from quadlearn.formulas.tree import PI, Name, Number, apply

RANDOM = np.random.default_rng(0)
COLUMNS = {
    "D": RANDOM.uniform(0.5, 3, 40),
    "R": RANDOM.uniform(0.5, 3, 40),
    "x": RANDOM.normal(size=40),
    "y": RANDOM.normal(size=40),
}
POSITIVE = {"D", "R"}


def formulas(numbers, unary, binary):
    return st.recursive(
        st.sampled_from([*map(Name, COLUMNS)]) | numbers.map(Number),
        lambda parts: (
            st.builds(apply, st.sampled_from(unary), parts)
            | st.builds(apply, st.sampled_from(binary), parts, parts)
        ),
        max_leaves=8,
    )


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(
    formulas(
        st.floats(allow_nan=False, allow_infinity=False) | st.just(-PI.value),
        ["neg", "sqrt", "exp", "log", "sin", "cos", "abs"],
        [*"+-*/^", "mod"],
    )
)
def test_text_parses_back_to_the_same_values(formula):
    values = formula.evaluate(COLUMNS)
    np.testing.assert_array_equal(parse(str(formula)).evaluate(COLUMNS), values)
    simplify(formula, POSITIVE).evaluate(COLUMNS)  # extreme constants must not raise


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(
    formulas(
        st.sampled_from([0.0, 1.0, -1.0, 2.0, 0.5, -0.5, 1.7, -0.3]),
        ["neg", "sqrt", "exp", "log", "abs"],
        [*"+-*/^"],
    )
)
def test_simplifying_keeps_the_value_wherever_there_is_one(formula):
    before = formula.evaluate(COLUMNS)
    after = simplify(formula, POSITIVE).evaluate(COLUMNS)
    tame = np.abs(before) < 1e6
    np.testing.assert_allclose(after[tame], before[tame], rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize(
    ("text", "simplified"),
    [
        ("(3*R)/(6*D)", "R/(2*D)"),
        ("sqrt(4*D)*x/(4*R)", "sqrt(D)*x/(2*R)"),
        ("exp(0.5*log(D/4) - log(R))", "sqrt(D)/(2*R)"),
        ("exp(x)/exp(0.3*y + log(2))", "exp(x - 0.3*y)/2"),
        ("1 + x + 0.1*y + 0.2*y - x - 1", "0.3*y"),
        ("-2*(x - y)", "2*y - 2*x"),
        ("sin(1.5707963267948966*x)", "sin(pi*x/2)"),
        ("log(exp(x)) + cos(0)", "x + 1"),
        ("sqrt(D*D)", "D"),
        ("sqrt(x*x)", "sqrt(x^2)"),
        ("sqrt(-4*x*y)", "2*sqrt(-x*y)"),
        ("x + 1/0", "x + 1/0"),
    ],
)
def test_standard_forms(text, simplified):
    assert str(simplify(parse(text), POSITIVE)) == simplified
