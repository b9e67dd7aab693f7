"""Each shape of statement is planted in random columns, and must come out once."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

import quadlearn

ROWS = 1600


def rare(t):
    """A whole number that is 0 on a tenth of the rows, and has no pattern."""
    return np.random.default_rng(1).geometric(0.1, len(t)) - 1


def wild(t):
    return np.random.default_rng(2).integers(1, 5000, len(t))


def part(t):
    return np.random.default_rng(3).uniform(0.3, 1, len(t))


def divisor_of(numbers):
    random = np.random.default_rng(4)
    return [random.choice([d for d in range(1, n + 1) if n % d == 0]) for n in numbers]


ONE_OF_EACH_FORM = {
    "y ≡ 5*a - 7*b + 40*c + 3 (mod 691)": lambda t: (
        5 * t.a - 7 * t.b + 40 * t.c + 3 + 691 * wild(t)
    ),
    "y ≡ 2 or 3 (mod 7)": lambda t: 7 * wild(t) + 2 + rare(t) % 2,
    "y divides a - 1": lambda t: divisor_of(t.a - 1),
    "y ≡ b (mod a)": lambda t: t.b + t.a * wild(t),
    "y = 18*a*b*c - 27*c^2 - 4*b^3 - 4*a^3*c + a^2*b^2": lambda t: (
        t.a**2 * t.b**2 - 4 * t.b**3 - 4 * t.a**3 * t.c - 27 * t.c**2 + 18 * t.a * t.b * t.c
    ),
    "y <= a*b": lambda t: t.a * t.b - rare(t) * wild(t),
    "mod(y,2) == 1 if and only if a >= 41": lambda t: 2 * wild(t) + (t.a > 40),
}
OTHERS = {
    "y ≡ 5*a + 1 (mod 24)": lambda t: 5 * t.a + 1 + 24 * wild(t),
    "y ≡ 5 (mod 24)": lambda t: 5 + 24 * wild(t),
    "y ≡ a (mod 1000)": lambda t: t.a + 1000 * wild(t),
    "y ≡ c + a*b (mod 101)": lambda t: t.a * t.b + t.c + 101 * wild(t),
    "y ≡ a + b + c (mod 2)": lambda t: t.a + t.b + t.c + 2 * wild(t),
    "y ≢ 7 (mod 8)": lambda t: 8 * wild(t) + rare(t) % 7,
    "a divides y": lambda t: t.a * wild(t),
    "2^k divides y": lambda t: 2**t.k * wild(t),
    "y < 0 if and only if mod(k,2) == 1": lambda t: wild(t) * (-1) ** t.k,
    "y = a + 2*b - c + 3*d + 5*e": lambda t: t.a + 2 * t.b - t.c + 3 * t.d + 5 * t.e,
    "y*(a + b) = c*d + 1": lambda t: (t.c * t.d + 1) / (t.a + t.b),
    "y^2 = u^2 - u*v + v^2": lambda t: np.sqrt(t.u**2 + t.v**2 - t.u * t.v),
    "y = v^2 + a*u^3 + 1": lambda t: t.a * t.u**3 + t.v**2 + 1,
    "y = 3*a*2^k": lambda t: 3 * t.a * 2**t.k,
    "y = s + a*b^2": lambda t: t.a * t.b**2 + t.s,
    "y = a^k": lambda t: t.a**t.k,
    "y^2 = u*v": lambda t: np.sqrt(t.u * t.v),
    "y = min(a,b)": lambda t: np.minimum(t.a, t.b),
    "y <= a + b - c": lambda t: t.a + t.b - t.c - rare(t),
    "8*y >= 5*a": lambda t: -(-5 * t.a // 8) + rare(t),
    "y >= a^2 + 1": lambda t: t.a**2 + 1 + rare(t) * wild(t),
    "y*u <= v": lambda t: t.v / t.u * part(t),
    "y <= pi*u^2": lambda t: np.pi * t.u**2 * part(t),
    "y <= 2*log(a)": lambda t: 2 * np.log(t.a) * part(t),
    "y <= 2^k - 1": lambda t: wild(t) % 2**t.k,
    "y <= max(a,b)": lambda t: np.maximum(t.a, t.b) - rare(t),
    "abs(y) <= 2*sqrt(a)": lambda t: 2 * np.sqrt(t.a) * np.cos(wild(t)),
    "if a < b then y = c + d": lambda t: np.where(t.a < t.b, t.c + t.d, wild(t)),
    "if k == j then y = c*d": lambda t: np.where(t.k == t.j, t.c * t.d, wild(t)),
    "if mod(a,5) in {1, 4} then y = c + d": lambda t: np.where(t.a**2 % 5 == 1, t.c + t.d, wild(t)),
}


def columns(noise=0, seed=0):
    """With so many further columns, all in the order that the seed gives."""
    random = np.random.default_rng(0)
    table = dict(zip("abcde", random.integers(2, 100, (5, ROWS)), strict=True))
    table |= dict(zip("kj", random.integers(1, 8, (2, ROWS)), strict=True))
    table |= dict(zip("uv", random.uniform(1, 10, (2, ROWS)), strict=True))
    table["s"] = np.random.default_rng(5).choice([-1, 1], ROWS)
    highs = random.choice([3, 20, 100, 10**4], noise)
    table |= {f"x{at}": random.integers(0, high, ROWS) for at, high in enumerate(highs)}
    names = np.random.default_rng(seed).permutation([*table]) if seed else [*table]
    return pd.DataFrame(table)[names]


def planted(statement, **options):
    table = columns(**options)
    return table.assign(y=(ONE_OF_EACH_FORM | OTHERS)[statement](table))


def confirmed(found):
    both = pd.concat([found.relations, found.conjectures]).sort_values("rule")
    return list(both.query("status == 'confirmed'")["statement"].unique())


@pytest.mark.parametrize(
    "statement", [*ONE_OF_EACH_FORM, *(pytest.param(x, marks=pytest.mark.studies) for x in OTHERS)]
)
def test_a_planted_statement_comes_out_once(discover, statement):
    assert confirmed(discover(planted(statement))) == [statement]


@pytest.mark.studies
@pytest.mark.parametrize(("seed", "statement"), [*enumerate(ONE_OF_EACH_FORM, 1)])
def test_a_hundred_columns_of_noise_change_nothing(discover, seed, statement):
    """But for the order in which it names its columns."""
    (found,) = confirmed(discover(planted(statement, noise=100, seed=seed)))
    assert sorted(re.findall(r"\w+", found)) == sorted(re.findall(r"\w+", statement))


@pytest.mark.parametrize("statement", ONE_OF_EACH_FORM)
def test_shuffled_labels_confirm_nothing(discover, statement):
    assert confirmed(discover(planted(statement), "shuffle_labels=true")) == []


@pytest.mark.parametrize(
    "target",
    [
        lambda random: random.integers(-(10**6), 10**6, ROWS),
        lambda random: random.geometric(0.7, ROWS),
        lambda random: random.lognormal(0, 2, ROWS),
    ],
)
def test_noise_confirms_nothing(discover, target):
    assert confirmed(discover(columns(noise=6).assign(y=target(np.random.default_rng(9))))) == []


@pytest.mark.parametrize(
    ("moduli", "statements"),
    [
        ("[24]", ["y ≡ 5*a + 1 (mod 24)"]),
        ("[6]", ["y ≡ 1 - a (mod 6)"]),
        ("[3,8]", ["y ≡ 1 - 3*a (mod 8)", "y ≡ 1 - a (mod 3)"]),
        ("[5,691]", []),
    ],
)
def test_a_list_of_moduli_is_kept_to(discover, moduli, statements):
    found = discover(planted("y ≡ 5*a + 1 (mod 24)"), "forms=[congruences]", f"moduli={moduli}")
    assert sorted(confirmed(found)) == statements


@pytest.mark.parametrize("modulus", [11, 691])
def test_a_target_may_ask_for_any_modulus(discover, modulus):
    table = columns()
    table["y"] = table.a + modulus * wild(table)
    found = discover(table, f"target=mod(y,{modulus})", "forms=[congruences]")
    assert confirmed(found) == [f"y ≡ a (mod {modulus})"]


def test_a_column_as_the_modulus_is_divisibility(discover):
    found = discover(planted("y ≡ b (mod a)"), "forms=[divisibility]")
    assert found.relations[["form", "claim"]].values.tolist() == [
        ["divisibility", "mod(y - b,a) == 0"]
    ]


def test_long_numbers_divide_exactly(discover):
    table = columns()[["a", "b"]].astype(object).map(lambda x: x**20 + 1)
    found = discover(table.assign(y=table.a * wild(table).astype(object)), "forms=[divisibility]")
    assert confirmed(found) == ["a divides y"]


def test_a_congruence_hides_no_bound_in_its_columns(discover):
    table = columns()
    found = discover(table.assign(y=table.a**2 - 691 * rare(table)))
    assert confirmed(found) == ["y ≡ a^2 (mod 691)", "y <= a^2"]


def test_a_definition_hides_no_theorem_on_the_target_alone(discover):
    sides = [(m * m - n * n, 2 * m * n) for m in range(50) for n in range(1, m)]
    table = pd.DataFrame(sides, columns=["a", "b"]).assign(y=lambda t: t.a * t.b // 2)
    assert {"2*y = a*b", "y ≡ 0 (mod 6)"} <= {*confirmed(discover(table))}


def test_one_of_two_neighbours_is_stated_as_two_bounds(discover):
    """As the diameter of a tree is twice its radius, or one less."""
    table = columns()[["a", "b"]]
    found = discover(table.assign(y=2 * table.a - wild(table) % 2))
    assert sorted(confirmed(found)) == ["y <= 2*a", "y >= 2*a - 1"]


def test_tiny_values_do_not_make_the_sides_of_a_bound_close(discover):
    u, v = 10 ** np.random.default_rng(0).uniform(-30, 30, (2, ROWS))
    assert confirmed(discover(pd.DataFrame({"u": u, "v": v, "y": u * v}))) == ["y = u*v"]


def test_how_close_the_sides_come_is_measured_without_the_exceptions(discover):
    table = planted("y <= 2*log(a)")[["a", "y"]].assign(y=lambda t: 0.98 * t.y)
    table.loc[0, "y"] = 2.0001 * np.log(table.a[0])
    assert "its sides come within 2%" in repr(discover(table))


def test_two_values_are_a_case_and_no_identity(discover):
    table = columns()[["a", "b", "k"]]
    y = (2 * table.k - 3).where((table.k <= 2) & (table.a > 30), 2 * (wild(table) % 2) - 1)
    found = discover(table.assign(y=y, few=(table.k <= 2) & (table.a > 30)))
    assert confirmed(found) and "identity" not in found.relations["form"].tolist()


def test_a_square_of_the_target_decides_nothing(discover):
    table = columns()
    found = discover(table.assign(y=table.a * (-1) ** wild(table)), "forms=[identities]")
    assert confirmed(found) == ["y^2 = a^2"] and found.metrics["decided"] == 0


@pytest.mark.parametrize(
    ("statement", "latex"),
    [
        ("y ≡ 2 or 3 (mod 7)", r"y \equiv 2, 3 \pmod{7}"),
        ("y ≢ 7 (mod 8)", r"y \not\equiv 7 \pmod{8}"),
        ("y divides a - 1", r"y \mid a - 1"),
        ("y ≡ b (mod a)", r"y \equiv b \pmod{a}"),
        ("abs(y) <= 2*sqrt(a)", r"\left|y\right| \leq 2 \, \sqrt{a}"),
    ],
)
def test_latex(discover, workspace, statement, latex):
    table = planted(statement)
    discover(table[["a", "b", "y"]])
    (path,) = workspace.glob("mlruns/**/conjectures.tex")
    assert rf"\[ {latex}. \]" in path.read_text()


@pytest.mark.skipif(not shutil.which("gp"), reason="needs gp")
@pytest.mark.parametrize(
    ("question", "statement"),
    [
        (("target=h", "features.columns=[n_d]", "dataset=imaginary"), "2^n_d divides 2*h"),
        (("target=D", "features.columns=[n_d]"), "D ≡ 0 or 1 (mod 4)"),
        (("target=period", "features.columns=[n_d]", "extra=[norm]"), "mod(period,2) == "),
        (("target=h", "features.columns=[n_d]", "forms=[bounds]"), "2^n_d"),
        (("target=p1*p2", "features.columns=[D,n_d]", "dataset.where=n_d > 1"), "p1*p2 divides D"),
        (
            ("target=gauss_a(p_max)", "features.columns=[n_d]", "extra=[p_max]"),
            "gauss_a(p_max)^2 <= p_max",
        ),
    ],
)
def test_pari_tests_each_form_on_fields(workspace, question, statement):
    small = ("dataset=every_h", "dataset.size=null", "dataset.max_D=6000")
    found = quadlearn.discover(*small, *question)
    assert any(statement in each for each in confirmed(found)), confirmed(found)
    (script,) = workspace.glob("mlruns/**/conjectures.gp")
    result = subprocess.run(["gp", "-q", script], input="", capture_output=True, text=True)
    assert result.returncode == 0 and result.stdout.count("holds on all") >= len(confirmed(found))
