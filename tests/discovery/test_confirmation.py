"""What counts as evidence, for statements that are written by hand."""

import numpy as np
import pandas as pd
import pytest

from quadlearn.checks.claims import LazyColumns
from quadlearn.data.question import Question
from quadlearn.data.table import Table
from quadlearn.discovery.confirmation import Confirmation
from quadlearn.discovery.conjectures import hold_out
from quadlearn.discovery.rows import Rows
from quadlearn.discovery.statement import SUBJECT, Statement, Term
from quadlearn.formulas import parse

N = np.arange(1, 2001)  # the last 1000 are unseen


def case(where, value, sign="==", converse=None):
    terms = tuple(Term(parse(each), "==", (1,)) for each in where.split(" and "))
    return Statement("case", SUBJECT, sign, parse(str(value)), terms, converse=converse)


@pytest.fixture
def verdict(tmp_path):
    def test(columns, statement, *confirmed, length=1000):
        pd.DataFrame({"n": N} | columns).to_csv(path := tmp_path / "t.csv", index=False)
        question = Question(Table("table", path=path, order="n", test_fraction=0.5), "y")
        holdout, dataset = (
            hold_out(question, 0),
            LazyColumns(question.dataset.rows, question.catalogue),
        )
        searched = Rows(
            dataset, np.flatnonzero(holdout.searched), question.values[holdout.searched]
        )
        return Confirmation(question, holdout, searched, 100).test(statement, length, confirmed)

    return test


@pytest.mark.parametrize(("rows", "status"), [(59, "untested"), (60, "confirmed")])
def test_sixty_unseen_rows_confirm(verdict, rows, status):
    assert verdict({"y": 1 * (N % 1000 < 100)}, case(f"mod(n,1000) < {rows}", 1))[0] == status


def test_a_converse_needs_as_many(verdict):
    columns, converse = {"y": 1 * (N % 20 > 0)}, case("mod(n,20) == 0", 0)
    found = verdict(columns, case("mod(n,20) > 0", 1, converse=converse))
    assert found == ("untested", "it applies to 50 unseen rows, and needs 60")
    assert verdict(columns, case("mod(n,20) > 0", 1))[0] == "confirmed"


def test_a_term_that_merely_dodges_rare_exceptions_is_luck(verdict):
    """Against all rows, half of which bear out the claim, 100 in a row would be beyond doubt."""
    columns = {"y": 1 * ((N % 2 == 0) & (N % 500 != 2))}
    status, reason = verdict(columns, case("mod(n,2) == 0 and mod(n,5) == 0", 1))
    assert status == "untested" and reason.endswith("mostly holds without mod(n,5) == 0")


def test_luck_is_judged_against_what_other_statements_leave_open(verdict):
    """Where y = 1 (mod 8) is known, y is nearly always 1 anyway."""
    x = np.random.default_rng(0).integers(0, 8, len(N))
    y = np.where((N % 200 == 0) & (x != 1), 9, x)
    columns = {"x": y % 8, "flag": 1 * (x == 1), "y": y}
    congruence = Statement("congruence", SUBJECT, "==", parse("x"), modulus=8)
    definition = Statement("identity", SUBJECT, "==", parse("copy"))
    assert verdict(columns, case("flag == 1", 1))[0] == "confirmed"
    assert "another statement" in verdict(columns, case("flag == 1", 1), congruence)[1]
    assert verdict(columns | {"copy": y}, case("flag == 1", 1), definition)[0] == "confirmed"


def test_the_searched_rows_add_what_their_evidence_has_beyond_the_price_of_the_search(verdict):
    """Small rows put the bound to the test. For the large ones, any row's y would do."""
    y = np.random.default_rng(0).integers(0, 500, len(N)) % N
    bound = Statement("bound", SUBJECT, "<=", parse("n"))
    assert verdict({"y": y}, bound, length=5)[0] == "confirmed"
    assert "luck" in verdict({"y": y}, bound, length=1000)[1]


def test_a_claim_that_is_undefined_fails_but_a_gap_is_passed_over(verdict):
    root = Statement("identity", SUBJECT, "==", parse("sqrt(x)"))
    assert verdict({"x": np.where(N == 1500, -4, N**2), "y": N}, root)[0] == "refuted"
    assert verdict({"x": np.where(N == 1500, np.nan, N**2), "y": N}, root)[0] == "confirmed"
