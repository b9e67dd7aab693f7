"""Exported scripts, run by the real gp."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from quadlearn import arithmetic
from quadlearn.formulas import parse
from quadlearn.formulas.operations import FUNCTIONS
from quadlearn.quadratic.pari import Translation, definitions
from quadlearn.quadratic.quantities.built_in import RESERVED, YIELDING
from quadlearn.quadratic.source import QuadraticFields

pytestmark = pytest.mark.skipif(not shutil.which("gp"), reason="needs PARI's gp")

NAMES = [name for family in (*RESERVED, *YIELDING) for name in family.examples]
OTHERS = """cf2_turned; cf2_norm2; h_minus1_from5; padic_R_mod16; padic_R_mod25; rank3_minus3;
    h_plus2; h_minus1_of_p1; norm_of_p2; D_of_p_max_plus3; unit_u_mod16_minus1;
    class_group_minus1 == [2, 2]; sqrt(D)^2 == D; log(p2); exp(-h)*sin(D) + cos(pi*h/2);
    floor(log(8^h)/log(2)); abs(min(d,-2.5) - max(h,3)); mod(D,-7); mod(D/3,2); mod(D,p2);
    (-2)^(h/2); d^-2; -h^2; kronecker(D/4,p_max); quartic(p1,p_max); quartic(-3,D);
    gauss_a(p_max) - 2*gauss_b(d); gcd(D,360); issquare(D - 4); valuation(h - 1,2); isfinite(R);
    1/p2 > 0.1 and n_d > 1; not (h_of_p2 == 1 or h != 2); h <= 2 or log(p3) >= 2"""


def text_of(statements, up_to, kind="real", min_D=1, **functions):
    source = QuadraticFields("fields", kind=kind, min_D=min_D, max_D=up_to)
    parsed = [(label, where and parse(where), parse(claim)) for label, where, claim in statements]
    return source.scripts(source.catalogue(functions), parsed, up_to)["conjectures.gp"]


@pytest.fixture
def gp(tmp_path):
    """Its input stays open, so a script that waited for it would time out."""

    def run(text):
        (tmp_path / "conjectures.gp").write_text(text, encoding="utf-8")
        command, output = ["gp", "-q", "conjectures.gp"], tmp_path / "output"
        with (
            output.open("w") as file,
            subprocess.Popen(command, cwd=tmp_path, stdin=subprocess.PIPE, stdout=file) as process,
        ):
            return process.wait(20), output.read_text(encoding="utf-8").splitlines()

    return run


def test_true_statements_pass_and_an_altered_one_fails(gp):
    statements = [
        ("Scholz", None, "rank3 <= rank3_minus3 <= rank3 + 1"),
        ("Leopoldt", None, "mod(h*padic_R_mod7 - zeta5_mod7,7) == 0"),
        ("Gauss", "n_d == 1", "mod(h,2) == 1"),
        ("Gaps", None, "h_plus2 >= 1"),
        ("Nowhere", "D < 0", "h == 0"),
    ]
    status, lines = gp(text_of(statements, 1000))
    assert status == 0
    assert lines[1:] == [
        "Scholz: holds on all 302 fields",
        "Leopoldt: holds on all 302 fields",
        "Gauss: holds on all 81 fields",
        "Gaps: holds on all 301 fields",
        "Nowhere: applies to 0 fields",
    ]
    altered = text_of([("Gauss", "n_d == 1", "h == 1"), ("Log", None, "log(D - 5) > 0")], 300)
    status, lines = gp(altered)
    assert status == 1
    assert lines[1] == "Gauss: FAILS on 2 of 30 fields, first at D = 229"
    assert lines[2].endswith("first at D = 5, where it is undefined")


@pytest.mark.parametrize("kind", ["real", "imaginary"])
def test_every_quantity_and_function_has_our_values(gp, kind):
    catalogue = QuadraticFields("fields", kind=kind, max_D=230).catalogue()
    fields = pd.DataFrame(arithmetic.tabulate(1, 230, kind))
    formulas = [*map(parse, [*NAMES, *OTHERS.split(";")])]
    assert all(f"{function}(" in OTHERS for function in FUNCTIONS)
    formulas = [each for each in formulas if all(map(catalogue.has, each.names))]
    codes = [each.fold(Translation(catalogue)).text for each in formulas]
    program = [*definitions(" ".join(["attempt()", *codes])), "known = Map();"]
    for code in codes:
        loop = f'x = attempt(() -> {code}); if(type(x) == "t_STR", print(x), printf("%.15g\\n", x))'
        program.append(f"foreach({fields['D'].tolist()}, D, {loop});")
    status, lines = gp("\n".join(["default(recover, 0);", *program, "quit(0);\n"]))
    assert status == 0
    for formula, theirs in zip(formulas, np.reshape(lines, (len(formulas), -1)), strict=True):
        columns = catalogue.quantities(fields, formula.names)
        if str(formula) == "class_group":
            assert theirs.tolist() == columns["class_group"].tolist()
            continue
        numbers = [
            np.nan if x in ("missing", "undefined") else float(x.replace(" ", "")) for x in theirs
        ]
        np.testing.assert_allclose(
            numbers, formula.evaluate(columns), 1e-10, 1e-12, err_msg=str(formula)
        )


def test_a_users_quantity_is_not_tested_and_their_text_stays_text(gp, empty_home):
    (empty_home / "mine.py").write_text("def f(t):\n    return t.h\n")
    label = 'é "); print(6*7); \\\n{ /* %s \\'
    statements = [
        (label, None, "L1_minus3 == 0"),
        (label, None, "h != 0 and 'a\"); quit(7) \\' != 'b'"),
    ]
    status, lines = gp(text_of(statements, 10, "imaginary", L1="mine.f"))
    shown = label.replace("\n", " ")
    assert status == 0
    assert lines[0] == f"{shown}: not tested, as PARI does not have your L1"
    assert lines[2:] == [f"{shown}: holds on all 4 fields"]


@pytest.mark.parametrize("fault", ["quadclassunit(0)", "quadclassunit(D"])
def test_an_error_in_gp_is_no_success(gp, fault):
    status, lines = gp(text_of([("One", None, "h > 0")], 10).replace("quadclassunit(D)", fault))
    assert status == 1
    assert not any("holds" in line for line in lines)


def test_a_script_starts_where_the_dataset_does_and_must_test_something(gp):
    statements = [("Gauss", "abs(D) >= 10^9 and n_d == 1", "mod(h,2) == 1")]
    status, lines = gp(text_of(statements, 10**9 + 100, min_D=10**9))
    assert (status, lines[-1]) == (0, "Gauss: holds on all 5 fields")
    status, lines = gp(text_of(statements, 100))
    assert (status, lines[-1]) == (1, "Nothing was tested.")


def test_a_script_that_runs_out_of_time_says_how_far_it_came(gp):
    script = text_of([("Gauss", "n_d == 1", "mod(h,2) == 1")], 10**12)
    status, lines = gp(script.replace("minutes = 2", "minutes = 1/60"))
    reached = int(re.search(r"only \|D\| < (\d+) was tested", lines[-2])[1])
    primes = np.count_nonzero(arithmetic.tabulate(1, reached - 1)["n_d"] == 1)
    assert (status, lines[-1]) == (0, f"Gauss: holds on all {primes} fields")
