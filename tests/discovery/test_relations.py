"""Congruences, identities and bounds: planted in a table, and known of quadratic fields."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from sympy import divisor_sigma, partition

import quadlearn

ROWS = 1200
FIELDS = ("dataset=every_h", "dataset.size=null", "dataset.max_D=3000")
MOD_5 = (*FIELDS, "target=h", "forms=[congruences]", "moduli=[5]")
PLANTED = {
    "y ≡ 3*x + 1 (mod 8)": lambda t, noise: (3 * t.x + 1) % 8 + 8 * noise,
    "y = 2*z + x*w - 5": lambda t, noise: t.x * t.w + 2 * t.z - 5,
    "y*sqrt(v) = 3*u^2": lambda t, noise: 3 * t.u**2 / np.sqrt(t.v),
    "y <= x + 2*w": lambda t, noise: t.x + 2 * t.w - noise,
    "if shape == 'flat' then y = x + z": lambda t, noise: np.where(
        t["shape"] == "flat", t.x + t.z, noise
    ),
}
CONGRUENCE, IDENTITY, POWERS, BOUND, CONDITIONAL = PLANTED


def planted(statement):
    """Random columns, and a y of which only the statement is true. `n` grows down the rows."""
    random = np.random.default_rng(0)
    x, z, w = random.integers(1, 100, (3, ROWS))
    noise = random.geometric(0.1, ROWS) - 1
    u, v = random.uniform(1, 10, (2, ROWS))
    shape = random.choice(["flat", "round", "bent"], ROWS)
    columns = {"n": range(1, ROWS + 1), "x": x, "z": z, "w": w, "u": u, "v": v, "shape": shape}
    table = pd.DataFrame(columns)
    return table.assign(y=PLANTED[statement](table, noise))


def confirmed(statements):
    return list(statements.query("status == 'confirmed'")["statement"].unique())


def kept(workspace, name):
    (path,) = workspace.glob(f"mlruns/**/{name}")
    return path


@pytest.mark.parametrize(
    ("statement", "form"),
    [*zip(PLANTED, ["congruence", "identity", "identity", "bound", "identity"], strict=True)],
)
def test_a_planted_relation_is_one_statement(discover, statement, form):
    found = discover(planted(statement))
    standing = found.relations.query("status == 'confirmed'")
    assert standing[["statement", "form"]].values.tolist() == [[statement, form]]
    assert f"  1. {statement}\n" in repr(found)


def test_the_square_of_a_target_is_tried(discover):
    sides = [(m * m - n * n, 2 * m * n, m * m + n * n) for m in range(40) for n in range(1, m)]
    found = discover(pd.DataFrame(sides, columns=["a", "b", "y"]), "forms=[identities]")
    assert confirmed(found.relations) == ["y^2 = a^2 + b^2"]


def test_ramanujans_congruences_are_found_in_the_partition_numbers(discover):
    table = pd.DataFrame([(n, int(partition(n))) for n in range(1, 1600)], columns=["n", "y"])
    assert confirmed(discover(table, "dataset.order=n").relations) == [
        "if mod(n,5) == 4 then y ≡ 0 (mod 5)",
        "if mod(n,7) == 5 then y ≡ 0 (mod 7)",
    ]


def test_a_congruence_for_the_numbers_prime_to_its_modulus_is_one_statement(discover):
    rows = [(n, int(divisor_sigma(n, 3)), int(divisor_sigma(n))) for n in range(1, ROWS)]
    found = discover(pd.DataFrame(rows, columns=["n", "x", "y"]), "forms=congruences", "moduli=[5]")
    assert "if mod(n,5) != 0 then y ≡ n*x (mod 5)" in confirmed(found.relations)
    assert not any("mod(n,5) == 1" in each for each in confirmed(found.relations))


def test_no_condition_hangs_on_the_last_digit_of_a_real_number(discover):
    table = planted(BOUND)
    blurred = np.sqrt(table.x % 20) ** 2  # whole numbers, but for rounding
    table = pd.DataFrame({"x": blurred, "z": table.x % 20, "y": (table.x % 20 > 7).astype(int)})
    table["id"] = range(ROWS)
    assert discover(table, "dataset.id=id", "features.without=[z]").metrics["decided"] > 0.8
    assert discover(table, "dataset.id=id").metrics["decided"] == 1


def test_without_ids_a_small_exception_is_left_out_by_its_size(discover):
    table = planted(CONGRUENCE)
    table.loc[0, "y"] += 1
    found = discover(table[::-1], "dataset.order=n", "forms=[congruences]")
    assert confirmed(found.relations) == [f"if n > 1 then {CONGRUENCE}"]


@pytest.mark.parametrize(
    ("printed", "fix"),
    [(CONGRUENCE, "mod(x - y,m) == 0"), (CONDITIONAL, "--where"), ("my y > 0", "_ inside a name")],
)
def test_check_says_how_to_write_what_was_printed(cli, printed, fix):
    refusal = cli("check", printed, "--max", "100")
    assert refusal.code != 0 and fix in refusal.err


def test_a_comparison_in_a_frame_is_one_case(workspace):
    table = planted(BOUND)
    found = quadlearn.discover("target=y", table=table.assign(y=(table.x < table.z).astype(int)))
    assert confirmed(found.conjectures) == ["y == 1 if and only if x < z"]
    assert confirmed(found.relations) == []
    assert found.metrics["decided"] == 1


@pytest.mark.parametrize("statement", [CONGRUENCE, BOUND])
def test_shuffled_labels_confirm_nothing(discover, statement):
    assert confirmed(discover(planted(statement), "shuffle_labels=true").relations) == []


def test_missing_cells_hide_nothing_and_count_for_nothing(discover):
    table = planted(IDENTITY)
    gaps = {"x": table.n % 7 == 0, "u": table.n % 2 == 0, "y": table.n % 11 == 0}
    found = discover(table.assign(**{name: table[name].mask(gaps[name]) for name in gaps}))
    assert confirmed(found.relations) == [IDENTITY]
    assert found.relations["fields"][0] == (~gaps["x"] & ~gaps["y"]).sum()


def test_exceptions_among_the_smallest_rows_are_listed(discover):
    table = planted(CONGRUENCE)
    table.loc[table.n.isin([1, 3]), "y"] += 1
    found = discover(table[::-1], "dataset.id=n", "dataset.order=n", "forms=[congruences]")
    assert confirmed(found.relations) == [f"if n != 1 and n != 3 then {CONGRUENCE}"]
    assert "leaves out the failures at n = 1, 3" in repr(found)
    assert found.relations["exceptions"][0] == "1 3"


def test_a_failure_among_the_largest_rows_refutes(discover):
    table = planted(CONGRUENCE)
    table.loc[table.n.isin([1003, 1100]), "y"] += 1
    found = discover(table[::-1], "dataset.id=n", "dataset.order=n", "forms=[congruences]")
    row = found.relations.set_index("statement").loc[CONGRUENCE]
    assert (row["status"], row["counterexample"]) == ("refuted", 1003)
    assert CONGRUENCE not in repr(found) and re.search(r"Not shown: .*\d refuted", repr(found))


def test_too_few_unseen_rows_leave_it_untested(discover):
    found = discover(planted(IDENTITY).head(150), "forms=[identities]")
    assert found.relations[["statement", "status"]].values.tolist() == [[IDENTITY, "untested"]]
    assert re.fullmatch(
        r"it applies to 4\d unseen rows, and needs 60", found.relations["reason"][0]
    )
    assert found.relations["reason"][0] in repr(found) and "a table with more rows" in repr(found)
    assert not re.search(
        "case|congruence|bound", repr(found).partition("Files:")[0].partition("Pool:")[2]
    )


def test_cases_fold_under_their_congruence(discover):
    found = discover(planted(CONGRUENCE), "target=mod(y,4)")
    assert confirmed(found.relations) == ["y ≡ 1 - x (mod 4)"]
    assert found.conjectures["follows_from"].tolist() == [1] * len(found.conjectures)
    assert "Not shown: 4 cases that the relations settle" in repr(found)
    assert not any(case in repr(found) for case in found.conjectures["statement"])
    assert found.metrics["decided"] == 1


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_paper_compiles_whatever_the_columns_are_called(discover, workspace):
    table = planted(CONDITIONAL).replace({"shape": {"flat": "$x_&%"}})
    found = discover(table.rename(columns={"x": "x_1_%", "z": "R&D_$"}), "forms=[identities]")
    assert len(confirmed(found.relations)) == 1
    text = kept(workspace, "conjectures.tex").read_text()
    assert r"\paragraph{Conjecture 1.} If" in text
    assert r"\$x\_\&\%" in text
    preamble = r"\documentclass{article}\usepackage{amsmath,booktabs}\begin{document}"
    (workspace / "paper.tex").write_text(preamble + text + r"\end{document}")
    command = ["pdflatex", "-halt-on-error", "-draftmode", "paper.tex"]
    subprocess.run(command, cwd=workspace, check=True, timeout=60)


def gp(folder, script):
    if not shutil.which("gp"):
        pytest.skip("needs gp")
    (folder / "script.gp").write_text(script)
    command = ["gp", "-q", "script.gp"]
    return subprocess.run(command, cwd=folder, input="", capture_output=True, text=True, timeout=60)


def test_leopoldts_congruence_is_found_and_pari_agrees(workspace, check_rows):
    columns = "features.columns=[mod(D,5),unit_t_mod5,zeta1_mod5,zeta3_mod5,padic_R_mod5]"
    found = quadlearn.discover(*MOD_5, columns)
    assert confirmed(found.relations)[0] == "h*padic_R_mod5 ≡ zeta3_mod5 (mod 5)"
    assert re.search(r"all fields; settles h mod 5 on 8\d%", repr(found))
    check_rows(found, "--max", 3000)

    script = kept(workspace, "conjectures.gp").read_text()
    result = gp(workspace, script)
    assert result.returncode == 0
    assert f"relation 1: holds on all {found.relations['fields'][0]} fields" in result.stdout
    result = gp(workspace, script.replace("- (zeta_value(D, 3)", "+ (zeta_value(D, 3)"))
    assert result.returncode == 1
    assert "relation 1: FAILS" in result.stdout


def test_the_script_names_what_rests_on_a_users_function(workspace):
    (workspace / "mine.py").write_text("def f(t):\n    return t.D // 7\n")
    own = ("features.columns=[seventh]", "+features.functions={seventh:mine.f}")
    found = quadlearn.discover(*MOD_5, "target=floor(D/7) + 5*n_d", *own)
    assert len(confirmed(found.relations)) == 1
    result = gp(workspace, kept(workspace, "conjectures.gp").read_text())
    assert result.returncode == 1 and "Nothing was tested." in result.stdout
    assert "relation 1: not tested, as PARI does not have your seventh" in result.stdout


def test_what_every_row_has_in_common_is_not_said_to_be_settled(discover):
    table = planted(BOUND)
    table["y"] = np.where(table.u < 4, 1, -1)
    found = discover(
        table.assign(z=table.y * table.x + 16 * table.v.round()), "forms=[congruences]"
    )
    assert confirmed(found.relations) in (["y*x ≡ z (mod 16)"], ["y*z ≡ x (mod 16)"])
    assert re.search(r"settles y mod 16 on \d+% and mod 4 on 8\d%", repr(found))


@pytest.mark.parametrize("has_gaps", ["", "z"])
def test_a_column_known_only_for_one_kind_of_row_hides_no_identity(discover, has_gaps):
    """As a diameter is, for graphs of one component."""
    table = planted(BOUND)
    parts = np.random.default_rng(1).integers(1, 4, ROWS)
    table = table.assign(parts=parts, y=table.x - parts + table.z, w=table.w.where(parts == 1))
    table.loc[table.n % 7 == 0, [*has_gaps]] = np.nan
    assert confirmed(discover(table).relations) == ["y = x + z - parts"]


def test_a_target_that_is_constant_where_a_column_is_known_has_its_identity(discover):
    table = planted(BOUND)
    y = table.n % 5 + 1
    table = table.assign(y=y, z=table.x + y, w=table.w.where(y == 1))
    assert confirmed(discover(table, "forms=[identities]").relations) == ["y = z - x"]


def test_a_case_is_not_disguised_as_an_identity_with_a_common_factor(discover):
    table = planted(BOUND)
    x = table.x.where(table.u < 7, 0)
    y = np.where(x > 0, 3, 4 + table.z % 3)
    found = discover(pd.DataFrame({"n": table.n, "x": x, "y": y}), "dataset.id=n")
    assert "identity" not in found.relations["form"].tolist()
    assert confirmed(found.conjectures) == ["y == 3 if and only if x >= 1"]


@pytest.mark.parametrize("least", [23, 37, 61])
def test_a_threshold_that_parts_the_classes_is_not_rounded(discover, least):
    table = planted(BOUND)
    found = discover(table.assign(y=(table.x >= least).astype(int)), "forms=[cases]")
    assert confirmed(found.conjectures) in (
        [f"y == 1 if and only if x >= {least}"],
        [f"y == 0 if and only if x <= {least - 1}"],
    )


@pytest.mark.parametrize("digits", ["{:.6f}", "{:.6g}", "{:.10g}"])
@pytest.mark.parametrize("scale", [1, 100])
def test_rounding_does_not_garble_an_identity(discover, digits, scale):
    """The total is rounded apart from its parts, so they would fit a little of the error."""
    a, b, c, r = np.random.default_rng(0).uniform(scale, 9 * scale, (4, ROWS))
    columns = {"a": a, "b": b, "c": c, "total": a + b + c, "r": r, "y": (a + b + c) * r / 2}
    found = discover(pd.DataFrame(columns).map(digits.format), "forms=[identities]")
    assert confirmed(found.relations) == ["2*y = total*r", "2*y = r*(a + b + c)"]


def test_a_small_summand_of_exact_numbers_is_not_taken_for_rounding(discover):
    table = planted(BOUND)
    table = table.assign(x=table.x * 10**7, y=table.x * 10**7 + table.z)
    assert confirmed(discover(table, "forms=[identities]").relations) == ["y = x + z"]


@pytest.mark.parametrize("seed", range(3))
def test_no_congruence_is_fitted_to_a_handful_of_rows(discover, seed):
    random = np.random.default_rng(seed)
    table = pd.DataFrame(random.integers(1, 50, (400, 12)), columns=[*"abcdefghijky"])
    table = table.assign(kind=random.integers(0, 8, 400), a=table.a.mask(table.b > 20))
    assert discover(table, "forms=[congruences]").relations.empty


def test_the_screen_counts_the_unseen_rows_that_have_the_target(discover):
    table = planted(IDENTITY)
    found = discover(table.assign(y=table.y.mask(table.n > 1000)), "dataset.order=n")
    assert "Tested:   160 rows with n > 840" in repr(found)
    assert "160 rows that agree only exclude exceptions commoner than about 1 in 53" in repr(found)


def test_exceptions_with_spaces_in_their_ids_can_be_told_apart(discover):
    table = planted(CONGRUENCE)
    table.loc[[0, 2], "y"] += 1
    found = discover(table.assign(name=table.n.map("knot {}".format)), "forms=[congruences]")
    assert found.relations["exceptions"].tolist() == ["'knot 1' 'knot 3'"]


def test_an_equation_is_not_stated_once_for_each_modulus(discover):
    table = planted(BOUND)
    is_flat = table["shape"] == "flat"
    table = table.assign(x=table.x.mask(is_flat, table.z * table.w))
    table["y"] = (table.x - table.x // table.z).where(is_flat, table.y)
    found = discover(table.drop(columns="w"), "forms=[congruences,identities]")
    assert confirmed(found.relations) == ["if shape == 'flat' then y*z = x*(z - 1)"]


def test_a_target_with_many_values_may_be_constant_under_a_condition(discover):
    """As a_p is 0 at half the primes for a curve with complex multiplication."""
    table = planted(BOUND)
    found = discover(
        table.assign(y=(table.n * table.u // 7).mask(table.n % 4 == 3, 0)).drop(columns="u")
    )
    assert confirmed(found.relations) == ["if mod(n,4) == 3 then y = 0"]


def test_a_target_that_is_mostly_zero_gets_no_constant_by_luck(discover):
    table = planted(BOUND)
    y = np.random.default_rng(1).permutation(table.n.where(table.n <= 60, 0))
    assert discover(table.assign(y=y), "forms=[identities]").relations.empty


def test_a_product_may_have_as_many_factors_as_birch_and_swinnerton_dyers(discover):
    table = planted(POWERS)
    table["y"] = table.u * table.v * table.x * table.z / table.w**2
    assert confirmed(discover(table, "forms=[identities]").relations) == ["y*w^2 = x*z*u*v"]


def test_a_second_identity_is_stated_whole_and_not_in_pieces(discover):
    """As the genus of X_0(N) is given by its elliptic points, and also by modular forms."""
    table = planted(BOUND)
    table["w"] = 2 * (table.w % 3)
    table["y"] = table.x + table.z + 5 * table.w
    table["rest"] = table.y - table.x
    assert confirmed(discover(table, "forms=[identities]").relations) == [
        "y = x + rest",
        "y = x + z + 5*w",
    ]


def test_a_value_too_rare_for_the_sample_does_not_hide_a_congruence(discover):
    """As rank 2 is rare among the first curves, whose root number gives the parity."""
    table = planted(BOUND)
    y = (table.x % 2).mask(table.n == 500, 2)
    found = discover(table.assign(y=y, x=(-1) ** y), "forms=[congruences]")
    assert confirmed(found.relations) == ["2*y ≡ x - 1 (mod 4)"]
